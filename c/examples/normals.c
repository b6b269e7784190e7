/* Prints what `leapstream gen -g mt19937 --seed 42 -d normal:sd=2 -n 1000` does. */
#include <leapstream.h>
#include <stdio.h>

enum { COUNT = 1000 };

int main(void) {
    double x[COUNT];
    leapstream *stream = NULL;
    const int failed = leapstream_new(&stream, "mt19937", 42) || leapstream_fill_f64(stream, "normal:sd=2", x, COUNT);
    leapstream_free(stream);
    if (failed) {
        fprintf(stderr, "%s\n", leapstream_error());
        return 1;
    }
    for (int i = 0; i < COUNT; i++) {
        printf("%.17g\n", x[i]);
    }
    return 0;
}
