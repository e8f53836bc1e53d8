"""A route as text."""

import itertools

from fms_opt.api.results import (
    Airport,
    Leg,
    Phase,
    Route,
    Trip,
    TripPoint,
    Waypoint,
    reported_wind,
    totals,
)
from fms_opt.cli.common import print_facts, print_table
from fms_opt.parse.times import format_duration
from fms_opt.units import ZERO_CELSIUS_K


def print_route(route: Route) -> None:
    whole, trip = totals(route), route.trip
    points: list[Waypoint | TripPoint] = [*route.waypoints]
    if trip:
        points = [*trip.climb.waypoints, *points, *trip.descent.waypoints]
    first, last = points[0], points[-1]
    ends = f"{_end(route.origin, first)} to {_end(route.destination, last)}"
    landing = f", landing at {trip.landing_mass_kg:,.0f} kg" if trip else ""
    print_facts(
        [
            ("Trip" if trip else "Cruise", ends),
            ("Fuel", f"{whole.fuel_kg:,.0f} kg{landing}"),
            ("Time", f"{format_duration(whole.time_s)} ({first.time} to {last.time})"),
            ("Cost", f"{whole.cost_kg:,.0f} kg at cost index {route.cost_index_kg_h:g} kg/h"),
            ("Distance", f"{(trip or route).distance_nm:,.0f} NM {_path(route)}"),
            *_phases(route),
            *_height(route),
            *_saving(route),
            *_free_optimum(route),
            *_arrival(route),
        ]
    )
    print()
    _print_waypoints(route.waypoints, route.trip)
    print()
    print_steps(route.waypoints)
    print()
    _print_shortcuts(route)
    print_facts(
        [
            ("Aircraft", f"{route.aircraft}: {route.aircraft_origin}"),
            ("Weather", route.weather_origin),
            *_navigation(route),
            *([("Areas", ", ".join(_area_names(route)))] if route.areas else []),
            ("Digest", route.digest),
            *(("Notice", notice) for notice in route.notices),
        ]
    )


def _phases(route: Route) -> list[tuple[str, str]]:
    if route.trip is None:
        return []
    first, last = route.waypoints[0], route.waypoints[-1]
    phases: list[tuple[str, Phase | Route, str]] = [
        ("Climb", route.trip.climb, f" to FL{first.flight_level} at {first.ident}"),
        ("Cruise", route, ""),
        ("Descent", route.trip.descent, f" from FL{last.flight_level} at {last.ident}"),
    ]
    return [
        (name, f"{p.fuel_kg:,.0f} kg, {format_duration(p.time_s)}, {p.distance_nm:,.0f} NM{where}")
        for name, p, where in phases
        if p.waypoints
    ]


def _path(route: Route) -> str:
    named = {"filed": "along the filed plan", "airways": "on the airways"}
    return named.get(route.graph, f"on the {route.graph} graph")


def _navigation(route: Route) -> list[tuple[str, str]]:
    facts = [("Navdata", route.navdata.title)] if route.navdata else []
    if route.routing is None:
        return facts
    if filed := route.routing.filed:
        cycle = f", of cycle {filed.cycle}" if filed.cycle else ""
        facts.append(
            ("Plan", ("a route string" if filed.source == "--route" else filed.source) + cycle)
        )
    words: list[str] = []
    for via, run in itertools.groupby(route.routing.fixes, lambda fix: fix.via):
        idents = [fix.ident for fix in run]
        words += idents if via == "DCT" else [via, idents[-1]]
    return [("Route", " ".join(words) or "DCT"), *facts]


def _free_optimum(route: Route) -> list[tuple[str, str]]:
    free = route.routing and route.routing.free_optimum
    if not free:
        return []
    percent = 100 * free.saving_kg / totals(route).cost_kg if totals(route).cost_kg else 0
    saving = f"{free.saving_kg:,.0f} kg of cost ({percent:.2f} %)"
    text = (
        f"the free optimum would save {saving if free.saving_kg > 0.5 else 'nothing'}: "
        f"it burns {free.fuel_kg:,.0f} kg in {format_duration(free.time_s)}"
    )
    return [("Free", text)]


def _print_shortcuts(route: Route) -> None:
    rows = [
        (
            shortcut.from_ident,
            shortcut.to_ident,
            f"{shortcut.saving_nm:,.1f}",
            "needed" if shortcut.saving_kg is None else f"{shortcut.saving_kg:z,.0f}",
            " ".join(shortcut.skipped),
        )
        for shortcut in (route.routing.shortcuts if route.routing else ())
    ]
    if rows:
        print_table(("Shortcut from", "To", "Saves NM", "Saves kg", "Skips"), rows, left=[0, 1, 4])
        print()


def _area_names(route: Route) -> list[str]:
    names = [area.name for area in route.areas]
    return names if len(names) <= 6 else [*names[:5], f"and {len(names) - 5:,} more"]


