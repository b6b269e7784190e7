// The variates of src/distribution/formula/ziggurat, whose share starts at word `first`. From parameter `at` on, each
// layer has its edge and the height at which it starts. The host records the functions that judge a miss.

fn layer_sign(top: u32, is_normal: bool) -> u32 {
    return select(0u, (top << LAYER_BITS) & SIGN, is_normal);
}

fn layered_f32(first: u32, at: u32, is_normal: bool) -> u32 {
    var bits = word(first);
    let key = vec2(bits, 0u);
    var x = NAN_F32;
    for (var retry = 0u; may_retry(retry); retry++) {
        let layer = at + 2u * (bits >> (32u - LAYER_BITS));
        let size = scaled_integer_f32(i32(((bits << 1u) | 1u) & (0xFFFFFFFFu >> LAYER_BITS)), i32(LAYER_BITS) - 32);
        let width = parameter(layer);
        x = mul_f32(size, width);
        if x < parameter(layer + 2u) {
            break;
        }
        let block = retry_block(key, position_of_word(first), retry, 0u);
        if is_normal {
            x = judge_normal_f32(size, width, parameter(layer + 1u), parameter(layer + 3u), unit_f32(block.y))[0];
        } else {
            x = judge_exponential_f32(size, width, parameter(layer + 1u), parameter(layer + 3u), unit_f32(block.y))[0];
        }
        if !is_nan_f32(x) {
            break;
        }
        bits = block.w;
    }
    return x | layer_sign(bits, is_normal);
}

fn layered_f64(first: u32, at: u32, is_normal: bool) -> vec2u {
    var bits = vec2(word(first), word(first + 1u));
    let key = bits;
    var x = NAN_F64;
    for (var retry = 0u; may_retry(retry); retry++) {
        let layer = at + 4u * (bits.y >> (32u - LAYER_BITS));
        let size = add_f64(vec2(bits.x, bits.y & 0xFFFFFu) | ONE_F64, negated_f64(BELOW_ONE));
        let width = parameter64(layer);
        x = mul_f64(size, width);
        if less64(x, parameter64(layer + 4u)) {
            break;
        }
        let block = retry_block(key, position_of_word(first), retry, 0u);
        if is_normal {
            x = judge_normal_f64(size, width, parameter64(layer + 2u), parameter64(layer + 6u), unit_f64(block.xy))[0];
        } else {
            x = judge_exponential_f64(size, width, parameter64(layer + 2u), parameter64(layer + 6u), unit_f64(block.xy))[0];
        }
        if !is_nan_f64(x) {
            break;
        }
        bits = block.zw;
    }
    return x | vec2(0u, layer_sign(bits.y, is_normal));
}
