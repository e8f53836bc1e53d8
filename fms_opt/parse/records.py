"""Splitting text into records, and finding the separator and the header among them."""

import csv
import itertools
import operator
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fms_opt.errors import InputError
from fms_opt.parse.header import Names

MAX_LINE_CHARS = 65_536
MAX_LINES_ABOVE_HEADER = 200

_BATCH_CHARS, _BATCH_ROWS = 1 << 18, 4096
_SEPARATORS = ",;\t|"
_SEP_LINE = re.compile(r'\s*"?sep=(.)', re.IGNORECASE)
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_LONG_LINE = re.compile(rf"\n.{{{MAX_LINE_CHARS}}}(?s:.)")
_END = "\ufeff"  # Decoding removes this character, so it can mark the end.
_PADDING = " \t\n\0\xa0\u200b\u202f\u3000"


class Record(NamedTuple):
    line: int  # Where it starts, from 1.
    cells: list[str]  # Trimmed.


Batch = tuple[Sequence[int], list[list[str]]]  # Records' lines, and their cells.


class HeaderPlace(NamedTuple):
    separator: str
    header: Record
    offset: int  # Of the header in the text.


def records(
    text: str, separator: str, source: str, offset: int = 0, line: int = 1
) -> Iterator[Record]:
    """Yield the records that are not empty, starting at `offset`, which is on `line`."""

    def lines() -> Iterator[str]:
        for number, match in enumerate(_LINE.finditer(text, offset), line):
            if match.end() - match.start() > MAX_LINE_CHARS:
                raise _too_long(source, number)
            yield match[0]
        yield _END

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    start = line
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if line + reader.line_num - start > 1 and _swallowed_rows(cells, separator):
                break
            if any(cells := trimmed(cells)):
                yield Record(start, cells)
            start = line + reader.line_num
    except csv.Error:
        pass  # A quoted cell ran on past the csv module's limit.
    raise InputError(f'{source}, line {start}: a quote (") is not closed. Close or remove it.')


def trimmed(cells: list[str]) -> list[str]:
    return [cell.strip(_PADDING) for cell in cells]


def cells_at(rows: Sequence[Sequence[str]], position: int) -> list[str]:
    """Give the trimmed cells at one position. A row that is too short has an empty one."""
    try:
        cells = list(map(operator.itemgetter(position), rows))
    except IndexError:
        cells = [row[position] if position < len(row) else "" for row in rows]
    text = "|".join(["", *cells, ""])
    is_padded = any(c in text and (f"|{c}" in text or f"{c}|" in text) for c in _PADDING)
    return trimmed(cells) if is_padded else cells


def record_batches(text: str, place: HeaderPlace, source: str) -> Iterator[Batch]:
    """Yield the records below the header, thousands at a time. They may be untrimmed or empty."""
    separator, header, offset = place
    line = header.line
    while offset < len(text):
        end = text.find("\n", offset + _BATCH_CHARS) + 1 or len(text)
        lines = text[offset:end].removesuffix("\n").split("\n")
        try:
            rows = list(csv.reader([*lines, _END], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            break
        if len(rows) != len(lines) + 1:  # A quoted cell holds a line end.
            break
        skipped = line == header.line
        yield range(line + skipped, line + len(lines)), rows[skipped:-1]
        offset, line = end, line + len(lines)
    rest = itertools.islice(
        records(text, separator, source, offset, line), line == header.line, None
    )
    while batch := list(itertools.islice(rest, _BATCH_ROWS)):
        yield [record.line for record in batch], [record.cells for record in batch]


def _swallowed_rows(cells: list[str], separator: str) -> bool:
    """Tell whether a cell of several lines holds the file's end, or what looks like whole rows."""
    return any(
        _END in cell or ("\n" in cell and cell.count(separator) >= max(len(cells) - 1, 2))
        for cell in cells
    )


def find_header(text: str, names: Names, source: str) -> HeaderPlace | None:
    """Find the line and the separator that give the most known column names."""
    declared = _SEP_LINE.match(text)
    separators = declared[1] if declared and declared[1] != '"' else _SEPARATORS
    best, best_score = None, (0, 0)
    starts = itertools.islice(_LINE.finditer(text), MAX_LINES_ABOVE_HEADER + 1)
    for line, match in enumerate(starts, 1):
        if not match[0].strip():
            continue
        # Each line is tried afresh, so that a stray quote in a title hides nothing.
        window = text[match.start() : match.start() + MAX_LINE_CHARS]
        for separator in separators:
            if best and separator not in match[0] and '"' not in match[0]:
                continue
            try:
                record = next(records(window, separator, source, line=line), None)
            except InputError:
                continue
            if record is None or record.line != line:
                continue
            headings = map(names.match, record.cells[:1000])
            count = len({heading.key for heading in headings if heading})
            # A comment that lists the columns loses to a header that does.
            score = (count, int(count > 0 and not match[0].startswith("#")))
            if score > best_score:
                best, best_score = HeaderPlace(separator, record, match.start()), score
    return best or _unknown_header(text)


def _unknown_header(text: str) -> HeaderPlace | None:
    """Find a row of names above a row of values, so that an error can say what the names lack."""
    lines = itertools.islice(_LINE.finditer(text), MAX_LINES_ABOVE_HEADER + 2)
    for line, (first, second) in enumerate(itertools.pairwise(lines), 1):
        separator = max(_SEPARATORS, key=first[0].count)
        cells = [cell.strip(_PADDING + '"') for cell in first[0][:MAX_LINE_CHARS].split(separator)]
        names = sum(cell[:1].isalpha() for cell in cells)
        is_names = names >= max(len(cells) - 1, 2) and not any(c[:1].isdigit() for c in cells)
        if is_names and second[0].count(separator) >= names - 1 and re.search(r"\d", second[0]):
            return HeaderPlace(separator, Record(line, cells), first.start())
    return None


def check_line_lengths(text: str, place: HeaderPlace, source: str) -> None:
    if long := _LONG_LINE.search(text, place.offset):
        line = text.count("\n", 0, long.start()) + 2
        raise _too_long(source, line)


def _too_long(source: str, line: int) -> InputError:
    return InputError(
        f"{source}, line {line}: longer than the limit of {MAX_LINE_CHARS:,} characters. "
        "Is it the right file?"
    )


def count_rows(text: str, place: HeaderPlace, most: int) -> int:
    """Count the records below the header, without reading them. The count may stop past `most`."""
    body = text[place.offset :]
    if '"' not in body:  # Then each line is a record, and this is four times as fast.
        heading = body[: body.find("\n") + 1]
        idle = re.findall(rf"\n(?:#|[ \t{re.escape(place.separator)}]*(?=\n|\Z))", body)
        return body.count("\n") - len(idle) - body.count("\n" + heading)
    lines = map(operator.itemgetter(0), _LINE.finditer(body))
    reader = csv.reader(lines, delimiter=place.separator, skipinitialspace=True)
    try:
        header = next(reader)
        rows = (1 for cells in reader if any(cells) and cells[0][:1] != "#" and cells != header)
        return sum(itertools.islice(rows, most + 1))
    except csv.Error:
        return 0  # Reading the rows will name the fault.
