// Parameters: the mean and the standard deviation of the logarithm.

fn exp_f32(argument: u32) -> u32 {
    let x = (argument & SIGN) | min(argument & ~SIGN, EXP_REACH);
    let rounded = f_fma(x, LOG2_E, ROUNDER);
    let k = f_add(rounded, ROUNDER ^ SIGN);
    let r = f_fma(k, LN_2_REST ^ SIGN, f_fma(k, MINUS_LN_2, x));
    let biased = rounded + 254u;
    return f_mul(f_mul(f_fma(r, exp_polynomial(r), ONE), (biased >> 1u) << 23u), (biased - (biased >> 1u)) << 23u);
}

fn draw(i: u32) -> vec2u {
    var pair = box_muller(word(2u * i), word(2u * i + 1u));
    for (var index = 0u; index < 2u; index++) {
        pair = vec2(pair.y, exp_f32(f_fma(pair.x, parameter(1u), parameter(0u))));
    }
    return pair;
}
