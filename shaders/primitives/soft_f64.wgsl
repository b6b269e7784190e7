// The f64 operations that only the transforms need, correctly rounded, in integers alone.

fn negated(x: vec2u) -> vec2u {
    return x ^ vec2(0u, SIGN);
}

// x * 2^power, where x and the result are normal or zero.
fn doubled(x: vec2u, power: u32) -> vec2u {
    return select(x + vec2(0u, power << 20u), x, (x.y << 1u) == 0u);
}

fn convert_f64(n: i32) -> vec2u {
    return round64(from_integer(n));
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
fn narrowed(sign: u32, digits: vec4u, exponent: i32) -> Unrounded {
    let is_short = is_zero64(digits.zw);
    let shift = leading_zeros64(digits.zw) & 63u;
    let top = shl128(digits, shift);
    let leading = top.zw | vec2(u32(!is_zero64(top.xy)), 0u);
    return Unrounded(sign, select(leading, digits.xy, is_short), exponent + select(64 - i32(shift), 0, is_short));
}

// The product and the addend both lead at bit 124 or 125 of 128. Their last 20 bits are zeros, so bits
// are lost only where one is too small to cancel the other.
fn fma_f64(a: vec2u, b: vec2u, c: vec2u) -> vec2u {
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
    return round64(narrowed(sign, select(sum, negated128(sum), sum.w >= SIGN), max(exponents.x, exponents.y)));
}

// For a value that is not negative, like `soft_sqrt`.
fn sqrt_f64(a: vec2u) -> vec2u {
    let x = normalised(unpack64(a), 0u);
    let odd = x.exponent & 1;
    var pending = shr64(x.digits, u32(odd));
    var root = vec2(0u);
    var rest = vec2(0u);
    for (var bit = 0u; bit < 55u; bit++) {
        rest = shl64(rest, 2u) | vec2(pending.y >> 30u, 0u);
        pending = shl64(pending, 2u);
        let trial = shl64(root, 2u) | vec2(1u, 0u);
        let fits = !less64(rest, trial);
        root = shl64(root, 1u) | vec2(u32(fits), 0u);
        rest = select(rest, sub64(rest, trial), fits);
    }
    return round64(Unrounded(x.sign, root | vec2(u32(!is_zero64(rest)), 0u), ((x.exponent + odd) >> 1u) - 23));
}
