"""Numbers by column and year, gathered from tables and typed rows, each with where it came from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from blackcod.errors import InputError, refuse
from blackcod.files.tables import Table, column_name
from blackcod.study.limits import MAX_TONNES


@dataclass(frozen=True)
class Entry:
    year: int
    column: str
    value: float
    file: str = ""

    def refusal(self, message: str) -> InputError:
        return refuse(message, f"{self.column} in {self.year}", self.file)


Entries = dict[str, dict[int, Entry]]  # by column, then by year


def in_table(table: Table, file: str) -> list[Entry]:
    return [
        Entry(year, column, value, file)
        for column, values in table.columns.items()
        for year, value in zip(table.keys, values, strict=True)
        if value is not None
    ]


def in_row(year: int, row: Mapping[str, float | None]) -> list[Entry]:
    return [Entry(year, column_name(column), value) for column, value in row.items() if value is not None]


def gathered(entries: Iterable[Entry]) -> Entries:
    """A number may be given twice, as long as it is the same."""
    columns: Entries = {}
    for entry in entries:
        if not 0 <= entry.value <= MAX_TONNES:
            raise entry.refusal(f"is {entry.value:g}; give a number from 0 to {MAX_TONNES:g}, or leave it blank")
        first = columns.setdefault(entry.column, {}).setdefault(entry.year, entry)
        if first.value != entry.value:
            raise entry.refusal(f"is given as both {first.value:g} and {entry.value:g}; keep one")
    return columns
