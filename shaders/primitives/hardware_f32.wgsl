// The adapter's own f32 operations. WGSL does not promise that they round correctly, so each is
// used only where the probe has admitted it.
//
// Every result is XORed with a zero that the compiler cannot see, which stops it from fusing,
// reordering or cancelling operations. An addend is ORed with it, since a second XOR would undo the first.

fn sealed(value: f32) -> u32 {
    return bitcast<u32>(value) ^ opaque_zero();
}

fn hardware_fma_f32(a: u32, b: u32, c: u32) -> u32 {
    return sealed(fma(bitcast<f32>(a), bitcast<f32>(b), bitcast<f32>(c | opaque_zero())));
}

fn hardware_mul_f32(a: u32, b: u32) -> u32 {
    return sealed(bitcast<f32>(a) * bitcast<f32>(b));
}

fn hardware_add_f32(a: u32, b: u32) -> u32 {
    return sealed(bitcast<f32>(a) + bitcast<f32>(b | opaque_zero()));
}

fn hardware_convert_f32(n: i32) -> u32 {
    return sealed(f32(n));
}

// The root of a value in [1, 4), given an estimate within two ulps of it.
//
// As 24-bit integers, the root is m if m^2 - m < x <= m^2 + m. So x - m^2, which is small enough
// for its low 32 bits to tell, says how many steps of about 2m the estimate is off.
fn corrected_root(a: u32, estimate: u32) -> u32 {
    let m = clamp(estimate, 0x3F800000u, 0x3FFFFFFFu);
    let digits = (m & 0x7FFFFFu) | 0x800000u;
    let x = ((a & 0x7FFFFFu) | 0x800000u) << (23u + (a >> 30u));
    let excess = bitcast<i32>(x - digits * digits);
    let near = i32(digits);
    let far = near + (near << 1u);
    return m + u32(excess > near) + u32(excess > far + 2) - u32(excess <= -near) - u32(excess <= 2 - far);
}

// For zero or a positive normal number. GPUs only approximate roots, so theirs is corrected. It is taken
// in [1, 4), where the probe tries every value.
fn hardware_sqrt_f32(a: u32) -> u32 {
    let exponent = (a - 0x3F800000u) & 0xFF000000u;
    let reduced = a - exponent;
    let root = corrected_root(reduced, bitcast<u32>(sqrt(bitcast<f32>(reduced))));
    return select(root + bitcast<u32>(bitcast<i32>(exponent) >> 1u), 0u, a == 0u);
}
