// Parameter: the scale.
fn draw(i: u32) -> vec2u {
    var pair = vec2(0u);
    for (var index = 2u * i; index < 2u * i + 2u; index++) {
        pair = vec2(pair.y, f_mul(neg_ln(midpoint(word(index))), parameter(0u)));
    }
    return pair;
}
