"""Laying a fragment, such as an estimate gives, over a study, and saying what that changes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from blackcod.errors import refuse
from blackcod.study.ageing_error import ages_in_headers
from blackcod.study.history import SAMPLE_SIZE, YearTable
from blackcod.study.study import Study
from blackcod.study.system import check_known
from blackcod.study.validation import at_field, validate

Path = tuple[str | int, ...]

_SECTIONS = ("stock", "gears", "indices", "history", "conditioning")
# Lists whose entries are matched by these keys, and added where they match none.
_LISTS = {"gears": ("name",), "indices": ("name",), "history.ages": ("gear", "sex"), "history.abundance": ("name",)}
_SEXES = {"female", "male"}
_BY_SEX = ("length", "weight", "maturity", "spawning_output")
_LONGEST_TEXT = 400


@dataclass(frozen=True)
class Edit:
    """None is an absent value."""

    path: Path
    before: Any
    after: Any

    @property
    def field(self) -> str:
        return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.path)[1:]

    def described(self) -> Iterator[tuple[str, str, str]]:
        """The field, with what it was and what it becomes, in words. Each index is given apart."""
        if self.field != "history.indices":
            yield self.field, _shown(self.before), _shown(self.after)
            return
        before, after = _columns(self.before), _columns(self.after)
        for name in (name for name in before | after if before.get(name) != after.get(name)):
            yield f"{self.field}.{name}", _shown(before.get(name)), _shown(after.get(name))


@dataclass(frozen=True)
class Amended:
    study: Study
    edits: list[Edit]
    warnings: list[str]


def amended(study: Study, fragment: Mapping[str, Any]) -> Amended:
    """The study with the fragment's values in place of its own, or an `InputError` if it would not be a study."""
    for section in fragment:
        check_known(str(section), _SECTIONS, "keys that a fragment may have", "fragment")
    merger = _Merger(study)
    result = validate(Study, merger.simulating_later(merger.merged(study.written(), fragment, "")))
    before, after = (
        each.model_dump(mode="json", include=set(_SECTIONS), exclude_defaults=True) for each in (study, result)
    )
    edits = list(_edits(before, after, ()))
    return Amended(result, edits, list(dict.fromkeys([*merger.warnings, *_cautions(result, edits)])))


class _Merger:
    def __init__(self, study: Study) -> None:
        self._study = study
        self.warnings: list[str] = []
        self._observed: dict[str, list[int]] = {}

    def merged(self, old: Any, new: Any, field: str) -> Any:
        if field in _LISTS and isinstance(new, list):
            return self._entries(old or [], new, field)
        if not isinstance(new, Mapping):
            return new
        if field == "history.indices":
            return self._indices(old, new)
        if field == "history.ages[].proportions":
            return self._ages(new)
        if field.startswith("stock.") and field[6:] in _BY_SEX and new and new.keys() < _SEXES and old is not None:
            return {**(old if _by_sex(old) else dict.fromkeys(_SEXES, old)), **new}
        if field not in ("", *_SECTIONS) and not field.endswith("[]"):
            return new
        old = dict(old) if isinstance(old, dict) else {}
        if field == "stock" and "maturity" in new:
            old.pop("spawning_output", None)
        return old | {key: self.merged(old.get(key), each, f"{field}.{key}".lstrip(".")) for key, each in new.items()}

    def _entries(self, old: list[Any], new: list[Any], field: str) -> list[Any]:
        entries = list(old)
        for entry in new:
            given = {"sex": "combined", **entry} if isinstance(entry, Mapping) else {}
            if field == "gears":
                check_known(str(given.get("name")), self._study.gear_names, "gears", field)
            same = (at for at, each in enumerate(old) if all(each[key] == given.get(key) for key in _LISTS[field]))
            if (at := next(same, None)) is None:
                entries.append(self.merged({}, entry, f"{field}[]"))
            else:
                entries[at] = self.merged(old[at], entry, f"{field}[]")
        return entries

    def _within_history(self, given: Mapping[str, Any], field: str) -> dict[str, dict[int, float | None]]:
        with at_field(field):
            table = validate(YearTable, given)
        years = self._study.history.years
        if outside := [year for year in table.years if year not in years]:
            span = f"the study's history, {years[0]} to {years[-1]}"
            if len(outside) == len(table.years):
                raise refuse(f"has no year within {span}; add those years' landings first", field)
            self.warnings.append(f"These years are outside {span}, and are left out: {_shown(outside)}.")
        return {
            name: {year: value for year, value in zip(table.years, values, strict=True) if year in years}
            for name, values in table.columns.items()
        }

    def _indices(self, old: Any, new: Mapping[str, Any]) -> dict[str, Any]:
        """A new column replaces the whole of the old, since the two may be in different units."""
        columns = self._within_history(new, "history.indices")
        self._observed = {name: [y for y, value in own.items() if value is not None] for name, own in columns.items()}
        return _table(_columns(old) | columns)

    def simulating_later(self, document: dict[str, Any]) -> dict[str, Any]:
        """An index's simulated values must begin after its new observed ones."""
        for at, index in enumerate(self._study.indices):
            last = max((y for y in self._observed.get(index.name, ()) if y <= (index.last_year or y)), default=0)
            if index.simulate_from and index.simulate_from <= last and isinstance(document["indices"], list):
                document["indices"][at]["simulate_from"] = last + 1
        return document

    def _ages(self, new: Mapping[str, Any]) -> dict[str, Any]:
        columns, first = self._within_history(new, "history.ages"), self._study.stock.first_age
        ages = ages_in_headers((name for name in columns if name != SAMPLE_SIZE), "history.ages")
        if young := [name for age, name in ages.items() if age < first]:
            self.warnings.append(f"Fish younger than the stock's first age, {first}, are left out.")
        return _table({name: values for name, values in columns.items() if name not in young})


