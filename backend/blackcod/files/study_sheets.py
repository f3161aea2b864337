"""Reading a study's document from the sheets of its workbook."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from blackcod.errors import InputError, refuse
from blackcod.files.archives import SourceFile
from blackcod.files.sheet_values import KEY_HEADER, LIST_SHEETS, MAIN_SHEET, NOTE_HEADER, steps_of, value_of
from blackcod.files.table_cells import Grid, Row, as_text, column_name, quoted
from blackcod.files.table_source import grids
from blackcod.files.tables import MAX_MB

READ_ME = "read_me"
TRANSLATIONS = "translations"
_DOCUMENT_SHEETS = (MAIN_SHEET, *LIST_SHEETS, TRANSLATIONS)


def is_study_workbook(file: SourceFile) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive, archive.open("xl/workbook.xml") as listing:
            titles = {
                title.strip().lower() for title in re.findall(rb'<[\w:]*sheet [^>]*?name="(.*?)"', listing.read(10**6))
            }
    except Exception:  # however it is damaged, it is not one
        return False
    return MAIN_SHEET.encode() in titles and any(each.encode() in titles for each in LIST_SHEETS)


class StudySheets:
    """Keys run down the first column of a sheet. Each column beside them is one gear, scenario or the like."""

    def __init__(self, file: SourceFile) -> None:
        self._file = file.name
        self._grids: dict[str, Grid] = {}
        for grid in grids(file.content, file.name, MAX_MB):
            if self._grids.setdefault(column_name(grid.sheet), grid) is not grid:
                raise refuse("is named too much like another sheet; rename one", file=self.label(grid.sheet))
        self._places: dict[str, str] = {}
        self._texts: set[str] = set()
        self.document = self._document()
        unread = self._grids.keys() - {*_DOCUMENT_SHEETS, READ_ME} - self._texts
        self.notes = [f"{self.label(name)}: It was not read, as no key names it." for name in sorted(unread)]

    def label(self, sheet: str) -> str:
        return f"{self._file}, sheet {sheet}"

    def grid(self, sheet: str) -> Grid:
        if column_name(sheet) not in self._grids:
            known = ", ".join(grid.sheet for grid in self._grids.values())
            raise refuse(f"has no sheet {sheet!r}; add it, or choose from {known}", file=self._file)
        return replace(self._grids[column_name(sheet)], notes=())

    def place_of(self, field: str) -> str:
        """The cell of a field or, failing that, of the nearest thing that holds it."""
        while field and field not in self._places:
            field = field[: max(field.rfind("."), field.rfind("["), 0)]
        return self._places.get(field, self.label(MAIN_SHEET))

    def _document(self) -> dict[Any, Any]:
        entries = list(self._entries(MAIN_SHEET))
        if len(entries) != 1:
            raise refuse("needs one column of values beside the keys; keep one", file=self.label(MAIN_SHEET))
        document = entries[0]
        for sheet in _DOCUMENT_SHEETS[1:]:
            self._places[sheet] = self.label(sheet)
            if sheet not in self._grids:
                continue
            if sheet in document:
                raise refuse(f"gives {sheet}, which has its own sheet; keep one", file=self.label(MAIN_SHEET))
            document[sheet] = self._translations() if sheet == TRANSLATIONS else list(self._entries(sheet))
        return document

    def _entries(self, sheet: str) -> Iterator[dict[Any, Any]]:
        header, rows = self._below(sheet, KEY_HEADER)
        names = [column_name(as_text(cell)) for cell in header.cells]
        key_at, position = names.index(KEY_HEADER), 0
        for column in range(key_at + 1, max((len(row.cells) for row in rows), default=0)):
            filled = [row for row in rows if row.cell(column) != ""]
            if filled and column_name(as_text(header.cell(column))) != NOTE_HEADER:
                yield self._entry(sheet, filled, key_at, column, "" if sheet == MAIN_SHEET else f"{sheet}[{position}]")
                position += 1

    def _entry(self, sheet: str, rows: list[Row], key_at: int, column: int, field: str) -> dict[Any, Any]:
        entry: dict[Any, Any] = {}
        if field:
            self._places[field] = f"{self.label(sheet)}, column {column_letters(column)}"
        for row in rows:
            place = f"{self.label(sheet)}, row {row.number}, column {column_letters(column)}"
            key = as_text(row.cell(key_at))
            try:
                steps = steps_of(key)
                value = value_of(row.cell(column), steps)
                _put(entry, steps, value)
            except InputError as error:
                raise refuse(error.problems[0].message, key, place) from None
            self._remember(field, steps, place)
            named = value.get("table") if isinstance(value, dict) else value
            self._texts.add(column_name(named) if isinstance(named, str) else "")
        try:
            return {key: _with_lists(each) for key, each in entry.items()}
        except InputError as error:
            raise refuse(error.problems[0].message, file=self.place_of(field)) from None

    def _remember(self, field: str, steps: list[str | int], place: str) -> None:
        for step in steps:
            field = f"{field}[{step}]" if isinstance(step, int) else f"{field}.{step}".removeprefix(".")
            if field not in ("stock", "history"):
                self._places.setdefault(field, place)

    def _translations(self) -> dict[str, dict[str, str]]:
        header, rows = self._below(TRANSLATIONS, "language")
        first = [column_name(as_text(cell)) for cell in header.cells].index("language")
        found: dict[str, dict[str, str]] = {}
        for row in rows:
            language, text, translation = (as_text(row.cell(first + offset)) for offset in range(3))
            if text in found.setdefault(language.lower(), {}):
                raise refuse(f"{quoted(text)} is given twice; keep one", f"row {row.number}", self.label(TRANSLATIONS))
            found[language.lower()][text] = translation
        return found

    def _below(self, sheet: str, heading: str) -> tuple[Row, tuple[Row, ...]]:
        rows = self.grid(sheet).rows
        for at, row in enumerate(rows):
            if heading in (column_name(as_text(cell)) for cell in row.cells):
                return row, rows[at + 1 :]
        raise refuse(f"has no column headed {heading!r}; put that header back", file=self.label(sheet))


def column_letters(index: int) -> str:
    """A for 0, as a spreadsheet shows it."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


class _Branch(dict[Any, Any]):
    """Keys that came from rows, as against from one cell. Where they are positions, it stands for a list."""


def _put(entry: dict[Any, Any], steps: list[str | int], value: Any) -> None:
    for step in steps[:-1]:
        entry = entry.setdefault(step, _Branch())
        if not isinstance(entry, _Branch):
            raise refuse(f"is a part of {step}, which a row above gives whole; leave one of them blank")
    if steps[-1] in entry:
        raise refuse("is also given by a row above, whole or in parts; leave one of them blank")
    entry[steps[-1]] = value


def _with_lists(value: Any) -> Any:
    if not isinstance(value, _Branch):
        return value
    positions = [key for key in value if isinstance(key, int)]
    if not positions:
        return {key: _with_lists(each) for key, each in value.items()}
    if len(positions) < len(value):
        raise refuse(f"mixes positions, such as [{positions[0]}], with keys at one level; keep to one kind")
    return [_with_lists(value[position]) for position in sorted(positions)]
