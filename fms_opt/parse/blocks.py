"""A long table, read a column at a time. It gives what its rows give, several times as fast."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fms_opt import progress
from fms_opt.parse.columns import Floats, ReadCell, read_numbers, read_times
from fms_opt.parse.records import cells_at, trimmed
from fms_opt.parse.table import Row, TextTable


@dataclass(frozen=True)
class Block:
    """Some thousand rows that follow one another, each with a cell for every named column."""

    table: TextTable
    lines: Sequence[int]
    rows: list[list[str]]  # Not yet trimmed.

    def row(self, index: int) -> Row:
        return Row(self.table, self.lines[index], trimmed(self.rows[index]))

    def only(self, chosen: Iterable[object]) -> "Block":
        pairs = list(itertools.compress(zip(self.lines, self.rows, strict=True), chosen))
        return Block(self.table, [line for line, _ in pairs], [cells for _, cells in pairs])

    def cells(self, position: int) -> list[str]:
        return cells_at(self.rows, position)

    def texts(self, key: str) -> list[str]:
        """Give a column's trimmed cells, which are empty if the file has no such column."""
        indices = self.table.indices
        return self.cells(indices[key]) if key in indices else [""] * len(self.rows)

    def numbers(self, key: str, read_cell: ReadCell | None = None) -> Floats:
        """Read a column as `Row.number` does. `read_cell` takes its place for what is not plain."""
        table = self.table
        read_cell = read_cell or (lambda index: self.row(index).number(key))
        if key not in table.indices:
            return np.full(len(self.rows), np.nan)
        if (factor := table.factors[key]) is None:  # Each cell then needs a unit of its own.
            return read_numbers(self.texts(key), read_cell, plain=None)
        plain = table.known_mark(key) or "ungrouped"
        return read_numbers(self.texts(key), read_cell, plain=plain, factor=factor)

    def times(self, read: Callable[[Row], float | None], positions: Sequence[int]) -> Floats:
        """Apply `read`, which looks at these positions. The first holds its minutes and seconds."""
        first, *beside = map(self.cells, positions)
        return read_times(first, lambda index: read(self.row(index)), beside)


def blocks(table: TextTable, label: str) -> Iterator[Block]:
    """Go through a table, and show the progress under `label`."""
    with progress.step(label) as report:
        done = 0
        for lines, rows in table.row_batches():
            yield Block(table, lines, rows)
            report(done := done + len(rows), table.line_count)
