/* leapstream.h and leapstream_gsl.h, and what they do with mistakes. */
#include <dirent.h>
#include <fenv.h>
#include <leapstream.h>
#include <leapstream_gsl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "expect.h"

enum { COUNT = 101, ROOM = 20000, MANY = 1 << 22 };

#define OK(call) EXPECT((call) == LEAPSTREAM_OK)
#define FAILS(call, code, words) EXPECT((call) == LEAPSTREAM_##code && strstr(leapstream_error(), words) != NULL)

static int are_equal(const void *some, const void *others, size_t bytes) { return memcmp(some, others, bytes) == 0; }

static leapstream *seeded(const char *generator) {
    leapstream *stream = NULL;
    OK(leapstream_new(&stream, generator, 5489));
    return stream;
}

static leapstream_distribution *parsed(const char *text) {
    leapstream_distribution *distribution = NULL;
    OK(leapstream_parse(&distribution, text));
    return distribution;
}

static void jumps_reach_the_published_output(void) {
    leapstream *stream = seeded("mt19937");
    uint32_t word = 0;
    OK(leapstream_jump(stream, 9999));
    OK(leapstream_fill_u32(stream, "bits", &word, 1));
    EXPECT(word == 4123659995U); /* The C++ standard, [rand.predef]. */
    leapstream_free(stream);
}

static void pieces_skips_and_saved_states_give_one_fill(void) {
    leapstream *stream = seeded("mt19937");
    leapstream *copy = NULL;
    leapstream *loaded = NULL;
    leapstream_distribution *normal = parsed("normal");
    float whole[COUNT];
    float part[COUNT];
    char text[ROOM];
    size_t size = 0;
    OK(leapstream_split(&copy, stream, 0));
    OK(leapstream_fill_f32(stream, "normal", whole, COUNT));
    OK(leapstream_skip(copy, normal, LEAPSTREAM_F32, 30));
    OK(leapstream_fill(copy, normal, LEAPSTREAM_F32, part + 30, 1));
    OK(leapstream_save(copy, NULL, &size));
    size--;
    FAILS(leapstream_save(copy, text, &size), BAD_ARGUMENT, "needs");
    OK(leapstream_save(copy, text, &size));
    EXPECT(strlen(text) + 1 == size);
    OK(leapstream_load(&loaded, text));
    OK(leapstream_fill(loaded, normal, LEAPSTREAM_F32, NULL, 0));
    OK(leapstream_fill(loaded, normal, LEAPSTREAM_F32, part + 31, COUNT - 31));
    EXPECT(are_equal(whole + 30, part + 30, (COUNT - 30) * sizeof(float)));
    leapstream_free_distribution(normal);
    leapstream_free(loaded);
    leapstream_free(copy);
    leapstream_free(stream);
}

static void lists_stand_for_question_marks_in_the_order_of_the_text(void) {
    const double scale = 0.1;
    const double weights[] = {1, 0, 2.5e-300};
    double shapes[COUNT];
    double expected[COUNT];
    double found[COUNT];
    for (int i = 0; i < COUNT; i++) {
        shapes[i] = 3;
    }
    const leapstream_list lists[] = {{&scale, 1}, {shapes, COUNT}, {weights, 3}};
    leapstream *one = seeded("ars5");
    leapstream *other = seeded("ars5");
    OK(leapstream_fill_f64(one, "gamma:shape=3,scale=0.1", expected, COUNT));
    OK(leapstream_fill_each(other, "gamma:scale=?,shape=?", lists, 2, LEAPSTREAM_F64, found, COUNT));
    EXPECT(are_equal(expected, found, sizeof found));

    int64_t counts[2][COUNT];
    OK(leapstream_fill_i64(one, "int:low=-4,high=3", counts[0], COUNT));
    OK(leapstream_fill_each(other, "int:low=-4,high=?", lists + 1, 1, LEAPSTREAM_I64, counts[1], COUNT));
    EXPECT(are_equal(counts[0], counts[1], sizeof counts[0]));

    leapstream_distribution *listed = NULL;
    OK(leapstream_parse_with(&listed, "categorical:weights=?", lists + 2, 1));
    OK(leapstream_fill_i64(one, "categorical:weights=1/0/2.5e-300", counts[0], COUNT));
    OK(leapstream_fill(other, listed, LEAPSTREAM_I64, counts[1], COUNT));
    EXPECT(are_equal(counts[0], counts[1], sizeof counts[0]));
    leapstream_free_distribution(listed);
    leapstream_free(other);
    leapstream_free(one);
}

