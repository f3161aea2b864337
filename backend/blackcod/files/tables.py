"""The one reader of users' numeric tables: yearly landings, indices and values by age."""

from dataclasses import dataclass, field
from pathlib import Path

from blackcod.errors import refuse
from blackcod.files.table_cells import Grid, Row, as_text, as_title, column_name
from blackcod.files.table_columns import value_columns
from blackcod.files.table_layout import Layout, bad_key, bare_key, find_layout, is_key
from blackcod.files.table_numbers import NumberReader, is_missing, readings
from blackcod.files.table_source import file_content, grids

__all__ = ["Table", "column_name", "parse_table", "read_table"]

MAX_MB = 20


@dataclass(frozen=True)
class Table:
    """Columns of numbers by ascending year or age, with `None` for a missing value."""

    keys: tuple[int, ...]
    columns: dict[str, tuple[float | None, ...]]
    notes: tuple[str, ...]
    # Where units may be declared: the text above the header, and that between each header and its numbers.
    title: str = field(default="", compare=False)
    labels: dict[str, list[str]] = field(default_factory=dict, compare=False)


def read_table(path: Path, key: str = "year") -> Table:
    """Read a CSV, TSV or xlsx file, or raise `InputError`."""
    return parse_table(file_content(path, MAX_MB), path.name, key)


def parse_table(content: bytes | Grid, name: str, key: str = "year") -> Table:
    """Read the content of a CSV, TSV or xlsx file called `name`, or one sheet, or raise `InputError`."""
    key = column_name(key)
    layout = find_layout([content] if isinstance(content, Grid) else grids(content, name, MAX_MB), key, name)
    positions, column_notes = value_columns(layout, name)
    cells = [[row.cell(index) for row in layout.rows] for index in positions.values()]
    numbers = NumberReader(cells, layout.separator, name)
    rows = _rows_by_key(layout, numbers, key, name)
    values = {
        found: {
            column: None if is_missing(row.cell(index)) else numbers.read(row.cell(index), row.field(column))
            for column, index in positions.items()
        }
        for found, row in rows.items()
    }
    keys = tuple(sorted(rows))
    columns = {column: tuple(values[found][column] for found in keys) for column in positions}
    title = as_title(layout.titles)
    labels = {column: [as_text(row.cell(index)) for row in layout.labels] for column, index in positions.items()}
    return Table(keys, columns, (*layout.notes, *column_notes, *numbers.notes), title, labels)


def _rows_by_key(layout: Layout, numbers: NumberReader, key: str, file: str) -> dict[int, Row]:
    rows: dict[int, Row] = {}
    for row in layout.rows:
        cell = bare_key(row.cell(layout.key_index))
        # 2016.0 is clear whichever decimal mark the values use.
        options = set(readings(cell).values())
        value = options.pop() if len(options) == 1 else numbers.read(cell, row.field(key))
        if not is_key(value):
            raise bad_key(row, layout.key_index, key, file)
        if (first := rows.setdefault(int(value), row)) is not row:
            raise refuse(
                f"{int(value)} is given twice, here and in row {first.number}. Keep one row for each {key}.",
                row.field(key),
                file,
            )
    return rows
