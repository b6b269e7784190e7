// The state distance * 2^unit_bits outputs on, by one leap for each set bit.
fn advanced(start: State, distance: vec2u, unit_bits: u32) -> State {
    var state = start;
    var rest = distance;
    while !is_zero64(rest) {
        let bit = 63u - leading_zeros64(rest);
        state = leap(state, bit + unit_bits);
        rest ^= shl64(vec2(1u, 0u), bit);
    }
    return state;
}
