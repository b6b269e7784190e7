// Lets one invocation read the stream from any sample on. The first is `spare()` if `has_spare()`.

var<private> cursor: State;
var<private> cursor_outputs: array<vec2u, OUTPUTS_PER_DRAW>;
// The second sample of a draw that gives two.
var<private> held: vec2u;
var<private> is_held: bool;
var<private> starts_on_second: bool;

fn output(i: u32) -> vec2u {
    return cursor_outputs[i];
}

// The bits of the sample at the cursor, which then moves on by one.
fn next_bits() -> vec2u {
    if is_held {
        is_held = false;
        return held;
    }
    var state = cursor;
    for (var i = 0u; i < OUTPUTS_PER_DRAW; i++) {
        cursor_outputs[i] = next_output(&state);
    }
    cursor = state;
    let bits = draw(0u);
    outputs_before = add64(outputs_before, vec2(OUTPUTS_PER_DRAW, 0u));
    held = select(bits.yy, bits.zw, DRAW_WORDS == 4u);
    is_held = SAMPLES_PER_DRAW == 2u && !starts_on_second;
    let wanted = select(bits.xy, held, starts_on_second);
    starts_on_second = false;
    return wanted;
}

// Puts the cursor at a 64-bit sample index, low word first.
fn move_cursor(index: vec2u) {
    is_held = has_spare() && is_zero64(index);
    held = spare();
    let fresh = sub64(index, vec2(u32(has_spare() && !is_held), 0u));
    let draws = shr64(fresh, SAMPLES_PER_DRAW - 1u);
    cursor = origin();
    for (var bits = OUTPUTS_PER_DRAW; bits != 0u; bits &= bits - 1u) {
        cursor = advanced(cursor, draws, countTrailingZeros(bits));
    }
    outputs_before = mul64_low(draws, vec2(OUTPUTS_PER_DRAW, 0u));
    starts_on_second = fresh.x % SAMPLES_PER_DRAW == 1u;
}
