/* The draws of a kernel, checked against the library's. `step_of` is what a CUDA, HIP or OpenCL kernel would run for each
 * particle, and it gives the same bits there. */
#include <leapstream.h>
#include <leapstream_device.h>
#include <stdio.h>

enum { PARTICLES = 1000, SEED = 42, STEP = 5 };

typedef struct {
    double kick;
    int64_t births;
} Step;

LEAPSTREAM_FUNCTION Step step_of(leapstream_key key, uint64_t particle, double rate) {
    leapstream_item item = leapstream_item_of(key, particle, STEP);
    Step step;
    step.kick = leapstream_normal_f64(&item, 0.0, 0.1);
    step.births = leapstream_poisson(&item, rate);
    return step;
}

int main(void) {
    double rates[PARTICLES];
    double kicks[PARTICLES];
    int64_t births[PARTICLES];
    for (int i = 0; i < PARTICLES; i++) {
        rates[i] = i / 16.0;
    }

    /* The library makes the first draws of many items at once, in SIMD lanes. */
    const leapstream_items items = {NULL, 0, PARTICLES, STEP};
    const leapstream_list list = {rates, PARTICLES};
    leapstream *stream = NULL;
    leapstream_distribution *kick = NULL;
    const int failed = leapstream_new(&stream, "philox4x32", SEED) || leapstream_parse(&kick, "normal:sd=0.1") ||
                       leapstream_fill_items(stream, kick, &items, LEAPSTREAM_F64, kicks, PARTICLES) ||
                       leapstream_fill_items_each(stream, "poisson:lambda=?", &list, 1, &items, LEAPSTREAM_I64, births, PARTICLES);
    leapstream_free_distribution(kick);
    leapstream_free(stream);
    if (failed) {
        fprintf(stderr, "%s\n", leapstream_error());
        return 1;
    }

    const leapstream_key key = leapstream_philox_key(SEED, 0);
    int equal = 0;
    for (int i = 0; i < PARTICLES; i++) {
        const Step step = step_of(key, (uint64_t)i, rates[i]);
        equal += step.kick == kicks[i] && step.births == births[i];
    }
    printf("%d of %d particles drew the same in the kernel and in the library\n", equal, PARTICLES);
    return equal != PARTICLES;
}
