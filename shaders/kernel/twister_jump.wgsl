// Places one more twister state in each workgroup, by a jump from one that is placed. The new state
// is the XOR of the windows of the sequence that start at the exponents of a polynomial.
//
// A window can start at any word, but quads are read four times as cheaply. So the windows that start
// at the same word of a quad are summed from that quad's start, and each sum is shifted once, at the
// end. To that end the host sorts each stride of the polynomial into four words, one for each start.

const LANES = STATE_QUADS + 1u;
const STRIDE_QUADS = 32u;
// A polynomial has a term for each bit of the state.
const STRIDES = 32u * STATE_QUADS * SLOTS / STRIDE_QUADS;

fn sum_of_quads(first: u32, offsets: u32) -> vec4u {
    var sum = vec4(0u);
    for (var rest = offsets; rest != 0u; rest &= rest - 1u) {
        sum ^= quad_at(first + firstTrailingBit(rest));
    }
    return sum;
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
    let index = job.states_placed + workgroup.x;
    // The placed states are a power of two.
    let polynomial = job.table_at + (workgroup.x >> countTrailingZeros(job.states_placed)) * 4u * STRIDES;
    load_state(workgroup.x & (job.states_placed - 1u), lane, LANES);
    var sums = array<vec4u, 4>();
    for (var stride = 0u; stride < STRIDES; stride++) {
        let first = stride * STRIDE_QUADS + lane;
        if lane < STRIDE_QUADS {
            extend(first);
        }
        workgroupBarrier();
        let at = polynomial + 4u * stride;
        sums[0] ^= sum_of_quads(first, table(at));
        sums[1] ^= sum_of_quads(first, table(at + 1u));
        sums[2] ^= sum_of_quads(first, table(at + 2u));
        sums[3] ^= sum_of_quads(first, table(at + 3u));
    }
    workgroupBarrier();
    // What the shifts move out of this invocation's quads belongs to the one before it.
    ring[lane] = vec4(0u, 0u, 0u, sums[1].x) ^ vec4(0u, 0u, sums[2].xy) ^ vec4(0u, sums[3].xyz);
    workgroupBarrier();
    if lane < STATE_QUADS {
        let own = sums[0] ^ vec4(sums[1].yzw, 0u) ^ vec4(sums[2].zw, 0u, 0u) ^ vec4(sums[3].w, 0u, 0u, 0u);
        work.states[index * STATE_QUADS + lane] = own ^ ring[lane + 1u];
    }
    sign_off(lane);
}
