"""Finds the header and data rows of a table of records, which has no key column to show where they are."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile

from blackcod.errors import InputError, refuse
from blackcod.files.table_cells import Grid, Row, as_text, column_name, quoted
from blackcod.files.table_layout import is_label, left_out
from blackcod.files.table_numbers import is_missing, is_numeric

_HEADER_WITHIN = 200
_SAMPLE = 200
# In a column of names, "Mean catch" or "MP1: no cap" may be data. These are not.
_PLAIN_LABEL = re.compile(
    r"\W*((grand |sub-?)?total\w*|sum|summe|somme|suma|gesamt)\W*$|[#*†]\s*[^\W\d]{3}|(sources?|notes?)\s*:",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class RecordLayout:
    """A header, the data rows below it, and notes on the rows left out."""

    header: Row
    rows: Sequence[Row]
    separator: str
    notes: tuple[str, ...]
    titles: Sequence[Row]  # above the header
    labels: Sequence[Row]  # between it and the data


def names_in(row: Row) -> list[str]:
    return [column_name(as_text(cell)) for cell in row.cells]


def find_records(grids: Iterable[Grid], needed: Sequence[Sequence[str]], file: str) -> RecordLayout:
    """The first table whose header has one of the names of each needed column. If none is needed, the widest."""
    nearest: tuple[tuple[int, int], Row] | None = None
    widest: tuple[int, Grid, int] | None = None
    try:
        for grid in grids:
            top = grid.rows[:_HEADER_WITHIN]
            scores = [(len(needed) - len(_absent(row, needed)), _words(row)) for row in top]
            if not scores:
                continue
            at = _header_at(top, scores)
            if needed and scores[at][0] == len(needed):
                return _layout(grid, at, file)
            if not needed and scores[at][1] > (widest[0] if widest else 0):
                widest = scores[at][1], grid, at
            if not nearest or scores[at] > nearest[0]:
                nearest = scores[at], top[at]
    except InputError:
        if not widest:
            raise
    if widest:
        return _layout(widest[1], widest[2], file)
    if not nearest:
        raise refuse("The file is empty. Give a table with a header, and a row for each record.", file=file)
    raise _no_header(nearest[1], needed, file)


def _absent(row: Row, needed: Sequence[Sequence[str]]) -> list[Sequence[str]]:
    names = set(names_in(row))
    return [accepted for accepted in needed if names.isdisjoint(accepted)]


def _words(row: Row) -> int:
    """How many cells could be headers: none, in a row with numbers."""
    return 0 if any(map(is_numeric, row.cells)) else sum(not is_missing(cell) for cell in row.cells)


def _header_at(top: Sequence[Row], scores: list[tuple[int, int]]) -> int:
    """The first row with most of the needed names, and then with most names."""
    if not any(found for found, _ in scores):
        # With no name to go by, the header is above the first row that is mostly numbers.
        above = takewhile(lambda row: 2 * sum(map(is_numeric, row.cells)) <= len(_filled(row)), top)
        scores = scores[: len(list(above)) or 1]
    return scores.index(max(scores))


def _filled(row: Row) -> list[int]:
    return [at for at, cell in enumerate(row.cells) if not is_missing(cell)]


def _no_header(row: Row, needed: Sequence[Sequence[str]], file: str) -> InputError:
    if not needed:
        return refuse(f"There is no header; the file begins {quoted(*row.cells)}. Name each column.", file=file)
    wanted = [f'"{name}"' + (f" (or {', '.join(others)})" if others else "") for name, *others in _absent(row, needed)]
    headers = ", ".join(quoted(cell) for cell in row.cells[:30] if cell != "")
    return refuse(
        f"No column is headed {', nor '.join(wanted)}. Row {row.number} has {headers}. Head each column with "
        "its name, and separate columns with commas, semicolons or tabs.",
        file=file,
    )


def _layout(grid: Grid, header_at: int, file: str) -> RecordLayout:
    header = grid.rows[header_at]
    below = grid.rows[header_at + 1 :]
    repeats = [row for row in below if row.cells == header.cells]
    body = [row for row in below if row.cells != header.cells] if repeats else below
    sample = body[:: len(body) // _SAMPLE + 1]
    numeric = {at for at in range(len(header.cells)) if _mostly_numbers(sample, at)}
    before = list(takewhile(lambda row: _is_aside(row, numeric, sample), body))
    after = list(takewhile(lambda row: _is_aside(row, numeric, sample), reversed(body[len(before) :])))[::-1]
    data = body[len(before) : len(body) - len(after)]
    if not data:
        raise refuse("There is no data below the header. Add a row for each record.", f"row {header.number}", file)
    notes = (
        *grid.notes,
        *left_out(grid.rows[:header_at], "above the header"),
        *left_out(before, "a label or summary above the data"),
        *left_out(repeats, "the header again"),
        *left_out(after, "a total or note below the data"),
    )
    return RecordLayout(header, data, grid.separator, notes, grid.rows[:header_at], before)


def _mostly_numbers(rows: Sequence[Row], at: int) -> bool:
    filled = [row.cell(at) for row in rows if not is_missing(row.cell(at))]
    return bool(filled) and 2 * sum(map(is_numeric, filled)) >= len(filled)


def _is_aside(row: Row, numeric: set[int], sample: Sequence[Row]) -> bool:
    """Whether a row at the edge of the data is units, a total or a note."""
    filled = _filled(row)
    if not filled:
        return False
    first = filled[0]
    label = as_text(row.cells[first])
    if is_numeric(label):  # #DIV/0! would otherwise pass for a comment
        return False
    if first not in numeric and any(other is not row and other.cell(first) == label for other in sample):
        return False
    if _PLAIN_LABEL.match(label) or (first in numeric and is_label(label)):
        return True
    if any(map(is_numeric, row.cells)) or re.fullmatch(r"\d[\d\W]*", label):
        return False
    return bool(numeric.intersection(filled)) or (len(filled) == 1 and bool(numeric) and is_label(label))
