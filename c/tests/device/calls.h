/* Runs lists of calls of the device header, one list for each item. It is valid in all of the header's languages. */
#include <leapstream_device.h>

enum { CALLS_OF_ITEM = 16 };

/* `given` holds the bits of doubles, or whole numbers, or the places and the length of lists. */
typedef struct {
    leapstream_u64 function;
    leapstream_u64 given[4];
} Call;

#define F64(i) leapstream_inner_of_bits_f64(call.given[i])
#define F32(i) leapstream_inner_narrowed(F64(i))
#define WHOLE(i) ((leapstream_i64)call.given[i])
#define LIST(i) (lists + call.given[i])
#define LENGTH(i) ((leapstream_u32)call.given[i])
#define OF_F64(sample) leapstream_inner_bits_f64(sample)
#define OF_F32(sample) leapstream_inner_bits_f32(sample)
#define OF_WHOLE(sample) (leapstream_u64)(sample)

LEAPSTREAM_FUNCTION leapstream_u64 result_of(leapstream_item *item, const Call call, LEAPSTREAM_LIST_SPACE const double *lists) {
    switch (call.function) {
#include "cases.h"
    default:
        return 0;
    }
}

/* Writes each call's bits, and whether it failed. The test has the same rule for an item's numbers. */
LEAPSTREAM_FUNCTION void run_item(leapstream_u64 index, LEAPSTREAM_LIST_SPACE const Call *calls,
                                  LEAPSTREAM_LIST_SPACE const double *lists, LEAPSTREAM_LIST_SPACE leapstream_u64 *out) {
    const leapstream_u64 mixed = index * 0x9E3779B97F4A7C15UL;
    leapstream_item item = leapstream_philox_item(~mixed, mixed >> 7, mixed, (leapstream_u32)(mixed >> 20));
    for (leapstream_u64 at = index * CALLS_OF_ITEM; at < (index + 1) * CALLS_OF_ITEM; at++) {
        item.failed = 0;
        out[2 * at] = result_of(&item, calls[at], lists);
        out[2 * at + 1] = (leapstream_u64)item.failed;
    }
}

#if defined(__OPENCL_VERSION__)
__kernel void run_items(__global const Call *calls, __global const double *lists, __global ulong *out) {
    run_item(get_global_id(0), calls, lists, out);
}
#elif defined(__CUDACC__) || defined(__HIP__)
__global__ void run_items(const Call *calls, const double *lists, leapstream_u64 *out) {
    run_item(threadIdx.x, calls, lists, out);
}
#endif
