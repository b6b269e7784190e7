/* A check that names its line and goes on. */
#ifndef EXPECT_H
#define EXPECT_H

#include <stdio.h>

static int failures = 0;

static inline void expect_at(int line, const char *text, int holds) {
    if (holds == 0) {
        fprintf(stderr, "line %d: %s does not hold\n", line, text);
        failures++;
    }
}

#define EXPECT(condition) expect_at(__LINE__, #condition, (condition) ? 1 : 0)

#endif
