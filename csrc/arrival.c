/* Meeting a required time of arrival.
 *
 * Tuning changes the Mach of single legs until a route arrives on time. Tuned as far as it will go,
 * the unconstrained optimum gives the window; tuned to the required time it is a first answer,
 * which passes through the same changes and so cannot fail inside that window. A bisection on the
 * price of time then offers other routes, each tuned in turn, and the cheapest on time wins. */
#include "solver.h"

/* The bisection's reach, as a multiple of the mean fuel flow. */
#define PRICE_REACH 4.0f

static float arrival_s(const path *route) {
    return route->waypoints[route->count - 1u].time_s;
}

static float distance(float a, float b) {
    return a > b ? a - b : b - a;
}

static void copy_path(path *to, const path *from) {
    to->count = from->count;
    for (uint32_t i = 0; i < from->count; i++) {
        to->waypoints[i] = from->waypoints[i];
    }
}

static void shift_mach(fmsopt_waypoint *point, bool up) {
    point->mach_hundredths = (uint8_t)(point->mach_hundredths + (up ? 1 : -1));
}

/* A pass takes the legs at the Mach furthest from the direction wanted, in order, so the changes
 * even the speed out and come in runs. */
static void try_next_change(fmsopt_solver *solver) {
    arrival_state *tune = &solver->arrival;
    const uint32_t passes = solver->load->header.mach_count - 1u;
    for (; tune->pass < passes; tune->pass++, tune->leg = 0) {
        const uint32_t mach =
            solver->load->first_mach + (tune->speeding ? tune->pass : passes - tune->pass);
        for (; tune->leg + 1u < solver->candidate.count; tune->leg++) {
            fmsopt_waypoint *point = &solver->candidate.waypoints[tune->leg];
            if (point->mach_hundredths == mach) {
                shift_mach(point, tune->speeding);
                start_flight(solver, JOB_FLY_TRIAL, &solver->candidate);
                return;
            }
        }
    }
    start_flight(solver, JOB_FLY_TUNED, &solver->candidate);
}

static void start_tuning(fmsopt_solver *solver) {
    arrival_state *tune = &solver->arrival;
    tune->time_s = arrival_s(&solver->candidate);
    tune->speeding = tune->time_s > tune->target_s;
    tune->pass = 0;
    tune->leg = 0;
    try_next_change(solver);
}

static void tune_optimum(fmsopt_solver *solver, arrival_aim aim, float target_s) {
    solver->arrival.aim = aim;
    solver->arrival.target_s = target_s;
    copy_path(&solver->candidate, &solver->optimum);
    start_tuning(solver);
}

static void after_trial(fmsopt_solver *solver) {
    arrival_state *tune = &solver->arrival;
    bool flyable = true;
    for (uint32_t leg = 0; leg + 1u < solver->candidate.count; leg++) {
        flyable = flyable && solver->candidate.waypoints[leg].breaches == 0u;
    }
    const float time_s = arrival_s(&solver->candidate);
    const bool passed = tune->speeding ? time_s <= tune->target_s : time_s >= tune->target_s;
    const bool nearer = distance(time_s, tune->target_s) < distance(tune->time_s, tune->target_s);
    if (flyable && (!passed || nearer)) {
        tune->time_s = time_s;
    } else {
        shift_mach(&solver->candidate.waypoints[tune->leg], !tune->speeding);
    }
    /* After an overshoot that leaves the route late or early, a shorter leg may still do. */
    const float miss_s = distance(tune->time_s, tune->target_s);
    if (flyable && passed && (nearer || miss_s <= solver->load->header.arrive_tolerance_s)) {
        start_flight(solver, JOB_FLY_TUNED, &solver->candidate);
    } else {
        tune->leg++;
        try_next_change(solver);
    }
}

/* The cost as the sweep sees it, so that no candidate wins by more steps or changes of speed. */
static float rank_kg(const fmsopt_header *header, const path *route) {
    const fmsopt_waypoint *points = route->waypoints;
    float cost_kg = points[route->count - 1u].fuel_kg + header->cost_index_kg_s * arrival_s(route);
    for (uint32_t leg = 0; leg + 1u < route->count; leg++) {
        if (points[leg].flight_level != points[leg + 1u].flight_level) {
            cost_kg += header->step_penalty_kg;
        }
        if (leg > 0u && points[leg].mach_hundredths != points[leg - 1u].mach_hundredths) {
            cost_kg += header->mach_penalty_kg;
        }
    }
    return cost_kg;
}

