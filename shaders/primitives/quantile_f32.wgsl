// The normal quantile of src/distribution/math, operation for operation.

fn normal_quantile(bits: u32) -> u32 {
    let nearer = min(bits, ~bits);
    let twice_p = midpoint(nearer) + (1u << 23u);
    let q = midpoint(nearer ^ 0x7FFFFFFFu) + (1u << 23u);
    let w = neg_ln(f_fma(twice_p, q, twice_p));
    var slope = 0u;
    if less_f32(w, QUANTILE_SPLIT) {
        slope = body_polynomial(f_add(w, (QUANTILE_SPLIT - (1u << 23u)) ^ SIGN));
    } else {
        slope = tail_polynomial(f_add(f_sqrt(w), TAIL_CENTRE ^ SIGN));
    }
    return f_mul(q, slope) ^ (~bits & SIGN);
}
