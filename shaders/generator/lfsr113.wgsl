// LFSR113, its four components side by side. The table holds their jump polynomials.

alias State = vec4u;

fn origin() -> State {
    return vec4(table64(0u), table64(2u));
}

fn origin_words(state: State) -> array<vec4u, 2> {
    return array<vec4u, 2>(state, vec4(0u));
}

fn leap(state: State, power: u32) -> State {
    let terms = vec4(table64(POWERS_AT + 4u * power), table64(POWERS_AT + 4u * power + 2u));
    var window = state;
    var sum = vec4(0u);
    for (var bit = 0u; bit < 31u; bit++) {
        sum ^= window * ((terms >> vec4(bit)) & vec4(1u));
        window = (window << vec4(1u)) | (((window >> (DEGREES - 1u)) ^ (window >> (DEGREES - INNER - 1u))) & vec4(1u));
    }
    return sum;
}

fn next_output(state: ptr<function, State>) -> vec2u {
    let z = ((*state & MASKS) << STRIDES) ^ (((*state << INNER) ^ *state) >> (DEGREES - STRIDES));
    *state = z;
    return vec2(z.x ^ z.y ^ z.z ^ z.w, 0u);
}
