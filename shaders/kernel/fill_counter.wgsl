// Batches from a counter-based generator: each comes straight from its counters, so invocations
// share nothing. A stream that stands inside a cipher block needs one more block for each batch.

fn fill(workgroup: u32, lane: u32) {
    let start = origin();
    let span = job.rounds * BLOCK_QUADS / BATCH_QUADS;
    for (var before = workgroup * span; before < (workgroup + 1u) * span; before += LANES) {
        let index = before + lane;
        var current = block_after(start.counter, index * BATCH_QUADS);
        for (var part = 0u; part < BATCH_QUADS; part++) {
            var quad = current;
            if start.place != 0u || part + 1u < BATCH_QUADS {
                current = block_after(start.counter, index * BATCH_QUADS + part + 1u);
                quad = quad_from(quad, current, start.place);
            }
            put_in_batch(part, quad);
        }
        store_batch(index, index);
    }
}
