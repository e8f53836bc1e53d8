"""Choosing a table's times among its columns. One that states its zone wins."""

import itertools
import re
from collections.abc import Callable, Iterator
from datetime import UTC
from typing import NamedTuple

from fms_opt.parse.blocks import blocks
from fms_opt.parse.columns import whole_hours
from fms_opt.parse.dates import read_time
from fms_opt.parse.table import Column, Row, TextTable
from fms_opt.parse.zones import read_zone, split_zone

COLUMNS = (
    Column("timestamp", ["datetime", "epoch", "unix time", "timestamp utc"], timed=True),
    Column("utc", ["utc time", "time utc", "datetime utc"], timed=True),
    Column("time", timed=True),
    Column("date", ["date utc", "utc date"], timed=True),
)
_CLOCKS = ("timestamp", "utc", "time")
_SAMPLE_ROWS = 200
_DAY_S, _QUARTER_S = 86_400, 900
_EAST_S = 13 * 3600  # Clocks alone cannot tell UTC+14 from UTC-10.
_OFFSET = re.compile(r":[0-9]{2}(?:\.[0-9]+)? ?((?:UTC|GMT)?[+-][0-9:]{1,5}|[A-Z]{3,4})$")


class Clock(NamedTuple):
    read: Callable[[Row], float | None]  # Gives a row's seconds since 1970.
    positions: tuple[int, ...]  # Of the columns that it reads. The first holds the time of day.
    notices: tuple[str, ...] = ()


def choose_clock(table: TextTable) -> Clock | None:
    """Decide how each row's time is read. A table with no times gives None."""
    known = [key for key in (*_CLOCKS, "date") if key in table.indices]
    timed = (row for row in table if any(_has_digit(row.text(key)) for key in known))
    rows = list(itertools.islice(timed if known else table, _SAMPLE_ROWS))
    if not known:
        return _by_content(table, rows)
    if not rows:
        return Clock(lambda _: None, _positions(table, (known[0],)))
    keys = _time_keys(rows[0])
    is_stated = _states_zone(rows[0], keys)
    notices = () if is_stated else tuple(table.zones.notices)
    own = Clock(lambda row: row.time(*keys), _positions(table, keys), notices)
    for index in _other_columns(table, keys):
        sample, is_named = rows, bool(split_zone(table.header[index])[1])
        if is_named and not is_stated and not any(row.cell(index) for row in rows):
            sample = list(itertools.islice((r for r in table if r.cell(index)), _SAMPLE_ROWS))
        whole, offsets_s = _offsets_s(sample, keys, index)
        if not offsets_s:
            continue
        ours, theirs = table.header[table.indices[keys[-1]]], table.header[index]
        if is_stated:
            if whole and any(offsets_s):
                return own._replace(
                    notices=(f"The times in {ours!r} and {theirs!r} differ. {ours!r} is used.",)
                )
            continue
        notice = f"The times in {ours!r} state no zone. It is taken from {theirs!r}."
        key = table.adopt(index) if whole else None
        positions = (index, *own.positions) if key else (*own.positions, index)
        return Clock(_set_by(keys, index, key, offsets_s[0]), positions, (notice,))
    return own if table.heading_zone(keys) else _with_other_rows_zone(table, keys, own)


def _positions(table: TextTable, keys: tuple[str, ...]) -> tuple[int, ...]:
    positions = (*map(table.indices.get, reversed(keys)), table.zones.column)
    return tuple(position for position in positions if position is not None)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _states_zone(row: Row, keys: tuple[str, ...]) -> bool:
    zone = row.table.heading_zone(keys)
    return bool(read_time(" ".join(map(row.text, keys)), read_zone(zone) if zone else None))


def _time_keys(row: Row) -> tuple[str, ...]:
    """Choose the columns that hold a whole date and time."""
    filled = [key for key in _CLOCKS if _has_digit(row.text(key))]
    choices: list[tuple[str, ...]] = [(key,) for key in filled]
    if row.text("date"):
        # Alone, a date beside a column of clock times would put every point at midnight.
        has_clock = any(key in row.table.units for key in _CLOCKS)
        choices += [("date", key) for key in filled] if has_clock else [("date",)]
    readable = [keys for keys in choices if read_time(" ".join(map(row.text, keys)))]
    stated = [keys for keys in readable if _states_zone(row, keys)]
    # Beside a local time and a clock in UTC, the date is the local one unless it says otherwise.
    if len(readable) > len(stated) and not row.table.heading_zone(("date",)):
        readable.sort(key=stated.__contains__)
        stated = [keys for keys in stated if len(keys) == 1]
    return next(iter(stated or readable or choices[-1:]), ("date",))


