// A jump has placed the next section's state after those of this one.
fn move_origin(outputs: vec2u) {
    for (var slot = 0u; slot < STATE_QUADS; slot++) {
        work.states[slot] = work.states[job.states_placed * STATE_QUADS + slot];
    }
}