static void a_failed_start_gives_null(void) {
    const uint64_t zeros[6] = {0};
    leapstream *sound = seeded("minstd");
    leapstream *made = sound;
    FAILS(leapstream_new(&made, "mt19973", 1), UNKNOWN_NAME, "mt19937");
    EXPECT(made == NULL);
    FAILS(leapstream_new(NULL, "mt19937", 1), BAD_ARGUMENT, "null");
    FAILS(leapstream_new(&made, NULL, 1), BAD_ARGUMENT, "generator is null");
    FAILS(leapstream_new(&made, "\xFF", 1), BAD_ARGUMENT, "UTF-8");
    FAILS(leapstream_new(&made, "mt19937", UINT64_MAX), INVALID_SEED, "seed");
    FAILS(leapstream_from_state(&made, "mrg32k3a", zeros, 6), INVALID_STATE, "zero");
    FAILS(leapstream_load(&made, "{\"version\":"), INVALID_STATE, "not a saved stream");
    FAILS(leapstream_child(&made, NULL, 0), BAD_ARGUMENT, "parent is null");
    FAILS(leapstream_split(&made, sound, UINT64_MAX), NO_SUCH_STREAM, "stream");
    leapstream_free(made);
    leapstream_free_distribution(NULL);
    leapstream_free(sound);
}

static void a_failed_call_changes_nothing(void) {
    leapstream *stream = seeded("minstd");
    leapstream_distribution *uniform = parsed("uniform");
    char before[ROOM];
    char after[ROOM];
    size_t size = ROOM;
    double out[COUNT] = {0};
    double rates[COUNT] = {0};
    const double untouched[COUNT] = {0};
    const double half = 0.5;
    const leapstream_list lists[] = {{rates, COUNT}, {out, COUNT}, {rates, 2}, {&half, 1}};
    const leapstream_items items = {NULL, 0, COUNT, 0};
    rates[COUNT - 1] = NAN;
    OK(leapstream_save(stream, before, &size));
    FAILS(leapstream_fill_f64(NULL, "normal", out, COUNT), BAD_ARGUMENT, "stream is null");
    FAILS(leapstream_fill_f64(stream, NULL, out, COUNT), BAD_ARGUMENT, "distribution is null");
    FAILS(leapstream_fill_f64(stream, "normal", NULL, COUNT), BAD_ARGUMENT, "out is null");
    FAILS(leapstream_fill_f64(stream, "normal", out, (size_t)-1), BAD_ARGUMENT, "negative");
    FAILS(leapstream_fill_f64(stream, "normal:sd=-1", out, COUNT), INVALID_PARAMETER, "sd");
    FAILS(leapstream_fill_f64(stream, "poisson:lambda=1", out, COUNT), UNSUPPORTED, "f64");
    FAILS(leapstream_fill(stream, uniform, 0, out, COUNT), BAD_ARGUMENT, "no type");
    FAILS(leapstream_fill(stream, uniform, LEAPSTREAM_F64, (char *)out + 1, 1), BAD_ARGUMENT, "aligned");
    FAILS(leapstream_fill_each(stream, "normal:sd=?", lists, 1, LEAPSTREAM_F64, out, COUNT), INVALID_PARAMETER, "100");
    FAILS(leapstream_fill_each(stream, "normal:sd=?", lists, 2, LEAPSTREAM_F64, out, COUNT), BAD_ARGUMENT, "2 lists");
    FAILS(leapstream_fill_each(stream, "normal:sd=?", lists + 1, 1, LEAPSTREAM_F64, out, COUNT), BAD_ARGUMENT, "overlaps");
    FAILS(leapstream_fill_each(stream, "normal:sd=?", lists + 2, 1, LEAPSTREAM_F64, out, COUNT), INVALID_PARAMETER, "101");
    FAILS(leapstream_fill_each(stream, "binomial:n=?,p=1", lists + 3, 1, LEAPSTREAM_I64, out, COUNT), INVALID_PARAMETER, "whole");
    FAILS(leapstream_fill_items(stream, uniform, &items, LEAPSTREAM_F64, out, COUNT), UNSUPPORTED, "philox4x32");
    FAILS(leapstream_fill_items(stream, uniform, NULL, LEAPSTREAM_F64, out, COUNT), BAD_ARGUMENT, "items is null");
    FAILS(leapstream_check(stream, uniform, LEAPSTREAM_F64, 1ULL << 32), OVERRUN, "minstd");
    FAILS(leapstream_set_threads(stream, -1), BAD_ARGUMENT, "negative");
    OK(leapstream_check(stream, uniform, LEAPSTREAM_F64, 10));
    OK(leapstream_save(stream, after, &size));
    EXPECT(strcmp(before, after) == 0 && are_equal(out, untouched, sizeof out));
    leapstream_free_distribution(uniform);
    leapstream_free(stream);
}

