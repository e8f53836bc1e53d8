/* The parts of the load check. Each returns the first bad record, or a null pointer. */
#ifndef FMSOPT_CHECK_H
#define FMSOPT_CHECK_H

#include "format.h"

uint32_t fmsopt_crc32(const uint8_t *data, size_t bytes);

/* Reads the header of flight.bin; false if a value is out of range. */
bool fmsopt_parse_header(const uint8_t *file, fmsopt_header *header, fmsopt_bounds *bounds);

/* These also set the load's pointers into the file. Call them in this order. */
const uint8_t *fmsopt_check_aircraft(fmsopt_load *load, const uint8_t *file);
const uint8_t *fmsopt_check_weather(fmsopt_load *load, const uint8_t *file);
const uint8_t *fmsopt_check_flight(fmsopt_load *load, const uint8_t *file);

INLINE bool count_within(uint32_t count, uint32_t low, uint32_t high) {
    return count >= low && count <= high;
}

/* Whether the sections, then the notes, fill the file exactly. */
INLINE bool fills_file(const uint8_t *file, uint64_t section_bytes, uint32_t notes_bytes) {
    return notes_bytes <= FMSOPT_MAX_NOTES_BYTES &&
           section_bytes + notes_bytes == read_u32(file + 8);
}

#endif
