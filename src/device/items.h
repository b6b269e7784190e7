
/* Items, as src/generator/item.rs lays them out. */

/* Replaces a counter by its block of Philox4x32-10. */
LEAPSTREAM_FUNCTION void @philox(leapstream_u64 key, leapstream_u32 *x) {
    leapstream_u32 low = (leapstream_u32)key;
    leapstream_u32 high = (leapstream_u32)(key >> 32);
#if defined(__CUDA_ARCH__) || defined(__clang__)
#pragma unroll
#elif defined(__GNUC__) && __GNUC__ >= 8 && !defined(__CUDACC__)
#pragma GCC unroll 10
#endif
    for (int turn = 0; turn < 10; turn++) {
        const leapstream_u64 first = (leapstream_u64)$MULTIPLIER_0 * x[0];
        const leapstream_u64 second = (leapstream_u64)$MULTIPLIER_1 * x[2];
        x[0] = (leapstream_u32)(second >> 32) ^ x[1] ^ low;
        x[1] = (leapstream_u32)second;
        x[2] = (leapstream_u32)(first >> 32) ^ x[3] ^ high;
        x[3] = (leapstream_u32)first;
        low += $INCREMENT_0;
        high += $INCREMENT_1;
    }
}

LEAPSTREAM_INNER_FOLDED void @block(leapstream_u64 key, leapstream_u64 low, leapstream_u64 high, leapstream_u32 *block) {
    block[0] = (leapstream_u32)low;
    block[1] = (leapstream_u32)(low >> 32);
    block[2] = (leapstream_u32)high;
    block[3] = (leapstream_u32)(high >> 32);
    @philox(key, block);
}

/* What all the items of a stream share. */
typedef struct {
    leapstream_u64 inner;
} leapstream_key;

/* An item counts the draws of each standard distribution, and then of all others together. */
typedef struct {
    leapstream_u64 draws;
    /* The sequence of the last draw, its last block, and the second normal of its pair. */
    leapstream_u64 sequence;
    leapstream_u32 block[4];
    leapstream_u64 spare;
} @kind;

/* The random numbers of one particle at one step. A copy repeats its draws. */
typedef struct {
    /* It is 0 until a draw fails. You may read it, and set it to 0 again. */
    int failed;
    leapstream_u32 inner_step;
    leapstream_u64 inner_key;
    leapstream_u64 inner_number;
    @kind inner_kinds[$KINDS];
} leapstream_item;

/* The key of a numbered stream of a seed. Making it once, outside a kernel or a loop, saves each item a hash. */
LEAPSTREAM_FUNCTION leapstream_key leapstream_philox_key(leapstream_u64 seed, leapstream_u64 stream) {
    leapstream_u64 z = stream + $GOLDEN_FRACTION;
    leapstream_key key;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9UL;
    z = (z ^ z >> 27) * 0x94D049BB133111EBUL;
    key.inner = seed + (z ^ z >> 31) + $HASH_OF_START;
    return key;
}

LEAPSTREAM_INNER_FOLDED leapstream_item leapstream_item_of(leapstream_key key, leapstream_u64 number, leapstream_u32 step) {
    const leapstream_item item = {0, step, key.inner, number, {$FRESH_KINDS}};
    return item;
}

LEAPSTREAM_INNER_FOLDED leapstream_item leapstream_philox_item(leapstream_u64 seed, leapstream_u64 stream, leapstream_u64 number, leapstream_u32 step) {
    return leapstream_item_of(leapstream_philox_key(seed, stream), number, step);
}

/* A distribution's sequence within an item: which count it adds to, what it adds to the key, the words and the samples of a
 * draw, and the bits of a lap. */
typedef struct {
    int kind;
    leapstream_u64 offset;
    leapstream_u32 words;
    leapstream_u32 samples;
    int lap_bits;
} @sequence;

/* Counts the next sample, and writes the words of its draw. It returns their position, by which retries are keyed. */
LEAPSTREAM_INNER_FOLDED leapstream_u64 @next(leapstream_item *item, const @sequence sequence, leapstream_u32 *words) {
    @kind *kind = &item->inner_kinds[sequence.kind];
    const leapstream_u64 lap = kind->draws >> sequence.lap_bits;
    const leapstream_u64 key = item->inner_key + sequence.offset + lap * $LAP_STEP;
    const leapstream_u64 first = (kind->draws - (lap << sequence.lap_bits)) / sequence.samples * sequence.words;
    const int follows_on = kind->sequence == sequence.offset && kind->draws % sequence.samples == 0;
#if defined(__CUDA_ARCH__) || defined(__clang__)
#pragma unroll
#elif defined(__GNUC__) && __GNUC__ >= 8 && !defined(__CUDACC__)
#pragma GCC unroll 32
#endif
    for (leapstream_u32 word = 0; word < sequence.words; word++) {
        const leapstream_u32 lane = ((leapstream_u32)first + word) % 4;
        if (lane == 0 || (word == 0 && !follows_on)) {
            @block(key, (leapstream_u64)item->inner_step << 32 | (leapstream_u32)((first + word) / 4), item->inner_number, kind->block);
        }
        /* An index that is not constant would put the item in memory. */
        words[word] = lane == 0 ? kind->block[0] : lane == 1 ? kind->block[1] : lane == 2 ? kind->block[2] : kind->block[3];
    }
    kind->draws++;
    kind->sequence = sequence.offset;
    return 2 * (((item->inner_number << 32 | item->inner_number >> 32) ^ item->inner_step) + first);
}

/* Whether the next sample is the second of the pair that was drawn last. */
LEAPSTREAM_INNER_FOLDED int @has_spare(const leapstream_item *item, const @sequence sequence) {
    const @kind *kind = &item->inner_kinds[sequence.kind];
    return kind->sequence == sequence.offset && kind->draws % 2 == 1;
}

/* The uniforms of an attempt, and what its retries are made from. */
typedef struct {
    leapstream_u64 key;
    leapstream_u64 position;
    int half_of_pair;
} @retries;

LEAPSTREAM_INNER_FOLDED @retries @first_attempt(leapstream_item *item, const @sequence sequence, double *uniforms) {
    leapstream_u32 words[$MOST_WORDS];
    @retries retries = {0, 0, (int)(item->inner_kinds[sequence.kind].draws % sequence.samples)};
    retries.position = @next(item, sequence, words);
    for (leapstream_u32 word = 0; word < sequence.words; word += 2) {
        uniforms[word / 2] = @unit_f64(words[word], words[word + 1]);
        retries.key = (retries.key << 29 | retries.key >> 35) ^ @bits_f64(uniforms[word / 2]);
    }
    return retries;
}

LEAPSTREAM_INNER_FOLDED void @next_attempt(const @retries retries, leapstream_u32 retry, leapstream_u32 count, double *uniforms) {
    for (leapstream_u32 at = 0; at < count; at += 2) {
        leapstream_u32 block[4];
        @block(retries.key, retries.position, (leapstream_u64)(at / 2) << 32 | retry, block);
        uniforms[at] = @unit_f64(block[0], block[1]);
        if (at + 1 < count) {
            uniforms[at + 1] = @unit_f64(block[2], block[3]);
        }
    }
}

/* Each sampler accepts about half its attempts or more, so only a fault can take this many. */
#define LEAPSTREAM_INNER_MOST_RETRIES 256U

LEAPSTREAM_INNER_FOLDED leapstream_i64 @count(leapstream_item *item, double count) {
    const int is_count = @is_within_f64(count, 0.0, $LARGEST_COUNT);
    item->failed |= !is_count;
    return is_count ? (leapstream_i64)count : -1;
}
