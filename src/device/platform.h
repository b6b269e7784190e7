/* leapstream_device.h: a stream of random numbers for each particle, inside your own kernels.
 *
 * It is C99, C++, CUDA, HIP and OpenCL C, and needs no library but the C maths library. Its samples have the bits of the
 * items of leapstream's philox4x32, on every device.
 *
 *     leapstream_item item = leapstream_philox_item(seed, stream, number, step);
 *     double z = leapstream_normal_f64(&item, mean, sd);
 *     int64_t k = leapstream_poisson(&item, lambda);
 *
 * A bad parameter gives NaN, or -1 for a count, draws nothing and sets `item.failed`. A sample that overflows its type is
 * infinite, and sets it too. Every call ends after a bounded amount of work.
 *
 * The build writes this file. Names that start with `leapstream_inner` are not for users. The distributions are at its end.
 */
#ifndef LEAPSTREAM_DEVICE_H
#define LEAPSTREAM_DEVICE_H

#if defined(__FAST_MATH__) || defined(__FAST_RELAXED_MATH__) || defined(_M_FP_FAST) || defined(__ASSOCIATIVE_MATH__) || \
    defined(__RECIPROCAL_MATH__) || defined(__NO_SIGNED_ZEROS__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "fast-math would change leapstream's samples; compile this file without it"
#endif

#if defined(__OPENCL_VERSION__) || defined(__OPENCL_C_VERSION__)
#define LEAPSTREAM_INNER_OPENCL
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
typedef uint leapstream_u32;
typedef ulong leapstream_u64;
typedef long leapstream_i64;
#define LEAPSTREAM_INNER_TABLE __constant
#else
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>
typedef uint32_t leapstream_u32;
typedef uint64_t leapstream_u64;
typedef int64_t leapstream_i64;
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
#define LEAPSTREAM_INNER_TABLE static __device__ const
#else
#define LEAPSTREAM_INNER_TABLE static const
#if defined(FLT_EVAL_METHOD) && (FLT_EVAL_METHOD == 1 || FLT_EVAL_METHOD == 2)
#error "extended precision would change leapstream's samples; compile with -msse2 -mfpmath=sse"
#elif defined(__MINGW32__) && !defined(__FMA__)
#error "MinGW's fma rounds twice, which would change leapstream's samples; compile with -mfma"
#endif
#endif
#endif

/* The address space of the lists that you pass. */
#if !defined(LEAPSTREAM_LIST_SPACE) && defined(LEAPSTREAM_INNER_OPENCL)
#define LEAPSTREAM_LIST_SPACE __global
#elif !defined(LEAPSTREAM_LIST_SPACE)
#define LEAPSTREAM_LIST_SPACE
#endif

#if defined(__CUDACC__) || defined(__HIP__)
#define LEAPSTREAM_FUNCTION static inline __host__ __device__
#else
#define LEAPSTREAM_FUNCTION static inline
#endif
/* HIP's own memcpy is a loop over bytes. */
#if defined(__HIP__)
#define LEAPSTREAM_INNER_COPY __builtin_memcpy
#else
#define LEAPSTREAM_INNER_COPY memcpy
#endif
/* These have arguments that are constants, which must fold away. */
#if defined(__GNUC__) || defined(__clang__)
#define LEAPSTREAM_INNER_FOLDED LEAPSTREAM_FUNCTION __attribute__((always_inline))
#else
#define LEAPSTREAM_INNER_FOLDED LEAPSTREAM_FUNCTION
#endif

/* Hides where a value came from, so that no product is fused with a later sum. On NVIDIA's devices each operation names its
 * rounding instead, and OpenCL fuses only within one expression. */
#if defined(__CUDA_ARCH__) || defined(LEAPSTREAM_INNER_OPENCL)
#define LEAPSTREAM_INNER_HIDE(type, x)
#elif defined(__HIP_DEVICE_COMPILE__)
#define LEAPSTREAM_INNER_HIDE(type, x) __asm__("" : "+v"(x))
#elif defined(__GNUC__) && defined(__SSE2__) && !defined(__NVCOMPILER)
#define LEAPSTREAM_INNER_HIDE(type, x) __asm__("" : "+x"(x))
#elif defined(__GNUC__) && defined(__aarch64__) && !defined(__NVCOMPILER)
#define LEAPSTREAM_INNER_HIDE(type, x) __asm__("" : "+w"(x))
#else
#define LEAPSTREAM_INNER_HIDE(type, x) \
    {                                  \
        volatile type hidden = (x);    \
        (x) = hidden;                  \
    }
#endif

/* Clang has flags for loose arithmetic that define no macro. */
#if defined(__clang__) && __clang_major__ >= 11 && !defined(__CUDA_ARCH__)
#define LEAPSTREAM_INNER_STRICT _Pragma("clang fp reassociate(off) contract(off)")
#if defined(__x86_64__) && !defined(__HIP_DEVICE_COMPILE__)
#define LEAPSTREAM_INNER_PUSHED
#pragma float_control(precise, on, push)
#endif
#else
#define LEAPSTREAM_INNER_STRICT
#endif

/* A C cast is the one that all five languages have. */
#if defined(__cplusplus) && defined(__GNUC__) && !defined(__CUDACC__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wold-style-cast"
#endif
