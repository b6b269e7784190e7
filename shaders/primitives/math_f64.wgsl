// The f64 functions of src/distribution/math, operation for operation. The host supplies the
// polynomials and tables.

const ONE_F64 = vec2(0u, 0x3FF00000u);

fn neg_ln_f64(u: vec2u) -> vec2u {
    let offset = u.y - LOG_START_F64.y;
    let exponent = bitcast<i32>(offset) >> 20u;
    let interval = (offset >> 16u) % 16u;
    let g = fma_f64(vec2(u.x, u.y - (offset & 0xFFF00000u)), negated_f64(log_inverse(interval)), ONE_F64);
    let series = fma_f64(mul_f64(g, g), log_polynomial_f64(g), g);
    return add_f64(fma_f64(convert_f64(exponent), negated_f64(LN_2_F64), log_of_inverse(interval)), series);
}

fn standard_exponential_f64(u: vec2u) -> vec2u {
    return neg_ln_f64(add_f64(ONE_F64, negated_f64(u)));
}

// The cosine in xy and the sine in zw.
fn cos_sin_f64(v: vec2u) -> vec4u {
    let quarters = doubled(v, 2u);
    let whole = add_f64(quarters, ROUNDER_F64).x;
    let x = add_f64(quarters, negated_f64(convert_f64(i32(whole))));
    let square = mul_f64(x, x);
    let pair = vec4(cos_polynomial_f64(square), mul_f64(x, sin_polynomial_f64(square)));
    let turned = select(pair, vec4(negated_f64(pair.zw), pair.xy), (whole & 1u) == 1u);
    return turned ^ (vec4(0u, 1u, 0u, 1u) * ((whole & 2u) << 30u));
}

// A pair of standard normals from two uniforms, in xy and zw.
fn box_muller_f64(u: vec2u, v: vec2u) -> vec4u {
    let radius = sqrt_f64(doubled(standard_exponential_f64(u), 1u));
    var pair = cos_sin_f64(v);
    for (var index = 0u; index < 2u; index++) {
        let z = mul_f64(radius, pair.xy);
        pair = vec4(pair.zw, select(z, vec2(0u), is_zero_f64(z)));
    }
    return pair;
}

// u, 1 - u and 2u - 1, for a uniform that is taken as at least LEAST_TAIL.
fn tails_f64(unit: vec2u) -> array<vec2u, 3> {
    let u = select(unit, LEAST_TAIL, less64(unit, LEAST_TAIL));
    return array(u, add_f64(ONE_F64, negated_f64(u)), add_f64(doubled(u, 1u), negated_f64(ONE_F64)));
}

fn times_cos_f64(x: vec2u, turns: vec2u) -> vec2u {
    let product = mul_f64(x, cos_sin_f64(turns).xy);
    return select(product, vec2(0u), is_zero_f64(product));
}

// The top 53 of 64 bits, as a fraction.
fn unit_f64(bits: vec2u) -> vec2u {
    return exact_f64(shr64(bits, 11u), -53);
}

fn stirling_entry_f64(x: vec2u) -> vec2u {
    return stirling_error(count_of(x).x % 16u);
}
