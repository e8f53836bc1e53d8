/* A load compiled into the program. fms-opt kit writes the definitions, as load_arrays.c. */
#ifndef FMSOPT_ARRAYS_H
#define FMSOPT_ARRAYS_H

#include "run.h"

extern const fmsopt_job fmsopt_kit_job;
extern const uint64_t fmsopt_kit_digest;

#endif
