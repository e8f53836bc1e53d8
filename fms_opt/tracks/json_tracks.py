"""Tracks in JSON: Flightradar24's playback, OpenSky's track, and tables from pandas."""

import itertools
from dataclasses import replace
from typing import Any

from fms_opt.errors import InputError
from fms_opt.parse.dates import read_time
from fms_opt.parse.documents import parse_json
from fms_opt.parse.json_guard import measure_json
from fms_opt.parse.xml_guard import MAX_DEPTH, MAX_ELEMENTS
from fms_opt.tracks import fields
from fms_opt.tracks.points import Points, TrackOptions, check_count, make_points
from fms_opt.tracks.readsb import read_trace
from fms_opt.tracks.simbrief import read_simbrief_json
from fms_opt.tracks.table import is_wanted, read_columns


def read_json_track(text: str, source: str, options: TrackOptions) -> Points:
    document = _parse(text, source)
    try:
        return _read(document, source, options)
    except (LookupError, TypeError, AttributeError, ValueError) as error:
        raise InputError(
            f"{source}: not laid out as a track in JSON ({error!r:.80}). Give a Flightradar24, "
            "OpenSky, readsb or SimBrief file, or a table of times, positions and altitudes."
        ) from error


def _parse(text: str, source: str) -> Any:
    size = measure_json(text, MAX_DEPTH)
    if size.depth > MAX_DEPTH:
        raise InputError(f"{source}: nested deeper than the limit of {MAX_DEPTH}. Is it a track?")
    if size.containers > MAX_ELEMENTS:
        raise InputError(
            f"{source}: more than the limit of {MAX_ELEMENTS:,} arrays and objects. "
            "Is it the right file?"
        )
    check_count(size.longest, source)
    return parse_json(text, source, "Export it again.")


def _read(document: Any, source: str, options: TrackOptions) -> Points:
    if isinstance(document, list) and document and isinstance(document[0].get("trace"), list):
        if len(document) > 1:
            raise InputError(f"{source}: holds {len(document):,} aircraft's traces. Keep one.")
        document = document[0]
    if isinstance(document, list):
        return read_columns(_from_records(document), source, options, "JSON")
    if "navlog" in document:
        return read_simbrief_json(document, source, options)
    if "trace" in document:
        return read_trace(document, source, options)
    if "result" in document:
        flight = document["result"]["response"]["data"]["flight"]
        track = flight["track"]
        columns = [
            [point[key] for point in track] for key in ("timestamp", "latitude", "longitude")
        ]
        rows = fields.points([*columns, [_feet(p["altitude"]) for p in track]], source, options)
        model = (flight.get("aircraft") or {}).get("model") or {}
        points = make_points(rows, "ft", "Flightradar24 JSON", source, options)
        return replace(points, aircraft_type=str(model.get("code") or ""))
    if "path" in document and "icao24" in document:
        # The sixth value says that the aircraft is on the ground.
        heights = [
            "ground" if altitude is None and rest[1:2] == [True] else altitude
            for _, _, _, altitude, *rest in document["path"]
        ]
        columns = [[point[index] for point in document["path"]] for index in range(3)]
        rows = fields.points([*columns, heights], source, options)
        return make_points(rows, "m", "OpenSky JSON", source, options)
    if "now" in document and ("aircraft" in document or "ac" in document):
        raise InputError(
            f"{source}: this is readsb's list of aircraft at one moment, not a track. "
            "Give one aircraft's trace_full file."
        )
    return read_columns(_from_columns(document), source, options, "JSON")


def _feet(altitude: Any) -> object:
    return altitude["feet"] if isinstance(altitude, dict) else altitude


def _from_records(records: list[dict[str, object]]) -> dict[str, list[object]]:
    firsts: dict[str, object] = dict.fromkeys(
        itertools.chain.from_iterable(map(dict.keys, records))
    )
    unseen = set(firsts)
    for record in itertools.takewhile(lambda _: unseen, records):
        for name in unseen.intersection(record):
            if record[name] is not None:
                firsts[name] = record[name]
                unseen.remove(name)
    # A track has a dozen; the rest would be twins.
    wanted = [name for name in firsts if is_wanted(name, firsts[name])][:32]
    return {name: list(map(dict.get, records, itertools.repeat(name))) for name in wanted}


def _from_columns(document: dict[str, Any]) -> dict[str, list[object]]:
    """Line up pandas' columns, each of which is a list or maps the rows' labels to values."""
    labelled = (c for name, c in document.items() if isinstance(c, dict) and is_wanted(name))
    labels: dict[str, object] = {}
    for column in labelled:
        labels |= column
    columns: dict[str, list[object]] = {}
    for name, column in document.items():
        cells = list(column.values()) if isinstance(column, dict) else column
        if isinstance(cells, list) and cells and is_wanted(name, cells[0]) and len(columns) < 32:
            columns[name] = list(map(column.get, labels)) if isinstance(column, dict) else cells
    lists = [v for v in document.values() if isinstance(v, list) and v and isinstance(v[0], dict)]
    if len(lists) == 1 and not columns:  # The records stand under one name, such as "data".
        columns = _from_records(lists[0])
    # A single value, such as a time zone, holds for every row.
    count = max(map(len, columns.values()), default=0)
    single = (
        (name, [value] * count)
        for name, value in document.items()
        if isinstance(value, str | int | float)
        and name not in columns
        and is_wanted(name, value)
        and not read_time(str(value))
    )
    for name, repeated in list(itertools.islice(single, 8)):
        columns[name] = list(repeated)
    return columns
