"""Reads the sheets of an xlsx workbook into rows."""

import io
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from blackcod.errors import InputError, refuse
from blackcod.files.table_cells import Cell, Grid, Row, quoted, trimmed

_MAX_UNPACKED_MB = 100
_MAX_SHEET_CELLS = 5_000_000


def workbook_grids(content: bytes, file: str) -> Iterator[Grid]:
    """Each sheet in order, read only when asked for."""
    try:
        yield from _sheets(content, file)
    except (InputError, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust code is not an Exception.
        raise refuse(
            "The file is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV.", file=file
        ) from error


def _sheets(content: bytes, file: str) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook  # Late, since most tables are text.

    with ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_MB * 1_000_000:
            raise refuse(
                f"The workbook unpacks to over {_MAX_UNPACKED_MB} MB. Copy the table to a file of its own.",
                file=file,
            )
        parts = _sheet_parts(archive)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for title, part in parts.items():
            failed = _failed_cells(archive, part, title, file)
            values = workbook.get_sheet_by_name(title).to_python(skip_empty_area=False)
            cells = [[_cell(value) for value in row] for row in values]
            for (row, column), text in failed.items():
                cells.extend([] for _ in range(row - len(cells)))
                cells[row - 1].extend([""] * (column - len(cells[row - 1])))
                cells[row - 1][column - 1] = text
            rows = (Row(n, tuple(row)) for n, row in enumerate(cells, 1) if any(c != "" for c in row))
            notes = (f"Only the sheet {quoted(title)} was read.",) if len(parts) > 1 else ()
            yield Grid(tuple(rows), notes=notes, sheet=title)


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return trimmed(str(value))


def _sheet_parts(archive: ZipFile) -> dict[str, str]:
    """Where in the archive each worksheet is, by title."""
    targets = {
        link.attrib["Id"]: link.attrib["Target"]
        for link in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        if link.attrib["Type"].endswith("/worksheet")
    }
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        link_id = next(value for name, value in sheet.items() if name.endswith("}id"))
        if target := targets.get(link_id):
            parts[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _failed_cells(archive: ZipFile, part: str, title: str, file: str) -> dict[tuple[int, int], str]:
    """Errors such as #DIV/0! and formulas never calculated, which calamine would give as blanks.

    Also refuses a far-flung cell, since calamine would ask for memory for the whole rectangle.
    """
    failed = {}
    height = width = 0
    for row, column, cell in _xml_cells(archive, part):
        height, width = max(height, row), max(width, column)
        if height * width > _MAX_SHEET_CELLS:
            raise refuse(
                f"The sheet {quoted(title)} spans over {_MAX_SHEET_CELLS:,} cells. "
                "Delete stray cells, or copy the table to a file of its own.",
                f"row {row}",
                file,
            )
        value, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
        if cell.get("t") == "e":
            failed[row, column] = value or "#VALUE!"
        elif formula is not None and not value and cell.get("t") != "str":
            failed[row, column] = f"={formula or '…'}"
    return failed


def _xml_cells(archive: ZipFile, part: str) -> Iterator[tuple[int, int, ElementTree.Element]]:
    """The cells that hold something, with row and column counted from 1."""
    row = 0
    with archive.open(part) as stream:
        for _, element in ElementTree.iterparse(stream):
            if element.tag.rpartition("}")[2] != "row":
                continue
            row, column = int(element.get("r", row + 1)), 0
            for cell in element:
                # A cell without an address follows the one before it.
                address = re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", "").upper())
                column = _column_number(address[1]) if address else column + 1
                if len(cell):
                    yield int(address[2]) if address else row, column, cell
            element.clear()


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number
