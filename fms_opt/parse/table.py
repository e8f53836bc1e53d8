"""A user's CSV, read row by row. What could mean two things is an error, never a guess.

columns = [Column("mass", ["weight"], required=True, units={"": 1, "kg": 1, "t": 1000})]
for row in open_table(path, columns, TextOptions(decimal=decimal)):
    mass_kg = row.number("mass")
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from fms_opt.errors import InputError
from fms_opt.files import read_bytes
from fms_opt.parse.body import Body
from fms_opt.parse.dates import ORDERS, DateOrder, choose_time, read_time
from fms_opt.parse.decoding import decode_text
from fms_opt.parse.header import Column, Heading, Names, fold
from fms_opt.parse.numbers import MISSING, DecimalMark, plain_value, read_number
from fms_opt.parse.records import (
    Batch,
    Record,
    cells_at,
    check_line_lengths,
    count_rows,
    find_header,
    trimmed,
)
from fms_opt.parse.table_zones import TableZones
from fms_opt.parse.zones import read_zone, split_zone

__all__ = ["MAX_BYTES", "Column", "Row", "TextOptions", "TextTable", "open_table"]

MAX_BYTES = 64 << 20

_COMMENT_LINE = re.compile(r"\n#.*")
_UNIT_CELL = re.compile(r"[(\[][^0-9].*[)\]]|-?")
_ZONELESS = re.compile(r"m?s|sec(onds)?|(unix|epoch|posix|iso).*|[ymdhstz]{4,}")


@dataclass(frozen=True)
class TextOptions:
    """The user's `--decimal`, `--date-order` and `--encoding`. None leaves it to the file."""

    decimal: str | None = None  # "point" or "comma"
    date_order: str | None = None  # "dmy", "mdy" or "ymd"
    encoding: str | None = None

    def __post_init__(self) -> None:
        mark = self.decimal and {".": "point", ",": "comma"}.get(self.decimal, self.decimal.lower())
        if mark not in (None, "point", "comma"):
            raise InputError(f"--decimal: {self.decimal!r} is unknown. Give point or comma.")
        order = self.date_order and self.date_order.lower()
        if order not in (None, *ORDERS):
            raise InputError(f"--date-order: {self.date_order!r} is unknown. Give dmy, mdy or ymd.")
        object.__setattr__(self, "decimal", mark)
        object.__setattr__(self, "date_order", order)


def open_table(
    path: Path,
    columns: Sequence[Column],
    options: TextOptions | None = None,
    *,
    limit_bytes: int = MAX_BYTES,
) -> "TextTable":
    content = read_bytes(path, limit_bytes)
    return TextTable(content, str(path), columns, options)


