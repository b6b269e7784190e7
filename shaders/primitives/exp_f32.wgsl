// The exponential function of src/distribution/math, operation for operation.

fn exp_f32(argument: u32) -> u32 {
    let x = (argument & SIGN) | min(argument & ~SIGN, EXP_REACH);
    let rounded = f_fma(x, LOG2_E, ROUNDER);
    let k = f_add(rounded, ROUNDER ^ SIGN);
    let r = f_fma(k, LN_2_REST ^ SIGN, f_fma(k, MINUS_LN_2, x));
    let biased = rounded + 254u;
    return f_mul(f_mul(f_fma(r, exp_polynomial(r), ONE), (biased >> 1u) << 23u), (biased - (biased >> 1u)) << 23u);
}
