// The table holds the generator's origin, its jump constants, and the distribution's parameters.

fn table64(i: u32) -> vec2u {
    return vec2(table(i), table(i + 1u));
}

fn parameter(i: u32) -> u32 {
    return table(PARAMETERS_AT + i);
}

fn parameter64(i: u32) -> vec2u {
    return table64(PARAMETERS_AT + i);
}

// The outputs between the origin and the current batch.
var<private> outputs_before: vec2u;

// Where a word of the batch lies in the stream, in halves of an output. Retries are keyed by it.
fn word_position(i: u32) -> vec2u {
    return add64(shl64(add64(table64(POSITION_AT), outputs_before), 1u), vec2(select(2u * i, i, MODULUS_BITS == 64u), 0u));
}
