// A counter-based generator, given `encipher`. The origin is the key, the counter, and the place in the counter's block.

struct State { counter: vec4u, place: u32, outputs: vec4u, is_current: bool }

fn origin() -> State {
    return State(vec4(table64(2u), table64(4u)), table(6u), vec4(0u), false);
}

fn leap(state: State, power: u32) -> State {
    let place = state.place + select(0u, 1u << (power & 1u), power < 2u);
    var blocks = vec4(place >> 2u, 0u, 0u, 0u);
    if power >= 2u {
        blocks = select(vec4(0u), vec4(1u << ((power - 2u) & 31u)), vec4(0u, 1u, 2u, 3u) == vec4((power - 2u) >> 5u));
    }
    return State(add128(state.counter, blocks), place & 3u, vec4(0u), false);
}

fn next_output(state: ptr<function, State>) -> vec2u {
    if !(*state).is_current {
        (*state).outputs = encipher(table64(0u), (*state).counter);
        (*state).is_current = true;
    }
    let value = (*state).outputs[(*state).place];
    (*state).place++;
    if (*state).place == 4u {
        *state = State(add128((*state).counter, vec4(1u, 0u, 0u, 0u)), 0u, vec4(0u), false);
    }
    return vec2(value, 0u);
}
