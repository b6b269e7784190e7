// An integrand's coordinates, from a buffer that a fill has written.

fn start_at(index: u32) {}

fn coordinate(index: u32) -> vec2u {
    return vec2(edge[index * COORDINATE_WORDS], edge[(index + 1u) * COORDINATE_WORDS - 1u]);
}
