/* The port for Linux and other POSIX systems. */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <time.h>

#include "port.h"

uint64_t fmsopt_port_clock_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000u + (uint64_t)now.tv_nsec;
}

void fmsopt_port_print(fmsopt_stream stream, const char *text) {
    fputs(text, stream == FMSOPT_ERRORS ? stderr : stdout);
}
