/* fms-opt: the cheapest cruise through a prepared load.
 *
 * Freestanding C11: no heap, recursion, mutable globals, I/O, clock or libm. Every call is
 * reentrant, and any number of solves may share one load. Results are the same bits on every
 * processor. A build or a rounding mode that would change them fails to compile, or is refused with
 * FMSOPT_ERROR_ARITHMETIC. These flags are not needed, but undo any that came before them:
 *
 *     -fno-fast-math -std=c11 -ffp-contract=off -fno-math-errno -fno-tree-vectorize */
#ifndef FMS_OPT_H
#define FMS_OPT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Marks the types that the core keeps in a workspace. They may lie in an object of any declared
 * type, such as an array of bytes, as a character may. */
#ifdef __GNUC__
#define FMSOPT_MAY_ALIAS __attribute__((__may_alias__))
#else
#define FMSOPT_MAY_ALIAS
#endif

#define FMSOPT_VERSION "0.2.0"
#define FMSOPT_FORMAT_VERSION 2u

/* Limits on a load. */
#define FMSOPT_MAX_FILE_BYTES 0x40000000u
#define FMSOPT_MAX_NOTES_BYTES 0x1000000u
#define FMSOPT_MAX_WORKSPACE_BYTES 0x40000000u
#define FMSOPT_MAX_LEVELS 32u
#define FMSOPT_MAX_MACHS 32u
#define FMSOPT_MAX_TIMES 256u
#define FMSOPT_MAX_POINTS 0x400000u
#define FMSOPT_MAX_DEVIATIONS 64u
#define FMSOPT_MAX_MASSES 256u
#define FMSOPT_MAX_NODES 65535u
#define FMSOPT_MAX_ENTRIES 0x100000u
#define FMSOPT_MAX_NODE_ENTRIES 1024u
#define FMSOPT_MAX_SUBSEGMENTS 0x800000u
#define FMSOPT_MAX_LEG_SUBSEGMENTS 12u
#define FMSOPT_MAX_MARKS 0x400000u
#define FMSOPT_MAX_LEG_MARKS 256u
#define FMSOPT_MAX_LEGS 1024u
#define FMSOPT_MAX_STEPS 30u
#define FMSOPT_MAX_STEP_GAP_LEGS 32u
#define FMSOPT_MAX_LAYERS 1024u
#define FMSOPT_MAX_BANDS 65u /* Of 1000 ft, in a whole flight's climb and descent. */

/* Limits on a refined load: one whose links the core builds itself. */
#define FMSOPT_MAX_SURFACES 64u
#define FMSOPT_MAX_AXIS_POINTS 32768u
#define FMSOPT_MAX_ROW_RUNS 8u
#define FMSOPT_MAX_REACH_LANES 64u
#define FMSOPT_MAX_CORRIDOR_LANES 1000u
#define FMSOPT_MAX_CORRIDOR_M 9000000u
#define FMSOPT_FINE_LANES 4u /* The finest lattice has this many lanes to one of the load's. */

/* Limits on the closed areas of a refined load, and again on those of a request. */
#define FMSOPT_MAX_AREAS 16u
#define FMSOPT_MAX_AREA_VERTICES 256u
#define FMSOPT_MAX_VERTICES 1024u

#define FMSOPT_FLIGHT_HEADER_BYTES 136u
#define FMSOPT_WORKSPACE_ALIGNMENT 8u
#define FMSOPT_MAX_BARRED_NODES 8u
#define FMSOPT_UNLIMITED 0xFFFFFFFFu

