// The f32 functions of src/distribution/math, operation for operation. The host supplies the
// polynomials, and binds f_fma, f_mul, f_add, f_sqrt and f_convert to hardware or integer forms.

const ONE = 0x3F800000u;
const MINUS_LN_2 = 0xBF317218u;

// n * 2^exponent, rounded once; the result must be normal or zero.
fn scaled_integer(n: i32, exponent: i32) -> u32 {
    return select(f_convert(n) + (bitcast<u32>(exponent) << 23u), 0u, n == 0);
}

fn unit_f32(bits: u32) -> u32 {
    return scaled_integer(i32(bits >> 8u), -24);
}

// (bits + 1/2) / 2^32, rounded once. A large word keeps a last bit that stands for those dropped.
fn midpoint(bits: u32) -> u32 {
    let is_large = bits >= (1u << 28u);
    return scaled_integer(i32(select(2u * bits, bits >> 1u, is_large) | 1u), select(-33, -31, is_large));
}

fn neg_ln(u: u32) -> u32 {
    let exponent = bitcast<i32>(u - LOG_START_F32) >> 23u;
    let g = f_add(ONE, (u - (bitcast<u32>(exponent) << 23u)) ^ SIGN);
    let series = f_fma(f_mul(g, g), log_polynomial(g), g);
    return f_fma(f_convert(exponent), MINUS_LN_2, series);
}

fn cos_sin(bits: u32) -> vec2u {
    let doubled = bits << 1u;
    let folded = select(doubled, 0u - doubled, doubled >= SIGN);
    let x = scaled_integer(bitcast<i32>(folded - (1u << 30u)), -30);
    let square = f_mul(x, x);
    let even = cos_polynomial(square);
    let odd = sin_polynomial(square);
    return vec2(f_fma(x ^ SIGN, odd, even), f_fma(x, odd, even)) ^ (vec2(bits ^ doubled, bits) & vec2(SIGN));
}

// A pair of standard normals from two words.
fn box_muller(radius_bits: u32, angle_bits: u32) -> vec2u {
    let half_square = neg_ln(midpoint(radius_bits));
    let radius = f_sqrt(select(half_square + (1u << 23u), 0u, half_square == 0u));
    let direction = cos_sin(angle_bits);
    let pair = vec2(f_mul(radius, direction.x), f_mul(radius, direction.y));
    return select(pair, vec2(0u), pair == vec2(SIGN));
}

// u, 1 - u and 2u - 1, for the midpoint u of a word.
fn tails(bits: u32) -> array<u32, 3> {
    let distance = midpoint(min(bits, ~bits) ^ 0x7FFFFFFFu) + (1u << 23u);
    return array(midpoint(bits), midpoint(~bits), distance | (~bits & SIGN));
}