class TextTable:
    """A table of text whose header has been found. Its rows can be iterated again and again."""

    def __init__(
        self,
        content: bytes,
        source: str,
        columns: Sequence[Column],
        options: TextOptions | None = None,
        *,
        max_rows: int | None = None,
        too_many: str = "rows.",
    ) -> None:
        """Find the header. `too_many` ends the error for a table of over `max_rows`."""
        self.source = source
        self._options = options or TextOptions()
        self._columns = {column.key: column for column in columns}
        self._text, guessed = decode_text(content, source, self._options.encoding)
        #: Whether text cells may be garbled: the file was not Unicode, and no encoding was given.
        self.encoding_guessed = guessed
        if not self._text.strip():
            raise InputError(f"{source}: the file is empty. Save or export it again.")
        names = Names(columns)
        place = find_header(self._text, names, source)
        if place is None:
            wanted = [column.key for column in columns if column.required] or self._columns
            raise InputError(
                f"{source}: found no header. Start the table with a row that names its columns: "
                f"{', '.join(wanted)}."
            )
        self._place = place
        check_line_lengths(self._text, place, source)
        #: The header's cells as written.
        self.header = place.header.cells
        #: The cells that a row must have: up to the last column with a heading.
        self.width = max(index for index, name in enumerate(self.header, 1) if name)
        self._body = Body(self._text, place, source)
        headings = [names.match(name) for name in self.header]
        #: The headings that match no column.
        self.unknown = [
            n for n, known in zip(self.header, headings, strict=True) if n and not known
        ]
        #: The unit written for each column found, "" if none: `key in table.units` tests for one.
        self.units: dict[str, str] = {}
        #: The position of each column found.
        self.indices: dict[str, int] = {}
        twins = self._place_columns(headings)
        #: The key of each column, by position, that is not read because another one gives it.
        self.passed_over = {
            index: heading.key
            for index, heading in enumerate(headings)
            if heading and index != self.indices[heading.key] and index not in twins
        }
        self._read_units_row()
        #: The lines below the header, which are at least as many as the rows.
        self.line_count = self._text.count("\n", place.offset)
        if max_rows is not None and self.line_count > max_rows:
            most = max_rows + bool(self._body.units_line)
            if count_rows(self._text, place, most) > most:
                raise InputError(f"{source}: more than the limit of {max_rows:,} {too_many}")
        self._check_twins(twins)
        self._heading_zones: dict[tuple[str, ...], str] = {}
        self._date_orders: dict[tuple[str, ...], set[DateOrder]] = {}

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, *record) for record in self._body)

    def row_batches(self) -> Iterator[Batch]:
        """Give the rows, untrimmed and thousands at a time. One of the wrong width is an error."""
        for lines, rows in self._body.batches():
            is_even = set(map(len, rows)) == {self.width}
            for line, cells in () if is_even else zip(lines, rows, strict=True):
                if len(cells) < self.width or (
                    len(cells) > self.width and any(cells[self.width :])
                ):
                    Row(self, line, trimmed(cells)).check_width()
            yield lines, rows

    def lines_above(self) -> list[tuple[int, str]]:
        """Give the lines above the header, such as titles and comments, with their numbers."""
        return list(enumerate(self._text[: self._place.offset].split("\n")[:-1], 1))

    def mentions(self, pattern: str) -> bool:
        """Tell whether a pattern occurs anywhere, which is far quicker than reading the rows."""
        return bool(re.search(pattern, self._text))

    def adopt(self, index: int) -> str:
        """Make a column of times readable whatever its heading, and give its key."""
        key = self.header[index]
        key += " " * (key in self.indices)
        self.indices[key], self.units[key] = index, ""
        self._columns[key] = Column(key, timed=True)
        return key

    def heading_zone(self, keys: tuple[str, ...]) -> str:
        """Give the zone that the headings or units of these columns state, or "" if none does."""
        if keys not in self._heading_zones:
            stated = [
                zone
                for key in reversed(keys)
                if key in self.indices
                for zone in (self.units[key], split_zone(self.header[self.indices[key]])[1])
                if zone and not _ZONELESS.fullmatch(fold(zone))
            ]
            self._heading_zones[keys] = next(filter(read_zone, stated), "".join(stated[:1]))
        return self._heading_zones[keys]

    @cached_property
    def zones(self) -> TableZones:
        """Find the zones that a column of their own, the title or the comments state."""
        return TableZones(self.header, next(iter(self._body), Record(0, [])).cells, self.remarks())

    def remarks(self) -> list[tuple[int, str]]:
        """Give the numbered lines above the header, and the first comments below it."""
        lines, line, counted = self.lines_above(), 1, 0
        for match in itertools.islice(_COMMENT_LINE.finditer(self._text, self._place.offset), 200):
            line, counted = line + self._text.count("\n", counted, match.end()), match.end()
            lines.append((line, match[0][1:]))
        return lines

    def unread_rows(self) -> list[str]:
        """Give notices of what looks like rows and was not read. Call it after reading the rows."""
        above = {
            number
            for number, line in self.lines_above()
            if sum(bool(cell.strip()) for cell in line.split(self.separator)) >= len(self.indices)
            and self.separator in line
        }
        kinds = {"above the header": above, "that start with #": self._body.commented_lines}
        return [
            f"Rows {kind} were not read: {len(lines):,}, the first on line {min(lines)}."
            for kind, lines in kinds.items()
            if lines
        ]

    @property
    def separator(self) -> str:
        return self._place.separator

    def parse_number(self, text: str, column: Column, where: str, unit: str = "") -> float:
        """Read a number in this file's spelling, times the factor of its unit."""
        readings, own_unit = read_number(text)
        if not readings or (own_unit and column.factor(own_unit) is None):
            units = ", ".join(filter(None, column.units))
            hint = f" Its units can be {units}." if readings and units else " Correct it."
            raise InputError(f"{where}: {column.key} {text!r:.60} is not a plain number.{hint}")
        values = set(readings.values())
        if len(values) > 1:
            mark = self._decimal_mark(column.key, text)
            if mark is None:
                raise InputError(
                    f"{where}: {column.key} {text!r} could be {min(values):.10g} or "
                    f"{max(values):.10g}. Give --decimal point or --decimal comma."
                )
            values = {readings[mark]}
        factor = column.factor(own_unit or unit) if column.units else 1.0
        if factor is None:
            fault = f"the unknown unit {unit!r}" if unit else "no unit"
            raise InputError(
                f"{where}: {column.key} has {fault}. Put one of these in brackets after its name: "
                f"{', '.join(filter(None, column.units))}."
            )
        return values.pop() * factor

    def _place_columns(self, headings: list[Heading | None]) -> dict[int, str]:
        """Choose each key's column, and give the keys of those with an equal claim, by position."""
        twins = {}
        for key, column in self._columns.items():
            found = sorted(
                (h.rank, i, h.unit) for i, h in enumerate(headings) if h and h.key == key
            )
            if not found:
                continue
            rank, index, unit = found[0]
            self.indices[key], self.units[key] = index, unit
            for other_rank, other, other_unit in found[1:]:
                if other_rank == rank and other_unit == unit:
                    twins[other] = key
                elif other_rank == rank and not column.timed:  # A time may be given in two zones.
                    raise self._differing(key, other)
        where = f"{self.source}, line {self._place.header.line}"
        missing = [k for k, c in self._columns.items() if c.required and k not in self.indices]
        if missing:
            unknown = f" (not recognized: {', '.join(self.unknown):.120})" if self.unknown else ""
            raise InputError(
                f"{where}: the header has no column for {', '.join(missing)}{unknown}. "
                "Add or rename it."
            )
        return twins

    def _check_twins(self, twins: dict[int, str]) -> None:
        for _, rows in self._body.batches() if twins else ():
            for other, key in twins.items():
                if cells_at(rows, other) != cells_at(rows, self.indices[key]):
                    raise self._differing(key, other)

    def _differing(self, key: str, other: int) -> InputError:
        return InputError(
            f"{self.source}, line {self._place.header.line}: columns {self.indices[key] + 1} and "
            f"{other + 1} both give {key}, and they differ. Remove or rename one."
        )

    def _read_units_row(self) -> None:
        """Take the units from a row below the header, where loggers often put them."""
        first = next(iter(self._body), None)
        if first is None:
            return
        cells = {k: first.cells[i] for k, i in self.indices.items() if i < len(first.cells)}
        known = {
            key
            for key, cell in cells.items()
            if fold(cell)
            and (read_zone(cell) if self._columns[key].timed else self._columns[key].factor(cell))
        }
        plain = any(fold(cell) for cell in cells.values()) and all(
            _UNIT_CELL.fullmatch(cell) for cell in cells.values()
        )
        if (known or plain) and not any(read_number(cell).readings for cell in cells.values()):
            self._body.units_line = first.line
            for key, cell in cells.items():
                old, new = self.units[key], cell.strip("()[] ")
                column = self._columns[key]
                if not fold(new) or (old and column.factor(old) == column.factor(new)):
                    continue
                self.units[key] = f"{old} and {new}" if old else new

    @cached_property
    def factors(self) -> dict[str, float | None]:
        """Look up the factor of each column's own unit."""
        columns = {key: self._columns[key] for key in self.indices}
        return {key: c.factor(self.units[key]) if c.units else 1.0 for key, c in columns.items()}

    @cached_property
    def _has_only_points(self) -> bool:
        """Tell whether every point in a number is sure to be decimal, without reading the rows."""
        if self._options.decimal:
            return self._options.decimal == "point"
        return self.separator == "," and not ('"' in self._text or self.mentions(r"\.[0-9]{3}\."))

    @cached_property
    def _decimal_marks(self) -> dict[str, set[DecimalMark]]:
        return self._body.decimal_marks(
            {k: i for k, i in self.indices.items() if self._is_numeric(k)}
        )

    def known_mark(self, key: str) -> DecimalMark | None:
        """Give a column's decimal mark, if that takes no further pass over the rows."""
        is_known = self._options.decimal or self._has_only_points or "_decimal_marks" in vars(self)
        return self._decimal_mark(key, "") if is_known else None

    def _is_numeric(self, key: str) -> bool:
        return self._columns[key].numeric and not self._columns[key].timed

    def _decimal_mark(self, key: str, text: str) -> DecimalMark | None:
        """Choose the decimal mark by the option, then the column's numbers, then the file's."""
        if self._options.decimal:
            return "comma" if self._options.decimal == "comma" else "point"
        if self._has_only_points:
            return "point"
        marks = self._decimal_marks.get(key) or set().union(*self._decimal_marks.values())
        if not marks and self.separator == "," and "." in text:
            return "point"  # Where the comma is the decimal mark, it does not separate cells.
        return next(iter(marks)) if len(marks) == 1 else None

    def _fitting_orders(self, keys: tuple[str, ...]) -> set[DateOrder]:
        """Find the date orders that fit every date in a column."""
        if keys not in self._date_orders:
            positions = [self.indices[key] for key in keys if key in self.indices]
            self._date_orders[keys] = self._body.date_orders(positions)
        return self._date_orders[keys]


