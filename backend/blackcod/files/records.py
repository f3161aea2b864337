"""Reads tables of records: a row for each fish, set or result, with columns of text and of numbers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from blackcod.errors import InputError, refuse
from blackcod.files.record_layout import RecordLayout, find_records, names_in
from blackcod.files.table_cells import Cell, as_text, as_title, column_name, quoted
from blackcod.files.table_columns import check_widths, short_rows
from blackcod.files.table_numbers import NumberReader, is_missing, is_numeric
from blackcod.files.table_source import file_content, grids
from blackcod.files.units import Dimension, split_header

__all__ = ["Column", "Records", "parse_records", "read_records"]

MAX_MB = 50
_MAX_CELLS = 20_000_000
_PLAIN = re.compile(r"-?\d{1,20}(\.\d+)?([eE][+-]?\d\d?)?", re.ASCII)

# "either" gives numbers if most of a column's values are numbers, and otherwise text.
Kind = Literal["number", "text", "either"]


@dataclass(frozen=True)
class Column:
    """A wanted column. It is found under `name` or, failing that, the first of `also` that the file has."""

    name: str
    kind: Kind = "number"
    also: tuple[str, ...] = ()
    optional: bool = False
    header: str = ""  # The one header to look under, when the user has named it.

    @property
    def accepted(self) -> list[str]:
        return [column_name(name) for name in ((self.header,) if self.header else (self.name, *self.also))]


@dataclass(frozen=True)
class Records:
    """Columns by wanted name, in the file's order of rows. A missing number is NaN, and missing text is ""."""

    file: str
    rows: NDArray[np.int64]  # As the user sees them numbered.
    numbers: Mapping[str, NDArray[np.float64]]
    texts: Mapping[str, list[str]]
    headers: Mapping[str, str]  # As the file spells them, for each column that it has.
    notes: tuple[str, ...]
    # Where units may be declared: the text above the header, and that between each header and its values.
    title: str = ""
    labels: Mapping[str, list[str]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    def units(self, column: str, dimension: Dimension) -> list[str]:
        """Those that a column declares, in brackets in its header or in a row just below it."""
        return list(filter(dimension.is_meant, [split_header(self.headers[column])[1], *self.labels.get(column, ())]))

    def refuse(self, message: str, index: int, column: str) -> InputError:
        """An error about one cell, for the caller to raise."""
        return refuse(message, f"row {self.rows[index]}, column {self.headers.get(column, column)}", self.file)


def read_records(path: Path, columns: Sequence[Column], others: Kind | None = None) -> Records:
    """Read a CSV, TSV or xlsx file, or raise `InputError`."""
    return parse_records(file_content(path, MAX_MB), path.name, columns, others)


def parse_records(content: bytes, name: str, columns: Sequence[Column], others: Kind | None = None) -> Records:
    """Read the content of a file called `name`. Columns not asked for are ignored, or read as `others`."""
    needed = [column.accepted for column in columns if not column.optional]
    layout = find_records(grids(content, name, MAX_MB), needed, name)
    if len(layout.header.cells) * len(layout.rows) > _MAX_CELLS:
        raise refuse(f"The table has over {_MAX_CELLS:,} cells. Keep only those needed.", file=name)
    check_widths(layout.header, layout.rows, name)
    places, notes = _places(layout, columns, others, name)
    headers = {column: as_text(layout.header.cells[at]) for column, (at, _) in places.items()}
    cells = {column: _cells(layout, at) for column, (at, _) in places.items()}
    # Records repeat their values, so each spelling is looked at once.
    spellings = {column: list(dict.fromkeys(cells[column])) for column in cells}
    filled = {column: [cell for cell in spellings[column] if not is_missing(cell)] for column in cells}
    numeric = [column for column, (_, kind) in places.items() if _holds_numbers(kind, cells[column], filled[column])]
    plain = layout.separator == "," and all(all(map(_PLAIN.fullmatch, map(str, filled[c]))) for c in numeric)
    reader = NumberReader([] if plain else [filled[column] for column in numeric], layout.separator, name)
    numbers, texts = {}, {}
    for column, found in cells.items():
        if column not in numeric:
            words = {cell: as_text(cell) for cell in filled[column]}
            texts[column] = [words.get(cell, "") for cell in found]
            continue
        values = (
            {cell: float(cell) for cell in filled[column]}
            if plain
            else _values(filled[column], found, reader, layout, headers[column])
        )
        numbers[column] = np.array([values.get(cell, np.nan) for cell in found], dtype=np.float64)
    notes += short_rows(layout.rows, max((at for at, _ in places.values()), default=0))
    rows = np.array([row.number for row in layout.rows], dtype=np.int64)
    title = as_title(layout.titles)
    labels = {column: [as_text(row.cell(at)) for row in layout.labels] for column, (at, _) in places.items()}
    return Records(name, rows, numbers, texts, headers, (*layout.notes, *notes, *reader.notes), title, labels)


def _cells(layout: RecordLayout, at: int) -> list[Cell]:
    return [row.cells[at] if at < len(row.cells) else "" for row in layout.rows]


def _holds_numbers(kind: Kind, cells: list[Cell], filled: list[Cell]) -> bool:
    if kind != "either":
        return kind == "number"
    words = {cell for cell in filled if not _PLAIN.fullmatch(str(cell)) and not is_numeric(cell)}
    return not words or 2 * sum(cell in words for cell in cells) <= sum(not is_missing(cell) for cell in cells)


def _values(
    spellings: list[Cell], cells: list[Cell], reader: NumberReader, layout: RecordLayout, header: str
) -> dict[Cell, float]:
    values = {}
    for cell in spellings:
        try:
            values[cell] = reader.read(cell, "")
        except InputError as error:
            problem = error.problems[0]
            raise refuse(problem.message, layout.rows[cells.index(cell)].field(header), problem.file) from None
    return values


def _places(
    layout: RecordLayout, columns: Sequence[Column], others: Kind | None, file: str
) -> tuple[dict[str, tuple[int, Kind]], list[str]]:
    """Where each column to be read is, and notes on the choices made."""
    names = names_in(layout.header)
    positions: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        positions.setdefault(name, []).append(at)
    places: dict[str, tuple[int, Kind]] = {}
    notes = []
    for column in columns:
        if found := [name for name in dict.fromkeys(column.accepted) if name in positions]:
            places[column.name] = positions[found[0]][0], column.kind
        if found[1:]:
            notes.append(f"Column {found[0]} was read as the {column.name}, and not column {found[1]}.")
    taken = {at for at, _ in places.values()}
    for at, name in enumerate(names if others else ()):
        if others and name and at not in taken and name not in places:
            places[name] = at, others
        elif not name and not all(map(is_missing, _cells(layout, at))):
            notes.append(f"Column {at + 1} was left out, as it has no header.")
    for at, _ in places.values():
        if (same := positions[names[at]])[1:]:
            raise refuse(
                f"Columns {same[0] + 1} and {same[1] + 1} are both headed {quoted(names[at])}. Rename or delete one.",
                layout.header.field(names[at]),
                file,
            )
    return places, notes