def _end(airport: Airport | None, point: Waypoint | TripPoint) -> str:
    if airport is None:
        return f"{point.lat:.3f},{point.lon:.3f}"
    return f"{'/'.join(filter(None, (airport.iata, airport.icao)))} ({airport.name})"


def _height(route: Route) -> list[tuple[str, str]]:
    gain_ft = 100 * (route.waypoints[-1].flight_level - route.waypoints[0].flight_level)
    text = (
        f"ends {abs(gain_ft):,} ft {'higher' if gain_ft > 0 else 'lower'}: "
        f"a credit of {route.height_credit_kg:,.0f} kg, not in the cost"
    )
    return [("Height", text)] if gain_ft and not route.trip else []


def _saving(route: Route) -> list[tuple[str, str]]:
    reference = route.reference
    if reference is None:
        return []
    against = f"the {reference.name} at its own best levels"
    if reference.chosen:
        return [("Saving", f"none: {against} costs less than the sweep's route, and is shown")]
    ours, theirs = totals(route), totals(reference)
    cost_kg = theirs.cost_kg - ours.cost_kg
    percent = 100 * cost_kg / theirs.cost_kg if theirs.cost_kg else 0
    details = (
        f"fuel {theirs.fuel_kg - ours.fuel_kg:z,.0f} kg, "
        f"time {format_duration(theirs.time_s - ours.time_s)}"
    )
    return [
        ("Saving", f"{cost_kg:z,.0f} kg of cost ({percent:z.2f} %; {details}) against {against}")
    ]


def _arrival(route: Route) -> list[tuple[str, str]]:
    arrival = route.arrival
    if arrival is None:
        return []
    off = f"{abs(arrival.late_s):.0f} s {'late' if arrival.late_s > 0 else 'early'}"
    price = f"fuel {arrival.extra_fuel_kg:+z,.0f} kg, cost {arrival.extra_cost_kg:+z,.0f} kg"
    return [
        ("Arrival", f"{off} for {arrival.required}; {price} over the unconstrained optimum"),
        ("Window", f"{arrival.earliest} to {arrival.latest}"),
    ]


def _air(leg: Leg | None) -> tuple[str, str]:
    if leg is None or not leg.temperature_k:
        return "", ""
    from_deg, knots = reported_wind(leg)
    wind = f"{from_deg:03}/{knots:03}" if knots else "calm"
    return wind, f"{leg.temperature_k - ZERO_CELSIUS_K:z.0f}"


def _print_waypoints(waypoints: tuple[Waypoint, ...], trip: Trip | None = None) -> None:
    """A whole flight's rows count from the take-off."""
    before_nm, before_s = (trip.climb.distance_nm, trip.climb.time_s) if trip else (0, 0)
    header = ("Point", "Lat", "Lon", "FL", "Mach", "NM", "Time", "Mass kg", "Wind kt", "OAT C")
    rows: list[tuple[str, ...]] = [
        (
            point.ident,
            f"{point.lat:z.3f}",
            f"{point.lon:z.3f}",
            str(point.flight_level),
            f"{point.mach:.2f}",
            f"{before_nm + point.distance_nm:,.0f}",
            format_duration(before_s + point.elapsed_s),
            f"{point.mass_kg:,.0f}",
            *_air(point.leg),
        )
        for point in waypoints
    ]
    vias = [point.via or "" for point in waypoints]
    if trip:
        climb, descent = trip.climb.waypoints[:-1], trip.descent.waypoints[1:]
        rows = [*map(_trip_row, climb), *rows, *map(_trip_row, descent)]
        vias = [*[""] * len(climb), *vias, *[""] * len(descent)]
    if not any(vias):
        print_table(header, rows, left=[0])
        return
    named = [(row[0], via, *row[1:]) for row, via in zip(rows, vias, strict=True)]
    print_table((header[0], "Via", *header[1:]), named, left=[0, 1])


def _trip_row(point: TripPoint) -> tuple[str, ...]:
    place = (f"{point.lat:z.3f}", f"{point.lon:z.3f}", f"{point.altitude_ft / 100:z.0f}")
    flown = (f"{point.distance_nm:,.0f}", format_duration(point.elapsed_s), f"{point.mass_kg:,.0f}")
    return (point.ident, *place, "", *flown, "", "")


def print_steps(waypoints: tuple[Waypoint, ...]) -> None:
    rows = [
        (
            "climb" if following.flight_level > point.flight_level else "descent",
            point.ident,
            f"FL{point.flight_level}",
            f"FL{following.flight_level}",
            f"{end.distance_nm - point.distance_nm:.0f}",
            format_duration(end.elapsed_s - point.elapsed_s),
            f"{point.lat:z.3f}",
            f"{point.lon:z.3f}",
        )
        for point, following in itertools.pairwise(waypoints)
        if point.leg and (end := point.leg.step_end)
    ]
    if rows:
        header = ("Step", "At", "From", "To", "NM", "Takes", "Lat", "Lon")
        print_table(header, rows, left=[0, 1, 2, 3])
    else:
        print(f"No steps: FL{waypoints[0].flight_level} throughout.")
