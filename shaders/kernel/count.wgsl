// Adds up the inputs that each workgroup's elements take, where those depend on their parameters.
@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
    element = workgroup.x * LANES + lane;
    let total = running_sum(lane, own_inputs()).zw;
    if lane == 0u {
        staged[job.totals_at + 2u * workgroup.x] = total.x;
        staged[job.totals_at + 2u * workgroup.x + 1u] = total.y;
    }
    sign_off(lane);
}
