// The normal quantile of src/distribution/math, operation for operation.

fn normal_quantile_f32(bits: u32) -> u32 {
    let nearer = min(bits, ~bits);
    let twice_p = midpoint_f32(nearer) + (1u << 23u);
    let q = midpoint_f32(nearer ^ 0x7FFFFFFFu) + (1u << 23u);
    let w = neg_ln_f32(fma_f32(twice_p, q, twice_p));
    var slope = 0u;
    if less_f32(w, QUANTILE_SPLIT_F32) {
        slope = body_polynomial_f32(add_f32(w, (QUANTILE_SPLIT_F32 - (1u << 23u)) ^ SIGN));
    } else {
        slope = tail_polynomial_f32(add_f32(sqrt_f32(w), TAIL_CENTRE_F32 ^ SIGN));
    }
    return mul_f32(q, slope) ^ (~bits & SIGN);
}
