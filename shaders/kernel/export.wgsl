// What exported text has in place of bindings, apart from its table.

// Whether the cursor reads an item's sequence, whose origin then takes the place of the table's.
var<private> is_in_item: bool;

// No square is 5 modulo 8, which compilers do not know.
fn opaque_zero() -> u32 {
    let low = output(0u).x & 0xFFFFu;
    return u32(low * low == 5u);
}

fn has_spare() -> bool {
    return HAS_SPARE && !is_in_item;
}

fn spare() -> vec2u {
    return SPARE;
}

fn next() -> Sample {
    let bits = next_bits();
    return as_sample(select(bits, vec2(0xFFFFFFFFu), failed()));
}

fn seek(index: vec2u) {
    is_in_item = false;
    move_cursor(index);
}

// The sample at an index; the cursor ends just after it.
fn sample(index: u32) -> Sample {
    seek(vec2(index, 0u));
    return next();
}
