"""Decodes a delimited text file and splits it into rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from blackcod.errors import InputError, refuse
from blackcod.files.table_cells import Grid, Row, trimmer

_SEPARATORS = ",;\t|"
_MAX_LINES = 1_100_000  # A spreadsheet may export every one of its empty rows.
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\w"\n])"?[,;\t ]*(?=\n)', re.IGNORECASE)
# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def text_grids(content: bytes, file: str) -> Iterator[Grid]:
    """The file split at each separator that it might use."""
    text = re.sub(r"\r{1,2}\n|[\r\x85\u2028]", "\n", _decode(content, file))
    if text.count("\n") > _MAX_LINES:
        raise refuse(f"The file has over {_MAX_LINES:,} lines. Keep only the table.", file=file)
    if declared := _DECLARED_SEPARATOR.match(text):
        yield _split(text[declared.end() :], declared[1], file)
        return
    # A failure under one separator matters only if the caller finds no table under another.
    failures = []
    for separator in [separator for separator in _SEPARATORS if separator in text] or [","]:
        try:
            yield _split(text, separator, file)
        except InputError as failure:
            failures.append(failure)
    if failures:
        raise failures[0]


def _decode(content: bytes, file: str) -> str:
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding).lstrip("\ufeff").rstrip("\x00\x1a")
        except UnicodeDecodeError:
            continue
        if "\x00" not in text:
            return text
    raise refuse(
        "The file is not an xlsx workbook, nor text in UTF-8, UTF-16 or Windows-1252. Save it as CSV (UTF-8) or xlsx.",
        file=file,
    )


def _encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    # Without a mark, UTF-16 shows in the zero byte of each digit.
    start = content[:1000]
    if start.count(0) > len(start) / 4:
        return ("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be",)
    return ("utf-8",) if content.startswith(codecs.BOM_UTF8) else ("utf-8", "cp1252")


def _split(text: str, separator: str, file: str) -> Grid:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    trim = trimmer(text)
    rows = []
    number = 1
    try:
        for record in reader:
            if reader.line_num > number and _swallows_rows(record, separator):
                raise refuse(
                    'A quotation mark (") opens a cell that takes in the rows below. Close or remove it.',
                    f"row {number}",
                    file,
                )
            if any(record) and any(cells := tuple(map(trim, record))):
                rows.append(Row(number, cells))
            number = reader.line_num + 1
    except csv.Error:
        raise refuse(
            'A cell is too long to read. Shorten it, or close its quotation mark (").', f"row {number}", file
        ) from None
    return Grid(tuple(rows), separator)


def _swallows_rows(record: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds what looks like a row of data."""
    for index, cell in enumerate(record):
        for line in cell.split("\n")[1:]:
            parts = line.split(separator)
            if len(parts) > max(index, 1) and any(re.fullmatch(r"[\d.]+\*?", part) for part in parts):
                return True
    return False
