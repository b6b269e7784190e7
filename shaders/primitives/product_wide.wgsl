// The whole product of two words, low word first, where the device has 64-bit integers.
fn mul32(a: u32, b: u32) -> vec2u {
    let product = u64(a) * u64(b);
    return vec2(u32(product), u32(product >> 32u));
}
