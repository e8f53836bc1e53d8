/* Every call of the core on a checked load, with the promises of fms_opt.h asserted. */
#include <sanitizer/asan_interface.h>

#include "fuzz.h"
#include "port/cpu.h"
#include "solver.h"

/* The header says what a solve can cost, so a long one is left out before it starts. */
#define MAX_WORK 300000u

typedef struct {
    void *workspace;
    fmsopt_solver *solver;
    fmsopt_result result;
} solve;

/* Exactly as large as asked, so that the sanitizer sees a byte too many, and never blank. */
static void *dirty_workspace(const fmsopt_load *load, uint32_t fill) {
    return memset(malloc(load->bounds.workspace_bytes), (int)(fill & 255u),
                  load->bounds.workspace_bytes);
}

/* The weather's padding is for vector loads. It must not hide a stray read by the scalar kernel. */
static void guard_padding(const fmsopt_load *load, bool guarded) {
    const uint8_t *padding =
        load->samples + 6u * load->header.level_count * load->time_count * load->point_count;
    if (guarded) {
        ASAN_POISON_MEMORY_REGION(padding, PADDING_BYTES);
    } else {
        ASAN_UNPOISON_MEMORY_REGION(padding, PADDING_BYTES);
    }
}

/* Solves one unit of work at a time, and counts the work against the header's bounds. */
static void advance_counting(const fmsopt_load *load, solve *run) {
    const fmsopt_solver *solver = run->solver;
    uint64_t entries = 0, subsegments = 0;
    do {
        const bool flying = solver->flying != NULL;
        const uint32_t entry =
            flying ? solver->flying->waypoints[solver->leg].entry : solver->sweep.entry;
        const uint64_t edges = solver->result.edges;
        REQUIRE(fmsopt_advance(run->solver, 1, &run->result) == FMSOPT_OK);
        subsegments +=
            read_entry(load, entry).subsegment_count * (flying ? 1u : solver->result.edges - edges);
        REQUIRE(++entries <= load->bounds.entries && subsegments <= load->bounds.subsegments);
    } while (run->result.outcome == FMSOPT_RUNNING);
    REQUIRE(run->result.sweeps <= load->bounds.sweeps);
}

static void check_same_result(const fmsopt_result *a, const fmsopt_result *b) {
    REQUIRE(a->outcome == b->outcome && a->digest == b->digest && a->edges == b->edges);
    REQUIRE(a->sweeps == b->sweeps && a->furthest_node == b->furthest_node);
    REQUIRE(a->earliest_s == b->earliest_s && a->latest_s == b->latest_s);
    check_same(&a->route, &b->route);
    check_same(&a->unconstrained, &b->unconstrained);
    check_same(&a->reference, &b->reference);
}

/* One vector kernel solves in one call, and the other in slices; they swap with the slice. */
static void check_kernels(const fmsopt_load *load, const fmsopt_request *request, uint32_t slice,
                          const fmsopt_result *expected) {
    const size_t bytes = load->bounds.workspace_bytes;
    for (uint32_t kernel = FMSOPT_KERNEL_SSE2; kernel <= FMSOPT_KERNEL_AVX2; kernel++) {
        if (!fmsopt_cpu_runs(kernel)) {
            continue;
        }
        solve run = {.workspace = dirty_workspace(load, slice * kernel)};
        if ((kernel >> 1 ^ slice) & 1u) {
            REQUIRE(fmsopt_solve(load, request, kernel, run.workspace, bytes, &run.result) ==
                    FMSOPT_OK);
        } else {
            REQUIRE(fmsopt_begin(load, request, kernel, run.workspace, bytes, &run.solver) ==
                    FMSOPT_OK);
            do {
                REQUIRE(fmsopt_advance(run.solver, slice, &run.result) == FMSOPT_OK);
            } while (run.result.outcome == FMSOPT_RUNNING);
        }
        check_same_result(&run.result, expected);
        free(run.workspace);
    }
}

