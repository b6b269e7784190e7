// What every kernel is given. `Job` in src/gpu/job.rs has the same layout, and explains the fields.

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
    polynomials_at: u32,
    states_placed: u32,
    echoes: u32,
}

struct Work { finished: atomic<u32>, states: array<vec4u> }

@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(1) var<storage, read> constants: array<u32>;
@group(0) @binding(2) var<storage, read_write> quads: array<vec4u>;
@group(0) @binding(3) var<storage, read_write> edge: array<u32>;
@group(0) @binding(4) var<storage, read_write> work: Work;

fn table(i: u32) -> u32 {
    return constants[i];
}

fn opaque_zero() -> u32 {
    return job.zero;
}

// Counts the workgroup as finished. Some drivers give an invocation a budget of iterations and
// then leave every loop early; one more loop shows whether that happened.
fn sign_off(lane: u32) {
    var turns = 1u;
    for (var turn = job.zero; turn < 3u; turn++) {
        turns *= 3u;
    }
    if turns != 27u {
        atomicOr(&work.finished, 0x80000000u);
    }
    if lane == 0u {
        atomicAdd(&work.finished, 1u);
    }
}
