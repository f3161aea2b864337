"""Finds a table's header and data rows among the titles, totals and notes around them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from blackcod.errors import InputError, refuse
from blackcod.files.table_cells import Cell, Grid, Row, as_text, column_name, quoted
from blackcod.files.table_numbers import is_numeric, readings

_MAX_KEY = 9999
_MAX_NOTED_ROWS = 5
_SUMMARY = re.compile(
    r"\W*((grand |sub-?)?total\w*|sum|summe|somme|suma|gesamt|mean|average|avg|moyenne|median"
    r"|min(imum)?|max(imum)?|all|overall)\b",
    re.IGNORECASE,
)
# A remark may hold a number once its commas are taken for separators: "Source: logbooks, 2016".
_REMARK = re.compile(r"[#*†]\s*[^\W\d]{3}|(sources?|notes?)\b|[^\W\d]\D*:|[^\W\d]+( \S+){3}", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """A header, the data rows below it, and notes on the rows left out."""

    header: Row
    key_index: int
    rows: tuple[Row, ...]
    separator: str
    notes: tuple[str, ...]
    titles: tuple[Row, ...] = ()  # above the header
    labels: tuple[Row, ...] = ()  # between it and the data


def find_layout(grids: Iterable[Grid], key: str, file: str) -> Layout:
    """The table in the first grid that has a `key` column with data in it."""
    failure = None
    first_row = None
    for grid in grids:
        first_row = first_row or next(iter(grid.rows), None)
        header_at, key_index = -1, -1
        for at, row in enumerate(grid.rows):
            if header_at >= 0 and readings(bare_key(row.cell(key_index))):
                return _layout(grid, header_at, key_index, key, file)
            # A title may hold the key's name too, so the last such row before the data is the header.
            names = [column_name(as_text(cell)) if cell else "" for cell in row.cells]
            if key in names:
                header_at, key_index = at, names.index(key)
        if header_at >= 0 and not failure:
            failure = _no_data(grid.rows[header_at:], key_index, key, file)
    if failure:
        raise failure
    if not first_row:
        raise refuse(f'The file is empty. Give a table with a column headed "{key}".', file=file)
    raise refuse(
        f'No column is headed "{key}"; the file begins {quoted(*first_row.cells)}. Put "{key}" above '
        f"the {key}s, one to a row, and separate columns with commas, semicolons or tabs.",
        file=file,
    )


def bare_key(cell: Cell) -> Cell:
    """A key without its footnote mark."""
    return cell.rstrip("*†‡ ") if isinstance(cell, str) else cell


def is_key(value: float) -> bool:
    return value.is_integer() and 0 <= value <= _MAX_KEY


def bad_key(row: Row, key_index: int, key: str, file: str) -> InputError:
    cell = row.cell(key_index)
    cause = (
        f"The {key} is blank beside {quoted(*row.cells)}"
        if cell == ""
        else f"{quoted(cell)} is not a whole number from 0 to {_MAX_KEY}"
    )
    return refuse(
        f'{cause}. Correct the {key} or, if the row is not data, delete it or put it last, labelled "Total" or "Note".',
        row.field(key),
        file,
    )


def _no_data(rows: Sequence[Row], key_index: int, key: str, file: str) -> InputError:
    if len(rows) > 1:
        return bad_key(rows[1], key_index, key, file)
    return refuse(f"There is nothing below the header. Add a row for each {key}.", rows[0].field(key), file)


def _layout(grid: Grid, header_at: int, key_index: int, key: str, file: str) -> Layout:
    body = grid.rows[header_at + 1 :]
    keyed = [at for at, row in enumerate(body) if readings(bare_key(row.cell(key_index)))]
    before, data, after = body[: keyed[0]], body[keyed[0] : keyed[-1] + 1], body[keyed[-1] + 1 :]
    strays = [row for row in before + after if not _is_aside(row, key_index)]
    strays += [row for row in data if not readings(bare_key(row.cell(key_index)))]
    if strays:
        raise bad_key(min(strays, key=lambda row: row.number), key_index, key, file)
    notes = (
        *grid.notes,
        *left_out(grid.rows[:header_at], "above the header"),
        *left_out(before, "a label or summary above the data"),
        *left_out(after, "a total or note below the data"),
    )
    return Layout(grid.rows[header_at], key_index, data, grid.separator, notes, grid.rows[:header_at], before)


def _is_aside(row: Row, key_index: int) -> bool:
    """Whether a row just outside the data is safe to leave out: it has no numbers, or says what it is."""
    label = as_text(row.cell(key_index))
    # Words in another column do not excuse a mistyped or failed key.
    if not (label[:1].isdigit() or is_numeric(label)):
        label = as_text(next(cell for cell in row.cells if cell != ""))
    if is_label(label):
        return True
    # Digits and marks alone, as in "2016 747.5", are data that lost their separators.
    return not any(map(is_numeric, row.cells)) and not re.fullmatch(r"\d[\d\W]*", label)


def is_label(text: str) -> bool:
    """Whether the text could head a total or begin a remark. A failed calculation, such as #DIV/0!, does neither."""
    return bool(_SUMMARY.match(text) or _REMARK.match(text)) and not is_numeric(text)


def left_out(rows: Sequence[Row], reason: str) -> list[str]:
    if len(rows) > _MAX_NOTED_ROWS:
        span = f"Rows {rows[0].number} to {rows[-1].number}"
        return [f"{span} were left out, each being {reason}. They begin {quoted(*rows[0].cells)}."]
    return [f"Row {row.number} was left out, being {reason}: {quoted(*row.cells)}." for row in rows]
