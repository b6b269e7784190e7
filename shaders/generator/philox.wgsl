// Philox, whose rounds are among the primitives since retries use them too.

fn encipher(key: vec2u, counter: vec4u) -> vec4u {
    return philox_block(key, counter);
}
