// Copies a column of parameters from the user's buffer to `staged`, as f64 or as i64.

const IS_WIDE = 1u;
const IS_SIGNED = 2u;
const IS_FLOAT = 4u;
const WANTS_FLOAT = 8u;

fn converted(element: u32) -> vec2u {
    let has = (vec4(job.column_type) & vec4(IS_WIDE, IS_SIGNED, IS_FLOAT, WANTS_FLOAT)) != vec4(0u);
    let low = edge[element << u32(has.x)];
    let bits = vec2(low, select(select(0u, 0xFFFFFFFFu, has.y && low >= SIGN), edge[(element << u32(has.x)) + u32(has.x)], has.x));
    if has.z {
        return select(widened(low), bits, has.x);
    }
    let is_negative = has.y && bits.y >= SIGN;
    let real = round64(Unrounded(select(0u, SIGN, is_negative), select(bits, sub64(vec2(0u), bits), is_negative), 0));
    return select(bits, real, has.w);
}

@compute @workgroup_size(128)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
    if id.x < job.elements {
        let value = converted(id.x);
        staged[job.columns_at + 2u * id.x] = value.x;
        staged[job.columns_at + 2u * id.x + 1u] = value.y;
    }
    sign_off(lane);
}
