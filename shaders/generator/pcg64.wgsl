// PCG64. The table holds a and c, 128 bits each, of the map that takes 2^power steps.

alias State = vec4u;

fn table128(i: u32) -> vec4u {
    return vec4(table64(i), table64(i + 2u));
}

fn origin() -> State {
    return table128(0u);
}

fn origin_words(state: State) -> array<vec4u, 2> {
    return array<vec4u, 2>(state, vec4(0u));
}

fn leap(x: State, power: u32) -> State {
    let a = table128(POWERS_AT + 8u * power);
    let low = mul64(a.xy, x.xy);
    let high = add64(low.zw, add64(mul64_low(a.xy, x.zw), mul64_low(a.zw, x.xy)));
    return add128(vec4(low.xy, high), table128(POWERS_AT + 8u * power + 4u));
}

fn next_output(x: ptr<function, State>) -> vec2u {
    *x = leap(*x, 0u);
    let mixed = (*x).xy ^ (*x).zw;
    let turn = (*x).w >> 26u;
    return shr64(mixed, turn) | shl64(mixed, (64u - turn) & 63u);
}
