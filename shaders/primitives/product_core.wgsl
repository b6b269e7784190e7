// The whole product of two words, low word first, from their 16-bit halves.
fn mul32(a: u32, b: u32) -> vec2u {
    let a_halves = vec2(a & 0xFFFFu, a >> 16u);
    let low = a_halves * (b & 0xFFFFu);
    let high = a_halves * (b >> 16u);
    let first = low.y + (low.x >> 16u);
    let second = high.x + (first & 0xFFFFu);
    return vec2(a * b, high.y + (first >> 16u) + (second >> 16u));
}
