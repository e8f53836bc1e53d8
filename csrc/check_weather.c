/* The content of weather.bin. */
#include "check.h"

#define MIN_TIME_STEP_S 60.0f
#define MIN_TEMPERATURE_CENTI_K 15000

static const uint8_t *check_times(const fmsopt_load *load) {
    float earliest_s = -MAX_TIME_S;
    for (uint32_t i = 0; i < load->time_count; i++) {
        if (!within(forecast_time_s(load, i), earliest_s, MAX_TIME_S)) {
            return load->times + 4u * i;
        }
        earliest_s = forecast_time_s(load, i) + MIN_TIME_STEP_S;
    }
    return NULL;
}

/* In the file's units the airspeed squared is 4.02 x Mach^2 x T, so the wind stays under 87 % of
 * the slowest airspeed. That set is convex: it holds every interpolated value too, and so the wind
 * triangle always has a root and a positive ground speed. */
static const uint8_t *check_samples(const fmsopt_load *load) {
    const uint32_t row_bytes = 2u * load->header.level_count;
    const uint32_t limit_per_centi_k = 3u * load->first_mach * load->first_mach;
    for (uint32_t column = 0; column < load->point_count * load->time_count; column++) {
        const uint8_t *row = load->samples + 3u * row_bytes * column;
        for (const uint8_t *at = row; at < row + row_bytes; at += 2) {
            const int32_t east = read_i16(at);
            const int32_t north = read_i16(at + row_bytes);
            const int32_t temperature = read_i16(at + 2u * row_bytes);
            if (temperature < MIN_TEMPERATURE_CENTI_K ||
                (uint32_t)(east * east) + (uint32_t)(north * north) >
                    limit_per_centi_k * (uint32_t)temperature) {
                return at;
            }
        }
    }
    return NULL;
}

const uint8_t *fmsopt_check_weather(fmsopt_load *load, const uint8_t *file) {
    const uint32_t levels = load->header.level_count;
    load->time_count = read_u32(file + 20);
    load->point_count = read_u32(file + 24);
    if (read_u32(file + 16) != levels || !count_within(load->time_count, 1u, FMSOPT_MAX_TIMES) ||
        !count_within(load->point_count, 2u, FMSOPT_MAX_POINTS)) {
        return file + PREFIX_BYTES;
    }
    const uint32_t samples_at = WEATHER_HEADER_BYTES + 4u * load->time_count;
    const uint64_t sample_bytes = (uint64_t)load->point_count * (load->time_count * 6u * levels);
    if (!fills_file(file, sample_bytes + samples_at + PADDING_BYTES, read_u32(file + 28))) {
        return file + PREFIX_BYTES;
    }
    load->times = file + WEATHER_HEADER_BYTES;
    load->samples = file + samples_at;
    const uint8_t *bad = check_times(load);
    return bad != NULL ? bad : check_samples(load);
}
