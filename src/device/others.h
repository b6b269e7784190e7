
LEAPSTREAM_INNER_FOLDED void @tails_variates_f32(leapstream_item *item, const @sequence sequence, float *variates) {
    leapstream_u32 word = 0;
    @next(item, sequence, &word);
    const float distance = @mul_f32(2.0F, @midpoint(0x7FFFFFFFU - (word >> 31 ? ~word : word)));
    variates[0] = @midpoint(word);
    variates[1] = @midpoint(~word);
    variates[2] = word >> 31 ? distance : @negated_f32(distance);
}

LEAPSTREAM_INNER_FOLDED void @tails_variates_f64(leapstream_item *item, const @sequence sequence, double *variates) {
    @unit_variates_f64(item, sequence, variates);
    variates[0] = @if_below_f64(variates[0], $LEAST_TAIL, $LEAST_TAIL, variates[0]);
    variates[1] = @sub_f64(1.0, variates[0]);
    variates[2] = @fma_f64(variates[0], 2.0, -1.0);
}

/* ---- The distributions that are not floating-point formulas ---- */

/* A random word, or two with the low one first. */
LEAPSTREAM_FUNCTION leapstream_u32 leapstream_bits_u32(leapstream_item *item) {
    const @sequence sequence = $BITS_1;
    leapstream_u32 word = 0;
    @next(item, sequence, &word);
    return word;
}

LEAPSTREAM_FUNCTION leapstream_u64 leapstream_bits_u64(leapstream_item *item) {
    const @sequence sequence = $BITS_2;
    leapstream_u32 words[2];
    @next(item, sequence, words);
    return (leapstream_u64)words[1] << 32 | words[0];
}

/* Exactly uniform from `low` up to but not including `high`. */
LEAPSTREAM_FUNCTION leapstream_i64 leapstream_int(leapstream_item *item, leapstream_i64 low, leapstream_i64 high) {
    const @sequence narrow = $INT_1;
    const @sequence wide = $INT_2;
    const leapstream_u64 count = (leapstream_u64)high - (leapstream_u64)low;
    const int unused_bits = count <= $WIDEST_FOR_ONE_WORD ? 32 : 0;
    leapstream_u32 block[4] = {0, 0, 0, 0};
    if (low >= high) {
        return @count(item, -1.0);
    }
    const leapstream_u64 position = unused_bits ? @next(item, narrow, block) : @next(item, wide, block);
    const leapstream_u64 key = (leapstream_u64)block[1] << 32 | block[0];
    for (leapstream_u32 retry = 0; retry < LEAPSTREAM_INNER_MOST_RETRIES; retry++) {
        /* The sample is the high half of the product of the random bits and the count. */
        const leapstream_u64 bits = ((leapstream_u64)block[1] << 32 | block[0]) << unused_bits;
        const leapstream_u64 rest = bits * count >> unused_bits;
        if (rest >= count || rest >= ((unused_bits ? (leapstream_u64)1 << 32 : 0) - count) % count) {
            const leapstream_u64 bottom = (leapstream_u32)bits * (leapstream_u64)(leapstream_u32)count;
            const leapstream_u64 left = (bits >> 32) * (leapstream_u32)count + (bottom >> 32);
            const leapstream_u64 right = (leapstream_u32)bits * (count >> 32) + (leapstream_u32)left;
            return (leapstream_i64)((leapstream_u64)low + (bits >> 32) * (count >> 32) + (left >> 32) + (right >> 32));
        }
        @block(key, position, retry, block);
    }
    return @count(item, -1.0);
}

/* An index from 0, with a chance in proportion to its weight. The work grows with the number of weights. */
LEAPSTREAM_FUNCTION leapstream_i64 leapstream_categorical(leapstream_item *item, LEAPSTREAM_LIST_SPACE const double *weights, leapstream_u32 count) {
    const @sequence sequence = $CATEGORICAL;
    double heaviest = 0.0;
    double total = 0.0;
    double sum = 0.0;
    double u = 0.0;
    leapstream_u32 index = 0;
    for (leapstream_u32 at = 0; at < count; at++) {
        if (!@is_within_f64(weights[at], 0.0, $LARGEST_F64)) {
            return @count(item, -1.0);
        }
        heaviest = heaviest < weights[at] ? weights[at] : heaviest;
    }
    if (heaviest == 0.0) {
        return @count(item, -1.0);
    }
    for (leapstream_u32 at = 0; at < count; at++) {
        total = @add_f64(total, @div_f64(weights[at], heaviest));
    }
    @unit_variates_f64(item, sequence, &u);
    for (; index + 1 < count; index++) {
        sum = @add_f64(sum, @div_f64(weights[index], heaviest));
        if (u < @div_f64(sum, total)) {
            break;
        }
    }
    return index;
}

/* Your own law, from rising values and the chance at or below each, which must rise from exactly 0 to exactly 1. It is
 * searched by halves, so only its ends and the segment that is drawn are checked. */
LEAPSTREAM_FUNCTION double leapstream_tabulated_f64(leapstream_item *item, LEAPSTREAM_LIST_SPACE const double *values, LEAPSTREAM_LIST_SPACE const double *cdf, leapstream_u32 count) {
    const @sequence sequence = $TABULATED;
    leapstream_u32 start = 0;
    leapstream_u32 end = count - 1;
    double u = 0.0;
    if (count < 2 || cdf[0] != 0.0 || cdf[end] != 1.0) {
        return @refused_f64(item);
    }
    @unit_variates_f64(item, sequence, &u);
    while (end - start > 1) {
        const leapstream_u32 middle = start + (end - start) / 2;
        start = u < cdf[middle] ? start : middle;
        end = u < cdf[middle] ? middle : end;
    }
    const double part = @div_f64(@sub_f64(u, cdf[start]), @sub_f64(cdf[end], cdf[start]));
    const double sample = @add_f64(@mul_f64(part, @sub_f64(values[end], values[start])), values[start]);
    if (!(values[start] <= values[end] && @is_finite_f64(sample))) {
        return @refused_f64(item);
    }
    return sample < values[end] ? sample : values[end];
}

LEAPSTREAM_FUNCTION float leapstream_tabulated_f32(leapstream_item *item, LEAPSTREAM_LIST_SPACE const double *values, LEAPSTREAM_LIST_SPACE const double *cdf, leapstream_u32 count) {
    return @checked_f32(item, @narrowed(leapstream_tabulated_f64(item, values, cdf, count)));
}

/* ---- The formulas ---- */