def _by_sex(value: Any) -> bool:
    return isinstance(value, dict) and value.keys() == _SEXES


def _columns(table: Any) -> dict[str, dict[int, float | None]]:
    return {
        name: {year: value for year, value in zip(table["years"], values, strict=True) if value is not None}
        for name, values in (table["columns"].items() if table else ())
    }


def _table(columns: dict[str, dict[int, float | None]]) -> dict[str, Any]:
    years = sorted({year for column in columns.values() for year in column})
    return {"years": years, "columns": {name: list(map(column.get, years)) for name, column in columns.items()}}


def _edits(before: Any, after: Any, path: Path) -> Iterator[Edit]:
    """Each whole input that differs. Lists only grow at their ends, so positions hold."""
    edit = Edit(path, before, after)
    if before == after or (edit.field == "history.indices" and _columns(before) == _columns(after)):
        return
    is_entry = bool(path) and isinstance(path[-1], int) and before is not None
    if edit.field in _LISTS and after and len(after) >= len(before or ()):
        for at, each in enumerate(after):
            yield from _edits(before[at] if at < len(before or ()) else None, each, (*path, at))
    elif after and (edit.field in ("", *_SECTIONS) or is_entry or (_by_sex(before) and _by_sex(after))):
        for key in (before or {}) | after:
            yield from _edits((before or {}).get(key), after.get(key), (*path, key))
    else:
        yield edit


def _cautions(study: Study, edits: list[Edit]) -> Iterator[str]:
    fields = [field for edit in edits for field, _, _ in edit.described()]
    if any(field.startswith(("stock", "gears", "history.indices")) for field in fields):
        yield "The scenarios were fitted with the old inputs. Condition the study again before relying on a run."
    for scenario in study.scenarios:
        for name, given in scenario.indices.items():
            if given.catchability is not None and f"history.indices.{name}" in fields:
                yield f"Scenarios fix the catchability of {name}, which must suit the unit of its new values."
    for each in study.history.ages:
        if each.sex != "combined" and (each.gear, "combined") in {(e.gear, e.sex) for e in study.history.ages}:
            yield f"The gear {each.gear} has ages both by sex and combined. If they are the same fish, remove one."


def _shown(value: Any, *, inner: bool = False) -> str:
    if isinstance(value, dict) and value.keys() == {"years", "columns"}:
        years = value["years"]
        return f"{len(years)} years from {years[0]} to {years[-1]}, in {len(value['columns'])} columns"
    if isinstance(value, dict):
        text = ", ".join(f"{key}: {_shown(each, inner=True)}" for key, each in value.items())
        text = f"{{{text}}}" if inner else text
    elif isinstance(value, list):
        text = ", ".join(_shown(each, inner=True) for each in value)
    else:
        text = f"{value:.6g}" if isinstance(value, float) else "" if value is None else str(value)
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT].rpartition(',')[0]}, …"