static void check_result(const fmsopt_load *load, const fmsopt_request *request,
                         const fmsopt_result *result) {
    const uint32_t goal = load->header.node_count - 1u;
    const fmsopt_route *route = &result->route;
    REQUIRE((result->outcome == FMSOPT_NO_ROUTE) == (route->count == 0u));
    REQUIRE((result->outcome == FMSOPT_SOLVED) == (result->digest == route->digest));
    check_found(load, request, route, goal);
    if (result->unconstrained.digest != route->digest) {
        check_found(load, request, &result->unconstrained, goal);
    }
    check_found(load, request, &result->reference, goal);
    REQUIRE(result->reference.count == 0u || route->cost_kg <= result->reference.cost_kg);
    if (result->outcome == FMSOPT_SOLVED && request->arrive_s > 0.0f) {
        const float late_s = route->waypoints[route->count - 1u].time_s - request->arrive_s;
        REQUIRE(within(late_s, -load->header.arrive_tolerance_s, load->header.arrive_tolerance_s));
    }
}

static void check_route_to(const fmsopt_load *load, const fmsopt_request *request, const solve *run,
                           uint32_t node) {
    const uint32_t capacity = load->bounds.waypoints;
    fmsopt_waypoint *points = malloc(capacity * sizeof *points);
    fmsopt_route route;
    const fmsopt_error error = fmsopt_route_to(run->solver, node, points, capacity, &route);
    const bool ahead = node > request->node && node < load->header.node_count;
    REQUIRE(error == (request->arrive_s > 0.0f ? FMSOPT_ERROR_ARGUMENT
                      : ahead                  ? FMSOPT_OK
                                               : FMSOPT_ERROR_REQUEST));
    if (error == FMSOPT_OK) {
        check_found(load, request, &route, node);
        if (node + 1u == load->header.node_count && route.count != 0u) {
            check_same(&route, &run->result.unconstrained);
        }
    }
    free(points);
}

/* The result's routes are gone on return; its window of arrival is what the caller wants. */
static fmsopt_result check_solve(const fmsopt_load *load, const fmsopt_request *request,
                                 input *calls) {
    const uint32_t slice = 1u + take(calls, 1), node = take(calls, 1);
    solve run = {.workspace = dirty_workspace(load, 0xFF)};
    const fmsopt_error error = fmsopt_begin(load, request, FMSOPT_KERNEL_SCALAR, run.workspace,
                                            load->bounds.workspace_bytes, &run.solver);
    REQUIRE(error == FMSOPT_OK || error == FMSOPT_ERROR_REQUEST);
    if (error == FMSOPT_OK) {
        guard_padding(load, true);
        advance_counting(load, &run);
        guard_padding(load, false);
        totals.outcomes[run.result.outcome]++;
        check_result(load, request, &run.result);
        check_kernels(load, request, slice, &run.result);
        check_route_to(load, request, &run, node % (load->header.node_count + 1u));
        check_route_to(load, request, &run, load->header.node_count - 1u);
    }
    free(run.workspace);
    return run.result;
}

static uint32_t any_level(const fmsopt_load *load, uint32_t drawn) {
    return fmsopt_flight_level(load, drawn % load->header.level_count);
}

