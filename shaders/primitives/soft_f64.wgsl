// Correctly rounded f64 operations in integers. Attempts rely on infinities and NaN, so these follow IEEE 754 there too.

// These two are for operands that are not both finite.
fn unbounded_sum(a: vec2u, b: vec2u) -> vec2u {
    return select(select(a, b, is_finite_f64(a) | is_nan_f64(b)), NAN_F64, all(a == negated_f64(b)));
}

fn unbounded_product(a: vec2u, b: vec2u) -> vec2u {
    let is_undefined = is_nan_f64(a) | is_nan_f64(b) | is_zero_f64(a) | is_zero_f64(b);
    return select(INFINITY_F64 | vec2(0u, (a.y ^ b.y) & SIGN), NAN_F64, is_undefined);
}

fn soft_add_f64(a: vec2u, b: vec2u) -> vec2u {
    return select(unbounded_sum(a, b), round64(exact_sum(unpack64(a), unpack64(b))), is_finite_f64(a) & is_finite_f64(b));
}

fn soft_mul_f64(a: vec2u, b: vec2u) -> vec2u {
    let x = normalised(unpack64(a), 0u);
    let y = normalised(unpack64(b), 0u);
    let product = mul64(x.digits, y.digits);
    let digits = product.zw | vec2(u32(!is_zero64(product.xy)), 0u);
    let finite = round64(Unrounded(x.sign ^ y.sign, digits, x.exponent + y.exponent + 64));
    return select(unbounded_product(a, b), finite, is_finite_f64(a) & is_finite_f64(b));
}

fn negated128(x: vec4u) -> vec4u {
    return add128(~x, vec4(1u, 0u, 0u, 0u));
}

// Like `shift_out`, for digits below 2^127.
fn shift_out128(digits: vec4u, count: u32) -> vec4u {
    let is_far = count >= 64u;
    let near = select(digits, vec4(digits.z | u32(!is_zero64(digits.xy)), digits.w, 0u, 0u), is_far);
    let rest = min(select(count, count - 64u, is_far), 63u);
    return vec4(shift_out(near.xy, rest) | shl64(shl64(near.zw, 1u), 63u - rest), shr64(near.zw, rest));
}

// The leading 64 of 128 digits.
fn leading_digits(sign: u32, digits: vec4u, exponent: i32) -> Unrounded {
    let is_short = is_zero64(digits.zw);
    let shift = leading_zeros64(digits.zw) & 63u;
    let top = shl128(digits, shift);
    let leading = top.zw | vec2(u32(!is_zero64(top.xy)), 0u);
    return Unrounded(sign, select(leading, digits.xy, is_short), exponent + select(64 - i32(shift), 0, is_short));
}

// The product and the addend both lead at bit 124 or 125 of 128. Their last 20 bits are zeros, so bits
// are lost only where one is too small to cancel the other.
fn soft_fma_f64(a: vec2u, b: vec2u, c: vec2u) -> vec2u {
    let x = normalised(unpack64(a), 1u);
    let y = normalised(unpack64(b), 1u);
    let z = normalised(unpack64(c), 2u);
    let product = mul64(x.digits, y.digits);
    let addend = vec4(0u, 0u, z.digits);
    let product_sign = x.sign ^ y.sign;
    // A zero must never lead.
    let exponents = select(vec2(x.exponent + y.exponent, z.exponent - 64), vec2(-9999), vec2(product.w, addend.w) == vec2(0u));
    let product_leads = exponents.x >= exponents.y;
    let aligned = shift_out128(select(product, addend, product_leads), u32(abs(exponents.x - exponents.y)));
    let sum = add128(select(addend, product, product_leads), select(negated128(aligned), aligned, product_sign == z.sign));
    let sign = select(select(z.sign, product_sign, product_leads) ^ (sum.w & SIGN), product_sign & z.sign, all(sum == vec4(0u)));
    let finite = round64(leading_digits(sign, select(sum, negated128(sum), sum.w >= SIGN), max(exponents.x, exponents.y)));
    let of_finite_factors = select(c, finite, is_finite_f64(c));
    return select(unbounded_sum(unbounded_product(a, b), c), of_finite_factors, is_finite_f64(a) & is_finite_f64(b));
}

// No adapter promises to round a quotient or a root correctly, so these two have no other form.
fn div_f64(a: vec2u, b: vec2u) -> vec2u {
    let sign = vec2(0u, (a.y ^ b.y) & SIGN);
    let is_large = !is_finite_f64(a) | is_zero_f64(b);
    let is_small = !is_finite_f64(b) | is_zero_f64(a);
    let result = select(select(round64(quotient(unpack64(a), unpack64(b))), sign, is_small), INFINITY_F64 | sign, is_large);
    return select(result, NAN_F64, (is_large & is_small) | is_nan_f64(a) | is_nan_f64(b));
}

fn sqrt_f64(a: vec2u) -> vec2u {
    let root = select(a, round64(square_root(unpack64(a))), is_finite_f64(a));
    return select(root, NAN_F64, (a.y >= SIGN) & !is_zero_f64(a));
}
