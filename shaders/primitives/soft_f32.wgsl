// Correctly rounded f32 operations in integers. No sample needs arithmetic on an infinity, so that gives NaN, and an
// overflow cannot go unseen.

fn rounded_if_finite(result: Unrounded, a: u32, b: u32, c: u32) -> u32 {
    return select(NAN_F32, round32(result), is_finite_f32(max(max(abs_f32(a), abs_f32(b)), abs_f32(c))));
}

fn exact_product(a: u32, b: u32) -> Unrounded {
    let x = unpack32(a);
    let y = unpack32(b);
    return Unrounded(x.sign ^ y.sign, mul32(x.digits.x, y.digits.x), x.exponent + y.exponent);
}

fn soft_fma_f32(a: u32, b: u32, c: u32) -> u32 {
    return rounded_if_finite(exact_sum(exact_product(a, b), unpack32(c)), a, b, c);
}

fn soft_mul_f32(a: u32, b: u32) -> u32 {
    return rounded_if_finite(exact_product(a, b), a, b, b);
}

fn soft_add_f32(a: u32, b: u32) -> u32 {
    return rounded_if_finite(exact_sum(unpack32(a), unpack32(b)), a, b, b);
}

fn soft_convert_f32(n: i32) -> u32 {
    return round32(from_integer(n));
}

// For a value that is not negative.
fn soft_sqrt_f32(a: u32) -> u32 {
    return rounded_if_finite(square_root(unpack32(a)), a, a, a);
}

// For a divisor that is not zero.
fn div_f32(a: u32, b: u32) -> u32 {
    return rounded_if_finite(quotient(unpack32(a), unpack32(b)), a, b, b);
}
