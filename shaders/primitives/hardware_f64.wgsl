// The adapter's own f64 operations, where the probe has admitted them. Results are sealed as those of f32 are, for
// which the high word is enough.

fn joined64(halves: vec2u) -> u64 {
    return u64(halves.x) | (u64(halves.y) << 32u);
}

fn halves_of(whole: u64) -> vec2u {
    return vec2(u32(whole), u32(whole >> 32u));
}

fn operand_of(bits: vec2u) -> f64 {
    return bitcast<f64>(joined64(bits | vec2(0u, opaque_zero())));
}

fn result_of(value: f64) -> vec2u {
    return halves_of(bitcast<u64>(value)) ^ vec2(0u, opaque_zero());
}

fn hardware_fma_f64(a: vec2u, b: vec2u, c: vec2u) -> vec2u {
    return result_of(fma(operand_of(a), operand_of(b), operand_of(c)));
}

fn hardware_mul_f64(a: vec2u, b: vec2u) -> vec2u {
    return result_of(operand_of(a) * operand_of(b));
}

fn hardware_add_f64(a: vec2u, b: vec2u) -> vec2u {
    return result_of(operand_of(a) + operand_of(b));
}

// For an adapter that flushes subnormal numbers: whether it may have read or given one as zero.
fn may_be_flushed(result: vec2u, a: vec2u, b: vec2u, c: vec2u) -> bool {
    let is_small = (vec4(result.y, a.y, b.y, c.y) & vec4(INFINITY_F64.y)) == vec4(0u);
    return any(select(vec4(false), is_small, !vec4(false, is_zero_f64(a), is_zero_f64(b), is_zero_f64(c))));
}

fn guarded_fma_f64(a: vec2u, b: vec2u, c: vec2u) -> vec2u {
    var result = hardware_fma_f64(a, b, c);
    if may_be_flushed(result, a, b, c) {
        result = soft_fma_f64(a, b, c);
    }
    return result;
}

fn guarded_mul_f64(a: vec2u, b: vec2u) -> vec2u {
    var result = hardware_mul_f64(a, b);
    if may_be_flushed(result, a, b, b) {
        result = soft_mul_f64(a, b);
    }
    return result;
}

fn guarded_add_f64(a: vec2u, b: vec2u) -> vec2u {
    var result = hardware_add_f64(a, b);
    if may_be_flushed(result, a, b, b) {
        result = soft_add_f64(a, b);
    }
    return result;
}
