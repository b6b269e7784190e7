/* leapstream: random samples in bulk, with the same bits for any thread count, SIMD width and language.
 *
 *     leapstream *s;
 *     leapstream_new(&s, "mt19937", 42);
 *     leapstream_fill_f64(s, "normal:sd=2", x, n);
 *     leapstream_free(s);
 *
 * Generators and distributions are named by the text that the `leapstream` command takes; `leapstream list` shows them.
 *
 * Errors. A call returns 0, or a code whose message `leapstream_error` gives. After an error the stream and `out` are as they
 * were, and a pointer to a new object is null. A null pointer is an error, except for an empty array. Any other must point to
 * as much as its count says.
 *
 * Threads. Any number of threads can share what a call takes as `const`: a distribution, or a stream from which they take
 * children or items. A call that changes a stream needs it to itself. No call starts a thread unless you ask for that with
 * `leapstream_set_threads`.
 *
 * Floating point. Your rounding mode, flushing to zero and traps do not reach a call, and it leaves your flags as they were.
 */
#ifndef LEAPSTREAM_H
#define LEAPSTREAM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A position in a generator's sequence. */
typedef struct leapstream leapstream;
/* A distribution with its parameters. */
typedef struct leapstream_distribution leapstream_distribution;

/* Later releases can add codes. */
enum leapstream_status {
    LEAPSTREAM_OK = 0,
    LEAPSTREAM_BAD_ARGUMENT = 1, /* a null, misaligned or overlapping pointer, an unknown type, or too little room */
    LEAPSTREAM_UNKNOWN_NAME = 2,
    LEAPSTREAM_INVALID_PARAMETER = 3,
    LEAPSTREAM_INVALID_SEED = 4,
    LEAPSTREAM_INVALID_STATE = 5,
    LEAPSTREAM_NO_SUCH_STREAM = 6,
    LEAPSTREAM_UNSUPPORTED = 7, /* the parts of the request are valid, but not together */
    LEAPSTREAM_OUT_OF_MEMORY = 8,
    LEAPSTREAM_OVERRUN = 9,  /* only from leapstream_check */
    LEAPSTREAM_INTERNAL = 10 /* a fault in leapstream, after which the stream should not be used */
};

/* The types of samples, for a `type` argument. `bits` and `raw` fill a signed type with the bits of the unsigned one. */
enum leapstream_type {
    LEAPSTREAM_F64 = 1,
    LEAPSTREAM_F32 = 2,
    LEAPSTREAM_I64 = 3,
    LEAPSTREAM_I32 = 4,
    LEAPSTREAM_U64 = 5,
    LEAPSTREAM_U32 = 6
};

/* The message of this thread's last failed call. It lasts until the next one. */
const char *leapstream_error(void);
const char *leapstream_version(void);

/* ---- Streams. Free each with leapstream_free, which also takes null. ---- */

/* Stream 0 of a seed, which means what it means to the library that the generator equals. */
int leapstream_new(leapstream **out, const char *generator, uint64_t seed);
/* A stream that starts from the generator's own state words. For sobol and halton, {0, 0} gives the unscrambled points. */
int leapstream_from_state(leapstream **out, const char *generator, const uint64_t *words, size_t count);
/* Child k, from 0, which overlaps no relative. Give each rank a child, and each of its threads a child of that. */
int leapstream_child(leapstream **out, const leapstream *parent, uint64_t k);
/* A copy that is so many numbered streams further on. With 0 it is a plain copy. */
int leapstream_split(leapstream **out, const leapstream *stream, uint64_t streams);
void leapstream_free(leapstream *stream);

/* Lets this stream's long fills use so many threads, up to the number of cores. With 0 that is this process's share of the
 * node: its cores, divided among the ranks that MPI or Slurm has started there. All streams share one pool. Every new stream,
 * a child or a copy too, starts with 1. The samples never depend on it. */
int leapstream_set_threads(leapstream *stream, int threads);
/* Jumps over so many outputs of the generator. */
int leapstream_jump(leapstream *stream, uint64_t outputs);

/* Writes the stream as JSON with a final 0, which Rust and the command's --resume also read. `*size` is the room in `text`,
 * and becomes the size that is needed. With a `*size` of 0 it only asks for that. */
int leapstream_save(const leapstream *stream, char *text, size_t *size);
int leapstream_load(leapstream **out, const char *saved);

/* ---- Fills. Any division of a fill into calls gives the same samples. ---- */

int leapstream_fill_f64(leapstream *stream, const char *distribution, double *out, size_t count);
int leapstream_fill_f32(leapstream *stream, const char *distribution, float *out, size_t count);
int leapstream_fill_i64(leapstream *stream, const char *distribution, int64_t *out, size_t count);
int leapstream_fill_i32(leapstream *stream, const char *distribution, int32_t *out, size_t count);
int leapstream_fill_u64(leapstream *stream, const char *distribution, uint64_t *out, size_t count);
int leapstream_fill_u32(leapstream *stream, const char *distribution, uint32_t *out, size_t count);

/* Numbers that stand for a question mark in a distribution's text. Those of a whole parameter must be whole. */
typedef struct {
    const double *values;
    size_t count;
} leapstream_list;

/* A distribution that is parsed once, which saves a short fill most of its time. */
int leapstream_parse(leapstream_distribution **out, const char *text);
/* The same with a list for each question mark, as in "normal:sd=?" or "tabulated:data=?". They are copied. */
int leapstream_parse_with(leapstream_distribution **out, const char *text, const leapstream_list *lists, size_t list_count);
void leapstream_free_distribution(leapstream_distribution *distribution);

int leapstream_fill(leapstream *stream, const leapstream_distribution *distribution, int type, void *out, size_t count);
/* Moves past so many samples, in logarithmic time. */
int leapstream_skip(leapstream *stream, const leapstream_distribution *distribution, int type, uint64_t samples);
/* Fails with LEAPSTREAM_OVERRUN if so many more samples would repeat numbers, reach another stream, or show the generator's
 * resolution. A fill does not check that, and only the short or old generators need it. */
int leapstream_check(const leapstream *stream, const leapstream_distribution *distribution, int type, uint64_t samples);

/* Samples that each have their own parameters, as in "gamma:shape=?,scale=2". A list has `count` values, or one for all. */
int leapstream_fill_each(leapstream *stream, const char *distribution, const leapstream_list *lists, size_t list_count,
                         int type, void *out, size_t count);

/* ---- Items: a stream for each particle, from philox4x32 or ars5. ---- */

/* Some particles at one step. If `numbers` is null, they are numbered from `first` on. */
typedef struct {
    const uint64_t *numbers;
    uint64_t first;
    size_t count;
    uint32_t step;
} leapstream_items;

/* Fills an equal row of `out` for each item with its first draws, which leapstream_device.h also gives. The stream does not
 * move, so a second call with the same step and name of distribution reuses the same random numbers. */
int leapstream_fill_items(const leapstream *stream, const leapstream_distribution *distribution, const leapstream_items *items,
                          int type, void *out, size_t count);
/* The same with parameters for each item. */
int leapstream_fill_items_each(const leapstream *stream, const char *distribution, const leapstream_list *lists,
                               size_t list_count, const leapstream_items *items, int type, void *out, size_t count);

#ifdef __cplusplus
}
#endif
#endif
