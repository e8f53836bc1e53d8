"""Tracks as tables: plain CSV, Flightradar24, OpenSky and traffic."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fms_opt.errors import InputError
from fms_opt.parse.aircraft_types import holds_types
from fms_opt.parse.blocks import Block, blocks
from fms_opt.parse.columns import Floats
from fms_opt.parse.dates import read_time
from fms_opt.parse.header import Names, fold
from fms_opt.parse.table import Column, Row, TextTable
from fms_opt.parse.zones import find_zone_column, split_zone
from fms_opt.tracks import clocks, fields, points
from fms_opt.tracks.points import (
    FEET_PER_UNIT,
    Points,
    TrackOptions,
    check_count,
    make_points,
)


def _angle(positive: str, negative: str) -> dict[str, float]:
    signs = {"": 1.0, positive: 1.0, positive[0]: 1.0, negative: -1.0, negative[0]: -1.0}
    degrees = ("", "deg", "degree", "degrees", "decimal degrees", "dd")
    return {f"{word} {side}".strip(): sign for word in degrees for side, sign in signs.items()}


_UNIT_NAMES = {
    "ft": ("ft", "feet", "foot"),
    "m": ("m", "metres", "meters", "metre", "meter"),
    "fl": ("fl", "flight level", "100 ft"),
}
_UNITS = {fold(name): unit for unit, names in _UNIT_NAMES.items() for name in names}
# The plurals are named, or their "s" would be read as south.
_LATITUDE = Column("latitude", ["lat", "lats", "latitudes"], units=_angle("north", "south"))
_LONGITUDE = Column(
    "longitude", ["lon", "long", "lng", "lons", "longitudes"], units=_angle("east", "west")
)
_ALTITUDE = Column(
    "pressure altitude",
    ["baro altitude", "barometric altitude", "alt baro", "baro alt", "altitude", "alt"],
    units={"": 1} | {n: FEET_PER_UNIT[unit] for unit, ns in _UNIT_NAMES.items() for n in ns},
)
_COLUMNS = (
    *clocks.COLUMNS,
    _LATITUDE,
    _LONGITUDE,
    Column("position", numeric=False),
    _ALTITUDE,
    Column("flight level", ["fl"], units={"": 1, "fl": 1}),
    Column("flight id", ["icao24", "hex"], numeric=False),
)
_PLACE_KEYS = (_LATITUDE.key, _LONGITUDE.key, _ALTITUDE.key, "flight level")
_SAMPLE_ROWS = 50
# The headings that mark a source, and its unit of altitude.
_SOURCES = (
    ("Flightradar24", {"position", "callsign", "altitude", "direction"}, "ft"),
    ("OpenSky", {"icao24", "baroaltitude"}, "m"),
    ("readsb", {"altbaro", "lat", "lon"}, "ft"),
    ("traffic", {"icao24", "groundspeed", "altitude"}, "ft"),
)
_NAMES = Names(_COLUMNS)
_PLAIN_PAIR = re.compile(r"(-?[0-9]{1,3}\.[0-9]{1,30}), ?(-?[0-9]{1,3}\.[0-9]{1,30})")
_PAIR = re.compile(
    r"([^,]+,\d+),\s*([^,]+,\d+)|(.+?)(?:\s*;\s*|,\s+)(.+)|([^,\s]+)[,\s]\s*([^,\s]+)"
)


def read_table(
    content: bytes, source: str, options: TrackOptions, container: str = "CSV"
) -> Points:
    table = TextTable(
        content,
        source,
        _COLUMNS,
        options.text,
        max_rows=points.MAX_POINTS,
        too_many=points.TOO_MANY,
    )
    clock = clocks.choose_clock(table)
    height = _check_columns(table, has_times=clock is not None)
    assert clock is not None
    headings = set(map(fold, table.header))
    producer, unit = next(((n, u) for n, marks, u in _SOURCES if marks <= headings), ("", None))
    stated = "fl" if height == "flight level" else _UNITS.get(fold(table.units[height]))
    # `Row.number` gives feet where a unit is written, and `make_points` wants the file's numbers.
    scale = FEET_PER_UNIT[stated] if stated and height == _ALTITUDE.key else 1.0

    parts = [np.empty((0, 4))]
    flights: set[str] = set()
    suffixed: set[bool] = set()
    for block in blocks(table, "Points"):
        altitudes = _altitudes(block, height)
        given = itertools.compress(block.texts(height), np.isfinite(altitudes).tolist())
        suffixed.update(text[-1].isalpha() for text in set(given))
        times_s = block.times(clock.read, clock.positions)
        parts.append(np.column_stack([times_s, *_positions(block), altitudes / scale]))
        flights.update(map(str.lower, set(block.texts("flight id"))))
    rows = np.concatenate(parts)
    if len(named := sorted(flights - {""})) > 1:
        raise InputError(
            f"{source}: holds {len(named):,} flights ({named[0]!r:.20}, {named[1]!r:.20}). "
            "Keep the rows of one."
        )
    if not stated and True in suffixed:
        if False in suffixed:
            raise InputError(f"{source}: only some altitudes have a unit. Give it in the header.")
        stated, options = "ft", replace(options, altitude_unit=None)  # Converted cell by cell.
    found = make_points(rows, stated or unit, f"{producer} {container}".strip(), source, options)
    notices = (*clock.notices, *table.unread_rows(), *_passed_over(table, height))
    return replace(found, aircraft_type=_aircraft_type(table)).with_notice(*notices)


def _passed_over(table: TextTable, height: str) -> list[str]:
    """Name the columns of positions and altitudes that another column was preferred to."""
    others = {i: key for i, key in table.passed_over.items() if key in _PLACE_KEYS}
    if "flight level" in table.indices and height != "flight level":
        others[table.indices["flight level"]] = height
    return [
        f"The column {table.header[index]!r} is not used: {table.header[table.indices[key]]!r} is."
        for index, key in others.items()
    ]


def _aircraft_type(table: TextTable) -> str:
    rows = list(itertools.islice(table, _SAMPLE_ROWS))
    for index, name in enumerate(table.header[:1000]):
        cells = [cell for row in rows if (cell := row.cell(index))]
        # A number that stays the same for a while, such as a bearing, is no type.
        is_text = not any(cell.isdigit() for cell in cells)
        if name in table.unknown and is_text and holds_types(name, cells):
            return cells[0]
    return ""


def is_wanted(heading: str, first: object = None) -> bool:
    """Tell whether a column may matter, by its heading and its first value."""
    if _NAMES.match(heading) or any(fold(heading) in marks for _, marks, _ in _SOURCES):
        return True
    text = "" if first is None else str(first)
    return bool(
        read_time(text)
        or split_zone(heading)[1]
        or find_zone_column([heading], [text]) is not None
        or (isinstance(first, str) and holds_types(heading, [text]))
    )


def read_columns(
    columns: Mapping[str, Sequence[object]], source: str, options: TrackOptions, container: str
) -> Points:
    """Read a table from JSON or Parquet as text, so that one set of rules holds for all."""
    lengths = set(map(len, columns.values()))
    if not any(map(_NAMES.match, columns)) or len(lengths) > 1:
        raise InputError(
            f"{source}: holds no table of time, latitude, longitude and altitude, of one length. "
            "Is it a track?"
        )
    check_count(lengths.pop(), source)
    text = io.StringIO()
    rows: Iterable[Iterable[object]] = [columns, *zip(*columns.values(), strict=True)]
    csv.writer(text).writerows(rows)
    options = replace(options, text=replace(options.text, decimal="point"))
    content = text.getvalue().encode(errors="replace")
    return read_table(content, f"{source} (as a table)", options, container)


def _check_columns(table: TextTable, has_times: bool) -> str:
    """Check that the table has a track's columns, and give the key of its heights."""
    found = table.units.keys()
    has = {
        "time": has_times,
        "latitude": found & {"latitude", "position"},
        "longitude": found & {"longitude", "position"},
        "altitude": found & {_ALTITUDE.key, "flight level"},
    }
    if missing := [name for name, columns in has.items() if not columns]:
        unknown = f" (not recognized: {', '.join(table.unknown)!r:.120})" if table.unknown else ""
        so = "" if has["latitude"] and has["longitude"] else ", and so no positions"
        raise InputError(
            f"{table.source}: has no column for {', '.join(missing)}{so}{unknown}. "
            "A track needs time, latitude, longitude and altitude: add or rename them."
        )
    return _ALTITUDE.key if _ALTITUDE.key in found else "flight level"


