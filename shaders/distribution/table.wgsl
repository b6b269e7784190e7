// Inversion by a table. From parameter `at` on come the number of thresholds, whether there is a mirror, the mirror in
// two words, and then the thresholds as f64. The sample is the count, or the mirror less the count.
fn by_table(u: vec2u, at: u32) -> vec2u {
    var range = vec2(0u, parameter(at));
    while range.x < range.y {
        let middle = (range.x + range.y) / 2u;
        let is_below = less64(u, abs_f64(parameter64(at + 4u + 2u * middle)));
        range = select(vec2(middle + 1u, range.y), vec2(range.x, middle), is_below);
    }
    return select(vec2(range.x, 0u), sub64(parameter64(at + 2u), vec2(range.x, 0u)), parameter(at + 1u) == 1u);
}

fn parameter64(i: u32) -> vec2u {
    return vec2(parameter(i), parameter(i + 1u));
}
