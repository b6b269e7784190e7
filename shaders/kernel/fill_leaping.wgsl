// Batches from a generator that can leap. Each invocation leaps once, to a long run of its own, and
// steps through it. After each round the outputs change hands in workgroup memory, so that
// neighbouring invocations store neighbouring quads.

const ROUND_QUADS = BLOCK_QUADS / LANES;
const ROUND_BATCHES = ROUND_QUADS / BATCH_QUADS;

// A quad of padding after every eight keeps the runs in different memory banks.
var<workgroup> exchange: array<vec4u, BLOCK_QUADS * 9u / 8u>;

fn padded(slot: u32) -> u32 {
    return slot + slot / 8u;
}

fn next_quad(state: ptr<function, State>) -> vec4u {
    var quad = vec4(0u);
    for (var i = 0u; i < 4u / SLOTS; i++) {
        let value = next_output(state);
        quad = select(vec4(quad.yzw, value.x), vec4(quad.zw, value), SLOTS == 2u);
    }
    return quad;
}

fn fill(workgroup: u32, lane: u32) {
    let run_bits = countTrailingZeros(job.rounds * ROUND_QUADS * 4u / SLOTS);
    // The first part of the way is the same for all lanes, so a GPU's scalar unit can take it.
    let shared_start = advanced(origin(), vec2(workgroup * LANES, 0u), run_bits);
    var state = advanced(shared_start, vec2(lane, 0u), run_bits);
    for (var turn = 0u; turn < job.rounds; turn++) {
        for (var part = 0u; part < ROUND_QUADS; part++) {
            exchange[padded(lane * ROUND_QUADS + part)] = next_quad(&state);
        }
        workgroupBarrier();
        for (var before = 0u; before < LANES * ROUND_BATCHES; before += LANES) {
            let own = before + lane;
            for (var part = 0u; part < BATCH_QUADS; part++) {
                put_in_batch(part, exchange[padded(own * BATCH_QUADS + part)]);
            }
            let run = workgroup * LANES + own / ROUND_BATCHES;
            let index = ((run << countTrailingZeros(job.rounds)) + turn) * ROUND_BATCHES + own % ROUND_BATCHES;
            store_batch(index, index);
        }
        workgroupBarrier();
    }
}
