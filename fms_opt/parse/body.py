"""What lies below a table's header: its rows, and how they spell numbers and dates."""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence

from fms_opt.parse.columns import distinct_shapes, whole_hours
from fms_opt.parse.dates import ORDERS, DateOrder, read_time
from fms_opt.parse.numbers import DecimalMark, read_number
from fms_opt.parse.records import (
    Batch,
    HeaderPlace,
    Record,
    cells_at,
    record_batches,
    records,
    trimmed,
)

# Not "#1" or a spreadsheet's "#N/A", "#REF!" and "####", which are cells.
_COMMENT = re.compile(r"```|#(?![0-9]|N/A|[A-Z/0]+[!?]$|#{2,}$)")
_RULE = re.compile(r"[-:= ]*")
_MAYBE_NO_ROW = re.compile(rf"\n(?:[#`]|{_RULE.pattern}\n)")  # Among first cells, one to a line.


class Body:
    """The records that are rows: not comments, ruled lines, units or the header again."""

    def __init__(self, text: str, place: HeaderPlace, source: str) -> None:
        self._text, self._place, self._source = text, place, source
        #: The line of the row of units, or 0. The table sets it.
        self.units_line = 0
        #: The lines of rows that a leading # makes comments. Known once the rows have been read.
        self.commented_lines: set[int] = set()

    def __iter__(self) -> Iterator[Record]:
        separator, header, offset = self._place
        found = records(self._text, separator, self._source, offset, header.line)
        return filter(self._is_row, itertools.islice(found, 1, None))

    def batches(self) -> Iterator[Batch]:
        """Give the same rows thousands at a time, which is far quicker. They may be untrimmed."""
        for lines, rows in record_batches(self._text, self._place, self._source):
            firsts = cells_at(rows, 0)
            if (
                self.units_line in lines
                or self._place.header.cells[0] in firsts
                or _MAYBE_NO_ROW.search("\n".join(["", *firsts, ""]))
            ):
                kept = list(filter(self._is_row, map(Record, lines, map(trimmed, rows))))
                lines, rows = [record.line for record in kept], [record.cells for record in kept]
            if rows:
                yield lines, rows

    def decimal_marks(self, positions: Mapping[str, int]) -> dict[str, set[DecimalMark]]:
        """Find the decimal marks that each column's unambiguous numbers use."""
        shapes: dict[str, set[str]] = {key: set() for key in positions}
        for _, rows in self.batches():
            for key, position in positions.items():
                shapes[key] |= distinct_shapes(cells_at(rows, position))
        readings = {key: [read_number(shape).readings for shape in shapes[key]] for key in shapes}
        return {key: {m for r in readings[key] if len(r) == 1 for m in r} for key in shapes}

    def date_orders(self, positions: Sequence[int]) -> set[DateOrder]:
        """Find the date orders that fit every date in these columns."""
        hours: set[tuple[str, ...]] = set()
        for _, rows in self.batches():
            hours.update(zip(*(whole_hours(cells_at(rows, p)) for p in positions), strict=True))
        return set(ORDERS).intersection(*(read_time(" ".join(hour)) or ORDERS for hour in hours))

    def _is_row(self, record: Record) -> bool:
        line, cells = record
        # The header comes again where two files were joined.
        if line == self.units_line or cells == self._place.header.cells:
            return False
        if cells and _COMMENT.match(cells[0]):
            if any(cells[1:]):
                self.commented_lines.add(line)
            return False
        return not all(map(_RULE.fullmatch, cells))
