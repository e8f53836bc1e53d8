"""The float64 reference: it flies a route, and runs the paper's sweep, in plain Python.

It shares no code with fms_opt, and makes none of the core's simplifications: it reads the weather
at the true time and height, in steps too, and asks the aircraft model at every sub-segment.
"""

import itertools
import math
from datetime import datetime
from typing import NamedTuple

from pyproj import Geod

from tests.reference.aircraft import G, airspeed

WGS84 = Geod(ellps="WGS84")
NM = 1852.0


class State(NamedTuple):
    time_s: float  # Since 1970.
    mass_kg: float
    level: float


def _rates(weather, aircraft, state, place, mach, target_level):
    """Ground speed, levels a second and fuel flow."""
    lon, lat, back_deg = place
    east, north, kelvin = weather(state.time_s, state.level, lat, lon)
    sin, cos = -math.sin(math.radians(back_deg)), -math.cos(math.radians(back_deg))
    ahead = math.sqrt(airspeed(mach, kelvin) ** 2 - (east * cos - north * sin) ** 2)
    flying = (mach, state.level, kelvin, state.mass_kg)
    vertical = (
        (0.0, aircraft.cruise_kg_s(*flying))
        if state.level == target_level
        else aircraft.step(target_level > state.level, *flying)
    )
    return ahead + east * sin + north * cos, *vertical


def fly_leg(weather, aircraft, state, start, end, mach, level, part_m=25 * NM):
    """The state at the leg's end, by the midpoint rule; None if its step does not end in time."""
    track_deg, _, length_m = WGS84.inv(start[1], start[0], end[1], end[0])
    flown_m, rates = 0.0, None
    while length_m - flown_m > 1e-6:
        stepping = state.level != level
        if rates is None or stepping:
            here = WGS84.fwd(start[1], start[0], track_deg, flown_m)
            rates = _rates(weather, aircraft, state, here, mach, level)
        distance_m = min(part_m, length_m - flown_m)
        rise = 0.0
        if stepping:
            if rates[1] * (level - state.level) <= 0:
                return None
            rise = max(-5.0, min(5.0, level - state.level))  # 500 ft at a time.
            distance_m = rise / rates[1] * rates[0]
        half_s = distance_m / rates[0] / 2
        middle = State(
            state.time_s + half_s, state.mass_kg - rates[2] * half_s, state.level + rise / 2
        )
        place = WGS84.fwd(start[1], start[0], track_deg, flown_m + distance_m / 2)
        rates = _rates(weather, aircraft, middle, place, mach, level)
        time_s = rise / rates[1] if stepping else distance_m / rates[0]
        flown_m += time_s * rates[0]
        state = State(state.time_s + time_s, state.mass_kg - rates[2] * time_s, state.level + rise)
        if stepping and (time_s <= 0 or flown_m > length_m):
            return None
    return state


def refly(route, weather, aircraft, part_m=25 * NM):
    """The state at each waypoint of a Route, of which only the start and the path are used."""
    first = route.waypoints[0]
    states = [
        State(datetime.fromisoformat(first.time).timestamp(), first.mass_kg, first.flight_level)
    ]
    mach = first.mach
    for a, b in itertools.pairwise(route.waypoints):
        state = states[-1]
        if a.mach > mach:
            kelvin = weather(state.time_s, state.level, a.lat, a.lon)[2]
            joules = (
                state.mass_kg * (airspeed(a.mach, kelvin) ** 2 - airspeed(mach, kelvin) ** 2) / 2
            )
            price = aircraft.fuel_kg_per_j(mach, state.level, kelvin, state.mass_kg)
            state = state._replace(mass_kg=state.mass_kg - joules * price)
        mach = a.mach
        ends = (a.lat, a.lon), (b.lat, b.lon)
        states.append(fly_leg(weather, aircraft, state, *ends, mach, b.flight_level, part_m))
        assert states[-1] is not None, f"the step at {a.ident} does not end within its leg"
    return states


def sweep(weather, aircraft, points, links, levels, start, mach, cost_index_kg_h, step_penalty_kg):
    """Figure 8 over links (source, target), sorted by target, between (lat, lon) points.

    Returns the end state and the path of (node, level) to the last point.
    """
    best = {(0, start.level): (0.0, start, ((0, start.level),))}
    for (source, target), level, before in itertools.product(links, levels, levels):
        if abs(level - before) > 20 or (source, before) not in best:
            continue
        cost_kg, state, path = best[source, before]
        kelvin = weather(state.time_s, level, *points[source])[2]
        if not aircraft.in_envelope(mach, level, kelvin, state.mass_kg):
            continue
        end = fly_leg(weather, aircraft, state, points[source], points[target], mach, level)
        if end is None:
            continue
        cost_kg += (
            state.mass_kg - end.mass_kg + cost_index_kg_h * (end.time_s - state.time_s) / 3600
        )
        cost_kg += step_penalty_kg * (level != before)
        if cost_kg < best.get((target, level), (math.inf,))[0]:
            best[target, level] = (cost_kg, end, (*path, (target, level)))

    def rank(arrival):
        cost_kg, end, _ = arrival
        kelvin = weather(end.time_s, end.level, *points[-1])[2]
        price = aircraft.fuel_kg_per_j(mach, end.level, kelvin, end.mass_kg)
        return cost_kg - end.mass_kg * G * 30.48 * (end.level - start.level) * price

    return min((best[key] for key in best if key[0] == len(points) - 1), key=rank)[1:]