/* Why a call was refused. */
typedef enum {
    FMSOPT_OK = 0,
    FMSOPT_ERROR_ARGUMENT = 1,  /* A null pointer, misaligned memory, or a call out of turn. */
    FMSOPT_ERROR_SIZE = 2,      /* A file is not as long as it says. */
    FMSOPT_ERROR_MAGIC = 3,     /* Not the kind of file expected in this place. */
    FMSOPT_ERROR_VERSION = 4,   /* A format newer than this core. */
    FMSOPT_ERROR_CRC = 5,       /* A file is damaged. */
    FMSOPT_ERROR_MIXED = 6,     /* A file belongs to another load than flight.bin. */
    FMSOPT_ERROR_CONTENT = 7,   /* A value breaks the format's rules or limits. */
    FMSOPT_ERROR_WORKSPACE = 8, /* Fewer bytes than bounds.workspace_bytes. */
    FMSOPT_ERROR_KERNEL = 9,    /* The kernel is not in this build. */
    FMSOPT_ERROR_REQUEST = 10,  /* A node, level, Mach, mass or time that the load does not hold. */
    FMSOPT_ERROR_ROUTE = 11,    /* A given route does not follow the load's graph. */
    FMSOPT_ERROR_ARITHMETIC =
        12, /* The build's flags or the rounding mode would change the bits. */
    FMSOPT_ERROR_NOT_REFINED = 13,   /* Only a refined load can do this. */
    FMSOPT_ERROR_START_OUTSIDE = 14, /* The start lies outside the weather. */
    FMSOPT_ERROR_END_OUTSIDE = 15,   /* The end point lies outside the weather. */
    FMSOPT_ERROR_DISTANCE = 16, /* The end point is under 1 km away, or too far for the load. */
    FMSOPT_ERROR_TOO_MANY_AREAS = 17, /* More areas or vertices than the limits above. */
    FMSOPT_ERROR_AREA = 18,           /* An area breaks the rules at fmsopt_area. */
    FMSOPT_ERROR_WEATHER_LEVELS = 19, /* New weather does not cover the load's levels, */
    FMSOPT_ERROR_WEATHER_PLACE = 20,  /* or the rest of the flight, */
    FMSOPT_ERROR_WEATHER_TIME = 21    /* or its time. */
} fmsopt_error;

/* How a solve ended. */
typedef enum {
    FMSOPT_SOLVED = 0,
    FMSOPT_RUNNING = 1,        /* Call fmsopt_advance again. */
    FMSOPT_NO_ROUTE = 2,       /* No flyable route reaches the top of descent. */
    FMSOPT_WEATHER_ENDS = 3,   /* The route was found, but outlasts the forecast. */
    FMSOPT_OUTSIDE_WINDOW = 4, /* The required time is over the tolerance outside the window. */
    FMSOPT_ARRIVAL_MISSED = 5  /* The route is the nearest found, but not within the tolerance. */
} fmsopt_outcome;

/* All kernels give the same bits. The caller must know that the processor can run its choice:
 * port/cpu.h finds out. */
typedef enum {
    FMSOPT_KERNEL_SCALAR = 0,
    FMSOPT_KERNEL_SSE2 = 1,
    FMSOPT_KERNEL_NEON = 2,
    FMSOPT_KERNEL_AVX2 = 3
} fmsopt_kernel;

/* Why a leg cannot be flown: bits of `breaches`. A solve returns no such leg; fmsopt_fly may. */
#define FMSOPT_BREACH_MASS 1u     /* Too heavy for the level, Mach and temperature. */
#define FMSOPT_BREACH_STEP 2u     /* The step does not end within the leg. */
#define FMSOPT_BREACH_FUEL 4u     /* The mass falls below the lowest allowed. */
#define FMSOPT_BREACH_CLOSED 8u   /* The leg is closed at this level, or at this time. */
#define FMSOPT_BREACH_MACH 16u    /* Mach changes by more than 0.01. */
#define FMSOPT_BREACH_DESCENT 32u /* On the last leg: the descent meets the climb or a step. */

typedef enum { FMSOPT_WEATHER = 0, FMSOPT_AIRCRAFT = 1, FMSOPT_FLIGHT = 2 } fmsopt_file_kind;

/* A file of a load, read in place at any alignment. It must outlive every use of the load. */
typedef struct {
    const void *data;
    size_t bytes;
} fmsopt_file;

/* What a solve can cost at worst. The same on every processor. */
typedef struct {
    uint64_t subsegments;     /* Sub-segments flown, at all levels, over all sweeps. */
    uint64_t entries;         /* What fmsopt_advance counts. */
    uint32_t workspace_bytes; /* RAM that the caller must pass. */
    uint32_t load_bytes;      /* Flash for the three files. */
    uint32_t waypoints;       /* Length of a route. */
    uint32_t layers;          /* States kept for each node and level. */
    uint32_t sweeps;
    uint32_t open_units;   /* Units of work for fmsopt_advance_open. */
    uint64_t units;        /* Units of work for fmsopt_advance_units, */
    uint64_t vertex_units; /* and how many more for each vertex of the request's areas. */
} fmsopt_bounds;

