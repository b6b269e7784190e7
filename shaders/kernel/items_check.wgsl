// Stores what a module for items draws, as a user's shader would. The host supplies `draw_each`, which calls each of its
// functions once. Their examples follow the module's own words in the table.

@group(0) @binding(1) var<storage, read> own_table: array<u32>;
var<private> next_word: u32;

fn store(bits: vec2u) {
    edge[next_word + SAMPLE_WORDS - 1u] = bits.y;
    edge[next_word] = bits.x;
    next_word += SAMPLE_WORDS;
}

fn given(at: u32) -> vec2u {
    return vec2(own_table[at], own_table[at + 1u]);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
    var item = own_item(own_Key(job.item_key), vec2(id.x, job.first_element.y), job.item_step);
    next_word = id.x * job.rounds * FUNCTIONS * SAMPLE_WORDS;
    for (var turn = 0u; turn < job.rounds; turn++) {
        draw_each(&item, id.x + turn);
    }
    faults = own_inner_faults;
    sign_off(lane);
}
