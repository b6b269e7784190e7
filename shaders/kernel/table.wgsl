// The table holds the generator's origin, its jump constants, and the distribution's parameters.

fn table(i: u32) -> u32 {
    return constants[i];
}

fn table64(i: u32) -> vec2u {
    return vec2(table(i), table(i + 1u));
}

fn parameter(i: u32) -> u32 {
    return table(PARAMETERS_AT + i);
}