static void keep_if_best(fmsopt_solver *solver) {
    const fmsopt_header *header = &solver->load->header;
    arrival_state *state = &solver->arrival;
    const float off_s = distance(state->time_s, state->target_s);
    const float miss_s = off_s > header->arrive_tolerance_s ? off_s : 0.0f;
    const float cost_kg = rank_kg(header, &solver->candidate);
    if (solver->timed.count == 0u || miss_s < state->best_miss_s ||
        (miss_s <= state->best_miss_s && cost_kg < state->best_rank_kg)) {
        state->best_miss_s = miss_s;
        state->best_rank_kg = cost_kg;
        copy_path(&solver->timed, &solver->candidate);
    }
}

static void finish(fmsopt_solver *solver) {
    fmsopt_sum_up(solver->load, &solver->request, solver->timed.waypoints, solver->timed.count,
                  &solver->result.route);
    solver->result.outcome =
        solver->arrival.best_miss_s > 0.0f ? FMSOPT_ARRIVAL_MISSED : FMSOPT_SOLVED;
    solver->job = JOB_NONE;
}

/* A negative price would pay for a longer path, so time is only ever lost along the optimum's own
 * track. The end level stays the optimum's, which makes the two flights' fuel comparable. */
static void next_price(fmsopt_solver *solver) {
    const arrival_state *state = &solver->arrival;
    const path *optimum = &solver->optimum;
    if (solver->result.sweeps > PRICE_SWEEPS) {
        finish(solver);
        return;
    }
    solver->job = JOB_PRICED_SWEEP;
    fmsopt_start_sweep(solver, 0.5f * (state->low_price_kg_s + state->high_price_kg_s),
                       optimum->waypoints[optimum->count - 1u].flight_level,
                       arrival_s(optimum) < state->target_s ? optimum->waypoints : NULL);
}

static void after_window(fmsopt_solver *solver) {
    const fmsopt_header *header = &solver->load->header;
    fmsopt_result *result = &solver->result;
    const float required_s = solver->request.arrive_s;
    const float free_s = arrival_s(&solver->optimum);
    if (distance(free_s, required_s) <= header->arrive_tolerance_s) {
        solver->job = JOB_NONE;
    } else if (!within(required_s, result->earliest_s, result->latest_s)) {
        result->outcome = FMSOPT_OUTSIDE_WINDOW;
        solver->job = JOB_NONE;
    } else {
        /* A route of fixed costs takes no time; the second keeps the quotient finite. */
        const float reach_kg_s =
            PRICE_REACH * result->route.fuel_kg / (result->route.time_s + 1.0f);
        const bool late = free_s > required_s;
        solver->arrival.low_price_kg_s = late ? header->cost_index_kg_s : -reach_kg_s;
        solver->arrival.high_price_kg_s = header->cost_index_kg_s + (late ? reach_kg_s : 0.0f);
        tune_optimum(solver, AIM_REQUIRED, required_s);
    }
}

static void after_tuning(fmsopt_solver *solver) {
    const arrival_state *state = &solver->arrival;
    if (state->aim == AIM_EARLIEST) {
        solver->result.earliest_s = state->time_s;
        tune_optimum(solver, AIM_LATEST, FLT_MAX);
    } else if (state->aim == AIM_LATEST) {
        solver->result.latest_s = state->time_s;
        after_window(solver);
    } else {
        keep_if_best(solver);
        next_price(solver);
    }
}

static void after_priced_sweep(fmsopt_solver *solver) {
    const uint32_t goal = solver->load->header.node_count - 1u;
    arrival_state *state = &solver->arrival;
    solver->candidate.count =
        fmsopt_trace(solver, goal, solver->best[goal], solver->candidate.waypoints);
    if (solver->candidate.count != 0u) {
        start_flight(solver, JOB_FLY_CANDIDATE, &solver->candidate);
        return;
    }
    /* The price led every state into a limit, such as the fuel's: go back toward the cost index. */
    if (arrival_s(&solver->optimum) > state->target_s) {
        state->high_price_kg_s = solver->sweep.time_price_kg_s;
    } else {
        state->low_price_kg_s = solver->sweep.time_price_kg_s;
    }
    next_price(solver);
}

static void after_candidate(fmsopt_solver *solver) {
    arrival_state *state = &solver->arrival;
    if (arrival_s(&solver->candidate) > state->target_s) {
        state->low_price_kg_s = solver->sweep.time_price_kg_s;
    } else {
        state->high_price_kg_s = solver->sweep.time_price_kg_s;
    }
    start_tuning(solver);
}

void fmsopt_start_arrival(fmsopt_solver *solver) {
    tune_optimum(solver, AIM_EARLIEST, -MAX_TIME_S);
}

void fmsopt_continue_arrival(fmsopt_solver *solver) {
    if (solver->job == JOB_PRICED_SWEEP) {
        after_priced_sweep(solver);
    } else if (solver->job == JOB_FLY_CANDIDATE) {
        after_candidate(solver);
    } else if (solver->job == JOB_FLY_TRIAL) {
        after_trial(solver);
    } else {
        after_tuning(solver);
    }
}
