// Makes one draw in each invocation, from its inputs.

fn inputs_before(workgroup: u32, lane: u32, own: vec2u) -> u32 {
    if !INPUTS_VARY {
        return element * own.x;
    }
    let each = workgroup / LANES + 1u;
    var earlier = vec2(0u);
    for (var other = lane * each; other < min(lane * each + each, workgroup); other++) {
        earlier = in_turn(earlier, staged64(job.totals_at + 2u * other));
    }
    return in_turn(running_sum(lane, earlier).zw, running_sum(lane, own).xy).x - own.x;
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
            work.inputs_used = first_input + own.x;
        }
    }
    sign_off(lane);
}
