// An integrand's coordinates, drawn by the invocation that uses them.

fn has_spare() -> bool {
    return job.spare_words != 0u;
}

fn spare() -> vec2u {
    return job.spare;
}

fn start_at(index: u32) {
    move_cursor(vec2(index, 0u));
}

fn coordinate(index: u32) -> vec2u {
    let bits = next_bits();
    if job.echoes != 0u {
        edge[(index + 1u) * COORDINATE_WORDS - 1u] = bits.y;
        edge[index * COORDINATE_WORDS] = bits.x;
    }
    return bits;
}
