/* Which kernels this processor can run. */
#ifndef FMSOPT_CPU_H
#define FMSOPT_CPU_H

#include "../fms_opt.h"

#ifdef __cplusplus
extern "C" {
#endif

bool fmsopt_cpu_runs(fmsopt_kernel kernel);
fmsopt_kernel fmsopt_cpu_best_kernel(void);

/* "scalar", "sse2", "neon" or "avx2". */
const char *fmsopt_kernel_name(fmsopt_kernel kernel);

#ifdef __cplusplus
}
#endif

#endif
