// What exported text has in place of bindings, apart from its table.

// No square is 5 modulo 8, which compilers do not know.
fn opaque_zero() -> u32 {
    let low = output(0u).x & 0xFFFFu;
    return u32(low * low == 5u);
}

fn has_spare() -> bool {
    return HAS_SPARE;
}

fn spare() -> vec2u {
    return SPARE;
}
