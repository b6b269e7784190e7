// Ends a section of a prepared fill, whose state lives on the device: checks that it was all done, and moves the
// origin past it. The table is bound as `edge`, so that it can be written.

fn table(i: u32) -> u32 {
    return edge[i];
}

@compute @workgroup_size(1)
fn main() {
    let outputs = vec2(job.outputs + work.inputs_used * job.halves_per_input / 2u, 0u);
    move_origin(outputs);
    let position = add64(table64(POSITION_AT), outputs);
    edge[POSITION_AT] = position.x;
    edge[POSITION_AT + 1u] = position.y;
    for (var i = 0u; i < 8u && job.kept_at != 0u; i++) {
        edge[job.kept_at + i] = work.kept[i / 2u][i % 2u];
    }
    work.outputs_used = add64(work.outputs_used, outputs);
    work.fills = add64(work.fills, vec2(job.ends_fill, 0u));
    holds(atomicExchange(&work.finished, 0u) == job.workgroups_due, CUT_SHORT);
    atomicOr(&work.faults, faults);
}
