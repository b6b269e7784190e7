
/* The functions of src/distribution/math, operation for operation. */

LEAPSTREAM_INNER_FOLDED double @widened(float x) {
#if defined(__CUDA_ARCH__)
    double wide;
    asm("cvt.f64.f32 %0, %1;" : "=d"(wide) : "f"(x));
    return wide;
#else
    return (double)x;
#endif
}

LEAPSTREAM_INNER_FOLDED float @narrowed(double x) {
#if defined(__CUDA_ARCH__)
    float narrow;
    asm("cvt.rn.f32.f64 %0, %1;" : "=f"(narrow) : "d"(x));
    return narrow;
#else
    return (float)x;
#endif
}

LEAPSTREAM_INNER_FOLDED double @floor_f64(double x) {
    return floor(x);
}

LEAPSTREAM_INNER_FOLDED float @midpoint(leapstream_u32 word) {
    return @mul_f32((float)(2 * (leapstream_i64)word + 1), $HALF_STEP);
}

LEAPSTREAM_INNER_FOLDED float @unit_f32(leapstream_u32 word) {
    return @mul_f32((float)(int)(word >> 8), $UNIT_24);
}

LEAPSTREAM_INNER_FOLDED double @unit_f64(leapstream_u32 low, leapstream_u32 high) {
    return @mul_f64((double)(leapstream_i64)(((leapstream_u64)high << 32 | low) >> 11), $UNIT_53);
}

LEAPSTREAM_FUNCTION float @neg_ln_f32(float u) {
    const leapstream_u32 power = (@bits_f32(u) - $LOG_START_F32) & 0xFF800000U;
    const int exponent = (int)((power >> 23) ^ 0x100U) - 0x100;
    const float g = @sub_f32(1.0F, @of_bits_f32(@bits_f32(u) - power));
    return @fma_f32((float)exponent, -$LN_2_F32, @fma_f32(@mul_f32(g, g), @log_terms_f32(g), g));
}

LEAPSTREAM_FUNCTION double @neg_ln_f64(double u) {
    const leapstream_u64 offset = @bits_f64(u) - $LOG_START_F64;
    const int exponent = (int)((offset >> 52) ^ 0x800U) - 0x800;
    const double mantissa = @of_bits_f64(@bits_f64(u) - (offset >> 52 << 52));
    const double g = @fma_f64(mantissa, @minus_log_inverses[(offset >> 48) % 16], 1.0);
    const double whole = @fma_f64((double)exponent, -$LN_2_F64, @logs_of_inverses[(offset >> 48) % 16]);
    return @add_f64(whole, @fma_f64(@mul_f64(g, g), @log_terms_f64(g), g));
}

/* The power of two goes on in two halves, so that each is a normal number. The rounded sum holds it in its low bits. */
LEAPSTREAM_FUNCTION float @exp_f32(float given) {
    const float x = @if_below_f32(given, -$EXP_REACH_F32, -$EXP_REACH_F32, @if_below_f32($EXP_REACH_F32, given, $EXP_REACH_F32, given));
    const float sum = @fma_f32(x, $LOG2_E_F32, $ROUNDER_F32);
    const float k = @sub_f32(sum, $ROUNDER_F32);
    const float r = @fma_f32(k, -($LN_2_REST_F32), @fma_f32(k, -$LN_2_F32, x));
    const leapstream_u32 both = @bits_f32(sum) - @bits_f32($ROUNDER_F32) + 2 * 127;
    const float part = @mul_f32(@fma_f32(r, @exp_terms_f32(r), 1.0F), @of_bits_f32(both / 2 << 23));
    return @mul_f32(part, @of_bits_f32((both - both / 2) << 23));
}

LEAPSTREAM_FUNCTION double @exp_f64(double given) {
    const double x = @if_below_f64(given, -$EXP_REACH_F64, -$EXP_REACH_F64, @if_below_f64($EXP_REACH_F64, given, $EXP_REACH_F64, given));
    const double sum = @fma_f64(x, $LOG2_E_F64, $ROUNDER_F64);
    const double k = @sub_f64(sum, $ROUNDER_F64);
    const double r = @fma_f64(k, -($LN_2_REST_F64), @fma_f64(k, -$LN_2_F64, x));
    const leapstream_u64 both = @bits_f64(sum) - @bits_f64($ROUNDER_F64) + 2046;
    const double part = @mul_f64(@fma_f64(r, @exp_terms_f64(r), 1.0), @of_bits_f64(both / 2 << 52));
    return @mul_f64(part, @of_bits_f64((both - both / 2) << 52));
}

