// For an integrand whose outputs are f32. Their bits are the high word of two.

alias Real = f32;
const REAL_INFINITY = vec2(0u, INFINITY_F32);

fn top_aligned(value: Real) -> vec2u {
    return vec2(0u, bitcast<u32>(value));
}

fn unpacked(bits: vec2u) -> Unrounded {
    return unpack32(bits.y);
}

fn whole_real(parts: Unrounded) -> Real {
    return bitcast<f32>(bitcast<u32>(f32(parts.digits.x)) | parts.sign);
}

fn power_of_half(k: i32) -> Real {
    return bitcast<f32>(max(127 - k, 0) << 23u);
}
