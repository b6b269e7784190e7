/* A stream for each MPI rank, and for each of its OpenMP tasks. Task t of rank r gets the samples of
 * `leapstream gen --seed 7 --stream 0/r/t -d exponential -n 100`, whichever thread runs it. */
#include <leapstream.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { TASKS = 3, COUNT = 100 };

static void check(int code) {
    if (code != LEAPSTREAM_OK) {
        fprintf(stderr, "%s\n", leapstream_error());
        abort();
    }
}

int main(int argc, char **argv) {
    int rank = 0;
    int ranks = 0;
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    leapstream *root = NULL;
    leapstream *of_rank = NULL;
    leapstream_distribution *waits = NULL;
    check(leapstream_new(&root, "philox4x32", 7));
    check(leapstream_child(&of_rank, root, (uint64_t)rank));
    check(leapstream_parse(&waits, "exponential"));

    /* The threads share the rank's stream and the distribution, since they only read them. */
    double x[TASKS][COUNT];
#pragma omp parallel for
    for (int task = 0; task < TASKS; task++) {
        leapstream *own = NULL;
        check(leapstream_child(&own, of_rank, (uint64_t)task));
        check(leapstream_fill(own, waits, LEAPSTREAM_F64, x[task], COUNT));
        leapstream_free(own);
    }

    double *all = malloc((size_t)ranks * sizeof x);
    if (all == NULL) {
        abort();
    }
    MPI_Gather(x, TASKS * COUNT, MPI_DOUBLE, all, TASKS * COUNT, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    for (int i = 0; rank == 0 && i < ranks * TASKS * COUNT; i++) {
        printf("%.17g\n", all[i]);
    }

    free(all);
    leapstream_free_distribution(waits);
    leapstream_free(of_rank);
    leapstream_free(root);
    MPI_Finalize();
    return 0;
}
