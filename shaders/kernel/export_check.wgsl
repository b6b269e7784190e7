// Stores what exported text draws, as a user's shader would: `job.rounds` samples in order from each `start`.
@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
    start(id.x);
    for (var index = id.x * job.rounds; index < (id.x + 1u) * job.rounds; index++) {
        let bits = bits_of(own_next());
        edge[(index + 1u) * SAMPLE_WORDS - 1u] = bits.y;
        edge[index * SAMPLE_WORDS] = bits.x;
    }
    faults = own_faults;
    sign_off(lane);
}
