// The formula of each of a pair of normals.
fn draw(i: u32) -> vec2u {
    var pair = box_muller(word(2u * i), word(2u * i + 1u));
    for (var index = 0u; index < 2u; index++) {
        pair = vec2(pair.y, formula(array(pair.x)));
    }
    return pair;
}
