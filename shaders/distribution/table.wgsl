// Inversion by a table. Parameters: the number of thresholds, whether the sample is that number
// less the count, then the thresholds as f64.

fn thresholds_reached(i: u32) -> u32 {
    let u = uniform_f64(i);
    var range = vec2(0u, parameter(0u));
    while range.x < range.y {
        let middle = (range.x + range.y) / 2u;
        range = select(vec2(middle + 1u, range.y), vec2(range.x, middle), less_f64(u, parameter64(2u + 2u * middle)));
    }
    return select(range.x, parameter(0u) - range.x, parameter(1u) == 1u);
}

fn draw(i: u32) -> vec2u {
    var pair = vec2(0u);
    for (var index = 0u; index < SAMPLES_PER_DRAW; index++) {
        let count = thresholds_reached(SAMPLES_PER_DRAW * i + index);
        pair = select(vec2(pair.x, count), vec2(count, 0u), index == 0u);
    }
    return pair;
}
