"""What only a refined load can be told: a new position, end point, weather or closed areas."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fms_opt import _core
from fms_opt.api.replanning.options import ReplanOptions
from fms_opt.errors import InputError
from fms_opt.files import listed
from fms_opt.load.lattice import position
from fms_opt.load.load import Load
from fms_opt.load.notes import HeldAreas, gather_areas
from fms_opt.nav.areas import Area, read_areas, unread_notices
from fms_opt.nav.geodesy import Line
from fms_opt.nav.places import MIN_CRUISE_NM, parse_place
from fms_opt.parse import values
from fms_opt.preparer.options import option
from fms_opt.preparer.trip.levels import AIRPORT_DISTANCE_NM, elevation_ft
from fms_opt.units import METRES_PER_NM

_TOO_FAR = "Give a nearer one, or prepare a new load."


def check_changes(load: Load, options: ReplanOptions) -> None:
    """Refuse the options that this load cannot take, or that lack the one that they qualify."""
    for key in ("divert", "weather", "avoid"):
        if options.get(key) is not None and not load.lattice:
            raise InputError(
                f"{values.flag(key)}: only a refined load can take this, and this one stores the "
                f"links of the {load.notes.graph} graph. Prepare it with --graph refined."
            )
    for key, needed in (("descent_distance", "divert"), ("member", "weather")):
        if options.get(key) is not None and options.get(needed) is None:
            raise InputError(f"{values.flag(key)} qualifies {values.flag(needed)}. Give that too.")


def placed(
    load: Load,
    request: "_core.Request",
    start: int | tuple[float, float],
    options: ReplanOptions,
    notices: list[str],
) -> Load:
    """Give a load the request for a flight from a node or a position, to its own end or another."""
    if options.get("divert") is not None:
        lats, lons = load.positions([start]) if isinstance(start, int) else np.array([start]).T
        load = _diverted(load, request, (lats[0], lons[0]), options, notices)
    elif isinstance(start, int):
        return load.replanned(request | {"node": start})
    else:
        try:
            load = load.replanned(load.core.start_at(request, position(*start)))
        except _core.CoreError as error:
            raise InputError(f"POSITION: {error}. {_TOO_FAR}") from error
    if load.request and load.request["diverted"]:
        notices.append(
            "The route lies on a new lattice, whose node numbers are not the load's: to replan "
            "again, give positions."
        )
        held = load.notes.held_areas and replace(load.notes.held_areas, beside_lanes=())
        load.notes = replace(load.notes, reference="geodesic", held_areas=held)
    return load


def _diverted(
    load: Load,
    request: "_core.Request",
    start: tuple[float, float],
    options: ReplanOptions,
    notices: list[str],
) -> Load:
    place = parse_place(options.get("divert") or "", "--divert")
    whole = Line(np.array([start[0], place.lat]), np.array([start[1], place.lon]))
    if load.trip and options.get("descent_distance") is not None:
        raise InputError("--descent-distance: a whole flight finds its own. Leave it out.")
    usual_nm = AIRPORT_DISTANCE_NM if place.airport and not load.trip else 0
    descent_nm = option(options, "descent_distance", usual_nm)
    cruise_m = whole.length_m - descent_nm * METRES_PER_NM
    if descent_nm and cruise_m < MIN_CRUISE_NM * METRES_PER_NM:
        raise InputError(
            f"--divert: it is {whole.length_m / METRES_PER_NM:.0f} NM away, and the descent takes "
            f"{descent_nm:g} NM, which leaves under {MIN_CRUISE_NM} NM of cruise. "
            "Shorten --descent-distance, or descend now."
        )
    (lat,), (lon,), _ = whole.at(cruise_m) if descent_nm else ([place.lat], [place.lon], None)
    if request["arrive_s"] and options.get("arrive") is None:
        notices.append("The load's required time is dropped: it was for the old end point.")
        request = request | {"arrive_s": 0.0}
    if request["end_flight_level"]:
        notices.append("The load's end level is dropped: it was for the old end point.")
        request = request | {"end_flight_level": 0}
    # Both ends are set at once, since the start may be the old end point itself.
    request = request | {"moved": True, "diverted": True}
    request["start"], request["end"] = position(*start), position(lat, lon)
    try:
        request = load.core.divert(request, request["end"])
    except _core.CoreError as error:
        raise InputError(f"--divert: {error}. Give another, or prepare a new load.") from error
    if load.trip:
        request["end_elevation_ft"] = round(elevation_ft(place.airport))
    return load.replanned(request, replace(load.notes, destination=place.airport))


def with_weather_and_areas(load: Load, options: ReplanOptions) -> Load:
    """Give a placed load its new weather and areas, and check that its ends lie in the weather."""
    has_new_weather = options.get("weather") is not None
    if has_new_weather:
        from fms_opt.preparer.refined.new_weather import with_new_weather  # It imports the readers.

        load = with_new_weather(
            load, {"weather": options["weather"], "member": options.get("member")}
        )
    _check_in_weather(load, has_new_weather)
    given = gather_areas(map(read_areas, listed(options.get("avoid"))))
    notes = load.notes
    given += _low_passages(load, (*notes.areas, *given))
    if not given and not (has_new_weather and notes.areas):
        return load
    notices = (*notes.notices, *unread_notices(given))
    load.notes = replace(notes, areas=(*notes.areas, *given), notices=notices)
    # Newer weather may reach areas that the load has left out, since they lay beyond its own.
    first = 0 if has_new_weather else len(notes.areas)
    areas, owners = unheld_areas(load, range(first, len(load.notes.areas)))
    held = notes.held_areas or HeldAreas()
    assert load.request
    return load.replanned(
        load.request | {"areas": areas},
        replace(load.notes, held_areas=replace(held, owners=(*held.owners, *owners))),
    )


def _low_passages(load: Load, areas: Sequence[Area]) -> tuple[Area, ...]:
    """Make the companions of areas that a whole flight's climb or descent does not have yet."""
    request, tables = load.request, load.trip
    if not (request and tables and areas):
        return ()
    from fms_opt.preparer.trip.areas import low_passages  # Shapely is slow to import.

    start_ft = tables.start_ft if request["takes_off"] else request["climbing_ft"] or None
    ends = Line(*load.positions([request["node"], load.goal]))
    ends_ft = start_ft, request["end_elevation_ft"]
    unseen = areas if request["diverted"] else areas[len(load.notes.areas) :]
    return low_passages(unseen, tables, ends, ends_ft, request["mass_kg"])


