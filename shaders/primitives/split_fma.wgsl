// A fused multiply-add from the hardware's `mul` and `add`, for adapters that round `fma` twice.
// Boldo and Melquiond, "Emulation of a FMA and correctly rounded sums" (2008).
//
// The product and the sum are each split into a rounded value and its exact error. The errors' sum
// is rounded to odd, which keeps it off every tie that it is not exactly on, so the last addition
// rounds as one operation would. No error may underflow: a * b is zero or at least 2^-78.

fn fixed(value: f32) -> f32 {
    return bitcast<f32>(sealed(value));
}

// The upper and lower twelve bits. Products of these are exact, whether or not they are fused.
fn split(bits: u32) -> vec2f {
    let upper = bitcast<f32>(bits & 0xFFFFF000u);
    return vec2(upper, fixed(bitcast<f32>(bits) - upper));
}

// Dekker (1971), like the next.
fn product_and_error(a: u32, b: u32) -> vec2f {
    let x = split(a);
    let y = split(b);
    let product = bitcast<f32>(hardware_mul_f32(a, b));
    return vec2(product, fixed(x.y * y.y + fixed(x.y * y.x + fixed(x.x * y.y + fixed(x.x * y.x - product)))));
}

fn sum_and_error(a: f32, b: f32) -> vec2f {
    let sum = fixed(a + b);
    let a_leads = abs(a) >= abs(b);
    return vec2(sum, fixed(select(a, b, a_leads) - fixed(sum - select(b, a, a_leads))));
}

fn split_fma_f32(a: u32, b: u32, c: u32) -> u32 {
    let product = product_and_error(a, b);
    let sum = sum_and_error(product.x, bitcast<f32>(c | opaque_zero()));
    let errors = sum_and_error(sum.y, product.y);
    let bits = bitcast<vec2u>(errors);
    let odd = select((bits.x - ((bits.x ^ bits.y) >> 31u)) | 1u, bits.x, errors.y == 0.0);
    // Adding no error could still lose the sign of a zero.
    return select(sealed(sum.x + bitcast<f32>(odd)), bitcast<u32>(sum.x), errors.x == 0.0);
}
