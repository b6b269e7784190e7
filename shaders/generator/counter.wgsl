// A counter-based generator, given `encipher`. The origin is the key, the counter, and the place in the counter's block.

struct State { counter: vec4u, place: u32, outputs: vec4u, is_current: bool }

fn origin() -> State {
    return State(vec4(table64(2u), table64(4u)), table(6u), vec4(0u), false);
}

fn origin_words(state: State) -> array<vec4u, 2> {
    return array<vec4u, 2>(vec4(table64(0u), state.counter.xy), vec4(state.counter.zw, state.place, 0u));
}

fn block_after(counter: vec4u, blocks: u32) -> vec4u {
    return encipher(table64(0u), add128(counter, vec4(blocks, 0u, 0u, 0u)));
}

// The state distance * 2^unit_bits outputs on.
fn advanced(start: State, distance: vec2u, unit_bits: u32) -> State {
    let outputs = add128(shl128(vec4(distance, 0u, 0u), unit_bits), vec4(start.place, 0u, 0u, 0u));
    let blocks = vec4(shr64(outputs.xy, 2u).x, shr64(outputs.yz, 2u), 0u);
    return State(add128(start.counter, blocks), outputs.x % 4u, vec4(0u), false);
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
