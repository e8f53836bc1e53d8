/* Undoing what a mutation breaks by the way, so that it reaches the checks behind the CRCs. */
#include "check.h"
#include "fuzz.h"

static uint64_t word(const draft *file, uint32_t offset) {
    return read_u32(file->data + offset);
}

static void resize(draft *file, uint64_t bytes) {
    if (bytes <= MAX_DRAFT_BYTES) {
        if (bytes > file->bytes) {
            memset(file->data + file->bytes, 0, bytes - file->bytes);
        }
        file->bytes = (uint32_t)bytes;
    }
}

static void fit_flight(draft *file) {
    const uint64_t entries_at = FMSOPT_FLIGHT_HEADER_BYTES + NODE_BYTES * word(file, 40);
    const uint64_t entries_end = entries_at + ENTRY_BYTES * word(file, 44);
    resize(file, entries_end + SUBSEGMENT_BYTES * word(file, 48) + MARK_BYTES * word(file, 56) +
                     word(file, 60));
    uint32_t flown = 0;
    for (uint64_t at = entries_at; at < entries_end && entries_end <= file->bytes;
         at += ENTRY_BYTES) {
        flown += file->data[at + 23u] == ENTRY_SLOT ? 0u : file->data[at + 22u];
    }
    write_u32(file->data + 52, flown);
    const uint64_t step_layers = word(file, 92) == FMSOPT_UNLIMITED ? 1u : word(file, 92) + 1u;
    write_u32(file->data + 132, (uint32_t)(word(file, 36) * step_layers * word(file, 96)));
}

void fit_sizes(draft files[3]) {
    draft *weather = &files[FMSOPT_WEATHER], *aircraft = &files[FMSOPT_AIRCRAFT];
    if (weather->bytes >= WEATHER_HEADER_BYTES) {
        const uint64_t per_time = 4u + 6u * word(weather, 16) * word(weather, 24);
        resize(weather, WEATHER_HEADER_BYTES + per_time * word(weather, 20) + PADDING_BYTES +
                            word(weather, 28));
    }
    if (aircraft->bytes >= AIRCRAFT_HEADER_BYTES) {
        const uint64_t rows = word(aircraft, 20) * word(aircraft, 24);
        const uint64_t per_level = 8u + rows * (4u + 36u * word(aircraft, 28));
        resize(aircraft, AIRCRAFT_HEADER_BYTES + per_level * word(aircraft, 16) + PADDING_BYTES +
                             word(aircraft, 32));
    }
    if (files[FMSOPT_FLIGHT].bytes >= FMSOPT_FLIGHT_HEADER_BYTES) {
        fit_flight(&files[FMSOPT_FLIGHT]);
    }
}

void seal_file(draft *file) {
    if (file->bytes >= PREFIX_BYTES) {
        write_u32(file->data + 8, file->bytes);
        write_u32(file->data + 12,
                  fmsopt_crc32(file->data + PREFIX_BYTES, file->bytes - PREFIX_BYTES));
    }
}

void seal(draft files[3]) {
    for (uint32_t i = FMSOPT_WEATHER; i <= FMSOPT_AIRCRAFT; i++) {
        seal_file(&files[i]);
        memcpy(files[FMSOPT_FLIGHT].data + 16u + 4u * i, files[i].data + 12, 4);
        write_u32(files[FMSOPT_FLIGHT].data + 24u + 4u * i, files[i].bytes);
    }
    seal_file(&files[FMSOPT_FLIGHT]);
}