def _altitudes(block: Block, key: str) -> Floats:
    def read_cell(index: int) -> float | None:
        row = block.row(index)
        return points.GROUND if fields.is_ground(row.text(key)) else row.number(key)

    return block.numbers(key, read_cell)


def _positions(block: Block) -> tuple[Floats, Floats]:
    if "latitude" in block.table.units and "longitude" in block.table.units:
        return block.numbers("latitude"), block.numbers("longitude")
    texts = block.texts("position")
    # As Flightradar24 writes them. Any other spelling is left to `_position`.
    pairs = [pair.groups() if (pair := _PLAIN_PAIR.fullmatch(t)) else None for t in texts]
    found = [
        (float(pair[0]), float(pair[1])) if pair else _position(block.row(index))
        for index, pair in enumerate(pairs)
    ]
    lats, lons = np.array(found, np.float64).T
    return lats, lons


def _position(row: Row) -> tuple[float | None, float | None]:
    text = row.text("position")
    if not any(map(str.isdigit, text)):
        return None, None
    pair = _PAIR.fullmatch(text) if len(text) < 100 else None
    if pair is None:
        raise InputError(f"{row.where}: position {text!r:.60} is not as 60.31,24.96. Correct it.")
    lat, lon = (fields.number(part, row.where) for part in pair.groups() if part)
    return lat, lon
