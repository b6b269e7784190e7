// Any LCG. The table holds a and c, 64 bits each, of the map that takes 2^power steps.
// STATE_BITS is log2 m for a power of two, and otherwise 0.

alias State = vec2u;

fn origin() -> State {
    return table64(0u);
}

fn origin_words(state: State) -> array<vec4u, 2> {
    return array<vec4u, 2>(vec4(state, 0u, 0u), vec4(0u));
}

fn leap(x: State, power: u32) -> State {
    let a = table64(POWERS_AT + 4u * power);
    let c = table64(POWERS_AT + 4u * power + 2u);
    if STATE_BITS > 32u {
        return add64(mul64_low(a, x), c) & STATE_MASK;
    }
    if STATE_BITS != 0u {
        return vec2((a.x * x.x + c.x) & STATE_MASK.x, 0u);
    }
    if IS_WIDE {
        return divide64(add128(mul64(a, x), vec4(c, 0u, 0u)), MODULUS64).zw;
    }
    return vec2(divide32(add64(mul32(a.x, x.x), c), MODULUS32).y, 0u);
}

fn next_output(x: ptr<function, State>) -> vec2u {
    *x = leap(*x, 0u);
    return shr64(*x, DROPPED_BITS);
}
