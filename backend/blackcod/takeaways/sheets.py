"""Tables as an Excel file, in which numbers are numbers and text stays text."""

import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any

from xlsxwriter import Workbook

from blackcod.errors import refuse
from blackcod.figures.style import FAIL, INK, PASS

MAX_ROWS = 1_048_575  # Excel's own limit, less the header
_WIDTHS = (11, 60)  # characters


@dataclass(frozen=True)
class Shown:
    """A number with an Excel format. `met` colours it as a verdict."""

    value: float
    pattern: str
    met: bool | None = None


Content = str | float | datetime | Shown | None


@dataclass(frozen=True)
class Sheet:
    """`name` is never a user's text. The header and the first `frozen` columns stay in sight."""

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Content]]
    frozen: int = 1
    # A form to fill in has no filter, and offers these words in the rows of these numbers.
    choices: Mapping[int, Sequence[str]] | None = None


def xlsx(sheets: Iterable[Sheet], title: str) -> bytes:
    out = io.BytesIO()
    # Rows go to a temporary file as they are written, so a large run does not fill the memory.
    with Workbook(out, {"constant_memory": True, "remove_timezone": True}) as book:
        book.set_properties({"title": title})
        style = cache(lambda **settings: book.add_format({"valign": "top", **settings}))
        for sheet in sheets:
            _write_sheet(book, sheet, style)
    return out.getvalue()


def _write_sheet(book: Any, sheet: Sheet, style: Any) -> None:
    if len(sheet.rows) > MAX_ROWS:
        raise refuse(f"a sheet would have over {MAX_ROWS:,} rows, which is Excel's limit; choose fewer", "procedure")
    # A translation might break Excel's rules for a sheet's name.
    page = book.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", sheet.name)[:31])
    widths = [_width(heading, [row[column] for row in sheet.rows]) for column, heading in enumerate(sheet.header)]
    page.set_row(0, 15 * max(map(_lines, sheet.header, widths)) + 4)
    for column, (heading, width) in enumerate(zip(sheet.header, widths, strict=True)):
        page.set_column(column, column, width)
        _write_text(page, 0, column, heading, style(bold=True, text_wrap=True, font_color="#ffffff", bg_color=INK))
    for row, contents in enumerate(sheet.rows, 1):
        for column, content in enumerate(contents):
            _write(page, row, column, content, style)
    page.freeze_panes(1, sheet.frozen)
    if sheet.choices is None:
        page.autofilter(0, 0, len(sheet.rows), len(sheet.header) - 1)
    for row, words in (sheet.choices or {}).items():
        offered = {"validate": "list", "source": list(words), "show_error": False}
        page.data_validation(row, sheet.frozen, row, len(sheet.header) + 20, offered)
    page.set_landscape()
    page.repeat_rows(0)


def _write(page: Any, row: int, column: int, content: Content, style: Any) -> None:
    if isinstance(content, str) and content:
        # The prefix keeps it text even after someone edits the cell.
        _write_text(page, row, column, content, style(text_wrap=True, quote_prefix=content[0] in "=+-@"))
    elif isinstance(content, datetime):
        page.write_datetime(row, column, content, style(num_format='yyyy-mm-dd hh:mm "UTC"'))
    elif isinstance(content, Shown) and math.isfinite(content.value):
        colour = {True: PASS, False: FAIL, None: "#000000"}[content.met]
        page.write_number(row, column, content.value, style(num_format=content.pattern, font_color=colour))
    elif isinstance(content, int | float) and math.isfinite(content):
        page.write_number(row, column, content, style())


def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # Older releases of XlsxWriter take it for their own markup, and copy it unescaped.
        page.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        page.write_string(row, column, text, style)


def _width(heading: str, contents: Sequence[Content]) -> int:
    texts = [len(each) + 2 if isinstance(each, str) else 22 if isinstance(each, datetime) else 0 for each in contents]
    least, most = _WIDTHS
    return min(max(least, min(len(heading) + 4, 20), *texts), most)


def _lines(heading: str, width: int) -> int:
    """Roughly, and leaving room for the filter's button."""
    return sum(math.ceil(len(line) / (width - 4)) for line in heading.splitlines())