def unheld_areas(
    load: Load, indices: Sequence[int]
) -> "tuple[tuple[_core.Area, ...], tuple[int, ...]]":
    """Convert those of the notes' areas that lie in the weather and that the core does not hold."""
    # Shapely is slow to import.
    from fms_opt.preparer.refined.areas import core_areas, weather_ground

    assert load.lattice
    notes, remedy = load.notes, "Merge or simplify them, or prepare a new load with them."
    chosen = [notes.areas[index] for index in indices]
    areas, owners = core_areas(
        chosen, weather_ground(load.grid), load.levels, notes.start_s, remedy
    )
    stored = (area["vertices"] for area in load.lattice.areas)
    held = list(zip((notes.held_areas or HeldAreas()).owners, stored, strict=False))
    new = [
        i for i, owner in enumerate(owners) if (indices[owner], areas[i]["vertices"]) not in held
    ]
    return tuple(areas[i] for i in new), tuple(indices[owners[i]] for i in new)


def _check_in_weather(load: Load, is_new: bool) -> None:
    assert load.request
    try:
        _core.Solver(load.core, request=load.request)
    except _core.CoreError as error:
        at_start = error.code == _core.ERROR_START_OUTSIDE
        if not at_start and error.code != _core.ERROR_END_OUTSIDE:
            raise InputError(f"{error}. Check the state given.") from error
        (lat,), (lon,) = load.positions([load.request["node"] if at_start else load.goal])
        what = "POSITION: " if at_start else "--divert: the end of the cruise at "
        raise InputError(
            f"{what}{round(lat, 3):g},{round(lon, 3):g} is outside the load's corridor, which "
            f"holds no weather there. {'Give other' if is_new else 'Add the forecast as'} "
            "--weather, or prepare a new load."
        ) from error
