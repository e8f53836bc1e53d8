#include "cpu.h"

#include "../kernel/kernel.h"

bool fmsopt_cpu_runs(fmsopt_kernel kernel) {
    switch (kernel) {
#ifdef FMSOPT_X86_KERNELS
    case FMSOPT_KERNEL_AVX2:
        /* This also asks whether the operating system saves the wide registers. */
        return __builtin_cpu_supports("avx2") != 0;
    case FMSOPT_KERNEL_SSE2:
#endif
#ifdef FMSOPT_NEON_KERNEL
    case FMSOPT_KERNEL_NEON:
#endif
    case FMSOPT_KERNEL_SCALAR:
        return true;
    default:
        return false;
    }
}

fmsopt_kernel fmsopt_cpu_best_kernel(void) {
    if (fmsopt_cpu_runs(FMSOPT_KERNEL_AVX2)) {
        return FMSOPT_KERNEL_AVX2;
    }
    if (fmsopt_cpu_runs(FMSOPT_KERNEL_NEON)) {
        return FMSOPT_KERNEL_NEON;
    }
    return fmsopt_cpu_runs(FMSOPT_KERNEL_SSE2) ? FMSOPT_KERNEL_SSE2 : FMSOPT_KERNEL_SCALAR;
}

const char *fmsopt_kernel_name(fmsopt_kernel kernel) {
    switch (kernel) {
    case FMSOPT_KERNEL_SSE2:
        return "sse2";
    case FMSOPT_KERNEL_NEON:
        return "neon";
    case FMSOPT_KERNEL_AVX2:
        return "avx2";
    default:
        return "scalar";
    }
}
