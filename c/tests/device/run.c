/* Runs the calls in the files `calls` and `lists`, and writes the results. With -DOPTIONS it runs them as OpenCL. */
#include <stdio.h>
#include <stdlib.h>

#include "calls.h"

enum { ROOM = 1 << 18 };

static Call calls[ROOM];
static double lists[ROOM];
static leapstream_u64 out[2 * ROOM];

static size_t read_all(const char *path, void *into, size_t size) {
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        abort();
    }
    const size_t count = fread(into, size, ROOM, file);
    fclose(file);
    return count;
}

#if defined(OPTIONS)
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

static int run_all(size_t items) {
    const char *source = "#include \"calls.h\"\n";
    cl_platform_id platform = NULL;
    cl_device_id device = NULL;
    clGetPlatformIDs(1, &platform, NULL);
    clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, 1, &device, NULL);
    cl_context context = clCreateContext(NULL, 1, &device, NULL, NULL, NULL);
    cl_command_queue queue = clCreateCommandQueue(context, device, 0, NULL);
    cl_program program = clCreateProgramWithSource(context, 1, &source, NULL, NULL);
    if (clBuildProgram(program, 1, &device, OPTIONS, NULL, NULL) != CL_SUCCESS) {
        static char log[ROOM];
        clGetProgramBuildInfo(program, device, CL_PROGRAM_BUILD_LOG, sizeof log, log, NULL);
        fputs(log, stderr);
        return 1;
    }
    cl_kernel kernel = clCreateKernel(program, "run_items", NULL);
    const cl_mem buffers[] = {clCreateBuffer(context, CL_MEM_COPY_HOST_PTR, sizeof calls, calls, NULL),
                              clCreateBuffer(context, CL_MEM_COPY_HOST_PTR, sizeof lists, lists, NULL),
                              clCreateBuffer(context, CL_MEM_WRITE_ONLY, sizeof out, NULL, NULL)};
    for (cl_uint i = 0; i < 3; i++) {
        clSetKernelArg(kernel, i, sizeof(cl_mem), &buffers[i]);
    }
    const size_t group = 1;
    return clEnqueueNDRangeKernel(queue, kernel, 1, NULL, &items, &group, 0, NULL, NULL) != CL_SUCCESS ||
           clEnqueueReadBuffer(queue, buffers[2], CL_TRUE, 0, sizeof out, out, 0, NULL, NULL) != CL_SUCCESS;
}
#else
static int run_all(size_t items) {
    for (size_t index = 0; index < items; index++) {
        run_item(index, calls, lists, out);
    }
    return 0;
}
#endif

int main(void) {
    const size_t count = read_all("calls", calls, sizeof(Call));
    read_all("lists", lists, sizeof(double));
    return run_all(count / CALLS_OF_ITEM) || fwrite(out, 2 * sizeof out[0], count, stdout) != count;
}
