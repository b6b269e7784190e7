// The exponential function of src/distribution/math, operation for operation.

fn exp_f32(argument: u32) -> u32 {
    let x = (argument & SIGN) | min(argument & ~SIGN, EXP_REACH_F32);
    let rounded = fma_f32(x, LOG2_E_F32, ROUNDER_F32);
    let k = add_f32(rounded, ROUNDER_F32 ^ SIGN);
    let r = fma_f32(k, LN_2_REST_F32 ^ SIGN, fma_f32(k, MINUS_LN_2, x));
    let biased = rounded + 254u;
    return mul_f32(mul_f32(fma_f32(r, exp_polynomial_f32(r), ONE_F32), (biased >> 1u) << 23u), (biased - (biased >> 1u)) << 23u);
}
