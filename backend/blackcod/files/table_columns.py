"""Decides which of a table's columns hold values."""

from collections.abc import Sequence

from blackcod.errors import refuse
from blackcod.files.table_cells import Row, as_text, column_name, quoted
from blackcod.files.table_layout import Layout
from blackcod.files.table_numbers import is_missing, is_numeric

_MAX_CELLS = 500_000


def value_columns(layout: Layout, file: str) -> tuple[dict[str, int], list[str]]:
    """The position of each column of values, by name, and notes on what was left out."""
    names = _names(layout, file)
    if len(names) * len(layout.rows) > _MAX_CELLS:
        raise refuse(f"The table has over {_MAX_CELLS:,} cells. Keep only those needed.", file=file)
    check_widths(layout.header, layout.rows, file)
    columns, notes = {}, []
    for index, name in enumerate(names):
        filled = [row for row in layout.rows if not is_missing(row.cell(index))]
        numeric = [row for row in filled if is_numeric(row.cell(index))]
        if index == layout.key_index or not (name or filled):
            continue
        if filled and not numeric:
            example = f"{quoted(filled[0].cell(index))} in row {filled[0].number}"
            notes.append(f"Column {name or index + 1} was left out, as it holds only text ({example}).")
        elif name:
            columns[name] = index
        elif index == 0 and _numbers_rows(layout):
            notes.append("Column 1 was left out, as it has no header and only numbers the rows.")
        else:
            raise refuse(
                f"{quoted(numeric[0].cell(index))} is in a column with no header. "
                "Give the column a header, or delete it.",
                numeric[0].field(str(index + 1)),
                file,
            )
    if not columns:
        cause = f"There is no column of numbers beside {quoted(names[layout.key_index])}."
        raise refuse(" ".join([cause, *notes, "Add one."]), f"row {layout.header.number}", file)
    return columns, notes + short_rows(layout.rows, max(columns.values()))


def short_rows(rows: Sequence[Row], last: int) -> list[str]:
    """A note on the rows that end before the column at `last`, if any do."""
    short = [row.number for row in rows if len(row.cells) <= last]
    others = f" and {len(short) - 1} more" if short[1:] else ""
    return [f"Cells absent from the end of a row were read as missing: row {short[0]}{others}."] if short else []


def _names(layout: Layout, file: str) -> list[str]:
    names = [column_name(as_text(cell)) for cell in layout.header.cells]
    positions: dict[str, int] = {}
    for position, name in enumerate(names, 1):
        if name and positions.setdefault(name, position) != position:
            raise refuse(
                f"Columns {positions[name]} and {position} are both headed {quoted(name)}. Rename or delete one.",
                layout.header.field(name),
                file,
            )
    return names


def check_widths(header: Row, rows: Sequence[Row], file: str) -> None:
    width = len(header.cells)
    usual = max(width, min(len(row.cells) for row in rows))
    for row in (row for row in rows if len(row.cells) > width):
        # A blank surplus cell is harmless when every row has one. Otherwise cells may have shifted.
        if len(row.cells) > usual or any(cell != "" for cell in row.cells[width:]):
            raise refuse(
                f"{quoted(*row.cells)} has {len(row.cells)} cells, but the header has {width}. Delete the "
                "extra cell, add a header for it, or put quotation marks around a value that holds a "
                "separator.",
                row.field(str(width + 1)),
                file,
            )


def _numbers_rows(layout: Layout) -> bool:
    """Whether the first column counts upwards, as the row labels that R and pandas write do."""
    labels = [as_text(row.cell(0)) for row in layout.rows]
    return any(labels == [str(start + n) for n in range(len(labels))] for start in (0, 1))
