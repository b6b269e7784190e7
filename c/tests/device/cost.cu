// Kernels whose instructions are counted. Each thread starts its own stream at a step, draws and stores.
#include <curand_kernel.h>
#include <leapstream_device.h>

#define KERNEL extern "C" __global__ void
#define THREAD (blockIdx.x * blockDim.x + threadIdx.x)

KERNEL own_f32(leapstream_key key, unsigned step, float4 *out) {
    leapstream_item item = leapstream_item_of(key, THREAD, step);
    float4 z;
    z.x = leapstream_normal_f32(&item, 0, 1);
    z.y = leapstream_normal_f32(&item, 0, 1);
    z.z = leapstream_normal_f32(&item, 0, 1);
    z.w = leapstream_normal_f32(&item, 0, 1);
    out[THREAD] = z;
}

KERNEL curand_f32(unsigned long long seed, unsigned step, float4 *out) {
    curandStatePhilox4_32_10_t state;
    curand_init(seed, THREAD, 4ULL * step, &state);
    out[THREAD] = curand_normal4(&state);
}

KERNEL own_f64(leapstream_key key, unsigned step, double2 *out) {
    leapstream_item item = leapstream_item_of(key, THREAD, step);
    double2 z;
    z.x = leapstream_normal_f64(&item, 0, 1);
    z.y = leapstream_normal_f64(&item, 0, 1);
    out[THREAD] = z;
}

KERNEL curand_f64(unsigned long long seed, unsigned step, double2 *out) {
    curandStatePhilox4_32_10_t state;
    curand_init(seed, THREAD, 4ULL * step, &state);
    out[THREAD] = curand_normal2_double(&state);
}
