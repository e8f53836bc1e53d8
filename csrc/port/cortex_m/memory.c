/* The two functions that a compiler calls by itself, so that the firmware links with no library and
 * every function in it has a known frame. Leave this file out where there is a C library. */
#include <stddef.h>

void *memcpy(void *restrict target, const void *restrict source, size_t bytes);
void *memset(void *target, int value, size_t bytes);

/* The stores are volatile, or the compiler could turn each loop into a call to its own function. */
void *memcpy(void *restrict target, const void *restrict source, size_t bytes) {
    for (size_t i = 0; i < bytes; i++) {
        ((volatile unsigned char *)target)[i] = ((const unsigned char *)source)[i];
    }
    return target;
}

void *memset(void *target, int value, size_t bytes) {
    for (size_t i = 0; i < bytes; i++) {
        ((volatile unsigned char *)target)[i] = (unsigned char)value;
    }
    return target;
}