/* The header of flight.bin, as docs/load-format.md describes it. */
typedef struct {
    uint32_t weather_crc, aircraft_crc, weather_bytes, aircraft_bytes;
    uint32_t level_count, mach_count, node_count, entry_count, subsegment_count;
    uint32_t flown_subsegments, mark_count, notes_bytes, window, max_legs, reference_goal;
    uint32_t start_flight_level, end_flight_level, climb_reach, descent_reach;
    uint32_t max_steps, step_gap_legs, hold_weather;
    float start_mass_kg, min_mass_kg, cost_index_kg_s, step_penalty_kg, mach_penalty_kg;
    float arrive_s, arrive_tolerance_s;
    /* These are 0 unless the load is refined. It then has no entries, sub-segments or marks. */
    uint32_t leg_count, reach_lanes, corridor_lanes, area_count, vertex_count;
    uint32_t band_count; /* 0 unless the load is a whole flight, from runway to runway. */
} fmsopt_header;

/* A place on WGS-84, in units of 1e-7 degree. */
typedef struct FMSOPT_MAY_ALIAS {
    int32_t lat_e7, lon_e7;
} fmsopt_position;

/* Closed airspace. Its vertices form one ring or more, each of which ends by repeating its first
 * vertex, after at least three; a ring inside another is a hole. Edges are straight in
 * longitude and latitude, go the short way round, and span at most 179 degrees of longitude. To
 * close a pole, lead the ring along latitude 90. */
typedef struct FMSOPT_MAY_ALIAS {
    const fmsopt_position *vertices;
    uint32_t vertex_count;
    int32_t floor_ft, ceiling_ft; /* Pressure altitudes, both closed. 0 for no limit. */
    float from_s, until_s;        /* Since the load's start. 0 for no limit. */
} fmsopt_area;

/* Private: a connection list, in a file or in the workspace. */
typedef struct FMSOPT_MAY_ALIAS {
    const uint8_t *nodes, *entries, *subsegments, *marks;
    uint32_t node_count, entry_count, window;
} fmsopt_list;

/* Private: the grid of a refined load's weather. */
typedef struct {
    const uint8_t *pressures, *lats, *lons, *first_runs, *runs;
    uint32_t row_count, column_count, run_count;
    float rows_per_deg, columns_per_deg;
    float level_surfaces[FMSOPT_MAX_LEVELS + 8u]; /* Where each level lies among the surfaces. */
} fmsopt_grid;

struct FMSOPT_MAY_ALIAS fmsopt_request;
typedef struct fmsopt_request fmsopt_request;

/* Private: how far the check of a load has come. */
typedef struct {
    const fmsopt_request *request;
    uint32_t section, item, node, sum;
    bool weather_only;
    fmsopt_error error;
} fmsopt_check;

/* A checked load. fmsopt_open fills it; the caller may read the first four fields. */
typedef struct {
    fmsopt_header header;
    fmsopt_bounds bounds;
    fmsopt_file_kind fault_file; /* After an error: the file at fault, */
    uint32_t fault_offset;       /* and for FMSOPT_ERROR_CONTENT the byte offset of the record. */

    bool checked;
    uint32_t time_count, point_count, surface_count, first_mach, deviation_count, mass_count;
    float time_shift_s;
    float first_deviation_k, cells_per_k, first_mass_kg, cells_per_kg, top_mass_kg, fuel_kg_per_j;
    const uint8_t *times, *samples;
    const uint8_t *flight_levels, *isa_temperatures, *max_masses, *cruise, *steps;
    const uint8_t *top_machs; /* Of each level of a whole flight; otherwise null. */
    uint32_t slowest_mach;
    fmsopt_file files[3];
    fmsopt_list list;
    fmsopt_grid grid;
    fmsopt_check check;
} fmsopt_load;

/* Where a solve starts and what it must respect. Start from fmsopt_default_request. Nodes count
 * from 0, the top of climb; times count from the load's start. */
struct FMSOPT_MAY_ALIAS fmsopt_request {
    uint32_t node;
    uint32_t flight_level;
    uint32_t mach_hundredths; /* Flown on reaching the node; 0 leaves the first leg free. */
    uint32_t steps_made;      /* Counts against the load's limit on steps. */
    uint32_t legs_to_hold;    /* Legs to fly before the next step; under the load's step gap. */
    float mass_kg;
    float time_s;
    float arrive_s;            /* 0 for none; others only if the load has a required time. */
    uint32_t end_flight_level; /* 0 for the best. */
    uint32_t barred_levels;    /* Bit i bars the load's i-th level, lowest first. To impose a level,
                                  bar the others: the route then steps toward it as fast as it can. */
    uint32_t via_node;         /* 0 for none. */
    uint32_t barred_nodes[FMSOPT_MAX_BARRED_NODES]; /* 0 for none. */

