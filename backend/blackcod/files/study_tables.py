"""Which of a study's inputs are kept in tables, and taking them out of its document to be written so."""

import re
from dataclasses import dataclass, field
from typing import Any

from blackcod.files.draws import DRAWS, KEY, DrawColumns
from blackcod.files.table_cells import column_name
from blackcod.files.units import dimension_of

# Inputs that are a whole table, by their field without positions in lists, and the table's key column.
WHOLE_TABLES = {
    "history.landings": "year",
    "history.releases": "year",
    "history.indices": "year",
    "history.ages.proportions": "year",
    "history.abundance.estimates": "year",
    "conditioning.ageing_error.matrix": "age",
}
# The tables whose headers are the names of these parts of the study.
HEADED_BY = {"history.landings": "gears", "history.releases": "gears", "history.indices": "indices"}
# Keys whose value is a number for each of some years, and the table that they are written to.
BY_YEAR = {
    "recruitment_deviations": "recruitment",
    "fixed_deviations": "fixed_deviations",
    "earlier_spawning_biomass": "earlier_biomass",
}

_FEWEST_ROWS = 4  # a shorter series reads better in place
_MOST_COLUMNS = 500
_LONGEST_TITLE = 27  # with a number after it, it still fits a sheet's tab


def general(field: str) -> str:
    """A field without its positions in lists: `gears[2].share` is `gears.share`."""
    return re.sub(r"\[\d+\]", "", field)


@dataclass
class WrittenTable:
    """Columns of values by year or age. Each header declares its unit, where it has one."""

    key: str
    columns: dict[str, dict[int, float | None]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)

    def add(self, name: str, values: dict[int, float | None], at_field: str) -> None:
        self.columns[name] = values
        if dimension := dimension_of(at_field):
            self.units[name] = f" ({dimension.own})"

    @property
    def header(self) -> list[str]:
        return [self.key, *(name + self.units.get(name, "") for name in self.columns)]

    @property
    def rows(self) -> list[list[float | None]]:
        keys = sorted({key for column in self.columns.values() for key in column})
        return [[key, *(_tidy(column.get(key)) for column in self.columns.values())] for key in keys]


class TableTaker:
    """Puts references in place of a document's series. A table's name is its title and then `suffix`."""

    def __init__(self, ages: range, suffix: str, taken: tuple[str, ...] = ()) -> None:
        self.tables: dict[str, WrittenTable] = {}
        self._ages, self._suffix, self._taken = ages, suffix, taken
        self._open: dict[str, str] = {}
        self._written: dict[tuple[Any, ...], dict[str, str]] = {}
        self._draw_columns = DrawColumns(ages, {})

    def take(self, value: Any, field: str = "", words: tuple[str, ...] = ()) -> Any:
        """`words` say what the value is, as in (trawl, selectivity, female)."""
        if not field:
            self._draw_columns = DrawColumns.of(value, self._ages)
        if general(field) == DRAWS and (name := self._draws(value, field, words)):
            return name
        if general(field) in WHOLE_TABLES and isinstance(value, dict):
            return self._whole(value, field, words)
        if isinstance(value, dict) and (title := BY_YEAR.get(field.rpartition(".")[2])) and len(value) >= _FEWEST_ROWS:
            return self._column(title, "year", field, words[:-1], {int(year): each for year, each in value.items()})
        if isinstance(value, dict) and field != "translations":
            return {
                key: self.take(each, f"{field}.{key}".removeprefix("."), (*words, str(key)) if field else ())
                for key, each in value.items()
            }
        if not isinstance(value, list):
            return value
        if len(value) == len(self._ages) >= _FEWEST_ROWS and all(type(each) is float for each in value):
            return self._column("ages", "age", field, words, dict(zip(self._ages, value, strict=True)))
        return [self.take(each, f"{field}[{at}]", (*words, *_called(each, at))) for at, each in enumerate(value)]

    def _whole(self, table: dict[str, Any], field: str, words: tuple[str, ...]) -> Any:
        key, names = WHOLE_TABLES[general(field)], list(table["columns"])
        headers = [key, *map(column_name, names)]
        respelled = field not in HEADED_BY and headers[1:] != names
        if not names or respelled or len(set(headers)) < len(headers) or not all(re.match(r"\w", n) for n in names):
            return table  # a table would not give these names back
        written = WrittenTable(key)
        for name in names:
            written.add(name, dict(zip(table[f"{key}s"], table["columns"][name], strict=True)), field)
        return self._add(words[:-1] or words, written)

    def _draws(self, draws: list[dict[str, Any]], field: str, words: tuple[str, ...]) -> str | None:
        if (table := self._draw_columns.table(draws)) is None:
            return None
        columns = {name: dict(zip(table.keys, values, strict=True)) for name, values in table.columns.items()}
        # A derived scenario repeats its parent's.
        same = (name for name, each in self.tables.items() if each.key == KEY and each.columns == columns)
        return next(same, None) or self._add(words[::-1], WrittenTable(KEY, columns))

    def _column(self, title: str, key: str, field: str, words: tuple[str, ...], values: dict[int, Any]) -> Any:
        # A derived scenario repeats its parent's series.
        same = (title, general(field), *values.items())
        if field.startswith("scenarios") and same in self._written:
            return dict(self._written[same])
        if title not in self._open or len(self.tables[self._open[title]].columns) >= _MOST_COLUMNS:
            self._open[title] = self._add((title,), WrittenTable(key))
        table = self.tables[self._open[title]]
        header = _unused(column_name("_".join(words)) or title, {key, *table.columns})
        table.add(header, values, field)
        self._written[same] = {"table": self._open[title], "column": header}
        return dict(self._written[same])

    def _add(self, words: tuple[str, ...], table: WrittenTable) -> str:
        title = re.sub(r"[^a-z0-9]+", "_", "_".join(words).lower())[:_LONGEST_TITLE].strip("_")
        used = {name.removesuffix(self._suffix) for name in self.tables}
        name = _unused(f"{title}_data" if title in self._taken else title, used) + self._suffix
        self.tables[name] = table
        return name


def _called(entry: Any, position: int) -> list[str]:
    keys = [key for key in ("name", "gear", "sex") if isinstance(entry, dict) and key in entry]
    return [str(entry[key]) for key in (["name"] if "name" in keys else keys)] or [str(position + 1)]


def _unused(name: str, used: set[str]) -> str:
    return next(each for each in (name, *(f"{name}_{n}" for n in range(2, len(used) + 3))) if each not in used)


def _tidy(value: float | None) -> float | None:
    return int(value) if value is not None and float(value).is_integer() and abs(value) < 1e15 else value
