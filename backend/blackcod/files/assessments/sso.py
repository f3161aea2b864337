"""The tables of a Stock Synthesis Report.sso, under the names that version 3.30 gives their columns."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import InputError, refuse
from blackcod.files.program_output import lines_of, number
from blackcod.files.table_cells import quoted

_VERSION = re.compile(r"(?:#|SS-)V(\d\.\d+)[\w.]*")
_VERSIONS = ("3.24", "3.30")
_PREAMBLE = 60  # the most lines from a section's keyword to its table's header
_RENAMED = {"gender": "sex", "year": "yr", "name": "fleet_name", "submorph": "platoon", "age": "int_age"}


def version_in(first_lines: Iterable[str]) -> re.Match[str] | None:
    return next(filter(None, (_VERSION.match(line.strip()) for line in first_lines)), None)


@dataclass(frozen=True)
class Table:
    """Rows of words, each with its line in the file. Columns are found whatever their letter case."""

    file: str
    section: str
    header: tuple[str, ...]
    rows: tuple[tuple[int, Sequence[str]], ...]
    sought: str = ""

    def __len__(self) -> int:
        return len(self.rows)

    def has(self, column: str) -> bool:
        return column.lower() in self.header

    def words(self, column: str) -> list[str]:
        if not self.has(column):
            raise refuse(f"has no column {column}", self.section, self.file)
        at = self.header.index(column.lower())
        for line, row in self.rows:
            if len(row) <= at:
                raise refuse("the row ends early; is the file cut short?", f"{self.section}, line {line}", self.file)
        return [row[at] for _, row in self.rows]

    def numbers(self, column: str, least: float = 0) -> Floats:
        if not self.rows:
            raise refuse(f"has no row{self.sought}", self.section, self.file)
        values = np.array([number(word) for word in self.words(column)], dtype=float)
        if not (usable := (values >= least) & (values < 1e30)).all():
            at = int(usable.argmin())
            cause = f"{quoted(self.words(column)[at])} is not a usable number; did the model converge?"
            raise refuse(cause, f"{self.section}, line {self.rows[at][0]}, column {column}", self.file)
        return values

    def integers(self, column: str) -> list[int]:
        return [int(value) for value in self.numbers(column)]

    def where(self, column: str, *values: object) -> Self:
        wanted = [str(value) for value in values]
        kept = self.keep(word in wanted for word in self.words(column))
        return replace(kept, sought=f"{self.sought}{',' if self.sought else ' with'} {column} {' or '.join(wanted)}")

    def keep(self, chosen: Iterable[bool]) -> Self:
        return replace(self, rows=tuple(row for row, kept in zip(self.rows, chosen, strict=True) if kept))

    def as_of(self, year: int) -> Self:
        """The rows of the latest year up to this one, since a table may list only the years of a change."""
        return self.where("Yr", max((each for each in self.integers("Yr") if each <= year), default=year))

    @property
    def bins(self) -> list[str]:
        """The columns that are headed by an age or a length."""
        return [name for name in self.header if number(name) is not None]

    def grid(self, sexes: int, columns: int | None = None) -> Floats:
        """The values by age or length, (sex, bin)."""
        if not self.bins or len(self.bins) != (columns or len(self.bins)):
            raise refuse(f"has {len(self.bins)} columns of ages or lengths, unlike others", self.section, self.file)
        rows = [self.where("Sex", sex + 1) for sex in range(sexes)]
        return np.array([[row.numbers(name)[-1] for name in self.bins] for row in rows])


class Sso:
    """A keyword at the start of a line opens a section, whose table ends at an empty line or a `#`."""

    def __init__(self, content: bytes, file: str) -> None:
        self.file = file
        self._lines = lines_of(content, file)
        found = version_in(self._lines[:5])
        if not found:
            raise refuse("is not a Stock Synthesis Report.sso, which begins with a version such as #V3.30", file=file)
        if found[1] not in _VERSIONS:
            raise refuse(f"is from Stock Synthesis {found[1]}; versions 3.24 and 3.30 can be read", file=file)
        self.version = found[0].partition("V")[2]
        self._starts: dict[str, int] = {}
        for at, line in enumerate(self._lines):
            if line[:1].isupper():
                self._starts.setdefault(line.split(None, 1)[0].partition("_in_endyr")[0], at)

    def __contains__(self, section: str) -> bool:
        return section in self._starts

    def table(self, section: str, column: str) -> Table:
        """The section's first table that has this column."""
        start = self._start(section)
        for at in range(start + 1, min(start + _PREAMBLE, len(self._lines))):
            header = tuple(_RENAMED.get(word, word) for word in self._lines[at].lower().split())
            if column.lower() in header and not header[0].startswith(("#", "note")):
                return Table(self.file, section, header, tuple(self._rows(section, at + 1)))
        raise refuse(f"has no table with a column {column}; is the file cut short?", section, self.file)

    def setting(self, section: str, pattern: str) -> list[float]:
        """The numbers that the pattern's group captures near the start of a section, if it is there."""
        start = self._start(section)
        found = re.search(pattern, "\n".join(self._lines[start : start + _PREAMBLE]), re.MULTILINE)
        values = [number(word) for word in found[1].split()] if found else []
        return [value for value in values if value is not None]

    def beyond_the_model(self, feature: str, model: str) -> InputError:
        return refuse(f"has {feature}, which blackcod cannot represent: its operating model {model}", file=self.file)

    def _start(self, section: str) -> int:
        if section not in self:
            raise refuse(
                f"has no {section} section. Give the whole Report.sso, written with detailed output (see starter.ss)",
                file=self.file,
            )
        return self._starts[section]

    def _rows(self, section: str, first: int) -> Iterable[tuple[int, Sequence[str]]]:
        # What follows the last line end is no whole line.
        for at in range(first, len(self._lines) - 1):
            words = self._lines[at].split()
            if not words or words[0].startswith("#"):
                return
            if len(words) > 1:
                yield at + 1, words
        raise refuse("the file ends inside this table, so it is cut short; copy it again", section, self.file)
