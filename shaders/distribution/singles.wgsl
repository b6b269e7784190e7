// Two f32 samples, each from a word of its own.
fn draw(i: u32) -> vec2u {
    var pair = vec2(0u);
    for (var index = 2u * i; index < 2u * i + 2u; index++) {
        pair = vec2(pair.y, sample_at(index));
    }
    return pair;
}
