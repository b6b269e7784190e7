// What can be done to the bits of a float directly. Floats are always passed as their bits.

const SIGN = 0x80000000u;
const INFINITY_F32 = 0x7F800000u;
const NAN_F32 = 0x7FC00000u;
const INFINITY_F64 = vec2(0u, 0x7FF00000u);
const NAN_F64 = vec2(0u, 0x7FF80000u);

fn negated_f32(x: u32) -> u32 {
    return x ^ SIGN;
}

fn negated_f64(x: vec2u) -> vec2u {
    return x ^ vec2(0u, SIGN);
}

fn abs_f32(x: u32) -> u32 {
    return x & ~SIGN;
}

fn abs_f64(x: vec2u) -> vec2u {
    return x & ~vec2(0u, SIGN);
}

fn is_finite_f32(x: u32) -> bool {
    return (x & INFINITY_F32) != INFINITY_F32;
}

fn is_finite_f64(x: vec2u) -> bool {
    return (x.y & INFINITY_F64.y) != INFINITY_F64.y;
}

fn is_nan_f32(x: u32) -> bool {
    return abs_f32(x) > INFINITY_F32;
}

fn is_nan_f64(x: vec2u) -> bool {
    return less64(INFINITY_F64, abs_f64(x));
}

fn is_zero_f64(x: vec2u) -> bool {
    return is_zero64(abs_f64(x));
}

// Keys rise with their floats. The two zeros are equal, and a NaN is beyond the infinity with its sign.
fn order_key_f32(x: u32) -> u32 {
    return select(x | SIGN, 0u - x, x >= SIGN);
}

fn order_key_f64(x: vec2u) -> vec2u {
    return select(x | vec2(0u, SIGN), sub64(vec2(0u), x), x.y >= SIGN);
}

fn less_f32(a: u32, b: u32) -> bool {
    return (order_key_f32(a) < order_key_f32(b)) & !is_nan_f32(a) & !is_nan_f32(b);
}

fn less_f64(a: vec2u, b: vec2u) -> bool {
    return less64(order_key_f64(a), order_key_f64(b)) & !is_nan_f64(a) & !is_nan_f64(b);
}

fn is_within_f32(x: u32, least: u32, most: u32) -> bool {
    return order_key_f32(x) - order_key_f32(least) <= order_key_f32(most) - order_key_f32(least);
}

fn is_within_f64(x: vec2u, least: vec2u, most: vec2u) -> bool {
    return !less64(order_key_f64(x), order_key_f64(least)) & !less64(order_key_f64(most), order_key_f64(x));
}

fn next_down_f32(x: u32) -> u32 {
    return select((x | SIGN) + 1u, x - 1u, bitcast<i32>(x) > 0);
}

fn next_down_f64(x: vec2u) -> vec2u {
    return select(add64(x | vec2(0u, SIGN), vec2(1u, 0u)), sub64(x, vec2(1u, 0u)), x.y < SIGN && !is_zero64(x));
}

fn floor_f64(x: vec2u) -> vec2u {
    let exponent = i32((x.y >> 20u) & 0x7FFu) - 1023;
    let fraction = shr64(vec2(0xFFFFFFFFu, 0xFFFFFu), u32(clamp(exponent, 0, 52)));
    let whole = select(x, add64(x, fraction), x.y >= SIGN) & ~fraction;
    let of_small = select(x & vec2(0u, SIGN), negated_f64(ONE_F64), x.y >= SIGN && !is_zero_f64(x));
    return select(whole, of_small, exponent < 0);
}

// x * 2^power, where x and the result are normal or zero.
fn doubled(x: vec2u, power: u32) -> vec2u {
    return select(x + vec2(0u, power << 20u), x, (x.y << 1u) == 0u);
}

// digits * 2^exponent, for at most 53 digits and a result that is normal or zero.
fn exact_f64(digits: vec2u, exponent: i32) -> vec2u {
    let shift = leading_zeros64(digits) - 11u;
    let bits = shl64(digits, shift) + vec2(0u, (u32(1074 + exponent) - shift) << 20u);
    return select(bits, vec2(0u), is_zero64(digits));
}

fn convert_f64(n: i32) -> vec2u {
    let x = from_integer(n);
    return exact_f64(x.digits, 0) | vec2(0u, x.sign);
}

fn widened(x: u32) -> vec2u {
    let parts = unpack32(x);
    let beyond = select(INFINITY_F64, NAN_F64, is_nan_f32(x));
    return select(beyond, exact_f64(parts.digits, parts.exponent), is_finite_f32(x)) | vec2(0u, parts.sign);
}

fn narrowed(x: vec2u) -> u32 {
    return select(round32(unpack64(x)), NAN_F32, is_nan_f64(x));
}

// A count below 2^64 as an integer. Anything larger, such as NaN, gives all ones.
fn count_of(x: vec2u) -> vec2u {
    let parts = unpack64(x);
    let count = shr64(shl64(parts.digits, 11u), u32(clamp(11 - parts.exponent, 0, 63)));
    return select(count, vec2(0xFFFFFFFFu), parts.exponent > 11);
}
