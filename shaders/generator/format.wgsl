// Outputs to words and f64 uniforms: the rules of src/generator/format.rs. `output(i)` is the
// i-th output of the current batch. The host supplies the constants, so one branch of each remains.

fn word(i: u32) -> u32 {
    if MODULUS_BITS == 64u {
        let both = output(i >> 1u);
        return select(both.x, both.y, (i & 1u) == 1u);
    }
    let x = output(i);
    if MODULUS_BITS != 0u {
        return shl64(x, 64u - MODULUS_BITS).y;
    }
    if IS_WIDE {
        return divide64(vec4(0u, x, 0u), MODULUS64).x;
    }
    if MODULUS32.shifted == 0xFFFFFFFEu && MODULUS32.shift == 1u {
        return (x.x << 1u) | (x.x >> 30u);
    }
    let gap = ~MODULUS32.shifted + 1u;
    if MODULUS32.shift == 0u && gap < 0x8000u {
        // The word is x + x * gap / modulus, and that product's high word is at most 1 short of the quotient.
        let product = mul32(x.x, gap);
        return x.x + product.y + u32(product.x + ((product.y & 0xFFFFu) * gap + gap) < product.x);
    }
    return divide32(vec2(0u, x.x), MODULUS32).x;
}

// Two words, the low one first.
fn double_word(i: u32) -> vec2u {
    return vec2(word(2u * i), word(2u * i + 1u));
}

fn ratio(x: vec2u) -> Unrounded {
    if MODULUS_BITS != 0u {
        return Unrounded(0u, x, -i32(MODULUS_BITS));
    }
    let top = normalised(Unrounded(0u, x, 0), 0u);
    let result = divide64(shl128(vec4(top.digits, 0u, 0u), 63u), Divisor64(MODULUS64.shifted, MODULUS64.reciprocal, 0u));
    return Unrounded(0u, result.xy | vec2(u32(!is_zero64(result.zw)), 0u), top.exponent + i32(MODULUS64.shift) - 63);
}

fn uniform_f64(i: u32) -> vec2u {
    if UNIFORM_RULE == RATIO {
        let bits = round64(ratio(output(i)));
        return select(bits, vec2(0xFFFFFFFFu, 0x3FEFFFFFu), bits.y == 0x3FF00000u);
    }
    if UNIFORM_RULE == SCALED {
        return mul_f64(exact_f64(output(i), 0), UNIFORM_SCALE);
    }
    let both = double_word(i);
    if UNIFORM_RULE == CONCATENATED {
        let high = shl64(vec2(both.x >> (32u - FIRST_BITS), 0u), 53u - FIRST_BITS);
        return exact_f64(high | vec2(both.y >> (FIRST_BITS - 21u), 0u), -53);
    }
    return unit_f64(both);
}

// The outputs between the origin and the current batch.
var<private> outputs_before: vec2u;

// Where an input of the batch lies in the stream, in halves of an output. Retries are keyed by it.
fn position_at(halves: u32) -> vec2u {
    return add64(shl64(add64(table64(POSITION_AT), outputs_before), 1u), vec2(halves, 0u));
}

fn position_of_word(i: u32) -> vec2u {
    return position_at(select(2u * i, i, MODULUS_BITS == 64u));
}

fn position_of_uniform(i: u32) -> vec2u {
    return position_at(2u * OUTPUTS_PER_UNIFORM * i);
}
