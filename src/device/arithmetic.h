
/* The correctly rounded operations of $type. */

LEAPSTREAM_INNER_FOLDED $bits @bits_$f($type x) {
#if defined(LEAPSTREAM_INNER_OPENCL)
    return as_$opencl_bits(x);
#else
    $bits bits;
    LEAPSTREAM_INNER_COPY(&bits, &x, sizeof bits);
    return bits;
#endif
}

LEAPSTREAM_INNER_FOLDED $type @of_bits_$f($bits bits) {
#if defined(LEAPSTREAM_INNER_OPENCL)
    return as_$type(bits);
#else
    $type x;
    LEAPSTREAM_INNER_COPY(&x, &bits, sizeof x);
    return x;
#endif
}

LEAPSTREAM_INNER_FOLDED $type @hidden_$f($type x) {
    LEAPSTREAM_INNER_HIDE($type, x);
    return x;
}

LEAPSTREAM_INNER_FOLDED $type @add_$f($type a, $type b) {
    LEAPSTREAM_INNER_STRICT
#if defined(__CUDA_ARCH__)
    asm("add.rn.$f %0, %0, %1;" : "+$register"(a) : "$register"(b));
    return a;
#else
    return a + b;
#endif
}

LEAPSTREAM_INNER_FOLDED $type @sub_$f($type a, $type b) {
    LEAPSTREAM_INNER_STRICT
#if defined(__CUDA_ARCH__)
    asm("sub.rn.$f %0, %0, %1;" : "+$register"(a) : "$register"(b));
    return a;
#else
    return a - b;
#endif
}

LEAPSTREAM_INNER_FOLDED $type @mul_$f($type a, $type b) {
    LEAPSTREAM_INNER_STRICT
#if defined(__CUDA_ARCH__)
    asm("mul.rn.$f %0, %0, %1;" : "+$register"(a) : "$register"(b));
    return a;
#else
    return @hidden_$f(a * b);
#endif
}

/* OpenCL and HIP round a quotient and a root correctly only in double, which is then right for a float too. A quotient is
 * hidden because one by a power of two can become a product. */
LEAPSTREAM_INNER_FOLDED $type @div_$f($type a, $type b) {
    LEAPSTREAM_INNER_STRICT
#if defined(__CUDA_ARCH__)
    asm("div.rn.$f %0, %0, %1;" : "+$register"(a) : "$register"(b));
    return a;
#else
    return @hidden_$f(($type)((double)a / (double)b));
#endif
}

LEAPSTREAM_INNER_FOLDED $type @sqrt_$f($type x) {
#if defined(__CUDA_ARCH__)
    asm("sqrt.rn.$f %0, %0;" : "+$register"(x));
    return x;
#else
    return ($type)sqrt((double)x);
#endif
}

LEAPSTREAM_INNER_FOLDED $type @fma_$f($type x, $type a, $type b) {
#if defined(__CUDA_ARCH__)
    asm("fma.rn.$f %0, %0, %1, %2;" : "+$register"(x) : "$register"(a), "$register"(b));
    return x;
#elif defined(LEAPSTREAM_INNER_OPENCL)
    return fma(x, a, b);
#else
    return fma$suffix(x, a, b);
#endif
}

LEAPSTREAM_INNER_FOLDED $type @if_below_$f($type x, $type bound, $type below, $type otherwise) {
#if defined(__CUDA_ARCH__)
    asm("{ .reg .pred p; setp.lt.$f p, %1, %2; selp.$f %0, %3, %4, p; }"
        : "=$register"(x)
        : "$register"(x), "$register"(bound), "$register"(below), "$register"(otherwise));
    return x;
#else
    return x < bound ? below : otherwise;
#endif
}

/* What can be done to its bits directly. */

LEAPSTREAM_INNER_FOLDED $type @negated_$f($type x) {
    return @of_bits_$f(@bits_$f(x) ^ $sign);
}

LEAPSTREAM_INNER_FOLDED $type @abs_$f($type x) {
    return @of_bits_$f(@bits_$f(x) & ~$sign);
}

LEAPSTREAM_INNER_FOLDED $type @next_down_$f($type x) {
    const $bits bits = @bits_$f(x);
    return @of_bits_$f(bits - 1 < $sign - 1 ? bits - 1 : (bits | $sign) + 1);
}

LEAPSTREAM_INNER_FOLDED int @is_finite_$f($type x) {
    return (@bits_$f(x) & ~$sign) < $infinity;
}

LEAPSTREAM_INNER_FOLDED int @is_nan_$f($type x) {
    return (@bits_$f(x) & ~$sign) > $infinity;
}

/* It rises with the number. The two zeros are equal, and a NaN is beyond the infinity with its sign. */
LEAPSTREAM_INNER_FOLDED $bits @rank_$f($type x) {
    const $bits bits = @bits_$f(x);
    return bits >= $sign ? 0 - bits : bits | $sign;
}

LEAPSTREAM_INNER_FOLDED int @is_below_$f($type x, $type bound) {
    return @rank_$f(x) < @rank_$f(bound) && !@is_nan_$f(x);
}

LEAPSTREAM_INNER_FOLDED int @is_within_$f($type x, $type least, $type most) {
    return @rank_$f(x) >= @rank_$f(least) && @rank_$f(x) <= @rank_$f(most);
}
