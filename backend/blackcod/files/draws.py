"""A scenario's draws as a table: a row for each, and a column for each number, headed by its keys joined with dots."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, get_args

from blackcod.errors import InputError, Problem, refuse
from blackcod.files.tables import Table, column_name
from blackcod.study.curves import Curve
from blackcod.study.draws import Draw
from blackcod.study.validation import validate

DRAWS = "scenarios.draws"
KEY = "draw"

# A curve is known by its parameters.
_CURVES = {
    frozenset(kind.model_fields) - {"curve"}: get_args(kind.model_fields["curve"].annotation)[0]
    for kind in Curve.__subclasses__()
}
_BY_AGE = {"natural_mortality", "numbers", "selectivity", "female", "male"}


def names_in(study: Mapping[str, Any], part: str) -> list[str]:
    """Those of the gears or indices in a study's document, which may not be valid."""
    entries = study.get(part)
    names = [each.get("name") for each in entries if isinstance(each, dict)] if type(entries) is list else []
    return [name for name in names if isinstance(name, str)]


@dataclass(frozen=True)
class DrawColumns:
    """What headers are read against: the stock's ages, and the names under `gears` and `indices`."""

    ages: Sequence[int]
    names: Mapping[str, Sequence[str]]

    @classmethod
    def of(cls, study: Mapping[str, Any], ages: Sequence[int]) -> Self:
        return cls(ages, {part: names_in(study, part) for part in ("gears", "indices")})

    def draws(self, table: Table, file: str) -> list[dict[str, Any]]:
        """As documents, in the order of their numbers."""
        tree: dict[str, Any] = {}
        try:
            for header, values in table.columns.items():
                if None in values:
                    raise refuse(
                        "is blank; give every draw a value", f"draw {table.keys[values.index(None)]}, {header}"
                    )
                self._plant(tree, header)
            shape = self._shaped(tree, ())
        except InputError as error:
            raise InputError(*(replace(problem, file=file) for problem in error.problems)) from None
        return [_filled(shape, table, row) for row in range(len(table.keys))]

    def table(self, draws: list[dict[str, Any]]) -> Table | None:
        """None where a table would not give these draws back."""
        rows = [dict(self._cells(draw, "")) for draw in draws]
        if not rows or not rows[0] or any(row.keys() != rows[0].keys() for row in rows):
            return None
        columns: dict[str, tuple[float | None, ...]] = {
            column_name(header): tuple(row[header] for row in rows) for header in rows[0]
        }
        table = Table(tuple(range(1, len(rows) + 1)), columns, ())
        try:
            same = [validate(Draw, each) for each in self.draws(table, "")] == [validate(Draw, each) for each in draws]
        except InputError:
            return None
        return table if same else None

    def _cells(self, value: Any, header: str) -> Iterator[tuple[str, float]]:
        if isinstance(value, dict | list):
            for key, each in value.items() if isinstance(value, dict) else zip(self.ages, value, strict=True):
                yield from self._cells(each, f"{header}.{key}".removeprefix("."))
        elif isinstance(value, int | float):
            yield header, value

    def _plant(self, tree: dict[str, Any], header: str) -> None:
        *keys, last = self._keys(header)
        for key in keys:
            tree = tree.setdefault(key, {})
            if isinstance(tree, _Column):
                break
        if isinstance(tree, _Column) or last in tree:
            raise refuse("gives again what another column gives; remove one of them", f"column {header}")
        tree[last] = _Column(header)

    def _keys(self, header: str) -> list[str]:
        """A name may itself hold a dot, and is matched whatever its case."""
        first, _, rest = header.partition(".")
        if first not in Draw.model_fields:
            known = ", ".join(Draw.model_fields)
            raise refuse(
                f"is not a parameter of a draw; remove it, or begin it with one of {known}", f"column {header}"
            )
        for name in sorted(self.names.get(first, ()), key=len, reverse=True):
            if rest.startswith(prefix := f"{column_name(name)}."):
                return [first, name, *rest.removeprefix(prefix).split(".")]
        return header.split(".")

    def _shaped(self, tree: Any, keys: tuple[str, ...]) -> Any:
        """With a list where the keys are ages, and a curve's name where they are its parameters."""
        if isinstance(tree, _Column):
            return tree
        parts = {key: self._shaped(each, (*keys, key)) for key, each in tree.items()}
        if not (keys and (keys[-1] in _BY_AGE or keys[-2:-1] == ("selectivity_from",))):
            return parts
        if curve := _CURVES.get(frozenset(parts)):
            return {"curve": curve, **parts}
        if parts.keys() <= {"female", "male"}:
            return parts
        if parts.keys() != set(ages := [str(age) for age in self.ages]):
            span = f"{ages[0]} to {ages[-1]}" if ages else "of the stock"
            raise refuse(
                f"give a column for each age {span}, or for each parameter of a curve", f"columns {'.'.join(keys)}"
            )
        return [parts[age] for age in ages]


@dataclass(frozen=True)
class _Column:
    header: str


def _filled(shape: Any, table: Table, row: int) -> Any:
    if isinstance(shape, dict):
        return {key: _filled(each, table, row) for key, each in shape.items()}
    if isinstance(shape, list):
        return [_filled(each, table, row) for each in shape]
    return table.columns[shape.header][row] if isinstance(shape, _Column) else shape


def in_table(problem: Problem, table: Table) -> Problem:
    """A problem of one of a scenario's draws, by the number that the draw has in its table."""
    found = re.fullmatch(r"scenarios\[\d+\]\.draws\[(\d+)\]\.?(.*)", problem.field)
    return replace(problem, field=f"draw {table.keys[int(found[1])]}, {found[2]}".rstrip(", ")) if found else problem
