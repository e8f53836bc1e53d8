"""Cutting a whole flight into its climb, its cruise and its descent."""

import bisect
import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fms_opt import _core
from fms_opt.load.format import shortest
from fms_opt.load.load import Load
from fms_opt.load.trip import CLIMB, DESCENT
from fms_opt.nav.filed import Routing
from fms_opt.nav.geodesy import line_through
from fms_opt.parse.times import format_time, parse_time
from fms_opt.route.idents import unused
from fms_opt.route.model import NO_NODE, Phase, Route, StepEnd, Trip, TripPoint, Waypoint
from fms_opt.units import METRES_PER_NM

_LEAST_NM = 2e-6  # Distances are rounded to half of this.


def with_cruise_air(waypoints: Sequence[Waypoint]) -> list[Waypoint]:
    """Give a leg that holds no cruise the air of the nearest that does, so that legs can merge."""
    cruising = [i for i, point in enumerate(waypoints) if point.leg and point.leg.temperature_k]
    filled = list(waypoints)
    for index, point in enumerate(waypoints):
        if cruising and point.leg and not point.leg.temperature_k:
            near = waypoints[min(max(index, cruising[0]), cruising[-1])].leg
            assert near is not None
            leg = replace(
                near, length_nm=point.leg.length_nm, step_end=None, breaches=point.leg.breaches
            )
            filled[index] = replace(point, leg=leg)
    return filled


def split_trip(
    load: Load, flown: "_core.Route", points: Sequence[Waypoint], routing: Routing | None
) -> tuple[tuple[Waypoint, ...], Routing | None, Trip]:
    """Give the cruise's waypoints, the routing that refers to them, and the trip.

    `points` run from the route's start to the runway, and count from that start.
    """
    first, last, core = points[0], points[-1], flown["waypoints"]
    climb_nm, climb_s, climb_kg = _climb(core)
    descent_nm, descent_s, descent_kg = (
        core[-1]["step_m"] / METRES_PER_NM,
        core[-1]["step_s"],
        core[-1]["step_kg"],
    )
    distances_nm = [point.distance_nm for point in points]
    top_nm = max(last.distance_nm - descent_nm, climb_nm + _LEAST_NM)
    start = min(bisect.bisect_right(distances_nm, climb_nm), len(points) - 1)
    end = min(max(bisect.bisect_left(distances_nm, top_nm), start), len(points) - 1)
    start_s = load.notes.start_s + core[0]["time_s"]

    def top(index: int, distance_nm: float, elapsed_s: float, mass_kg: float) -> Waypoint:
        """The point on the leg into points[index]."""
        before, after = points[index - 1], points[index]
        line = line_through([before, after])
        share = (distance_nm - before.distance_nm) / max(
            after.distance_nm - before.distance_nm, _LEAST_NM
        )
        (lat,), (lon,), _ = line.at(min(share, 1) * line.length_m)
        return replace(
            before,
            ident="OPT",
            lat=round(float(lat), 7),
            lon=round(float(lon), 7),
            flight_level=after.flight_level,
            time=format_time(start_s + elapsed_s),
            elapsed_s=elapsed_s,
            mass_kg=round(mass_kg, 3),
            distance_nm=distance_nm,
            node=NO_NODE,
            via=after.via,
        )

    climbed = (
        replace(top(start, climb_nm, climb_s, first.mass_kg - climb_kg), via=None)
        if climb_s
        else first
    )
    leaving = top(end, top_nm, max(last.elapsed_s - descent_s, climb_s), last.mass_kg + descent_kg)
    cruise = [climbed, *points[start:end], leaving]
    named = {fix.waypoint_index for fix in routing.fixes} if routing else set()
    taken = {fix.ident for fix in routing.fixes} if routing else set()
    idents = unused("OPT", len(cruise), taken)
    for place, index in enumerate(range(start - 1, end + 1)):
        if cruise[place].node == NO_NODE or index not in named:
            cruise[place] = replace(cruise[place], ident=idents[place])
    passed = [replace(p, ident=p.ident if i in named else "") for i, p in enumerate(points)]
    trip = Trip(
        fuel_kg=round(first.mass_kg - last.mass_kg, 6),
        time_s=last.elapsed_s,
        distance_nm=last.distance_nm,
        landing_mass_kg=last.mass_kg,
        cost_kg=shortest(flown["cost_kg"]),
        climb=_phase(load, CLIMB, [*passed[:start], cruise[0]] if climb_s else [], taken),
        descent=_phase(load, DESCENT, [cruise[-1], *passed[end:]], taken),
    )
    if routing:
        places = {index: index - start + 1 for index in range(start - (not climb_s), end)}
        fixes = (
            replace(
                f, waypoint_index=places.get(-1 if f.waypoint_index is None else f.waypoint_index)
            )
            for f in routing.fixes
        )
        routing = replace(routing, fixes=tuple(fixes))
    return _from_top_of_climb(cruise), routing, trip


