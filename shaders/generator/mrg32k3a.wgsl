// MRG32k3a. For each power of two, the table holds the top row of both components' jump matrices.
// That row gives the value so many steps after any three in a row, so it serves all three values.

struct State { first: vec3u, second: vec3u }

fn origin() -> State {
    return State(vec3(table64(0u), table(2u)), vec3(table64(3u), table(5u)));
}

fn origin_words(state: State) -> array<vec4u, 2> {
    return array<vec4u, 2>(vec4(state.first, state.second.x), vec4(state.second.yz, 0u, 0u));
}

// The moduli are just below 2^32, so a high word is worth only a small `gap` of the low one.
const GAPS = vec2(0xFFFFFFFFu) - MODULI + 1u;

// n modulo 2^32 - gap, where the high word is below 2^24 and its product with the gap below 2^31.
fn reduced_short(n: vec2u, gap: u32) -> u32 {
    // With one more gap, the sum carries exactly if it has reached the modulus.
    let raised = n.x + ((n.y & 0xFFFFFFu) * gap + gap);
    return select(raised - gap, raised, raised < n.x);
}

fn reduced(n: vec2u, gap: u32) -> u32 {
    return reduced_short(add64(mul32(n.y, gap), vec2(n.x, 0u)), gap);
}

fn stepped(state: State) -> State {
    let x = reduced_short(add64(mul32(A12, state.first.y), mul32(A13, MODULI.x - state.first.x)), GAPS.x);
    let y = reduced(add64(mul32(A21, state.second.z), mul32(A23, MODULI.y - state.second.x)), GAPS.y);
    return State(vec3(state.first.yz, x), vec3(state.second.yz, y));
}

fn dot_modulo(a: vec3u, b: vec3u, gap: u32) -> u32 {
    var sum = reduced(mul32(a.x, b.x), gap);
    sum = reduced(add64(mul32(a.y, b.y), vec2(sum, 0u)), gap);
    return reduced(add64(mul32(a.z, b.z), vec2(sum, 0u)), gap);
}

fn leap(state: State, power: u32) -> State {
    let at = POWERS_AT + 6u * power;
    let row = State(vec3(table64(at), table(at + 2u)), vec3(table64(at + 3u), table(at + 5u)));
    var window = state;
    var result = state;
    for (var age = 0u; age < 3u; age++) {
        result.first = vec3(result.first.yz, dot_modulo(row.first, window.first, GAPS.x));
        result.second = vec3(result.second.yz, dot_modulo(row.second, window.second, GAPS.y));
        window = stepped(window);
    }
    return result;
}

fn next_output(state: ptr<function, State>) -> vec2u {
    *state = stepped(*state);
    let x = (*state).first.z;
    let y = (*state).second.z;
    return vec2(x - y + select(MODULI.x, 0u, x > y), 0u);
}
