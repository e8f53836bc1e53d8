/* The header of flight.bin, and the bounds that follow from it. */
#include "check.h"
#include "solver.h"

static uint32_t next_u32(const uint8_t **at) {
    *at += 4;
    return read_u32(*at - 4);
}

static float next_f32(const uint8_t **at) {
    *at += 4;
    return read_f32(*at - 4);
}

static void read_header(const uint8_t *at, fmsopt_header *header) {
    header->weather_crc = next_u32(&at);
    header->aircraft_crc = next_u32(&at);
    header->weather_bytes = next_u32(&at);
    header->aircraft_bytes = next_u32(&at);
    header->level_count = next_u32(&at);
    header->mach_count = next_u32(&at);
    header->node_count = next_u32(&at);
    header->entry_count = next_u32(&at);
    header->subsegment_count = next_u32(&at);
    header->flown_subsegments = next_u32(&at);
    header->mark_count = next_u32(&at);
    header->notes_bytes = next_u32(&at);
    header->window = next_u32(&at);
    header->max_legs = next_u32(&at);
    header->reference_goal = next_u32(&at);
    header->start_flight_level = next_u32(&at);
    header->end_flight_level = next_u32(&at);
    header->climb_reach = next_u32(&at);
    header->descent_reach = next_u32(&at);
    header->max_steps = next_u32(&at);
    header->step_gap_legs = next_u32(&at);
    header->hold_weather = next_u32(&at);
    header->start_mass_kg = next_f32(&at);
    header->min_mass_kg = next_f32(&at);
    header->cost_index_kg_s = next_f32(&at);
    header->step_penalty_kg = next_f32(&at);
    header->mach_penalty_kg = next_f32(&at);
    header->arrive_s = next_f32(&at);
    header->arrive_tolerance_s = next_f32(&at);
}

static bool sizes_in_range(const fmsopt_header *header) {
    return header->weather_bytes <= FMSOPT_MAX_FILE_BYTES &&
           header->aircraft_bytes <= FMSOPT_MAX_FILE_BYTES &&
           count_within(header->level_count, 1u, FMSOPT_MAX_LEVELS) &&
           count_within(header->mach_count, 1u, FMSOPT_MAX_MACHS) &&
           count_within(header->node_count, 2u, FMSOPT_MAX_NODES) &&
           count_within(header->entry_count, header->node_count - 1u, FMSOPT_MAX_ENTRIES) &&
           header->subsegment_count <= FMSOPT_MAX_SUBSEGMENTS &&
           header->flown_subsegments <= header->entry_count * FMSOPT_MAX_LEG_SUBSEGMENTS &&
           header->mark_count <= FMSOPT_MAX_MARKS &&
           count_within(header->window, 1u, header->node_count - 1u) &&
           count_within(header->max_legs, 1u, FMSOPT_MAX_LEGS) &&
           /* The reference's last state must still be in the window when the sweep ends. */
           (header->reference_goal == 0u ||
            count_within(header->reference_goal, header->node_count - header->window,
                         header->node_count - 2u));
}

static bool rules_in_range(const fmsopt_header *header) {
    return header->climb_reach <= LEVEL_MOVE && header->descent_reach <= LEVEL_MOVE &&
           (header->max_steps <= FMSOPT_MAX_STEPS || header->max_steps == FMSOPT_UNLIMITED) &&
           count_within(header->step_gap_legs, 1u, FMSOPT_MAX_STEP_GAP_LEGS) &&
           header->hold_weather <= 1u && within(header->start_mass_kg, 1.0f, 1.0e6f) &&
           within(header->min_mass_kg, 0.0f, header->start_mass_kg) &&
           within(header->cost_index_kg_s, 0.0f, 100.0f) &&
           within(header->step_penalty_kg, 0.0f, 1.0e6f) &&
           within(header->mach_penalty_kg, 0.0f, 1.0e6f) &&
           within(header->arrive_s, 0.0f, MAX_TIME_S) &&
           within(header->arrive_tolerance_s, 0.0f, MAX_TIME_S);
}

bool fmsopt_parse_header(const uint8_t *file, fmsopt_header *header, fmsopt_bounds *bounds) {
    read_header(file + PREFIX_BYTES, header);
    const uint32_t layers = read_u32(file + FMSOPT_FLIGHT_HEADER_BYTES - 4u);
    if (!sizes_in_range(header) || !rules_in_range(header) || layers > FMSOPT_MAX_LAYERS ||
        layers != header->mach_count * step_layers(header) * header->step_gap_legs) {
        return false;
    }
    const uint32_t section_bytes = FMSOPT_FLIGHT_HEADER_BYTES + header->node_count * NODE_BYTES +
                                   header->entry_count * ENTRY_BYTES +
                                   header->subsegment_count * SUBSEGMENT_BYTES +
                                   header->mark_count * MARK_BYTES;
    workspace_layout layout;
    if (!fills_file(file, section_bytes, header->notes_bytes) ||
        !fmsopt_lay_out(header, layers, &layout)) {
        return false;
    }

    /* The route and the reference are flown once each. With a required time, every candidate and
     * both edges of the window are flown before and after tuning, and once for each trial. */
    const bool timed = header->arrive_s > 0.0f;
    const uint32_t trials = (header->mach_count - 1u) * header->max_legs;
    const uint32_t flights = 2u + (timed ? (PRICE_SWEEPS + 3u) * (trials + 2u) : 0u);
    const uint64_t legs = (uint64_t)flights * header->max_legs;
    const uint32_t sweeps = 1u + (timed ? PRICE_SWEEPS : 0u);
    const uint32_t moves = 1u + header->climb_reach + header->descent_reach;
    const uint32_t edges_per_link = sweeps * layers * header->level_count * moves;
    *bounds = (fmsopt_bounds){.subsegments = (uint64_t)header->flown_subsegments * edges_per_link +
                                             legs * FMSOPT_MAX_LEG_SUBSEGMENTS,
                              .entries = legs + sweeps * header->entry_count,
                              .workspace_bytes = layout.end,
                              .load_bytes = header->weather_bytes + header->aircraft_bytes +
                                            read_u32(file + 8),
                              .waypoints = header->max_legs + 1u,
                              .layers = layers,
                              .sweeps = sweeps};
    return true;
}
