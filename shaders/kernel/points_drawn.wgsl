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

fn coordinate(index: u32) -> Coordinate {
    let value = next();
    if job.echoes == 1u {
        edge[index] = bitcast<u32>(value);
    }
    return value;
}