    /* The rest is for refined loads. fmsopt_start_at and fmsopt_divert set the first four. */
    bool moved;     /* Node 0 lies at `start`. */
    bool diverted;  /* The nodes are those of a new lattice, from `start` to `end`. */
    bool takes_off; /* See below. */
    fmsopt_position start, end;
    uint32_t area_count;
    /* For a whole flight of any graph. It starts on the runway if `takes_off` is set and `node` is
     * 0, or else in the climb if `climbing_ft` is not 0. `flight_level` is then the level to climb
     * to, or 0 for the best. */
    uint16_t climbing_ft;
    int16_t end_elevation_ft; /* fmsopt_divert to another point sets it to 0. */
    const fmsopt_area *areas; /* Closed besides the load's own. They must outlive the solve. */
};

/* A point of a route, and the leg that starts there. A leg whose ends differ starts with the step.
 *
 * In a whole flight, fuel and time are true everywhere, and `flight_level` is that of the cruise.
 * A leg that holds no cruise has a temperature of 0. The step_ figures of a leg in the climb are
 * the part of the climb on it. Those of a point in the descent are the rest of the descent, and
 * those of the last point are all of it. */
typedef struct FMSOPT_MAY_ALIAS {
    uint32_t node;
    uint16_t flight_level;
    uint8_t mach_hundredths;
    uint8_t breaches;
    float fuel_kg; /* Burned since the route's first point. */
    float time_s;  /* Since the load's start. */
    float length_m;
    float wind_east_m_s, wind_north_m_s, temperature_k; /* The leg's means, at its new level. */
    float step_m, step_s, step_kg;                      /* From this point to the step's end. */
    uint32_t entry;                                     /* The leg, in the connection list. */
} fmsopt_waypoint;

typedef struct FMSOPT_MAY_ALIAS {
    const fmsopt_waypoint *waypoints;
    uint32_t count;         /* 0 if there is no route. */
    uint32_t breaches;      /* Of all its legs. */
    float fuel_kg, time_s;  /* From the first point to the last. */
    float cost_kg;          /* Fuel + cost index x time: the paper's equation 18. */
    float height_credit_kg; /* The fuel value of the height gained; not part of cost_kg. */
    uint64_t digest;        /* FNV-1a of the route's bits. */
} fmsopt_route;

/* The routes point into the workspace, and last until it is used again. */
typedef struct FMSOPT_MAY_ALIAS {
    fmsopt_outcome outcome;
    uint32_t workspace_bytes; /* Needed; also set when the workspace is refused. */
    uint64_t digest;          /* The route's when solved; otherwise it covers the outcome too. */
    uint64_t edges;           /* Level-to-level edges costed. */
    uint32_t sweeps;
    uint32_t furthest_node;     /* The last node that the first sweep reached. */
    fmsopt_route route;         /* The answer. */
    fmsopt_route unconstrained; /* The first sweep's own choice, before any required time. */
    fmsopt_route reference;     /* The reference track at its best levels, to the same end level. */
    bool reference_chosen;      /* The reference cost less than the sweep's choice. */
    float earliest_s, latest_s; /* With a required time: the window of arrival. */
} fmsopt_result;

/* A solve in progress. It lives in the workspace. */
struct FMSOPT_MAY_ALIAS fmsopt_solver;
typedef struct fmsopt_solver fmsopt_solver;

/* The bounds of a load from the first FMSOPT_FLIGHT_HEADER_BYTES of flight.bin. No CRC is checked.
 */
fmsopt_error fmsopt_read_bounds(const fmsopt_file *flight, fmsopt_bounds *bounds);

/* Checks every byte of a load, once. The other calls trust it, so the files must not change. */
fmsopt_error fmsopt_open(fmsopt_load *load, const fmsopt_file *weather, const fmsopt_file *aircraft,
                         const fmsopt_file *flight);

/* Makes `updated` a copy of a refined load with other weather, which must cover the load's levels
 * and the flight that the request describes. `load` is another object, and stays valid. */
fmsopt_error fmsopt_open_weather(fmsopt_load *updated, const fmsopt_load *load,
                                 const fmsopt_file *weather, const fmsopt_request *request);

/* The same two checks in slices: begin one, then advance it until *done, or an error. The request
 * must last, unchanged, until then. */
fmsopt_error fmsopt_begin_open(fmsopt_load *load, const fmsopt_file *weather,
                               const fmsopt_file *aircraft, const fmsopt_file *flight);
fmsopt_error fmsopt_begin_open_weather(fmsopt_load *updated, const fmsopt_load *load,
                                       const fmsopt_file *weather, const fmsopt_request *request);
fmsopt_error fmsopt_advance_open(fmsopt_load *load, uint32_t max_units, bool *done);