/* A replanning that the load can hold, with now and then one field set to any bits at all. */
static void draw_request(const fmsopt_load *load, input *calls, fmsopt_request *request) {
    const fmsopt_header *header = &load->header;
    const uint32_t halves = take(calls, 2), changed = halves & halves >> 8;
    uint32_t drawn[10];
    for (uint32_t i = 0; i < COUNT(drawn); i++) {
        drawn[i] = take(calls, 1);
    }
    if (changed & 1u) {
        request->node = drawn[0] % (header->node_count - 1u);
        request->flight_level = any_level(load, drawn[1]);
    }
    if (changed & 2u) {
        request->mach_hundredths = load->first_mach + drawn[2] % header->mach_count;
    }
    if (changed & 4u) {
        request->steps_made = drawn[3] % step_layers(header);
        request->legs_to_hold = (drawn[3] >> 3) % header->step_gap_legs;
    }
    if (changed & 8u) {
        request->mass_kg -= (request->mass_kg - header->min_mass_kg) * (float)drawn[4] / 256.0f;
        request->time_s = drawn[5] == 255u ? MAX_TIME_S : 8.0f * (float)drawn[5] - 600.0f;
    }
    if (changed & 16u) {
        request->end_flight_level = any_level(load, drawn[6]);
    }
    if (changed & 32u) {
        request->barred_levels = drawn[7] & 1u ? drawn[7] * 0x01010101u >> 1
                                               : ~(1u << (drawn[7] >> 1) % header->level_count);
    }
    if (changed & 64u) {
        request->via_node = drawn[8] % header->node_count;
    }
    if (changed & 128u) {
        request->barred_nodes[drawn[9] >> 5] = drawn[9] % header->node_count;
    }
    const uint32_t field = take(calls, 1), value = take(calls, 4);
    if (field >= 256u - sizeof *request / 4u) {
        memcpy((uint8_t *)request + 4u * (255u - field), &value, 4);
    }
}

/* Walks back from a node at random. The route may break any limit, or leave the graph. */
static void check_fly(const fmsopt_load *load, const fmsopt_request *request, input *calls) {
    uint64_t dice = take(calls, 2);
    const uint32_t capacity = load->bounds.waypoints + 1u;
    fmsopt_waypoint *points = calloc(capacity, sizeof *points);
    uint32_t first = capacity, level = roll(&dice, FMSOPT_MAX_LEVELS);
    for (uint32_t node = roll(&dice, load->header.node_count); first > 0u;) {
        level += roll(&dice, 2) ? 0u : roll(&dice, 7) - 3u;
        points[--first] = (fmsopt_waypoint){
            .node = node,
            .flight_level = (uint16_t)any_level(load, level),
            .mach_hundredths = (uint8_t)(load->first_mach + roll(&dice, load->header.mach_count))};
        if (node == 0u) {
            break;
        }
        const uint32_t entry = node_first_entry(load, node);
        node = read_entry(load, node_end_entry(load, node) - 1u -
                                    roll(&dice, node_end_entry(load, node) - entry) / 2u)
                   .source;
    }
    const uint32_t offset = take(calls, 1), value = take(calls, 1);
    if (offset >= 192u) {
        ((uint8_t *)&points[first + (offset >> 3) % (capacity - first)])[offset & 7u] =
            (uint8_t)value;
    }
    fmsopt_route route;
    const fmsopt_error error = fmsopt_fly(load, request, points + first, capacity - first, &route);
    REQUIRE(error == FMSOPT_OK || error == FMSOPT_ERROR_ROUTE || error == FMSOPT_ERROR_REQUEST);
    if (error == FMSOPT_OK) {
        check_finite(&route);
    }
    free(points);
}

void exercise(const fmsopt_load *load, input *calls) {
    const fmsopt_bounds *bounds = &load->bounds;
    fmsopt_request request;
    fmsopt_result result;
    REQUIRE(fmsopt_default_request(load, &request) == FMSOPT_OK);
    REQUIRE(fmsopt_solve(load, NULL, FMSOPT_KERNEL_SCALAR, &result, bounds->workspace_bytes - 1u,
                         &result) == FMSOPT_ERROR_WORKSPACE);
    REQUIRE(result.workspace_bytes == bounds->workspace_bytes);
    draw_request(load, calls, &request);
    check_fly(load, &request, calls);
    if (bounds->subsegments + bounds->entries * bounds->layers + bounds->workspace_bytes / 8u >
        MAX_WORK) {
        totals.too_long++;
        return;
    }
    result = check_solve(load, &request, calls);
    /* A time drawn blindly is seldom inside the window, where the search for it runs. */
    if (result.outcome == FMSOPT_OUTSIDE_WINDOW) {
        const float part = (float)take(calls, 1) / 255.0f;
        request.arrive_s = result.earliest_s + part * (result.latest_s - result.earliest_s);
        check_solve(load, &request, calls);
    }
}
