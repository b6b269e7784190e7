// The exponential function of src/distribution/math, operation for operation.

fn power_of_two(k: i32) -> vec2u {
    return vec2(0u, u32(k + 1023) << 20u);
}

fn exp_f64(argument: vec2u) -> vec2u {
    let sign = argument & vec2(0u, SIGN);
    let x = select(EXP_REACH_F64 | sign, argument, less64(argument ^ sign, EXP_REACH_F64));
    let whole = bitcast<i32>(fma_f64(x, LOG2_E_F64, ROUNDER_F64).x);
    let k = convert_f64(whole);
    let r = fma_f64(k, negated_f64(LN_2_REST_F64), fma_f64(k, negated_f64(LN_2_F64), x));
    let near_one = fma_f64(r, exp_polynomial_f64(r), ONE_F64);
    let power = mul_f64(mul_f64(near_one, power_of_two(whole >> 1u)), power_of_two(whole - (whole >> 1u)));
    return select(power, argument, is_nan_f64(argument));
}
