// Correctly rounded quotients, in integers alone: the schoolbook method, one bit a step.

fn quotient(a: Unrounded, b: Unrounded, bits: u32) -> Unrounded {
    let x = normalised(a, 1u);
    let y = normalised(b, 1u);
    var rest = x.digits;
    var digits = vec2(0u);
    for (var bit = 0u; bit < bits; bit++) {
        let fits = !less64(rest, y.digits);
        digits = shl64(digits, 1u) | vec2(u32(fits), 0u);
        rest = shl64(select(rest, sub64(rest, y.digits), fits), 1u);
    }
    return Unrounded(x.sign ^ y.sign, digits | vec2(u32(!is_zero64(rest)), 0u), x.exponent - y.exponent + 1 - i32(bits));
}

fn div_f32(a: u32, b: u32) -> u32 {
    return round32(quotient(unpack32(a), unpack32(b), 27u));
}

fn div_f64(a: vec2u, b: vec2u) -> vec2u {
    return round64(quotient(unpack64(a), unpack64(b), 56u));
}
