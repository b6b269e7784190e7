// A Mersenne Twister, run by a whole workgroup on a ring of its sequence x in workgroup memory.
// A value takes SLOTS words, so a quad holds four values or two. Masks are repeated to fill a quad.

const RING_QUADS = 512u;
const STATE_QUADS = N * SLOTS / 4u;
const TAP_WORDS = M * SLOTS;
// So many neighbouring quads can be computed at once, as none needs another.
const INDEPENDENT_QUADS = STATE_QUADS - TAP_WORDS / 4u - 1u;

var<workgroup> ring: array<vec4u, RING_QUADS>;

fn quad_at(index: u32) -> vec4u {
    return ring[index % RING_QUADS];
}

fn shifted_right(x: vec4u, count: u32) -> vec4u {
    return select(x >> vec4(count), vec4(shr64(x.xy, count), shr64(x.zw, count)), SLOTS == 2u);
}

fn shifted_left(x: vec4u, count: u32) -> vec4u {
    return select(x << vec4(count), vec4(shl64(x.xy, count), shl64(x.zw, count)), SLOTS == 2u);
}

// Computes x[k + N] for each x[k] of a quad.
fn extend(index: u32) {
    let own = quad_at(index);
    let joined = (own & ~LOWER_BITS) | (quad_from(own, quad_at(index + 1u), SLOTS) & LOWER_BITS);
    let is_odd = (select(joined, joined.xxzz, SLOTS == 2u) & vec4(1u)) == vec4(1u);
    let tap = quad_from(quad_at(index + TAP_WORDS / 4u), quad_at(index + TAP_WORDS / 4u + 1u), TAP_WORDS % 4u);
    ring[(index + STATE_QUADS) % RING_QUADS] = tap ^ shifted_right(joined, 1u) ^ select(vec4(0u), TWIST, is_odd);
}

fn tempered(x: vec4u) -> vec4u {
    var y = x ^ (shifted_right(x, SHIFTS.x) & MASK_U);
    y ^= shifted_left(y, SHIFTS.y) & MASK_S;
    y ^= shifted_left(y, SHIFTS.z) & MASK_T;
    return y ^ shifted_right(y, SHIFTS.w);
}

fn load_state(index: u32, lane: u32, lanes: u32) {
    for (var slot = lane; slot < STATE_QUADS; slot += lanes) {
        ring[slot] = work.states[index * STATE_QUADS + slot];
    }
    workgroupBarrier();
}
