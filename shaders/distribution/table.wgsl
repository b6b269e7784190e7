// Inversion by a table. From parameter `at` on come the number of thresholds, whether the samples fall, the first sample in
// two words, and then the thresholds as f64.
fn by_table(u: vec2u, at: u32) -> vec2u {
    var range = vec2(0u, parameter(at));
    while range.x < range.y {
        let middle = (range.x + range.y) / 2u;
        let is_below = less64(u, abs_f64(parameter64(at + 4u + 2u * middle)));
        range = select(vec2(middle + 1u, range.y), vec2(range.x, middle), is_below);
    }
    let first = parameter64(at + 2u);
    return select(add64(first, vec2(range.x, 0u)), sub64(first, vec2(range.x, 0u)), parameter(at + 1u) == 1u);
}

// The quantile of a tabulated law. Its chances are the thresholds of a table, and its values follow them.
fn interpolated(u: vec2u, at: u32) -> vec2u {
    let chance_at = at + 2u + 2u * by_table(u, at).x;
    let value_at = chance_at + 2u * parameter(at);
    let start = negated_f64(parameter64(chance_at));
    let low = parameter64(value_at);
    let high = parameter64(value_at + 2u);
    let part = div_f64(add_f64(u, start), add_f64(parameter64(chance_at + 2u), start));
    let sample = add_f64(mul_f64(part, add_f64(high, negated_f64(low))), low);
    return select(high, sample, less_f64(sample, high));
}

fn parameter64(i: u32) -> vec2u {
    return vec2(parameter(i), parameter(i + 1u));
}
