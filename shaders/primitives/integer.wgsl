// Wide integers from 32-bit ones. A vec2u is 64 bits and a vec4u is 128, low word first.
// One of the `product_` files supplies `mul32`.

fn add64(a: vec2u, b: vec2u) -> vec2u {
    let sum = a + b;
    return vec2(sum.x, sum.y + u32(sum.x < a.x));
}

fn sub64(a: vec2u, b: vec2u) -> vec2u {
    return vec2(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

fn less64(a: vec2u, b: vec2u) -> bool {
    return select(a.y < b.y, a.x < b.x, a.y == b.y);
}

fn is_zero64(a: vec2u) -> bool {
    return (a.x | a.y) == 0u;
}

// Shifts take counts below 64. WGSL reduces a count modulo 32, so the bits that cross between
// words move in two steps.
fn shl64(a: vec2u, count: u32) -> vec2u {
    let part = count & 31u;
    let near = vec2(a.x << part, (a.y << part) | ((a.x >> 1u) >> (31u - part)));
    return select(near, vec2(0u, near.x), count >= 32u);
}

fn shr64(a: vec2u, count: u32) -> vec2u {
    let part = count & 31u;
    let near = vec2((a.x >> part) | ((a.y << 1u) << (31u - part)), a.y >> part);
    return select(near, vec2(near.y, 0u), count >= 32u);
}

fn leading_zeros64(a: vec2u) -> u32 {
    return select(countLeadingZeros(a.y), 32u + countLeadingZeros(a.x), a.y == 0u);
}

// The low 64 bits of the product.
fn mul64_low(a: vec2u, b: vec2u) -> vec2u {
    return mul32(a.x, b.x) + vec2(0u, a.x * b.y + a.y * b.x);
}

fn mul64(a: vec2u, b: vec2u) -> vec4u {
    let low = mul32(a.x, b.x);
    let first = add64(mul32(a.y, b.x), vec2(low.y, 0u));
    let second = add64(mul32(a.x, b.y), vec2(first.x, 0u));
    return vec4(low.x, second.x, add64(add64(mul32(a.y, b.y), vec2(first.y, 0u)), vec2(second.y, 0u)));
}

fn add128(a: vec4u, b: vec4u) -> vec4u {
    let low = add64(a.xy, b.xy);
    return vec4(low, add64(add64(a.zw, b.zw), vec2(u32(less64(low, a.xy)), 0u)));
}

// The count is below 64.
fn shl128(a: vec4u, count: u32) -> vec4u {
    return vec4(shl64(a.xy, count), shl64(a.zw, count) | shr64(shr64(a.xy, 1u), 63u - count));
}

// The four words that start `offset` words into `first` and go on into `second`; `offset` is below 4.
fn quad_from(first: vec4u, second: vec4u, offset: u32) -> vec4u {
    let is_far = offset >= 2u;
    let near = select(first, vec4(first.zw, second.xy), is_far);
    return select(near, vec4(near.yzw, select(second.x, second.z, is_far)), (offset & 1u) == 1u);
}

// Division by a constant, without a loop: Möller and Granlund, "Improved division by invariant
// integers" (2011). The divisor is shifted until its top bit is set, and its reciprocal is
// floor((B^2 - 1) / shifted) - B, for B = 2^32 or 2^64. The quotient must be below B.
struct Divisor32 { shifted: u32, reciprocal: u32, shift: u32 }
struct Divisor64 { shifted: vec2u, reciprocal: vec2u, shift: u32 }

// Returns the quotient and the remainder.
fn divide32(numerator: vec2u, by: Divisor32) -> vec2u {
    let n = shl64(numerator, by.shift);
    let estimate = add64(mul32(by.reciprocal, n.y), n);
    var result = vec2(estimate.y + 1u, n.x - (estimate.y + 1u) * by.shifted);
    result += select(vec2(0u), vec2(0xFFFFFFFFu, by.shifted), result.y > estimate.x);
    result -= select(vec2(0u), vec2(0xFFFFFFFFu, by.shifted), result.y >= by.shifted);
    return vec2(result.x, result.y >> by.shift);
}

// Returns the quotient in xy and the remainder in zw.
fn divide64(numerator: vec4u, by: Divisor64) -> vec4u {
    let n = shl128(numerator, by.shift);
    let estimate = add128(mul64(by.reciprocal, n.zw), n);
    var quotient = add64(estimate.zw, vec2(1u, 0u));
    var rest = sub64(n.xy, mul64_low(quotient, by.shifted));
    if less64(estimate.xy, rest) {
        quotient = sub64(quotient, vec2(1u, 0u));
        rest = add64(rest, by.shifted);
    }
    if !less64(rest, by.shifted) {
        quotient = add64(quotient, vec2(1u, 0u));
        rest = sub64(rest, by.shifted);
    }
    return vec4(quotient, shr64(rest, by.shift));
}