static void the_callers_floating_point_mode_changes_nothing(void) {
    double samples[2][ROOM];
    leapstream *streams[] = {seeded("ars5"), seeded("ars5")};
    OK(leapstream_fill_f64(streams[0], "gamma:shape=0.001", samples[0], ROOM));
    fesetround(FE_UPWARD);
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_UNDERFLOW);
    OK(leapstream_fill_f64(streams[1], "gamma:shape=0.001", samples[1], ROOM));
    EXPECT(fetestexcept(FE_ALL_EXCEPT) == 0);
    const volatile double tiny = 1e-30;
    EXPECT(1.0 + tiny > 1.0);
    fesetenv(FE_DFL_ENV);
    EXPECT(are_equal(samples[0], samples[1], sizeof samples[0]));
    leapstream_free(streams[0]);
    leapstream_free(streams[1]);
}

static int threads_of_process(void) {
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    for (const struct dirent *task = readdir(tasks); task != NULL; task = readdir(tasks)) {
        count += task->d_name[0] != '.';
    }
    closedir(tasks);
    return count;
}

static void threads_start_only_when_they_are_asked_for(void) {
    static double samples[3][MANY];
    leapstream *streams[] = {seeded("pcg64"), seeded("pcg64"), seeded("pcg64")};
    OK(leapstream_fill_f64(streams[0], "normal", samples[0], MANY));
    setenv("OMPI_COMM_WORLD_LOCAL_SIZE", "4096", 1);
    OK(leapstream_set_threads(streams[1], 0));
    OK(leapstream_fill_f64(streams[1], "normal", samples[1], MANY));
    EXPECT(threads_of_process() == 1);
    OK(leapstream_set_threads(streams[2], 2));
    OK(leapstream_fill_f64(streams[2], "normal", samples[2], MANY));
    EXPECT(threads_of_process() == 2);
    for (int i = 0; i < 3; i++) {
        EXPECT(are_equal(samples[0], samples[i], sizeof samples[0]));
        leapstream_free(streams[i]);
    }
}

static void gsl_gives_the_words_of_a_numbered_stream_and_can_be_cloned(void) {
    leapstream *root = seeded("philox4x32");
    leapstream *third = NULL;
    uint32_t words[COUNT];
    gsl_rng *rng = gsl_rng_alloc(leapstream_gsl_philox4x32);
    OK(leapstream_split(&third, root, 3));
    OK(leapstream_fill_u32(third, "bits", words, COUNT));
    EXPECT(leapstream_gsl_set_stream(rng, 5489, 3) == GSL_SUCCESS);
    for (int i = 0; i < COUNT; i++) {
        gsl_rng *clone = gsl_rng_clone(rng);
        gsl_rng_free(rng);
        rng = clone;
        EXPECT(gsl_rng_get(rng) == words[i]);
    }
    gsl_rng *foreign = gsl_rng_alloc(gsl_rng_taus);
    gsl_set_error_handler_off();
    EXPECT(leapstream_gsl_set_stream(foreign, 1, 1) == GSL_EINVAL);
    gsl_rng_free(foreign);
    gsl_rng_free(rng);
    leapstream_free(third);
    leapstream_free(root);
}

int main(void) {
    EXPECT(strcmp(leapstream_error(), "") == 0 && strcmp(leapstream_version(), VERSION) == 0);
    jumps_reach_the_published_output();
    pieces_skips_and_saved_states_give_one_fill();
    lists_stand_for_question_marks_in_the_order_of_the_text();
    a_failed_start_gives_null();
    a_failed_call_changes_nothing();
    the_callers_floating_point_mode_changes_nothing();
    threads_start_only_when_they_are_asked_for();
    gsl_gives_the_words_of_a_numbered_stream_and_can_be_cloned();
    return failures != 0;
}
