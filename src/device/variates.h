
/* The variates of src/distribution/formula/basis.rs in $type. Each function counts a sample, and writes its variates. */

LEAPSTREAM_INNER_FOLDED $type @checked_$f(leapstream_item *item, $type sample) {
    item->failed |= !@is_finite_$f(sample);
    return sample;
}

LEAPSTREAM_INNER_FOLDED $type @refused_$f(leapstream_item *item) {
    return @checked_$f(item, @of_bits_$f($infinity | $infinity >> 1));
}

LEAPSTREAM_INNER_FOLDED void @unit_variates_$f(leapstream_item *item, const @sequence sequence, $type *variates) {
    leapstream_u32 words[2];
    @next(item, sequence, words);
    variates[0] = $unit;
}

LEAPSTREAM_INNER_FOLDED void @exponential_variates_$f(leapstream_item *item, const @sequence sequence, $type *variates) {
    leapstream_u32 words[2];
    @next(item, sequence, words);
    variates[0] = @neg_ln_$f($positive);
}

LEAPSTREAM_INNER_FOLDED void @quantile_variates_$f(leapstream_item *item, const @sequence sequence, $type *variates) {
    leapstream_u32 words[2];
    @next(item, sequence, words);
    variates[0] = @normal_quantile_$f($first_input);
}

LEAPSTREAM_INNER_FOLDED void @normal_variates_$f(leapstream_item *item, const @sequence sequence, $type *variates) {
    @kind *kind = &item->inner_kinds[sequence.kind];
    if (@has_spare(item, sequence)) {
        variates[0] = @of_bits_$f(($bits)kind->spare);
        kind->draws++;
    } else {
        leapstream_u32 words[4];
        $type pair[2];
        @next(item, sequence, words);
        @turn_$f(@sqrt_$f(@mul_$f(2, @neg_ln_$f($positive))), $second_input, pair);
        variates[0] = kind->draws % 2 ? pair[0] : pair[1];
        kind->spare = @bits_$f(pair[1]);
    }
}

/* A try has the bits of a word in float, and of two in double. */
LEAPSTREAM_FUNCTION $type @layered_$f(leapstream_u64 key, leapstream_u64 position, int is_normal) {
    const leapstream_u64 steps = (leapstream_u64)1 << $size_bits;
    $bits bits = ($bits)key;
    for (leapstream_u32 retry = 0; retry < LEAPSTREAM_INNER_MOST_RETRIES; retry++) {
        const $bits layer = bits >> (8 * sizeof bits - $LAYER_BITS);
        const $type size = @mul_$f(($type)(leapstream_i64)(2 * (bits % steps) + 1), $half_size_step);
        const $type edge = is_normal ? @normal_edges_$f[layer] : @exponential_edges_$f[layer];
        $type x = @mul_$f(size, edge);
        leapstream_u32 block[4] = {0, 0, 0, 0};
        if (!@is_below_$f(x, is_normal ? @normal_edges_$f[layer + 1] : @exponential_edges_$f[layer + 1])) {
            $type miss[5];
            @block(key, position, retry, block);
            miss[0] = size;
            miss[1] = edge;
            miss[2] = is_normal ? @normal_heights_$f[layer] : @exponential_heights_$f[layer];
            miss[3] = is_normal ? @normal_heights_$f[layer + 1] : @exponential_heights_$f[layer + 1];
            miss[4] = $height;
            if (is_normal) {
                @judge_normal_$f(miss, miss + 4, &x);
            } else {
                @judge_exponential_$f(miss, miss + 4, &x);
            }
        }
        if (!@is_nan_$f(x)) {
            return @of_bits_$f(@bits_$f(x) | (is_normal ? bits << $LAYER_BITS & $sign : 0));
        }
        bits = $next_try;
    }
    return @of_bits_$f(~$sign);
}

LEAPSTREAM_INNER_FOLDED void @layerednormal_variates_$f(leapstream_item *item, const @sequence sequence, $type *variates) {
    leapstream_u32 words[2] = {0, 0};
    const leapstream_u64 position = @next(item, sequence, words);
    variates[0] = @layered_$f((leapstream_u64)words[1] << 32 | words[0], position, 1);
}

LEAPSTREAM_INNER_FOLDED void @layeredexponential_variates_$f(leapstream_item *item, const @sequence sequence, $type *variates) {
    leapstream_u32 words[2] = {0, 0};
    const leapstream_u64 position = @next(item, sequence, words);
    variates[0] = @layered_$f((leapstream_u64)words[1] << 32 | words[0], position, 0);
}
