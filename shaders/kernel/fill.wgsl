// Fills a buffer. One of the `fill_` files brings each invocation its batches: the outputs, in
// registers, behind one or two 16-byte quads of samples.

var<private> batch: array<u32, 4u * BATCH_QUADS>;

fn put_in_batch(index: u32, quad: vec4u) {
    batch[4u * index] = quad.x;
    batch[4u * index + 1u] = quad.y;
    batch[4u * index + 2u] = quad.z;
    batch[4u * index + 3u] = quad.w;
}

fn output(i: u32) -> vec2u {
    return vec2(batch[i * SLOTS], select(0u, batch[i * SLOTS + SLOTS - 1u], SLOTS == 2u));
}

// Samples past the last whole binding unit, or off the 16-byte grid, go word by word to `edge`.
fn store_quad(first: u32, quad: vec4u) {
    if first < job.edge_word {
        quads[first / 4u] = quad;
        return;
    }
    for (var i = 0u; i < 4u; i++) {
        if first + i < job.end_word {
            edge[first + i - job.edge_word] = quad[i];
        }
    }
}

const OUTPUTS_PER_BATCH = 4u * BATCH_QUADS / SLOTS;
const DRAWS_PER_QUAD = 4u / DRAW_WORDS;
const STORES_PER_BATCH = OUTPUTS_PER_BATCH / OUTPUTS_PER_DRAW / DRAWS_PER_QUAD;

fn quad_of_samples(index: u32) -> vec4u {
    var quad = vec4(0u);
    // A loop, so that a long transform need be compiled only once.
    for (var i = 0u; i < DRAWS_PER_QUAD; i++) {
        let bits = draw(index * DRAWS_PER_QUAD + i);
        quad = select(vec4(quad.zw, bits.xy), bits, DRAWS_PER_QUAD == 1u);
    }
    return quad;
}

// Transforms the batch, which has this index in the stream, and stores it at this one in the buffer.
fn store_batch(in_stream: u32, in_buffer: u32) {
    let first = job.first_word + in_buffer * STORES_PER_BATCH * 4u;
    if first >= job.end_word {
        return;
    }
    outputs_before = vec2(in_stream * OUTPUTS_PER_BATCH, 0u);
    for (var i = 0u; i < STORES_PER_BATCH; i++) {
        store_quad(first + 4u * i, quad_of_samples(i));
    }
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
    store_spare(workgroup.x, lane);
    fill(workgroup.x, lane);
    sign_off(lane);
}
