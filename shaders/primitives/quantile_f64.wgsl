// The normal quantile of src/distribution/math, operation for operation.

fn normal_quantile_f64(unit: vec2u) -> vec2u {
    let u = select(unit, LEAST_TAIL, less64(unit, LEAST_TAIL));
    let w = neg_ln_f64(mul_f64(doubled(u, 2u), add_f64(ONE_F64, negated_f64(u))));
    var slope = vec2(0u);
    if less_f64(w, QUANTILE_SPLIT_F64) {
        slope = body_polynomial_f64(add_f64(w, negated_f64(BODY_CENTRE_F64)));
    } else {
        slope = tail_polynomial_f64(add_f64(sqrt_f64(w), negated_f64(TAIL_CENTRE_F64)));
    }
    return mul_f64(add_f64(doubled(u, 1u), negated_f64(ONE_F64)), slope);
}
