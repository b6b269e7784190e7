/* A GSL program on our generator. It prints what `leapstream gen --seed 42 -n 100` does, and then checks the means of GSL's
 * own distributions. */
#include <gsl/gsl_randist.h>
#include <leapstream_gsl.h>
#include <math.h>
#include <stdio.h>

enum { COUNT = 1000000 };

static int is_near(const char *name, double sum, double mean, double variance) {
    fprintf(stderr, "%s has the mean %.4f, and should have %g\n", name, sum / COUNT, mean);
    return fabs(sum / COUNT - mean) < 4 * sqrt(variance / COUNT);
}

int main(void) {
    gsl_rng *rng = gsl_rng_alloc(leapstream_gsl_philox4x32); /* in place of gsl_rng_mt19937 */
    gsl_rng_set(rng, 42);
    for (int i = 0; i < 100; i++) {
        printf("%.17g\n", gsl_rng_uniform(rng));
    }

    double normals = 0;
    double gammas = 0;
    double counts = 0;
    for (int i = 0; i < COUNT; i++) {
        normals += gsl_ran_gaussian_ziggurat(rng, 2.0);
        gammas += gsl_ran_gamma(rng, 3.0, 0.5);
        counts += gsl_ran_poisson(rng, 25.0);
    }
    gsl_rng_free(rng);
    return !(is_near("normal", normals, 0, 4) && is_near("gamma", gammas, 1.5, 0.75) && is_near("Poisson", counts, 25, 25));
}
