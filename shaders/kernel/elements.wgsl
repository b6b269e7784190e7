// Makes one draw in each invocation, from its inputs.

fn inputs_before(workgroup: u32, lane: u32, own: u32) -> u32 {
    if !INPUTS_VARY {
        return element * own;
    }
    var earlier = 0u;
    for (var other = lane; other < workgroup; other += LANES) {
        earlier += staged[job.totals_at + other];
    }
    return running_sum(lane, earlier).y + running_sum(lane, own).x - own;
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
    store_spare(workgroup.x, lane);
    element = workgroup.x * LANES + lane;
    let own = own_inputs();
    first_input = inputs_before(workgroup.x, lane, own);
    if element < job.elements {
        let bits = draw_element();
        let first = job.first_word + element * DRAW_WORDS;
        for (var i = 0u; i < DRAW_WORDS && first + i < job.end_word; i++) {
            edge[first + i] = bits[i];
        }
        if failed() {
            atomicMax(&work.refused, ~(job.first_element.x + element));
        }
        if element + 1u == job.elements {
            work.inputs_used = first_input + own;
        }
    }
    sign_off(lane);
}
