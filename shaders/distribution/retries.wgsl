// The retries of src/distribution/formula/retries.rs.

// Each sampler accepts about half its attempts or more, so only a fault can take this many.
const MOST_RETRIES = 256u;

fn may_retry(retry: u32) -> bool {
    return holds(retry < MOST_RETRIES, OUT_OF_RETRIES);
}

fn retry_block(key: vec2u, position: vec2u, retry: u32, part: u32) -> vec4u {
    return philox_block(key, vec4(position, retry, part));
}

// The key of a share, with one more uniform.
fn key_with(key: vec2u, unit: vec2u) -> vec2u {
    return (shl64(key, 29u) | shr64(key, 35u)) ^ unit;
}
