// Exact arithmetic on the digits of finite floats, and its rounding. It uses integers alone, and so is the same on
// every conforming adapter.

// digits * 2^exponent. The last bit of the digits may stand for any bits that were shifted out.
struct Unrounded { sign: u32, digits: vec2u, exponent: i32 }

fn shift_out(digits: vec2u, count: u32) -> vec2u {
    let capped = min(count, 63u);
    let kept = shr64(digits, capped);
    return kept | vec2(u32(any(shl64(kept, capped) != digits)), 0u);
}

// Moves the leading bit to position 63 - headroom.
fn normalised(x: Unrounded, headroom: u32) -> Unrounded {
    let shift = (leading_zeros64(x.digits) - headroom) & 63u;
    return Unrounded(x.sign, shl64(x.digits, shift), x.exponent - i32(shift));
}

// Each operand has at most 53 digits, which leaves room for the sticky bit.
fn exact_sum(a: Unrounded, b: Unrounded) -> Unrounded {
    if is_zero64(a.digits) {
        return Unrounded(select(b.sign, a.sign & b.sign, is_zero64(b.digits)), b.digits, b.exponent);
    }
    if is_zero64(b.digits) {
        return a;
    }
    var large = normalised(a, 1u);
    var small = normalised(b, 1u);
    if select(large.exponent < small.exponent, less64(large.digits, small.digits), large.exponent == small.exponent) {
        let swapped = large;
        large = small;
        small = swapped;
    }
    let aligned = shift_out(small.digits, u32(large.exponent - small.exponent));
    let digits = select(sub64(large.digits, aligned), add64(large.digits, aligned), a.sign == b.sign);
    return Unrounded(select(large.sign, 0u, is_zero64(digits)), digits, large.exponent);
}

fn unpack32(bits: u32) -> Unrounded {
    let field = (bits >> 23u) & 0xFFu;
    let digits = (bits & 0x7FFFFFu) | (u32(field != 0u) << 23u);
    return Unrounded(bits & SIGN, vec2(digits, 0u), i32(max(field, 1u)) - 150);
}

fn unpack64(bits: vec2u) -> Unrounded {
    let field = (bits.y >> 20u) & 0x7FFu;
    let digits = vec2(bits.x, (bits.y & 0xFFFFFu) | (u32(field != 0u) << 20u));
    return Unrounded(bits.y & SIGN, digits, i32(max(field, 1u)) - 1075);
}

// Both roundings add the leading digit into the exponent field, where a carry belongs too.
fn round32(value: Unrounded) -> u32 {
    let x = normalised(value, 0u);
    let field = x.exponent + 189;
    let top = shift_out(x.digits, 32u + u32(max(-field, 0))).x;
    let digits = (top >> 8u) + u32((top & 0xFFu) + ((top >> 8u) & 1u) > 0x80u);
    let magnitude = select((u32(max(field, 0)) << 23u) + digits, INFINITY_F32, field > 253);
    return x.sign | select(magnitude, 0u, is_zero64(x.digits));
}

fn round64(value: Unrounded) -> vec2u {
    let x = normalised(value, 0u);
    let field = x.exponent + 1085;
    let top = shift_out(x.digits, u32(max(-field, 0)));
    let up = u32((top.x & 0x7FFu) + ((top.x >> 11u) & 1u) > 0x400u);
    let magnitude = select(add64(shr64(top, 11u), vec2(up, u32(max(field, 0)) << 20u)), INFINITY_F64, field > 2045);
    return vec2(0u, x.sign) | select(magnitude, vec2(0u), is_zero64(x.digits));
}

fn from_integer(n: i32) -> Unrounded {
    let bits = bitcast<u32>(n);
    return Unrounded(bits & SIGN, vec2(select(bits, 0u - bits, n < 0), 0u), 0);
}

// Long division, 14 bits a step. Each guess is made from the leading digits, and is short by less than 2, so the rest
// stays below twice the divisor and its low 64 bits tell all of it.
fn quotient(a: Unrounded, b: Unrounded) -> Unrounded {
    let x = normalised(a, 11u);
    let y = normalised(b, 11u);
    let leading = (y.digits.y >> 4u) + 1u;
    var rest = x.digits;
    var digits = vec2(0u);
    for (var turn = 0u; turn < 4u; turn++) {
        let guess = vec2(shr64(rest, 22u).x / leading, 0u);
        digits = add64(shl64(digits, 14u), guess);
        rest = sub64(shl64(rest, 14u), mul64_low(guess, y.digits));
    }
    return Unrounded(x.sign ^ y.sign, settled(digits, rest, y.digits), x.exponent - y.exponent - 56);
}

// The root of a value that is not negative: 16 bits one at a time, and then 13 a step, guessed as for a quotient.
fn square_root(a: Unrounded) -> Unrounded {
    let x = normalised(a, 0u);
    let odd = x.exponent & 1;
    let square = shr64(x.digits, u32(odd));
    var leading = 0x8000u;
    for (var bit = 0x4000u; bit != 0u; bit >>= 1u) {
        let trial = (leading | bit) & 0xFFFFu;
        leading = select(leading, trial, trial * trial <= square.y);
    }
    var digits = vec2(leading, 0u);
    var rest = vec2(square.y - leading * leading, 0u);
    var pending = square.x;
    for (var turn = 0u; turn < 3u; turn++) {
        let guess = vec2(shr64(shl64(rest, 12u), 13u * turn).x / (leading + 1u), 0u);
        rest = sub64(shl64(rest, 26u) | vec2(pending >> 6u, 0u), mul64_low(guess, add64(shl64(digits, 14u), guess)));
        digits = add64(shl64(digits, 13u), guess);
        pending <<= 26u;
    }
    digits = settled(digits, rest, shl64(digits, 1u) | vec2(1u, 0u));
    return Unrounded(x.sign, select(digits, vec2(0u), is_zero64(square)), ((x.exponent + odd) >> 1u) - 23);
}

// Digits that may be short by one, which would use up `unit` of the rest.
fn settled(digits: vec2u, rest: vec2u, unit: vec2u) -> vec2u {
    let is_inexact = !is_zero64(rest) && any(rest != unit);
    return add64(digits, vec2(u32(!less64(rest, unit)), 0u)) | vec2(u32(is_inexact), 0u);
}
