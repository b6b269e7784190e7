// What every kernel is given. `Job` in src/gpu/job.rs and `Status` in src/gpu/status.rs explain the fields.

struct Job {
    zero: u32,
    rounds: u32,
    first_word: u32,
    end_word: u32,
    edge_word: u32,
    spare_words: u32,
    spare: vec2u,
    run_blocks: u32,
    blocks_done: u32,
    is_packed: u32,
    table_at: u32,
    states_placed: u32,
    echoes: u32,
    first_element: vec2u,
    elements: u32,
    columns_at: u32,
    totals_at: u32,
    column_type: u32,
    halves_per_input: u32,
    outputs: u32,
    workgroups_due: u32,
    ends_fill: u32,
    item_key: vec4u,
    item_step: u32,
    kept_at: u32,
}

struct Work {
    finished: atomic<u32>,
    faults: atomic<u32>,
    refused: atomic<u32>,
    inputs_used: u32,
    outputs_used: vec2u,
    fills: vec2u,
    kept: array<vec2u, 4>,
    states: array<vec4u>,
}

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read> constants: array<u32>;
@group(0) @binding(2) var<storage, read_write> quads: array<vec4u>;
// A kernel can see the same buffer as words instead.
@group(0) @binding(2) var<storage, read_write> staged: array<u32>;
@group(0) @binding(3) var<storage, read_write> edge: array<u32>;
@group(0) @binding(4) var<storage, read_write> work: Work;

fn opaque_zero() -> u32 {
    return job.zero;
}

// Counts the workgroup as finished, and reports any faults. Some drivers give an invocation a budget of
// iterations and then leave every loop early; one more loop shows whether that happened.
fn sign_off(lane: u32) {
    var turns = 1u;
    for (var turn = job.zero; turn < 3u; turn++) {
        turns *= 3u;
    }
    if !holds(turns == 27u, CUT_SHORT) || failed() {
        atomicOr(&work.faults, faults);
    }
    if lane == 0u {
        atomicAdd(&work.finished, 1u);
    }
}

// The kept half of a pair goes just before the first fresh sample.
fn store_spare(workgroup: u32, lane: u32) {
    if workgroup == 0u && lane < job.spare_words {
        edge[job.first_word - job.spare_words + lane] = job.spare[lane];
    }
}
