// An integrand's coordinates, from a buffer that a fill has written.

fn start_at(index: u32) {}

fn coordinate(index: u32) -> Coordinate {
    return bitcast<Coordinate>(edge[index]);
}
