"""Reading a long column of numbers or times at once. NaN stands for a value that is left out.

Only what can mean just one thing is read here. Any other cell goes to the caller's `read_cell`,
which takes the cell's position and holds all the rules and errors.
"""

import itertools
import operator
import re
from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
ReadCell = Callable[[int], float | None]
# Numbers that cannot be read as thousands, or all those with the decimal mark that a file uses.
Plain = Literal["ungrouped", "point", "comma"]


def _lines_unlike(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\n(?!(?:{pattern})\n|\Z)")


_DIGITS = "[+-]?+[0-9]{1,30}+"
_NOT_PLAIN = {
    "ungrouped": _lines_unlike(_DIGITS + "(?:[.,](?:[0-9]{4,30}+|[0-9]{1,2}+))?"),
    "point": _lines_unlike(_DIGITS + r"(?:\.[0-9]{1,30}+)?"),
    "comma": _lines_unlike(_DIGITS + "(?:,[0-9]{1,30}+)?"),
}
# Seconds, or thousandths of them and so on, from 2001 to 2191.
_NOT_EPOCH = _lines_unlike(r"[1-6][0-9]{9}(?:(?:[0-9]{3}){1,3}|\.[0-9]{1,9}+)?")
_CLOCK = re.compile(r"[^:]*:([0-9])([0-9]):([0-9])([0-9])(?:[.,]([0-9]{1,9}))?(?![0-9.,:])")
_LONGEST_TIME = 96
_SHORTEST_RUN = 5
_ONES = str.maketrans("23456789", "11111111")
_MINUTES = re.compile(r":[0-5][0-9]:[0-5][0-9](?:[.,][0-9]+)?")


def read_numbers(
    cells: Sequence[str], read_cell: ReadCell, *, plain: Plain | None, factor: float = 1.0
) -> Floats:
    """Read numbers. The `plain` ones are multiplied by `factor`."""
    others = _unlike(_NOT_PLAIN[plain], cells) if plain else list(range(len(cells)))
    values = _floats(cells, others) * factor
    # A column with a unit in each cell, or a word such as "ground", repeats itself.
    firsts: dict[str, int] = {}
    for index in others:
        firsts.setdefault(cells[index], index)
    known = {text: read_cell(index) for text, index in firsts.items()}
    values[others] = np.array([known[cells[index]] for index in others], np.float64)
    return values


def read_times(
    cells: Sequence[str], read_cell: ReadCell, beside: Sequence[Sequence[str]] = ()
) -> Floats:
    """Read seconds since 1970. `beside` are the other columns that `read_cell` looks at."""
    if ":" in "".join(cells):
        return _read_by_hours(cells, read_cell, beside)
    others = _unlike(_NOT_EPOCH, cells)
    values = _floats(cells, others)
    values /= 1000.0 ** np.searchsorted([1e11, 1e14, 1e17], values)
    first = int(np.isnan(values).argmin())
    if read_cell(first) != values[first]:
        return _one_by_one(range(len(cells)), read_cell)
    values[others] = _one_by_one(others, read_cell)
    return values


def _read_by_hours(
    cells: Sequence[str], read_cell: ReadCell, beside: Sequence[Sequence[str]]
) -> Floats:
    """In each run of times that differ only in minutes and seconds, read the two outermost.

    If those are as far apart as they look, the clocks did not change, and the rest lie between.
    """
    lengths = np.fromiter(map(len, cells), np.intp, len(cells))
    # Changes to the hour or the zone in the other columns, counted from the first row.
    hours = list(zip(*map(whole_hours, beside), strict=True))
    changes = np.cumsum([0, *map(operator.ne, hours[1:], hours)] if beside else 0 * lengths)
    into_hour_s, runs = np.empty(len(cells)), []
    for length in np.unique(lengths):
        places = np.flatnonzero(lengths == length)
        into_hour_s[places], is_new = _clocks([cells[index] for index in places.tolist()])
        runs += np.split(places, np.flatnonzero(is_new | (np.diff(changes[places]) > 0)) + 1)
    times_s = np.empty(len(cells))
    # In the file's order, since `read_cell` may carry an offset on from one row to the next.
    for run in sorted(runs, key=operator.itemgetter(0)):
        if len(run) >= _SHORTEST_RUN:
            ends = run[[into_hour_s[run].argmin(), into_hour_s[run].argmax()]]
            hours_s = _one_by_one(ends.tolist(), read_cell) - into_hour_s[ends]
            if np.abs(hours_s - np.round(hours_s[0])).max() < 1e-5:
                times_s[run] = np.round(hours_s[0]) + into_hour_s[run]
                continue
        times_s[run] = _one_by_one(run.tolist(), read_cell)
    return times_s


def _clocks(cells: Sequence[str]) -> tuple[Floats, NDArray[np.bool_]]:
    """Give how far into its hour each cell is, and whether it differs otherwise from the last.

    The cells are equally long. One that is not laid out like the first has NaN, and differs.
    """
    layout = _CLOCK.match(cells[0]) if len(cells[0]) <= _LONGEST_TIME else None
    if layout is None:
        return np.full(len(cells), np.nan), np.ones(len(cells) - 1, np.bool_)
    signs = np.array(cells).view(np.int32).reshape(len(cells), -1)
    at = [*map(layout.start, range(1, 5)), *range(*layout.span(5))]
    digits, rest = signs[:, at] - ord("0"), np.delete(signs, at, axis=1)
    # A leap second is left to `read_cell`, and what is under a microsecond is dropped.
    fits = ((digits >= 0) & (digits <= np.array([5, 9, 5, *[9] * 10])[: len(at)])).all(axis=1)
    weights_us = np.array([600e6, 60e6, *10.0 ** np.arange(7, -1, -1), 0, 0, 0])[: len(at)]
    marks = [at[0] - 1, at[2] - 1, *(place - 1 for place in at[4:5])]
    fits &= (signs[:, marks] == signs[0, marks]).all(axis=1)
    is_new = (rest[1:] != rest[:-1]).any(axis=1) | ~fits[1:] | ~fits[:-1]
    return np.where(fits, (digits * weights_us).sum(axis=1) / 1e6, np.nan), is_new


def distinct_shapes(cells: Sequence[str]) -> set[str]:
    """Give the cells that differ in more than their digits. Only a zero is kept apart."""
    shapes = "\n".join(cells).translate(_ONES).split("\n")
    return set(shapes if len(shapes) == len(cells) else cells)


def whole_hours(cells: Sequence[str]) -> Sequence[str]:
    """Set the minutes and seconds of times to zero. Other cells stay as they are."""
    hours = _MINUTES.sub(":00:00", "\n".join(cells)).split("\n")
    return hours if len(hours) == len(cells) else cells


def _one_by_one(indices: Sequence[int], read_cell: ReadCell) -> Floats:
    return np.array(list(map(read_cell, indices)), np.float64)


def _lines(cells: Sequence[str]) -> str:
    return "\n".join(["", *cells, ""])


def _unlike(pattern: re.Pattern[str], cells: Sequence[str]) -> list[int]:
    """Find the cells that a pattern of `_lines_unlike` picks, in one pass over them all."""
    text = _lines(cells)
    if text.count("\n") > len(cells) + 1:  # A cell has several lines.
        return list(range(len(cells)))
    starts = [0, *(match.start() for match in pattern.finditer(text))]
    return list(itertools.accumulate(text.count("\n", *s) for s in itertools.pairwise(starts)))


def _floats(cells: Sequence[str], others: Sequence[int]) -> Floats:
    """Convert plain numbers with either decimal mark. The `others` become NaN."""
    plain = list(cells)
    for index in others:
        plain[index] = "nan"
    return np.fromstring(" ".join(plain).replace(",", "."), sep=" ")
