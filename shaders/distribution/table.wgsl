// Inversion by a table. Parameters: the number of thresholds, whether there is a mirror, the mirror in
// two words, and then the thresholds as f64. The sample is the count, or the mirror less the count.

fn by_table(i: u32) -> vec2u {
    let u = uniform_f64(i);
    var range = vec2(0u, parameter(0u));
    while range.x < range.y {
        let middle = (range.x + range.y) / 2u;
        range = select(vec2(middle + 1u, range.y), vec2(range.x, middle), less_f64(u, parameter64(4u + 2u * middle)));
    }
    return select(vec2(range.x, 0u), sub64(parameter64(2u), vec2(range.x, 0u)), parameter(1u) == 1u);
}

fn draw(i: u32) -> vec2u {
    var pair = vec2(0u);
    for (var index = 0u; index < SAMPLES_PER_DRAW; index++) {
        let sample = by_table(SAMPLES_PER_DRAW * i + index);
        pair = select(vec2(pair.x, sample.x), sample, index == 0u);
    }
    return pair;
}
