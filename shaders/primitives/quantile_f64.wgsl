// The normal quantile of src/distribution/math, operation for operation.

fn normal_quantile(unit: vec2u) -> vec2u {
    let u = select(unit, LEAST_TAIL, less64(unit, LEAST_TAIL));
    let w = neg_ln_f64(mul_f64(doubled(u, 2u), add_f64(ONE_F64, negated(u))));
    var slope = vec2(0u);
    if less_f64(w, QUANTILE_SPLIT) {
        slope = body_polynomial(add_f64(w, negated(BODY_CENTRE)));
    } else {
        slope = tail_polynomial(add_f64(sqrt_f64(w), negated(TAIL_CENTRE)));
    }
    return mul_f64(add_f64(doubled(u, 1u), negated(ONE_F64)), slope);
}
