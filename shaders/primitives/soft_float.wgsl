// Correctly rounded arithmetic on finite f32 and f64 values, in integers alone, and so exact on
// every conforming adapter. Floats are passed as their bits.

const SIGN = 0x80000000u;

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
    return x.sign | select((u32(max(field, 0)) << 23u) + digits, 0u, is_zero64(x.digits));
}

fn round64(value: Unrounded) -> vec2u {
    let x = normalised(value, 0u);
    let field = x.exponent + 1085;
    let top = shift_out(x.digits, u32(max(-field, 0)));
    let up = u32((top.x & 0x7FFu) + ((top.x >> 11u) & 1u) > 0x400u);
    let magnitude = add64(shr64(top, 11u), vec2(up, u32(max(field, 0)) << 20u));
    return vec2(0u, x.sign) | select(magnitude, vec2(0u), is_zero64(x.digits));
}

fn exact_product(a: u32, b: u32) -> Unrounded {
    let x = unpack32(a);
    let y = unpack32(b);
    return Unrounded(x.sign ^ y.sign, mul32(x.digits.x, y.digits.x), x.exponent + y.exponent);
}

fn soft_fma(a: u32, b: u32, c: u32) -> u32 {
    return round32(exact_sum(exact_product(a, b), unpack32(c)));
}

fn soft_mul(a: u32, b: u32) -> u32 {
    return round32(exact_product(a, b));
}

fn soft_add(a: u32, b: u32) -> u32 {
    return round32(exact_sum(unpack32(a), unpack32(b)));
}

fn from_integer(n: i32) -> Unrounded {
    let bits = bitcast<u32>(n);
    return Unrounded(bits & SIGN, vec2(select(bits, 0u - bits, n < 0), 0u), 0);
}

fn soft_convert(n: i32) -> u32 {
    return round32(from_integer(n));
}

// For a value that is not negative: the schoolbook method, one bit of the root a step.
fn soft_sqrt(a: u32) -> u32 {
    let x = normalised(unpack32(a), 0u);
    let odd = x.exponent & 1;
    var pending = x.digits.y >> u32(odd);
    var root = 0u;
    var rest = 0u;
    for (var bit = 0u; bit < 26u; bit++) {
        rest = (rest << 2u) | (pending >> 30u);
        pending <<= 2u;
        let trial = (root << 2u) | 1u;
        root = (root << 1u) | u32(rest >= trial);
        rest -= select(0u, trial, rest >= trial);
    }
    return round32(Unrounded(x.sign, vec2(root | u32(rest != 0u), 0u), ((x.exponent + odd) >> 1u) + 6));
}

fn mul_f64(a: vec2u, b: vec2u) -> vec2u {
    let x = normalised(unpack64(a), 0u);
    let y = normalised(unpack64(b), 0u);
    let product = mul64(x.digits, y.digits);
    let digits = product.zw | vec2(u32(!is_zero64(product.xy)), 0u);
    return round64(Unrounded(x.sign ^ y.sign, digits, x.exponent + y.exponent + 64));
}

fn add_f64(a: vec2u, b: vec2u) -> vec2u {
    return round64(exact_sum(unpack64(a), unpack64(b)));
}

// a < b. The two zeros are equal, so each gets the key of +0.
fn less_f64(a: vec2u, b: vec2u) -> bool {
    return less64(order_key(a), order_key(b));
}

fn order_key(bits: vec2u) -> vec2u {
    return select(bits | vec2(0u, SIGN), sub64(vec2(0u), bits), bits.y >= SIGN);
}

fn less_f32(a: u32, b: u32) -> bool {
    return less_f64(vec2(0u, a), vec2(0u, b));
}
