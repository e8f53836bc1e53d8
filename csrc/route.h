/* Flying a route leg by leg, and summing it up. */
#ifndef FMSOPT_ROUTE_H
#define FMSOPT_ROUTE_H

#include "format.h"

/* Flies from waypoints[leg], whose entry is set, and sets the next waypoint's fuel and time. */
void fmsopt_fly_leg(const fmsopt_load *load, const fmsopt_request *request,
                    fmsopt_waypoint *waypoints, uint32_t leg);

/* The totals and digest of waypoints whose legs have all been flown. A count of 0 is no route. */
void fmsopt_sum_up(const fmsopt_load *load, const fmsopt_request *request,
                   fmsopt_waypoint *waypoints, uint32_t count, fmsopt_route *route);

uint64_t fmsopt_digest_word(uint64_t digest, uint32_t word);

/* Copies a request, or makes the default one, and checks it against the load. */
fmsopt_error fmsopt_take_request(const fmsopt_load *load, const fmsopt_request *given,
                                 fmsopt_request *request);

#endif
