// Sobol points. For each power of two, the table holds how many points and dimensions that many
// values are. The digital shift and the 32 directions of every dimension follow.

// The point, and the dimension within it.
alias State = vec2u;

fn origin() -> State {
    return table64(0u);
}

fn origin_words(state: State) -> array<vec4u, 2> {
    return array<vec4u, 2>(vec4(state, 0u, 0u), vec4(0u));
}

fn leap(state: State, power: u32) -> State {
    let sum = state + table64(POWERS_AT + 2u * power);
    return select(sum, vec2(sum.x + 1u, sum.y - DIMENSIONS), sum.y >= DIMENSIONS);
}

fn next_output(state: ptr<function, State>) -> vec2u {
    let at = POWERS_AT + ROWS_AT + (*state).y;
    var value = table(at);
    for (var code = (*state).x ^ ((*state).x >> 1u); code != 0u; code &= code - 1u) {
        value ^= table(at + (1u + firstTrailingBit(code)) * DIMENSIONS);
    }
    *state = leap(*state, 0u);
    return vec2(value, 0u);
}
