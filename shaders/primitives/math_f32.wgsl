// The f32 functions of src/distribution/math, operation for operation. The host supplies the
// polynomials.

const ONE_F32 = 0x3F800000u;
const MINUS_LN_2 = 0xBF317218u;

// n * 2^exponent, rounded once; the result must be normal or zero.
fn scaled_integer_f32(n: i32, exponent: i32) -> u32 {
    return select(convert_f32(n) + (bitcast<u32>(exponent) << 23u), 0u, n == 0);
}

fn unit_f32(bits: u32) -> u32 {
    return scaled_integer_f32(i32(bits >> 8u), -24);
}

// (bits + 1/2) / 2^32, rounded once. A large word keeps a last bit that stands for those dropped.
fn midpoint_f32(bits: u32) -> u32 {
    let is_large = bits >= (1u << 28u);
    return scaled_integer_f32(i32(select(2u * bits, bits >> 1u, is_large) | 1u), select(-33, -31, is_large));
}

fn neg_ln_f32(u: u32) -> u32 {
    let exponent = bitcast<i32>(u - LOG_START_F32) >> 23u;
    let g = add_f32(ONE_F32, (u - (bitcast<u32>(exponent) << 23u)) ^ SIGN);
    let series = fma_f32(mul_f32(g, g), log_polynomial_f32(g), g);
    return fma_f32(convert_f32(exponent), MINUS_LN_2, series);
}

fn cos_sin_f32(bits: u32) -> vec2u {
    let doubled = bits << 1u;
    let folded = select(doubled, 0u - doubled, doubled >= SIGN);
    let x = scaled_integer_f32(bitcast<i32>(folded - (1u << 30u)), -30);
    let square = mul_f32(x, x);
    let even = cos_polynomial_f32(square);
    let odd = sin_polynomial_f32(square);
    return vec2(fma_f32(x ^ SIGN, odd, even), fma_f32(x, odd, even)) ^ (vec2(bits ^ doubled, bits) & vec2(SIGN));
}

// A pair of standard normals from two words.
fn box_muller_f32(radius_bits: u32, angle_bits: u32) -> vec2u {
    let half_square = standard_exponential_f32(radius_bits);
    let radius = sqrt_f32(select(half_square + (1u << 23u), 0u, half_square == 0u));
    let direction = cos_sin_f32(angle_bits);
    let pair = vec2(mul_f32(radius, direction.x), mul_f32(radius, direction.y));
    return select(pair, vec2(0u), pair == vec2(SIGN));
}

// u, 1 - u and 2u - 1, for the midpoint u of a word.
fn tails_f32(bits: u32) -> array<u32, 3> {
    let distance = midpoint_f32(min(bits, ~bits) ^ 0x7FFFFFFFu) + (1u << 23u);
    return array(midpoint_f32(bits), midpoint_f32(~bits), distance | (~bits & SIGN));
}

fn standard_exponential_f32(bits: u32) -> u32 {
    return neg_ln_f32(midpoint_f32(bits));
}
