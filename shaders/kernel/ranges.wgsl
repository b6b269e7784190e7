// A range for each element, as in src/stream/each/integers.rs. Where an output is two words, a range that needs one
// leaves the other to the next element if that has the same range. The last element leaves it to the stream.

// Its start in xy, and its number of values in zw.
fn range_of(index: u32) -> vec4u {
    let low = argument_of(0u, index);
    return vec4(low, sub64(argument_of(1u, index), low));
}

fn hashed(hash: vec2u, part: vec2u) -> vec2u {
    return mul64_low((shl64(hash, 5u) | shr64(hash, 59u)) ^ part, FINGERPRINT_FACTOR);
}

fn fingerprint(range: vec4u) -> vec2u {
    return hashed(hashed(FINGERPRINT_OF_NAME, range.xy), range.zw);
}

fn takes_kept() -> bool {
    return SPLITS_OUTPUTS && element == 0u && table(job.kept_at) == 1u && all(table64(job.kept_at + 2u) == fingerprint(range_of(0u)));
}

fn inputs_of_element() -> vec2u {
    let range = range_of(element);
    let words = select(1u + u32(takes_two_words(range.zw)), 0u, takes_kept());
    let starts_output = SPLITS_OUTPUTS && (words == 2u || any(range != range_of(max(element, 1u) - 1u)));
    return vec2(words, words + u32(starts_output));
}

fn draw_element() -> vec4u {
    if !accepts(argument(0u), argument(1u)) {
        return vec4(0u);
    }
    let range = range_of(element);
    let bits = select(whole_number_from(range.xy, range.zw), table64(job.kept_at + 4u), takes_kept());
    if SPLITS_OUTPUTS && element + 1u == job.elements {
        let words_left = (first_input + inputs_of_element().x) % 2u;
        first_input += words_left;
        work.kept = array(vec2(words_left, 0u), fingerprint(range), whole_number_from(range.xy, range.zw), vec2(0u));
    }
    return bits.xyxy;
}
