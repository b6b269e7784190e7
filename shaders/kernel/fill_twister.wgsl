// Batches from a twister. Each workgroup has a long run of blocks, of which a dispatch makes the next
// few. It then leaves its state for the following dispatch, so it never jumps again.

const BLOCK_BATCHES = BLOCK_QUADS / BATCH_QUADS;
const WIDTH = min(LANES, INDEPENDENT_QUADS);

fn fill(workgroup: u32, lane: u32) {
    load_state(workgroup, lane, LANES);
    var extended = 0u;
    for (var turn = 0u; turn < job.rounds; turn++) {
        // The ring then holds the block, and the state after it.
        for (; extended < (turn + 1u) * BLOCK_QUADS; extended += WIDTH) {
            if lane < WIDTH {
                extend(extended + lane);
            }
            workgroupBarrier();
        }
        let in_stream = workgroup * job.run_blocks + job.blocks_done + turn;
        let in_buffer = select(in_stream, workgroup * job.rounds + turn, job.is_packed == 1u);
        for (var before = 0u; before < BLOCK_BATCHES; before += LANES) {
            let own = before + lane;
            for (var part = 0u; part < BATCH_QUADS; part++) {
                put_in_batch(part, tempered(quad_at(turn * BLOCK_QUADS + own * BATCH_QUADS + part)));
            }
            store_batch(in_stream * BLOCK_BATCHES + own, in_buffer * BLOCK_BATCHES + own);
        }
        workgroupBarrier();
    }
    for (var slot = lane; slot < STATE_QUADS; slot += LANES) {
        work.states[workgroup * STATE_QUADS + slot] = quad_at(job.rounds * BLOCK_QUADS + slot);
    }
}
