// Correctly rounded quotients, in integers alone: the schoolbook method, one bit a step.

fn div_f32(a: u32, b: u32) -> u32 {
    let x = normalised(unpack32(a), 1u);
    let y = normalised(unpack32(b), 1u);
    var rest = x.digits.y;
    var digits = 0u;
    for (var bit = 0u; bit < 27u; bit++) {
        digits = 2u * digits + u32(rest >= y.digits.y);
        rest = 2u * min(rest, rest - y.digits.y);
    }
    return round32(Unrounded(x.sign ^ y.sign, vec2(digits | u32(rest != 0u), 0u), x.exponent - y.exponent - 26));
}

fn div_f64(a: vec2u, b: vec2u) -> vec2u {
    let x = normalised(unpack64(a), 1u);
    let y = normalised(unpack64(b), 1u);
    var rest = x.digits;
    var digits = vec2(0u);
    for (var bit = 0u; bit < 56u; bit++) {
        let fits = !less64(rest, y.digits);
        digits = shl64(digits, 1u) | vec2(u32(fits), 0u);
        rest = shl64(select(rest, sub64(rest, y.digits), fits), 1u);
    }
    return round64(Unrounded(x.sign ^ y.sign, digits | vec2(u32(!is_zero64(rest)), 0u), x.exponent - y.exponent - 55));
}