/* The flight as prepared. Wherever a request is taken, a null pointer means this one. */
fmsopt_error fmsopt_default_request(const fmsopt_load *load, fmsopt_request *request);

/* The next three change a request in place, and leave it alone if they refuse.
 *
 * Turns the request that gave `route` into the one for "from waypoint `index` on": the node, level,
 * Mach, mass, time and steps are those on reaching it, and every limit still ahead is kept. A point
 * in a whole flight's descent is refused. */
fmsopt_error fmsopt_continue_from(const fmsopt_load *load, fmsopt_request *request,
                                  const fmsopt_route *route, uint32_t index);

/* Starts at any position. Where the lattice cannot be joined from there, this is a diversion to the
 * present end point. */
fmsopt_error fmsopt_start_at(const fmsopt_load *load, fmsopt_request *request,
                             fmsopt_position start);

/* Ends at another point. A new lattice is laid from the request's start, and its nodes have new
 * numbers: so a request with a via node or barred nodes is refused. Set those afterward. */
fmsopt_error fmsopt_divert(const fmsopt_load *load, fmsopt_request *request, fmsopt_position end);

/* Solves in one call: fmsopt_begin, then fmsopt_advance until it is done. */
fmsopt_error fmsopt_solve(const fmsopt_load *load, const fmsopt_request *request,
                          fmsopt_kernel kernel, void *workspace, size_t workspace_bytes,
                          fmsopt_result *result);

/* Starts a solve in slices. The workspace needs no initial content; the request is copied. A
 * refused call changes neither the workspace nor *solver, so a running solve stays usable. */
fmsopt_error fmsopt_begin(const fmsopt_load *load, const fmsopt_request *request,
                          fmsopt_kernel kernel, void *workspace, size_t workspace_bytes,
                          fmsopt_solver **solver);

/* Does at most `max_entries` (1 or more) entries of the connection list; a link that the core
 * builds, or a leg flown for the report, counts as one. Only result->outcome is set while it is
 * FMSOPT_RUNNING. The result does not depend on how the work was sliced. */
fmsopt_error fmsopt_advance(fmsopt_solver *solver, uint32_t max_entries, fmsopt_result *result);

/* As fmsopt_advance, but does at most `max_units` (1 or more) units of work. An entry's cost varies
 * widely with the load, and a unit's hardly does, so this is the call for a scheduler. */
fmsopt_error fmsopt_advance_units(fmsopt_solver *solver, uint32_t max_units, fmsopt_result *result);

/* After a solve without a required time: the best route to any later node, which the search finds
 * on its way. `capacity` must be at least bounds.waypoints. On a refined load this searches
 * again in the solver's workspace; the solve's result stays valid. */
fmsopt_error fmsopt_route_to(const fmsopt_solver *solver, uint32_t node, fmsopt_waypoint *waypoints,
                             uint32_t capacity, fmsopt_route *route);

/* Flies a given route with the solver's cost function. The caller sets each waypoint's node,
 * flight level and Mach, and the core sets the rest. Of the request, only the mass, time, Mach,
 * positions and areas are used. A leg that breaks a limit is flown all the same, and says so in
 * `breaches`. */
fmsopt_error fmsopt_fly(const fmsopt_load *load, const fmsopt_request *request,
                        fmsopt_waypoint *waypoints, uint32_t count, fmsopt_route *route);

/* A node's place on WGS-84, in units of 1e-7 degree. */
fmsopt_error fmsopt_node_position(const fmsopt_load *load, uint32_t node, int32_t *lat_e7,
                                  int32_t *lon_e7);

/* The same for a node of a request's route, which differs after fmsopt_start_at or fmsopt_divert.
 */
fmsopt_error fmsopt_position_of(const fmsopt_load *load, const fmsopt_request *request,
                                uint32_t node, fmsopt_position *position);

/* The node of a request's lattice that is nearest to a position. For refined loads. */
fmsopt_error fmsopt_nearest_node(const fmsopt_load *load, const fmsopt_request *request,
                                 fmsopt_position position, uint32_t *node);

/* A node's stage, which rises by one along each link of a refined load. */
fmsopt_error fmsopt_stage_of(const fmsopt_load *load, const fmsopt_request *request, uint32_t node,
                             uint32_t *stage);

/* The load's i-th flight level, lowest first; 0 past the last. */
uint32_t fmsopt_flight_level(const fmsopt_load *load, uint32_t index);

const char *fmsopt_error_text(fmsopt_error error);
const char *fmsopt_outcome_text(fmsopt_outcome outcome);

#ifdef __cplusplus
}
#endif

#endif
