"""Preparing a load from a flight."""

import itertools
from dataclasses import replace

from fms_opt.errors import InputError
from fms_opt.flight.flight import Flight
from fms_opt.graph.graph import Graph
from fms_opt.graph.legs import measure
from fms_opt.load import format
from fms_opt.load.cells import Cells, Mesh
from fms_opt.load.connections import Connections, encode_flight, list_connections
from fms_opt.load.coverage import Corridor, time_notices, trim, within_grid
from fms_opt.load.header import fit_workspace, flight_header, flight_notes
from fms_opt.load.links import link_records
from fms_opt.load.load import Load
from fms_opt.load.slab import (
    encode_weather,
    read_slab,
    slab_bytes,
    subsegment_records,
    times_needed,
)
from fms_opt.load.start_level import choose_start_level
from fms_opt.load.tables import encode_aircraft

_SOUND_M_S = 295.0
_HEADWIND_MARGIN = 1.25
_COARSEST_DEG = 5.0


def build_load(
    flight: Flight, graph: Graph | None = None, *, any_start: bool = False, lasting_s: float = 0
) -> Load:
    """The load of a flight, on its own lattice unless a graph is given.

    With `any_start`, the flight's start level is taken even if it is outside the envelope.
    The load holds the forecasts for `lasting_s` at least.
    """
    flight, graph = fit_workspace(flight, graph)
    corridor = within_grid(Corridor(flight, graph, measure(graph)))
    slowest_m_s = flight.envelope.machs[0] / 100 * _SOUND_M_S
    duration_s = max(_HEADWIND_MARGIN * flight.course.centre.length_m / slowest_m_s, lasting_s)
    # Flash is scarce, so later forecasts join the load only if the route turns out to need them.
    while True:
        times = times_needed(flight, duration_s)
        load = _fit_load(corridor, times, any_start)
        if times.stop >= len(flight.forecast.times_s):
            return load
        result = load.result
        needed_s = max(result["route"]["time_s"], result["reference"]["time_s"], result["latest_s"])
        if flight.start_s + needed_s <= flight.forecast.times_s[times[-1]]:
            return load
        duration_s = 1.1 * needed_s


def _fit_load(corridor: Corridor, times: range, any_start: bool) -> Load:
    """Thins the weather's grid until the load fits its budget."""
    flight, legs = corridor.flight, corridor.legs
    budget = flight.max_load_bytes
    # A floor, until a load is built. Each build that does not fit decodes the weather in vain.
    other_bytes = (
        len(legs.part_lats) * format.SUBSEGMENT.itemsize
        + len(legs.counts) * format.ENTRY.itemsize
        + corridor.graph.node_count * format.NODE.itemsize
    )
    for stride in itertools.count(1):
        mesh = Mesh(flight.forecast.grid, stride)
        coarser = Mesh(flight.forecast.grid, stride + 1).spacing_deg
        coarsest = not mesh.spacing_deg < coarser <= _COARSEST_DEG or other_bytes > budget
        cells = mesh.locate(legs.part_lats, legs.part_lons)
        points = len(mesh.corners(cells))
        weather_bytes = slab_bytes(points, len(times), len(flight.levels))
        size = weather_bytes + other_bytes
        if size <= budget and points <= format.MAX_POINTS:
            notices = time_notices(flight, times)
            if stride > 1:
                notices.append(
                    f"Weather thinned to a spacing of {mesh.spacing_deg:g} degrees, "
                    f"to fit a load of {budget:,} bytes."
                )
            noted = replace(corridor, flight=flight.with_notice(*notices))
            load = _assemble(noted, mesh, cells, times, any_start)
            if load.size_bytes <= budget:
                return load
            size, other_bytes = load.size_bytes, load.size_bytes - len(load.files[0])
        if coarsest:
            break
    least = other_bytes if other_bytes > budget else size
    raise InputError(
        f"--max-load-bytes: {budget:,} bytes is too little; even with thinned weather the load "
        f"needs {least:,} or more. Raise it, or use --graph paper, a narrower --corridor or "
        "fewer --levels."
    )


def _assemble(corridor: Corridor, mesh: Mesh, cells: Cells, times: range, any_start: bool) -> Load:
    slab = read_slab(corridor.flight, mesh, mesh.corners(cells), times)
    if not slab.complete.all():
        corridor, parts = trim(corridor, slab.covers(cells), "where the weather has missing values")
        cells = cells.only(parts)
        slab = slab.around(cells)
    flight, graph, legs = corridor.flight, corridor.graph, corridor.legs

    deviations_k = slab.deviations_k(flight.levels)
    flight = flight.with_notice(*_temperature_notices(flight, deviations_k))
    notes = flight_notes(flight)
    links, marks = link_records(graph, legs, flight.levels, notes)
    start_level = (any_start and flight.start_level) or choose_start_level(
        flight, slab.start_temperatures_k(cells), int(links["levels"][0])
    )
    masses_kg = (flight.envelope.aircraft.empty_mass_kg, flight.mass_kg)

    weather = encode_weather(slab, flight.forecast.origin)
    aircraft = encode_aircraft(flight.envelope, flight.levels, masses_kg, deviations_k)
    connections = Connections(
        *list_connections(graph, links), subsegment_records(slab, cells, legs), marks
    )
    header = flight_header(flight, graph)._replace(start_flight_level=start_level)
    return Load(weather, aircraft, encode_flight(header, connections, notes, weather, aircraft))


def _temperature_notices(flight: Flight, deviations_k: tuple[float, float]) -> list[str]:
    aircraft = flight.envelope.aircraft
    low_k, high_k = aircraft.isa_deviations_k[[0, -1]]
    if low_k - 0.5 <= deviations_k[0] and deviations_k[1] <= high_k + 0.5:
        return []
    return [
        f"The air ranges from ISA{deviations_k[0]:+.0f} to ISA{deviations_k[1]:+.0f}; beyond "
        f"ISA{low_k:+.0f} to ISA{high_k:+.0f} the {aircraft.name}'s tables are held at their edge."
    ]
