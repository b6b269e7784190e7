// PCG32. The table holds a and c, 64 bits each, of the map that takes 2^power steps.

alias State = vec2u;

fn origin() -> State {
    return table64(0u);
}

fn origin_words(state: State) -> array<vec4u, 2> {
    return array<vec4u, 2>(vec4(state, 0u, 0u), vec4(0u));
}

fn leap(x: State, power: u32) -> State {
    return add64(mul64_low(table64(POWERS_AT + 4u * power), x), table64(POWERS_AT + 4u * power + 2u));
}

fn next_output(x: ptr<function, State>) -> vec2u {
    *x = leap(*x, 0u);
    let mixed = shr64(*x ^ shr64(*x, 18u), 27u).x;
    return vec2(shr64(vec2(mixed), (*x).y >> 27u).x, 0u);
}
