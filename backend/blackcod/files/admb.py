"""Reads an ADMB report's named blocks of numbers, and a table of posterior draws."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from blackcod.errors import InputError, refuse
from blackcod.files.program_output import lines_of, number
from blackcod.files.table_cells import quoted
from blackcod.files.table_numbers import is_missing, is_numeric
from blackcod.study.curves import Values

_NAME = re.compile(r"#?\s*([A-Za-z_][\w.]*)\s*", re.ASCII)


@dataclass
class _Block:
    line: int
    rows: list[tuple[int, str]] = field(default_factory=list)


class Report:
    """`# name` opens a block, with or without its `#`, and `##` a comment. A block is parsed when it is asked for."""

    def __init__(self, content: bytes, file: str) -> None:
        self.file = file
        self._blocks: dict[str, list[_Block]] = {}
        block = _Block(0)
        for position, line in enumerate(lines_of(content, file), 1):
            text = line.partition("##")[0].strip()
            if (name := _NAME.fullmatch(text)) and number(text) is None:
                block = _Block(position)
                self._blocks.setdefault(name[1], []).append(block)
            elif text and not text.startswith("#"):
                block.rows.append((position, text))
        if not any(block.rows for blocks in self._blocks.values() for block in blocks):
            raise refuse('is not an ADMB report: it has no line such as "# SSB0" with numbers below it', file=file)

    def __contains__(self, name: str) -> bool:
        return name in self._blocks

    def __getitem__(self, name: str) -> Values:
        """A block as a single value, a vector or a matrix, whichever it is."""
        return self.matrix(name).squeeze()

    def number(self, name: str) -> float:
        return float(self.vector(name, 1)[0])

    def vector(self, name: str, size: int | None = None) -> Values:
        values = self.matrix(name).ravel()
        if size is not None and values.size != size:
            raise self.fault(name, f"has {values.size} values where {size} are expected; is the file cut short?")
        return values

    def matrix(self, name: str, rows: int | None = None, columns: int | None = None) -> Values:
        if name not in self:
            raise refuse(f'has no block "# {name}"; is the file cut short, or from another model?', file=self.file)
        first, *repeats = self._blocks[name]
        values = self._values(name, first)
        for repeat in repeats:
            if not np.array_equal(values, self._values(name, repeat)):
                raise self.fault(name, f"is given again in line {repeat.line}, with other values; keep one")
        expected = (rows or values.shape[0], columns or values.shape[1])
        if values.shape != expected:
            shapes = "has {} rows of {} values where {} rows of {} are expected".format(*values.shape, *expected)
            raise self.fault(name, f"{shapes}; is the file cut short?")
        return values

    def fault(self, name: str, message: str) -> InputError:
        """An error that points at a block."""
        return refuse(message, f"line {self._blocks[name][0].line}, block {name}", self.file)

    def _values(self, name: str, block: _Block) -> Values:
        if not block.rows:
            raise refuse("has no numbers; is the file cut short?", f"line {block.line}, block {name}", self.file)
        width = len(block.rows[0][1].split())
        return np.array([_row(text.split(), [f"block {name}"] * width, line, self.file) for line, text in block.rows])


def parse_draws(content: bytes, file: str) -> dict[str, Values]:
    """The columns of a table with a header and one row to a draw, separated by spaces, as ADMB writes it."""
    lines = [(at, line) for at, line in enumerate(lines_of(content, file), 1) if line.strip()]
    rows = [(at, line.replace('"', "").split()) for at, line in lines if not _is_comment(line.lstrip(' \t"'))]
    if len(rows) < 2:
        raise refuse("is not a table of draws: it needs a row of names, and a row for each draw", file=file)
    (header_line, names), *draws = rows
    if odd := [name for name in names if number(name) is not None]:
        raise refuse(
            f"is not a table of draws: its first row has {quoted(odd[0])} where a parameter's name is expected",
            f"line {header_line}",
            file,
        )
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise refuse(f"two columns are headed {quoted(repeated[0])}; keep one", f"line {header_line}", file)
    places = [f"column {name}" for name in names]
    table = np.array([_row(cells, places, line, file) for line, cells in draws])
    return dict(zip(names, table.T, strict=True))


def _is_comment(line: str) -> bool:
    """A row that has been through a spreadsheet may begin with #DIV/0!, #N/A or ###, and go on with numbers."""
    first, *rest = line.split() or [""]
    failed = first != "#" and (is_numeric(first.rstrip('"')) or is_missing(first.rstrip('"')))
    return first.startswith("#") and not (failed and rest and all(map(is_numeric, rest)))


def _row(words: list[str], places: list[str], line: int, file: str) -> Values:
    if len(words) != len(places):
        raise refuse(
            f"has {len(words)} values where {len(places)} are expected; is the file cut short?", f"line {line}", file
        )
    values = np.array([number(word) for word in words], dtype=float)
    if not (finite := np.isfinite(values)).all():
        at = int(finite.argmin())
        raise refuse(f"{quoted(words[at])} is not a usable number; correct it", f"line {line}, {places[at]}", file)
    return values
