/* Reading the aircraft's tables, level by level. Include a lanes header first. Indices are whole
 * numbers held in floats, which is exact at these sizes. */
#ifndef FMSOPT_PERFORMANCE_H
#define FMSOPT_PERFORMANCE_H

#include "../format.h"

/* The tables at one Mach. */
typedef struct {
    const uint8_t *max_masses, *cruise, *steps;
    size_t step_table_bytes;
    float deviations, masses;
} tables;

/* The levels in the lanes. */
typedef struct {
    lanes first_row; /* Of each level's rows, one for each ISA deviation. */
    lanes coldest_k; /* The temperature of that row. */
} rows;

typedef struct {
    lanes index, part;
} cell;

INLINE tables tables_at(const fmsopt_load *load, uint32_t mach) {
    const size_t limit_bytes = (size_t)load->header.level_count * load->deviation_count * 4u;
    const size_t cruise_bytes = limit_bytes * load->mass_count;
    return (tables){.max_masses = load->max_masses + limit_bytes * mach,
                    .cruise = load->cruise + cruise_bytes * mach,
                    .steps = load->steps + 2u * cruise_bytes * (MOVES - 1u) * mach,
                    .step_table_bytes = 2u * cruise_bytes,
                    .deviations = (float)load->deviation_count,
                    .masses = (float)load->mass_count};
}

INLINE rows rows_at(const fmsopt_load *load, const tables *table, uint32_t level) {
    /* Lanes above the top level repeat it, to stay inside the tables. */
    const lanes top = splat((float)(load->header.level_count - 1u));
    return (rows){.first_row = lanes_min(lane_numbers() + (float)level, top) * table->deviations,
                  .coldest_k =
                      lanes_read(load->isa_temperatures + 4u * level) + load->first_deviation_k};
}

/* Holds the axis' ends. An idle lane may bring NaN, which becomes 0 before any cast. */
INLINE cell cell_at(lanes position, float points) {
    if (LANES == 1u &&
        bits_of(both(less(splat(0.0f), position), less(position, splat(points - 1.0f)))) != 0u) {
        const lanes inner = lanes_floor(position); /* The same cell as below, in fewer compares. */
        return (cell){.index = inner, .part = position - inner};
    }
    const lanes held = lanes_min(lanes_max(position, splat(0.0f)), splat(points - 1.0f));
    const lanes index = lanes_floor(lanes_min(held, splat(points - 2.0f)));
    return (cell){.index = index, .part = held - index};
}

INLINE cell temperature_cell(const fmsopt_load *load, const tables *table, const rows *levels,
                             lanes temperature_k) {
    cell at = cell_at((temperature_k - levels->coldest_k) * load->cells_per_k, table->deviations);
    at.index = at.index + levels->first_row;
    return at;
}

INLINE cell mass_cell(const fmsopt_load *load, const tables *table, lanes mass_kg) {
    return cell_at((mass_kg - load->first_mass_kg) * load->cells_per_kg, table->masses);
}

INLINE lanes between(lanes low, lanes high, lanes part) {
    return low + part * (high - low);
}

INLINE lanes max_mass_kg(const tables *table, cell temperature) {
    lanes limit_kg[4];
    gather(table->max_masses, temperature.index, limit_kg);
    return between(limit_kg[0], limit_kg[1], temperature.part);
}

typedef struct {
    lanes fuel_kg_s;
    lanes saved_per_s; /* The fall in fuel flow for each kilogram burned. */
} cruise_flow;

INLINE cruise_flow cruise_at(const fmsopt_load *load, const tables *table, cell temperature,
                             cell mass) {
    const lanes index = temperature.index * table->masses + mass.index;
    lanes cold[4], warm[4];
    gather(table->cruise, index, cold);
    gather(table->cruise + (size_t)load->mass_count * 4u, index, warm);
    const lanes light_kg_s = between(cold[0], warm[0], temperature.part);
    const lanes rise_kg_s = between(cold[1], warm[1], temperature.part) - light_kg_s;
    return (cruise_flow){.fuel_kg_s = light_kg_s + mass.part * rise_kg_s,
                         .saved_per_s = rise_kg_s * load->cells_per_kg};
}

typedef struct {
    lanes per_s; /* The part of the step that a second completes; not positive if it cannot. */
    lanes fuel_kg_s;
} step_flow;

/* At maximum climb thrust or at idle, for the steps that end at the lanes' levels. */
INLINE step_flow step_at(const fmsopt_load *load, const tables *table, uint32_t move,
                         cell temperature, cell mass) {
    const uint8_t *steps =
        table->steps + table->step_table_bytes * (move < LEVEL_MOVE ? move : move - 1u);
    const lanes index = (temperature.index * table->masses + mass.index) * 2.0f;
    lanes cold[4], warm[4];
    gather(steps, index, cold);
    gather(steps + (size_t)load->mass_count * 8u, index, warm);
    return (step_flow){.per_s = between(between(cold[0], cold[2], mass.part),
                                        between(warm[0], warm[2], mass.part), temperature.part),
                       .fuel_kg_s =
                           between(between(cold[1], cold[3], mass.part),
                                   between(warm[1], warm[3], mass.part), temperature.part)};
}

#endif