def _other_columns(table: TextTable, keys: tuple[str, ...]) -> list[int]:
    taken = {table.indices[key] for key in keys}
    return [index for index in range(min(len(table.header), 1000)) if index not in taken]


def _stated_s(row: Row, index: int) -> tuple[bool, list[float]]:
    """Read a cell that states its zone, and say whether it has a date or only a time of day."""
    text, zone = row.cell(index), split_zone(row.table.header[index])[1]
    default = read_zone(zone) if zone else None
    if not re.search("[0-9]:[0-9]|[0-9]{6}", text):
        return True, []
    if readings := read_time(text, default):
        return True, list(readings.values())
    return False, list(read_time(f"1970-01-01 {text}", default).values())


def _offset_s(local_s: float, stated_s: float, whole: bool) -> int | None:
    """Give how far a local time is ahead, or None if the two are not one moment in two zones."""
    ahead_s = local_s - stated_s
    if not whole:
        ahead_s = _EAST_S + 60 - (_EAST_S + 60 - ahead_s) % _DAY_S
    offset_s = round(ahead_s / _QUARTER_S) * _QUARTER_S
    return offset_s if abs(ahead_s - offset_s) < 60 and abs(offset_s) <= 14 * 3600 else None


def _offsets_s(rows: list[Row], keys: tuple[str, ...], index: int) -> tuple[bool, list[int]]:
    """Compare another column with the chosen times. An unrelated one has no offsets."""
    offsets_s, seen, whole = [], set(), True
    for row in rows:
        is_whole, stated = _stated_s(row, index)
        if not stated:
            continue
        zone = read_zone(row.table.heading_zone(keys)) or UTC
        local = read_time(" ".join(map(row.text, keys)), zone).values()
        fits = {_offset_s(a, b, is_whole) for a in local for b in stated} - {None}
        offsets_s += [offset_s for offset_s in fits if offset_s is not None][:1]
        if local and not fits:
            return whole, []
        whole = is_whole
        seen.add(stated[0])
    # A time that stays the same, such as a scheduled one, fits only by chance.
    return whole, offsets_s if len(seen) > 1 or len(offsets_s) == 1 else []


def _set_by(
    keys: tuple[str, ...], index: int, key: str | None, offset_s: int
) -> Callable[[Row], float | None]:
    """Read the times of another column, or local times set right by its times of day.

    `key` is that column's, if it has dates. Where it is empty, `offset_s` is used.
    """

    def read(row: Row) -> float | None:
        nonlocal offset_s
        if key and (time_s := row.time(key)) is not None:
            return time_s
        local_s = row.time(*keys, zone="UTC")
        if local_s is None:
            return None
        for stated_s in _stated_s(row, index)[1][:1]:
            found_s = _offset_s(local_s, stated_s, False)
            offset_s = offset_s if found_s is None else found_s
        return local_s - offset_s

    return read


def _with_other_rows_zone(table: TextTable, keys: tuple[str, ...], own: Clock) -> Clock:
    """Give times without a zone the one that other rows of their column state."""
    if not table.mentions(r":[0-9.]{2,12} ?(?:[+-][0-9]|[A-Z]{3})"):
        return own
    zone, has_bare = "", False
    for row in _unlike_rows(table, own.positions):
        cell = row.cell(table.indices[keys[-1]])
        match = _OFFSET.search(cell)
        zone = zone or (match[1] if match else "")
        has_bare = has_bare or not (match or row.zone(keys) or ":" not in cell or cell[-1] == "Z")
        if zone and has_bare:
            return Clock(
                lambda row: row.time(*keys, zone=row.zone(keys) or zone),  # noqa: B023
                own.positions,
                (f"Times without a zone are read as {zone}, which other rows state.",),
            )
    return own


def _unlike_rows(table: TextTable, positions: tuple[int, ...]) -> Iterator[Row]:
    """Give one row for all those nearby whose times differ only in minutes and seconds."""
    for block in blocks(table, "Time zones"):
        hours = zip(*(whole_hours(block.cells(position)) for position in positions), strict=True)
        yield from map(block.row, {hour: index for index, hour in enumerate(hours)}.values())


def _by_content(table: TextTable, rows: list[Row]) -> Clock | None:
    """Take the times from the one column, under an unknown heading, whose times run on."""
    running = [
        index
        for index in _other_columns(table, ())
        if len(cells := {row.cell(index) for row in rows} - {""}) > len(rows) / 2
        and all(":" in cell and read_time(cell) for cell in cells)
    ]
    running = [index for index in running if _stated_s(rows[0], index)[1]] or running
    if len(running) != 1:
        return None
    key = table.adopt(running[0])
    return Clock(
        lambda row: row.time(key),
        _positions(table, (key,)),
        (f"The times are taken from the column {key!r}.", *table.zones.notices),
    )
