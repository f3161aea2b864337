"""The one reader of users' numeric tables: yearly landings, indices and values by age."""

from dataclasses import dataclass
from pathlib import Path

from blackcod.errors import refuse
from blackcod.files.table_cells import Row, column_name
from blackcod.files.table_columns import value_columns
from blackcod.files.table_layout import Layout, bad_key, bare_key, find_layout, is_key
from blackcod.files.table_numbers import NumberReader, is_missing, readings
from blackcod.files.table_source import file_content, grids

__all__ = ["Table", "column_name", "parse_table", "read_table"]

_MAX_MB = 20


@dataclass(frozen=True)
class Table:
    """Columns of numbers by ascending year or age, with `None` for a missing value."""

    keys: tuple[int, ...]
    columns: dict[str, tuple[float | None, ...]]
    notes: tuple[str, ...]


def read_table(path: Path, key: str = "year") -> Table:
    """Read a CSV, TSV or xlsx file, or raise `InputError`."""
    return parse_table(file_content(path, _MAX_MB), path.name, key)


def parse_table(content: bytes, name: str, key: str = "year") -> Table:
    """Read the content of a CSV, TSV or xlsx file called `name`, or raise `InputError`."""
    key = column_name(key)
    layout = find_layout(grids(content, name, _MAX_MB), key, name)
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
    return Table(keys, columns, (*layout.notes, *column_notes, *numbers.notes))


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