LEAPSTREAM_FUNCTION double @stirling_entry_f64(double whole) {
    return @stirling_errors[@bits_f64(@add_f64(whole, $ROUNDER_F64)) % 16];
}

/* A radius times the cosine and the sine of a part of a turn. Adding zero turns -0 into 0. */
LEAPSTREAM_INNER_FOLDED void @turn_f32(float radius, leapstream_u32 word, float *pair) {
    const leapstream_u32 twice = word << 1;
    const leapstream_u32 folded = twice >> 31 ? 0 - twice : twice;
    const float x = @mul_f32((float)(int)((leapstream_i64)folded - 0x40000000), $QUADRANT_STEP);
    const float even = @cos_terms_f32(@mul_f32(x, x));
    const float odd = @sin_terms_f32(@mul_f32(x, x));
    const float across = @of_bits_f32(@bits_f32(@fma_f32(@negated_f32(x), odd, even)) ^ ((word ^ twice) & 0x80000000U));
    const float up = @of_bits_f32(@bits_f32(@fma_f32(x, odd, even)) ^ (word & 0x80000000U));
    pair[0] = @add_f32(@mul_f32(radius, across), 0.0F);
    pair[1] = @add_f32(@mul_f32(radius, up), 0.0F);
}

LEAPSTREAM_INNER_FOLDED void @turn_f64(double radius, double turns, double *pair) {
    const double sum = @fma_f64(turns, 4.0, $ROUNDER_F64);
    const double x = @fma_f64(turns, 4.0, @sub_f64($ROUNDER_F64, sum));
    const double near = @cos_terms_f64(@mul_f64(x, x));
    const double far = @mul_f64(x, @sin_terms_f64(@mul_f64(x, x)));
    const leapstream_u64 quarters = @bits_f64(sum);
    const double across = @of_bits_f64(@bits_f64(quarters % 2 ? far : near) ^ (quarters + 1) >> 1 << 63);
    const double up = @of_bits_f64(@bits_f64(quarters % 2 ? near : far) ^ quarters >> 1 << 63);
    pair[0] = @add_f64(@mul_f64(radius, across), 0.0);
    pair[1] = @add_f64(@mul_f64(radius, up), 0.0);
}

LEAPSTREAM_FUNCTION double @times_cos_f64(double radius, double turns) {
    double pair[2];
    @turn_f64(radius, turns, pair);
    return pair[0];
}

LEAPSTREAM_FUNCTION float @normal_quantile_f32(leapstream_u32 word) {
    const leapstream_u32 nearer = word >> 31 ? ~word : word;
    const float twice_p = @mul_f32(2.0F, @midpoint(nearer));
    const float q = @mul_f32(2.0F, @midpoint(0x7FFFFFFFU - nearer));
    const float w = @neg_ln_f32(@fma_f32(twice_p, q, twice_p));
    const float ratio = @is_below_f32(w, $SPLIT_F32) ? @body_terms_f32(@sub_f32(w, $SPLIT_F32 / 2))
                                                     : @tail_terms_f32(@sub_f32(@sqrt_f32(w), $TAIL_CENTRE_F32));
    return word >> 31 ? @mul_f32(q, ratio) : @negated_f32(@mul_f32(q, ratio));
}

LEAPSTREAM_FUNCTION double @normal_quantile_f64(double given) {
    const double u = @if_below_f64(given, $LEAST_TAIL, $LEAST_TAIL, given);
    const double w = @neg_ln_f64(@mul_f64(@mul_f64(4.0, u), @sub_f64(1.0, u)));
    const double ratio = w < $SPLIT_F64 ? @body_terms_f64(@sub_f64(w, $SPLIT_F64 / 2))
                                        : @tail_terms_f64(@sub_f64(@sqrt_f64(w), $TAIL_CENTRE_F64));
    return @mul_f64(@fma_f64(u, 2.0, -1.0), ratio);
}
