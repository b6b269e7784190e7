// The whole numbers of src/distribution/int.rs. A wide range takes two words, and a count of 0 stands for 2^64.

fn int_share(first: u32, is_wide: bool) -> vec2u {
    if is_wide {
        return vec2(word(first), word(first + 1u));
    }
    return vec2(word(first), 0u);
}

// The low half of the product in xy, and the high half in zw.
fn int_product(bits: vec2u, count: vec2u, is_wide: bool) -> vec4u {
    let short = mul32(bits.x, count.x);
    let long = mul64(bits, count);
    return select(vec4(short.x, 0u, short.y, 0u), select(long, vec4(0u, 0u, bits), is_zero64(count)), is_wide);
}

// The sample whose share starts at this word.
fn whole_number(first: u32, low: vec2u, count: vec2u, threshold: vec2u, is_wide: bool) -> vec2u {
    let share = int_share(first, is_wide);
    var product = int_product(share, count, is_wide);
    for (var retry = 0u; less64(product.xy, threshold); retry++) {
        if !may_retry(retry) {
            return vec2(0xFFFFFFFFu);
        }
        product = int_product(retry_block(share, position_of_word(first), retry, 0u).xy, count, is_wide);
    }
    return add64(low, product.zw);
}

fn takes_two_words(count: vec2u) -> bool {
    return less64(WIDEST_FOR_ONE_WORD, count);
}

// The same for a range that is known only now. Most shares are accepted without the threshold, 2^bits mod count.
fn whole_number_from(low: vec2u, count: vec2u) -> vec2u {
    let is_wide = takes_two_words(count);
    var threshold = vec2(0u);
    if less64(int_product(int_share(0u, is_wide), count, is_wide).xy, count) {
        threshold = vec2(u32(less64(vec2(1u, 0u), count)), 0u);
        for (var bit = 0u; bit < select(32u, 64u, is_wide); bit++) {
            let room = sub64(count, threshold);
            threshold = select(sub64(threshold, room), shl64(threshold, 1u), less64(threshold, room));
        }
    }
    return whole_number(0u, low, count, threshold, is_wide);
}
