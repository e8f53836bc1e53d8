/* Where a solve starts. */
#include "route.h"

fmsopt_error fmsopt_default_request(const fmsopt_load *load, fmsopt_request *request) {
    if (load == NULL || !load->checked || request == NULL) {
        return FMSOPT_ERROR_ARGUMENT;
    }
    *request = (fmsopt_request){.flight_level = load->header.start_flight_level,
                                .mass_kg = load->header.start_mass_kg,
                                .arrive_s = load->header.arrive_s,
                                .end_flight_level = load->header.end_flight_level};
    return FMSOPT_OK;
}

static bool state_in_load(const fmsopt_load *load, const fmsopt_request *request) {
    const fmsopt_header *header = &load->header;
    return request->node < header->node_count - 1u && holds_level(load, request->flight_level) &&
           (request->mach_hundredths == 0u || holds_mach(load, request->mach_hundredths)) &&
           request->steps_made <= header->max_steps &&
           request->legs_to_hold < header->step_gap_legs &&
           within(request->mass_kg, header->min_mass_kg, load->top_mass_kg) &&
           within(request->time_s, -0.5f * MAX_TIME_S, MAX_TIME_S);
}

/* Every route crosses the stages between its ends, and no others. */
static bool can_impose(const fmsopt_load *load, uint32_t start, uint32_t via) {
    return via < load->header.node_count && node_stage(load, via) > node_stage(load, start) &&
           node_stage(load, via) <= node_stage(load, load->header.node_count - 1u);
}

static bool limits_in_load(const fmsopt_load *load, const fmsopt_request *request) {
    const fmsopt_header *header = &load->header;
    for (uint32_t i = 0; i < FMSOPT_MAX_BARRED_NODES; i++) {
        if (request->barred_nodes[i] >= header->node_count) {
            return false;
        }
    }
    /* Only a load with a required time has the workspace to meet one. */
    return within(request->arrive_s, 0.0f, header->arrive_s > 0.0f ? MAX_TIME_S : 0.0f) &&
           (request->end_flight_level == 0u || holds_level(load, request->end_flight_level)) &&
           (request->via_node == 0u || can_impose(load, request->node, request->via_node));
}

fmsopt_error fmsopt_take_request(const fmsopt_load *load, const fmsopt_request *given,
                                 fmsopt_request *request) {
    const fmsopt_error error = fmsopt_default_request(load, request);
    if (error != FMSOPT_OK || given == NULL) {
        return error;
    }
    *request = *given;
    return state_in_load(load, request) && limits_in_load(load, request) ? FMSOPT_OK
                                                                         : FMSOPT_ERROR_REQUEST;
}
