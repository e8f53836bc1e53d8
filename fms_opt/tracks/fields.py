"""Numbers and times from XML and JSON, singly or by the column."""

from collections.abc import Callable, Sequence

import numpy as np

from fms_opt import progress
from fms_opt.errors import InputError
from fms_opt.parse.columns import Floats, read_numbers, read_times
from fms_opt.parse.dates import choose_time, read_time
from fms_opt.parse.numbers import MISSING, read_number
from fms_opt.parse.zones import read_zone
from fms_opt.tracks.points import GROUND, TrackOptions

_AT_ONCE = 8192
_LARGEST_EXACT = 2**53
_GROUND_WORDS = {"ground", "gnd", "grnd", "on ground", "on_ground", "onground"}


def number(value: object, where: str) -> float | None:
    """Read a number, or None if it is left out. These formats never group thousands."""
    if type(value) is float:
        return value
    text = "" if value in (None, {}) else str(value).strip()
    if text.lower() in MISSING:
        return None
    readings, unit = read_number(text, grouped=False)
    if unit or not readings:
        raise InputError(f"{where}: {text!r:.60} is not a number. Correct it.")
    return max(readings.values())


def is_ground(text: str) -> bool:
    """Tell whether a word in place of an altitude says that the aircraft is not flying."""
    return text.strip().lower() in _GROUND_WORDS


def altitude(value: object, where: str) -> float | None:
    return GROUND if isinstance(value, str) and is_ground(value) else number(value, where)


def moment(value: object, where: str, options: TrackOptions) -> float | None:
    """Read a time as seconds since 1970, or None if it is left out."""
    text = "" if value in (None, {}) else str(value).strip()
    if not text:
        return None
    what = f"{where}: {text!r:.70}" + (
        f", in the zone {options.zone!r:.60}," if options.zone else ""
    )
    return choose_time(read_time(text, read_zone(options.zone)), options.text.date_order, what)


def points(columns: Sequence[Sequence[object]], where: str, options: TrackOptions) -> Floats:
    """Read columns of times, latitudes, longitudes and altitudes as rows of the four."""
    parts = [np.empty((0, 4))]
    with progress.step("Points") as report:
        for first in range(0, total := len(columns[0]), _AT_ONCE):
            times, lats, lons, heights = (column[first : first + _AT_ONCE] for column in columns)
            places = (numbers(lats, where), numbers(lons, where), numbers(heights, where, altitude))
            parts.append(np.column_stack([_moments(times, where, options), *places]))
            report(first + len(times), total)
    return np.concatenate(parts)


def numbers(
    values: Sequence[object], where: str, read: Callable[[object, str], float | None] = number
) -> Floats:
    """Read many values, each as `read` does."""
    kinds = set(map(type, values))
    if kinds <= {str, type(None)}:
        return read_numbers(_texts(values), lambda i: read(values[i], where), plain="point")
    if kinds != {float}:
        values = [value if _is_plain(value) else read(value, where) for value in values]
    return np.array(values, np.float64)


def _texts(values: Sequence[object]) -> list[str]:
    return list(map(str.strip, map(str, values)))


def _is_plain(value: object) -> bool:
    return type(value) is float or (type(value) is int and abs(value) < _LARGEST_EXACT)


def _moments(values: Sequence[object], where: str, options: TrackOptions) -> Floats:
    return read_times(_texts(values), lambda index: moment(values[index], where, options))
