"""Reading a study's document, with its tables read in where it refers to them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from blackcod.errors import InputError, Problem, refuse
from blackcod.files.draws import DRAWS, KEY, DrawColumns, in_table, names_in
from blackcod.files.study_sources import Source
from blackcod.files.study_tables import BY_YEAR, HEADED_BY, WHOLE_TABLES, general
from blackcod.files.tables import Table, column_name
from blackcod.files.units import converted, dimension_of, plain, split_header
from blackcod.study.study import Study
from blackcod.study.validation import validate


class StudyReader:
    """It remembers which table each input came from. `notes` say what was left out or converted."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.document = source.document()
        self.notes: list[str] = list(source.notes)
        self.warnings: list[str] = []
        self._tables: dict[tuple[str, str], Table] = {}
        self._files: dict[str, str] = {}
        self._draws: dict[str, Table] = {}

    def read(self) -> Study:
        document = self._resolve(self.document, "")
        self.notes, self.warnings = list(dict.fromkeys(self.notes)), list(dict.fromkeys(self.warnings))
        try:
            return validate(Study, document)
        except InputError as error:
            raise InputError(*map(self.placed, error.problems)) from None

    def placed(self, problem: Problem) -> Problem:
        """A problem of the study, with the file that it is in."""
        for field, file in self._files.items():
            if problem.field == field or problem.field.startswith((f"{field}.", f"{field}[")):
                return replace(in_table(problem, self._draws[field]) if field in self._draws else problem, file=file)
        return replace(problem, file=self.source.place_of(problem.field))

    def _refuse(self, message: str, field: str) -> InputError:
        return refuse(message, field, self.source.place_of(field))

    def _resolve(self, value: Any, field: str) -> Any:
        if general(field) == DRAWS and isinstance(value, str):
            self._draws[field] = self._table({"table": value}, KEY, field)
            return DrawColumns.of(self.document, self._ages() or ()).draws(self._draws[field], self._files[field])
        if general(field) in WHOLE_TABLES and isinstance(value, str):
            return self._whole_table({"table": value}, field)
        if isinstance(value, list):
            return [self._resolve(each, f"{field}[{position}]") for position, each in enumerate(value)]
        if not isinstance(value, dict) or field == "translations":
            return value
        if isinstance(value.get("table"), str):
            return self._whole_table(value, field) if general(field) in WHOLE_TABLES else self._column(value, field)
        return {key: self._resolve(each, f"{field}.{key}".removeprefix(".")) for key, each in value.items()}

    def _table(self, reference: dict[Any, Any], key: str, field: str) -> Table:
        name = reference["table"]
        if "unit" in reference and dimension_of(field) is None:
            raise self._refuse("takes no unit; remove it", f"{field}.unit")
        self._files[field] = self.source.label(name)
        if (name, key) not in self._tables:
            self._tables[name, key] = self.source.table(name, key)
            self.notes += [f"{self._files[field]}: {note}" for note in self._tables[name, key].notes]
        return self._tables[name, key]

    def _whole_table(self, reference: dict[Any, Any], field: str) -> dict[str, Any]:
        if not _is_text(reference, {"table"}):
            raise self._refuse("write a table as FILE, or as {table: FILE, unit: UNIT}", field)
        key = WHOLE_TABLES[general(field)]
        table = self._table(reference, key, field)
        if field not in HEADED_BY:
            return {f"{key}s": table.keys, "columns": table.columns}
        # Headers are matched to the study's names whatever their case and spacing.
        spelling = {column_name(name): name for name in names_in(self.document, HEADED_BY[field])}
        columns = {
            spelling.get(name, name): self._values(table, self._header(table, name, field), reference, field)
            for name in (split_header(header)[0] for header in table.columns)
        }
        return {"years": table.keys, "columns": columns}

    def _column(self, reference: dict[Any, Any], field: str) -> list[float] | dict[int, float]:
        if not _is_text(reference, {"table", "column"}):
            raise self._refuse("write a column as {table: FILE, column: NAME}, with any unit as unit: UNIT", field)
        by_year = field.rpartition(".")[2] in BY_YEAR
        table = self._table(reference, "year" if by_year else "age", field)
        header = self._header(table, column_name(reference["column"]), field)
        pairs = zip(table.keys, self._values(table, header, reference, field), strict=True)
        given = {key: value for key, value in pairs if value is not None}
        if by_year:
            return given
        ages = self._ages() or table.keys
        if odd := sorted(set(ages) ^ set(given)):
            fault = "lacks" if odd[0] in ages else "has a value for"
            message = f"column {header} {fault} age {odd[0]}; give {ages[0]} to {ages[-1]}"
            raise refuse(message, field, self._files[field])
        return list(given.values())

    def _header(self, table: Table, name: str, field: str) -> str:
        """The one header that is this name, with or without a unit after it."""
        found = [header for header in table.columns if name in (header, split_header(header)[0])]
        if len(found) > 1:
            raise refuse(f"has both {' and '.join(found)}; keep one column {name}", field, self._files[field])
        if not found:
            raise refuse(f"has no column {name}; choose from {', '.join(table.columns)}", field, self._files[field])
        return found[0]

    def _values(self, table: Table, header: str, reference: dict[str, str], field: str) -> Sequence[float | None]:
        """A column in the study's own unit. Its unit is declared by the reference, in its header, or just below."""
        dimension, file = dimension_of(field), self._files[field]
        if dimension is None:
            return table.columns[header]
        name, bracketed = split_header(header)
        declared = [
            *filter(None, (reference.get("unit"), bracketed)),
            *filter(dimension.is_meant, table.labels[header]),
        ]
        factor = dimension.one_factor(declared, f"column {name}", file)
        if factor != 1:
            self.notes.append(f"{file}: Column {name} was converted from {plain(declared[0])} to {dimension.own}.")
        elif not declared and (unit := dimension.mentioned(table.title)) and dimension.factor(unit) != 1:
            self.warnings.append(
                f"{file}: its title speaks of {unit}, but column {name} declares no unit and was read in "
                f"{dimension.own}; put the unit in its header, as in {name} ({unit})"
            )
        return [converted(value, factor) for value in table.columns[header]]

    def _ages(self) -> range | None:
        """The stock's ages. Where they are wrong, validation says so."""
        stock = self.document.get("stock")
        first, last = (stock.get("first_age", 1), stock.get("plus_age")) if type(stock) is dict else (0, None)
        return range(first, last + 1) if type(first) is type(last) is int and 0 < last - first < 999 else None


def _is_text(reference: dict[Any, Any], keys: set[str]) -> bool:
    return set(reference) - {"unit"} == keys and all(type(each) is str for each in reference.values())
