/* One level at a time. This file defines what every width must provide; each of its operations is
 * exact or one correctly rounded IEEE 754 operation, so all widths give the same bits. */
#ifndef FMSOPT_LANES_H
#define FMSOPT_LANES_H

#include "../format.h"

#define LANES 1u
typedef float lanes; /* Takes + - * /. */
typedef bool mask;

INLINE lanes splat(float value) {
    return value;
}

INLINE lanes lanes_load(const float *at) {
    return *at;
}

INLINE void lanes_store(float *at, lanes value) {
    *at = value;
}

/* Consecutive floats of a load file. */
INLINE lanes lanes_read(const uint8_t *at) {
    return read_f32(at);
}

INLINE lanes lane_numbers(void) {
    return 0.0f;
}

INLINE lanes lanes_sqrt(lanes value) {
    return __builtin_sqrtf(value);
}

/* Both give `b` if `a` is NaN. */
INLINE lanes lanes_min(lanes a, lanes b) {
    return a < b ? a : b;
}

INLINE lanes lanes_max(lanes a, lanes b) {
    return a > b ? a : b;
}

/* For values from 0 to 2^24. */
INLINE lanes lanes_floor(lanes value) {
    return (float)(int32_t)value;
}

INLINE mask less(lanes a, lanes b) {
    return a < b;
}

INLINE mask at_most(lanes a, lanes b) {
    return a <= b;
}

INLINE mask both(mask a, mask b) {
    return a && b;
}

INLINE mask except(mask a, mask b) {
    return a && !b;
}

INLINE lanes choose(mask where, lanes chosen, lanes other) {
    return where ? chosen : other;
}

/* Bit i stands for lane i; bits past the last lane are ignored. */
INLINE mask mask_of(uint32_t bits) {
    return (bits & 1u) != 0u;
}

INLINE uint32_t bits_of(mask where) {
    return where ? 1u : 0u;
}

/* Four consecutive floats of a table, from each lane's own index. */
INLINE void gather(const uint8_t *table, lanes index, lanes out[4]) {
    const uint8_t *at = table + 4 * (int32_t)index;
    out[0] = read_f32(at);
    out[1] = read_f32(at + 4);
    out[2] = read_f32(at + 8);
    out[3] = read_f32(at + 12);
}

/* The weighted sum of 16-bit samples at four corners, exact in 32-bit integers. */
INLINE lanes blend(const uint8_t *south, const uint8_t *north, size_t east_bytes,
                   const int32_t weights[4]) {
    return (float)(read_i16(south) * weights[0] + read_i16(south + east_bytes) * weights[1] +
                   read_i16(north) * weights[2] + read_i16(north + east_bytes) * weights[3]);
}

#endif
