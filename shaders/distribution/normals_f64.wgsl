// The formula of each of a pair of normals.
fn draw(i: u32) -> vec4u {
    var pair = box_muller(uniform_f64(2u * i), uniform_f64(2u * i + 1u));
    for (var index = 0u; index < 2u; index++) {
        pair = vec4(pair.zw, formula(array(pair.xy)));
    }
    return pair;
}
