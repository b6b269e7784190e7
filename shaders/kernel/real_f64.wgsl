// For an integrand whose outputs are f64.

alias Real = f64;
const REAL_INFINITY = INFINITY_F64;

fn top_aligned(value: Real) -> vec2u {
    return halves_of(bitcast<u64>(value));
}

fn unpacked(bits: vec2u) -> Unrounded {
    return unpack64(bits);
}

fn whole_real(parts: Unrounded) -> Real {
    return bitcast<f64>(joined64(exact_f64(parts.digits, 0) | vec2(0u, parts.sign)));
}

fn power_of_half(k: i32) -> Real {
    return bitcast<f64>(joined64(power_of_two(max(-k, -1023))));
}
