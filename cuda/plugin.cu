// The plug-in: the kernels' entry points, and a pz_device made of calls to the CUDA runtime.
#include "cuda/device.h"
#include "cuda/kernels.h"

#include <particlize/base.h>

static_assert(sizeof(pz_launch) <= 4096, "the limit on a kernel's parameters");

template <pz_kernel kernel>
static __global__ void __launch_bounds__(PZ_BLOCK_THREADS, 1) entry(const pz_launch launch) {
    pz_run_thread(kernel, &launch, blockIdx.x, threadIdx.x);
}

static const void *entry_of(pz_kernel kernel) {
    return kernel == PZ_GRID_KERNEL    ? (const void *)entry<PZ_GRID_KERNEL>
           : kernel == PZ_YIELD_KERNEL ? (const void *)entry<PZ_YIELD_KERNEL>
                                       : (const void *)entry<PZ_SUM_KERNEL>;
}

static pz_fault fault_of(cudaError_t status) {
    if (status == cudaErrorInsufficientDriver) // whose own text speaks only of an old driver
        return "there is no NVIDIA driver, or it is older than this build's CUDA Toolkit needs";
    return status == cudaSuccess ? nullptr : cudaGetErrorString(status);
}

static pz_fault select_device(int local_rank) {
    int count = 0;
    cudaError_t status = cudaGetDeviceCount(&count);
    if (status == cudaSuccess)
        status = count > 0 ? cudaSetDevice(local_rank % count) : cudaErrorNoDevice;
    // This loads each kernel, and so fails now if the build has no code for the device.
    cudaFuncAttributes attributes;
    for (int kernel = 0; status == cudaSuccess && kernel < PZ_KERNELS; kernel++)
        status = cudaFuncGetAttributes(&attributes, entry_of((pz_kernel)kernel));
    return fault_of(status);
}

static pz_fault open_stream(void **stream) {
    cudaStream_t created;
    const cudaError_t status = cudaStreamCreateWithFlags(&created, cudaStreamNonBlocking);
    if (status == cudaSuccess)
        *stream = created;
    return fault_of(status);
}

static pz_fault close_stream(void *stream) {
    return fault_of(cudaStreamDestroy((cudaStream_t)stream));
}

static pz_fault allocate(pz_memory where, size_t bytes, void **data) {
    return fault_of(where == PZ_ON_DEVICE ? cudaMalloc(data, bytes) : cudaMallocHost(data, bytes));
}

static pz_fault release(pz_memory where, void *data) {
    return fault_of(where == PZ_ON_DEVICE ? cudaFree(data) : cudaFreeHost(data));
}

static pz_fault copy(void *stream, pz_memory destination, void *to, const void *from,
                     size_t bytes) {
    const cudaMemcpyKind direction =
        destination == PZ_ON_DEVICE ? cudaMemcpyHostToDevice : cudaMemcpyDeviceToHost;
    return fault_of(cudaMemcpyAsync(to, from, bytes, direction, (cudaStream_t)stream));
}

static pz_fault launch_kernel(void *stream, pz_kernel kernel, const pz_launch *launch) {
    void *arguments[] = {const_cast<pz_launch *>(launch)};
    return fault_of(cudaLaunchKernel(entry_of(kernel), dim3(pz_kernel_blocks(kernel, launch)),
                                     dim3(PZ_BLOCK_THREADS), arguments, 0, (cudaStream_t)stream));
}

static pz_fault wait_for(void *stream) {
    return fault_of(cudaStreamSynchronize((cudaStream_t)stream));
}

PZ_API const pz_device pz_cuda_device = {PZ_VERSION,   select_device, open_stream,
                                         close_stream, allocate,      release,
                                         copy,         launch_kernel, wait_for};
