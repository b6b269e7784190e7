// L'Ecuyer's combined LCG. The table holds both multipliers to the power 2^power.

alias State = vec2u;

fn origin() -> State {
    return table64(0u);
}

fn origin_words(state: State) -> array<vec4u, 2> {
    return array<vec4u, 2>(vec4(state, 0u, 0u), vec4(0u));
}

fn leap(x: State, power: u32) -> State {
    let a = table64(POWERS_AT + 2u * power);
    return vec2(divide32(mul32(a.x, x.x), M1).y, divide32(mul32(a.y, x.y), M2).y);
}

fn next_output(x: ptr<function, State>) -> vec2u {
    *x = leap(*x, 0u);
    return vec2((*x).x - (*x).y + select(WRAP, 0u, (*x).x > (*x).y), 0u);
}