def around_cruise(trip: Trip, old: Route, new: Route) -> Trip:
    """Keep a trip's climb and descent, and put another cruise between the same two tops."""
    more_kg, more_s = new.fuel_kg - old.fuel_kg, new.time_s - old.time_s
    more_nm = new.distance_nm - old.distance_nm
    descent = tuple(
        replace(
            point,
            time=format_time(parse_time(point.time, point.ident) + more_s),
            elapsed_s=round(point.elapsed_s + more_s, 3),
            mass_kg=round(point.mass_kg - more_kg, 3),
            distance_nm=round(point.distance_nm + more_nm, 6),
        )
        for point in trip.descent.waypoints
    )
    return Trip(
        round(trip.fuel_kg + more_kg, 3),
        descent[-1].elapsed_s,
        descent[-1].distance_nm,
        descent[-1].mass_kg,
        round(trip.cost_kg + new.cost_kg - old.cost_kg, 3),
        trip.climb,
        replace(trip.descent, waypoints=descent),
    )


def _climb(core: "Sequence[_core.Waypoint]") -> tuple[float, float, float]:
    """Find the top of climb, in NM, seconds and kg from the route's start."""
    flown_m = 0.0
    for point, following in itertools.pairwise(core):
        if point["temperature_k"]:
            share = point["flight_level"] == following["flight_level"]  # Or else it holds a step.
            return (
                (flown_m + share * point["step_m"]) / METRES_PER_NM,
                point["time_s"] - core[0]["time_s"] + share * point["step_s"],
                point["fuel_kg"] + share * point["step_kg"],
            )
        flown_m += point["length_m"]
    return 0.0, 0.0, 0.0


def _from_top_of_climb(cruise: Sequence[Waypoint]) -> tuple[Waypoint, ...]:
    zero = cruise[0]

    def counted(point: Waypoint | StepEnd) -> tuple[float, float]:
        return round(point.distance_nm - zero.distance_nm, 6), round(
            max(point.elapsed_s - zero.elapsed_s, 0), 6
        )

    waypoints = []
    for point, following in zip(cruise, [*cruise[1:], None], strict=True):
        leg = point.leg if following else None
        if leg and following:
            step_end = leg.step_end and StepEnd(*counted(leg.step_end), leg.step_end.mass_kg)
            length_nm = round(following.distance_nm - point.distance_nm, 6)
            leg = replace(leg, length_nm=length_nm, step_end=step_end)
        distance_nm, elapsed_s = counted(point)
        waypoints.append(replace(point, distance_nm=distance_nm, elapsed_s=elapsed_s, leg=leg))
    return tuple(waypoints)


def _phase(load: Load, phase: int, points: Sequence[Waypoint], taken: set[str]) -> Phase:
    if not points:
        return Phase(0.0, 0.0, 0.0, ())
    first, last = points[0], points[-1]
    idents = iter(unused("CLB" if phase == CLIMB else "DES", len(points), taken, first=1))
    airport, runway = (
        (load.notes.origin, first) if phase == CLIMB else (load.notes.destination, last)
    )
    return Phase(
        round(first.mass_kg - last.mass_kg, 3),
        round(last.elapsed_s - first.elapsed_s, 3),
        round(last.distance_nm - first.distance_nm, 6),
        tuple(
            TripPoint(
                airport.icao if airport and point is runway else point.ident or next(idents),
                point.lat,
                point.lon,
                altitude_ft,
                point.time,
                round(point.elapsed_s, 3),
                point.mass_kg,
                round(point.distance_nm, 6),
            )
            for point, altitude_ft in zip(points, _altitudes_ft(load, phase, points), strict=True)
        ),
    )


def _altitudes_ft(load: Load, phase: int, points: Sequence[Waypoint]) -> list[int]:
    """Place each point by its time from the phase's top, to the nearest 100 ft between the ends."""
    assert load.trip is not None
    request = load.request or load.core.default_request()
    if phase == CLIMB:
        low, top, low_ft = points[0], points[-1], request["climbing_ft"] or load.trip.start_ft
    else:
        low, top, low_ft = points[-1], points[0], request["end_elevation_ft"]
    feet, times_s, _ = load.trip.profile(phase, low.mass_kg, low_ft)
    top_s = np.interp(100 * top.flight_level, feet, times_s)
    between_ft = np.interp(
        [top_s - abs(p.elapsed_s - top.elapsed_s) for p in points], times_s, feet
    )
    return [
        round(
            low_ft if p is low else 100 * p.flight_level if p is top else max(round(ft, -2), low_ft)
        )
        for p, ft in zip(points, between_ft.tolist(), strict=True)
    ]