@dataclass(slots=True)
class Row:
    """One row. A fault is raised when a cell is asked for, so the next row can still be read."""

    table: TextTable
    line: int
    cells: list[str]

    @property
    def where(self) -> str:
        return f"{self.table.source}, line {self.line}"

    def check_width(self) -> None:
        table, count = self.table, len(self.cells)
        # A column without a heading, such as pandas' index, may only stand among the headed ones.
        if count > table.width and any(self.cells[table.width :]):
            raise InputError(
                f"{self.where}: more cells than the header's {table.width}. Put quotes around a "
                f"value that holds {table.separator!r}, or name the extra column."
            )
        if count < table.width:
            raise InputError(
                f"{self.where}: only {count} of the header's {table.width} cells. "
                "Complete or remove the row."
            )

    def text(self, key: str) -> str:
        """Give the trimmed cell, or "" if it is empty or the file has no such column."""
        self.check_width()
        return self.cell(self.table.indices.get(key, len(self.cells)))

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def number(self, key: str) -> float | None:
        """Read a cell's number times its unit's factor. An empty cell or `n/a` gives None."""
        text, table = self.text(key), self.table
        value = plain_value(text, grouped=not table._has_only_points)
        if value is not None and (factor := table.factors[key]) is not None:
            return value * factor
        if text.lower() in MISSING:
            return None
        return table.parse_number(text, table._columns[key], self.where, table.units[key])

    def zone(self, keys: tuple[str, ...]) -> str:
        """Give the zone that the file states for these columns in this row, or "" if none."""
        zone = self.table.heading_zone(keys)
        return zone if zone and read_zone(zone) else self.table.zones.of_row(self.cells) or zone

    def time(self, *keys: str, zone: str = "") -> float | None:
        """Read seconds since 1970 from one column, or from a date and a time column.

        A zone in the cell wins, then `zone`, then one that the file states elsewhere.
        """
        table = self.table
        texts = [self.text(key) for key in keys if key in table.units]
        if not texts or any(text.lower() in MISSING for text in texts):
            return None
        text = " ".join(texts)
        zone = zone or self.zone(keys)
        readings = read_time(text, read_zone(zone))
        if len(set(readings.values())) == 1 and not table._options.date_order:
            return readings.popitem()[1]
        what = f"{self.where}: {keys[-1]} {text!r:.70}"
        if not readings and read_time(text):
            fault = "skips or repeats that hour" if read_zone(zone) else "names no one known offset"
            raise InputError(
                f"{what} is in the zone {zone!r:.60}, which {fault}. Add its offset, or give UTC."
            )
        order = table._options.date_order
        if not order and len(set(readings.values())) > 1:
            fitting = table._fitting_orders(keys)
            readings = {name: readings[name] for name in readings if name in fitting} or readings
        return choose_time(readings, order, what)
