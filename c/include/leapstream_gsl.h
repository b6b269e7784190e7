/* leapstream's philox4x32 as one of GSL's generators. It needs no library of ours.
 *
 *     gsl_rng *r = gsl_rng_alloc(leapstream_gsl_philox4x32);
 *
 * After gsl_rng_set, gsl_rng_get gives the words of that seed's stream 0, and gsl_rng_uniform its f64 uniforms. GSL copies
 * and saves a state as plain bytes and never frees it, which is why the generator is one whose state is a few numbers.
 */
#ifndef LEAPSTREAM_GSL_H
#define LEAPSTREAM_GSL_H

#include <gsl/gsl_errno.h>
#include <gsl/gsl_rng.h>
#include <stdint.h>
#include <string.h>

#include "leapstream_device.h"

typedef struct {
    uint64_t seed;
    uint64_t stream;
    uint64_t next_block;
    uint32_t words[4];
    uint64_t used;
} leapstream_inner_gsl_state;

static inline void leapstream_inner_gsl_set(void *state, unsigned long seed) {
    const leapstream_inner_gsl_state start = {seed, 0, 0, {0, 0, 0, 0}, 4};
    *(leapstream_inner_gsl_state *)state = start;
}

static inline unsigned long leapstream_inner_gsl_get(void *state) {
    leapstream_inner_gsl_state *own = (leapstream_inner_gsl_state *)state;
    if (own->used >= 4) {
        leapstream_inner_block(own->seed, own->next_block++, own->stream, own->words);
        own->used = 0;
    }
    return own->words[own->used++];
}

static inline double leapstream_inner_gsl_get_double(void *state) {
    const uint32_t low = (uint32_t)leapstream_inner_gsl_get(state);
    const uint32_t high = (uint32_t)leapstream_inner_gsl_get(state);
    return leapstream_inner_unit_f64(low, high);
}

static const gsl_rng_type leapstream_gsl_philox4x32[1] = {{"leapstream-philox4x32", 0xFFFFFFFFUL, 0,
                                                           sizeof(leapstream_inner_gsl_state), leapstream_inner_gsl_set,
                                                           leapstream_inner_gsl_get, leapstream_inner_gsl_get_double}};

/* Goes to the start of a numbered stream of a seed, such as an MPI rank's. Any other type of generator is a GSL error. */
static inline int leapstream_gsl_set_stream(const gsl_rng *rng, uint64_t seed, uint64_t stream) {
    const leapstream_inner_gsl_state start = {seed, stream, 0, {0, 0, 0, 0}, 4};
    if (strcmp(gsl_rng_name(rng), leapstream_gsl_philox4x32->name) != 0) {
        GSL_ERROR("the generator is not leapstream's", GSL_EINVAL);
    }
    *(leapstream_inner_gsl_state *)gsl_rng_state(rng) = start;
    return GSL_SUCCESS;
}

#endif
