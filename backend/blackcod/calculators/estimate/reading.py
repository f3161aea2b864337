"""A file of samples as an estimator takes it, and the estimator's findings as the file's reader knows them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from blackcod.calculators.calculator import NotConvergedError
from blackcod.calculators.estimate.common import LeftOutRows, SampleOptions
from blackcod.calculators.estimate.filters import Filter
from blackcod.calculators.options import InputFile, records_in
from blackcod.errors import InputError, Problem, refuse
from blackcod.estimation.samples.rows import Findings, Labels, LeftOut, NoFitError, RowError
from blackcod.files.records import Column, Kind
from blackcod.files.table_cells import column_name
from blackcod.language.catalog import N_, Language
from blackcod.study.curves import Values

_UNITS = {"length": {"cm": 1, "mm": 0.1}, "weight": {"kg": 1, "g": 0.001, "lb": 0.45359237}}


def _in_units(quantity: str, *names: str) -> tuple[str, ...]:
    return tuple(name + end for name in names for unit in _UNITS[quantity] for end in ("", f"_{unit}", f"_({unit})"))


_KNOWN = (
    Column("year", also=("yr", "survey_year", "recovery_year", "année", "annee")),
    Column("sex", "text", ("sexe",)),
    Column("age", also=("age_years", "age_(years)", "final_age", "âge")),
    Column("length", also=_in_units("length", "length", "fork_length", "len", "fl", "total_length", "longueur")),
    Column("weight", also=_in_units("weight", "weight", "round_weight", "wt", "mass", "poids")),
    Column("mature", "text", ("maturity", "mat", "maturity_stage", "stage")),
    Column("count", also=("n", "frequency", "freq")),
    Column("final", also=("final_age", "resolved_age", "agreed_age", "true_age", "known_age")),
    Column("trip", "text", ("trip_id", "trip_no")),
    Column("catch", also=("catch_kg", "catch_weight", "cpue")),
    Column("effort", also=("hooks", "no_hooks", "traps")),
    Column("invalid", also=("invalid_hooks", "hook_invalid", "hooks_invalid")),
    Column("spacing", also=("hook_spacing", "hook_space")),
    Column("stratum", "text", ("strata",)),
    Column("area", also=("stratum_area", "area_km2")),
    Column("possible_sets", also=("units", "sampling_units")),
    Column("released", also=("releases", "tagged", "tags_released")),
    Column("recovered", also=("recoveries", "recaptured", "returned", "tags_recovered")),
    Column("gear", "text"),
    Column("region", "text"),
    Column("reporting_rate", also=("reporting",)),
    Column("exploitation_rate", also=("exploitation", "harvest_rate")),
    Column("set", "text", ("set_number", "set_no", "set_id")),
    Column("type", "text", ("tag_type", "tag")),
)
_REASONS = {
    "filtered": N_("Not {subject}"),
    "missing": N_("No value for {subject}"),
    "negative": N_("A value below 0 for {subject}"),
    "not_positive": N_("A value of 0 or less for {subject}"),
    "outlier": N_("An outlier in {subject}"),
    "one_reading": N_("Fewer than two readings"),
    "few_trips": N_("Too few trips in the year"),
    "no_aged_fish": N_("No aged fish of that length"),
    "unusable": N_("No estimate for that {subject}"),
}


def columns(needed: str, optional: str = "") -> list[Column]:
    """The usual columns of those names."""
    known = {column.name: column for column in _KNOWN}
    return [
        *(known[name] for name in needed.split()),
        *(replace(known[name], optional=True) for name in optional.split()),
    ]


class Samples:
    """The rows of a file that pass `where`. A second `file` takes the same options, `without` one column."""

    def __init__(
        self,
        options: SampleOptions,
        wanted: Sequence[Column],
        language: Language,
        *,
        others: Kind | None = None,
        file: InputFile | None = None,
        without: str = "",
    ) -> None:
        self._options, self._language = options, language
        wanted = [column for column in _with_headers(wanted, options.column) if column.name != without]
        filters = [Filter.of(text) for text in options.where]
        # A test may name a column by its header, or by the estimator's name for it.
        own = {column.name: column for column in wanted}
        tested = [_tested(each, own.get(column_name(each.header))) for each in filters]
        self.records = records_in(file or options.file, [*wanted, *tested], others)
        self.notes = [f"{self.records.file}: {note}" for note in self.records.notes]
        self.left_out: list[LeftOut] = []
        self.kept = np.arange(len(self.records))
        for each in filters:
            self.keep(each.passes(self.records)[self.kept], each.text)
        renamed = [
            f"{column.name} = {header}"
            for column in wanted
            if (header := self.records.headers.get(column.name)) and not column.header
            if column_name(header) != column.name
        ]
        if renamed:
            self.notes.append(language.gettext("Columns read: {columns}.", columns=", ".join(renamed)))

    def __contains__(self, name: str) -> bool:
        return name in self.records.headers

    def keep(self, passing: Any, test: str) -> None:
        if not passing.any():
            raise refuse(f"no row is left after {test}; loosen it", "where")
        if not passing.all():
            self.left_out.append(LeftOut(reason="filtered", subject=test, rows=int(np.count_nonzero(~passing))))
            self.kept = self.kept[passing]

    def numbers(self, name: str) -> Values:
        return self.records.numbers[name][self.kept]

    def labels(self, name: str) -> Labels:
        return np.array(self.records.texts[name], dtype=object)[self.kept]

    def given(self, *names: str) -> dict[str, Any]:
        """Those of the columns that the file has, as keywords for an estimator. One that is all blank is absent."""
        found = {
            name: self.labels(name) if name in self.records.texts else self.numbers(name)
            for name in names
            if name in self
        }
        return {
            name: each for name, each in found.items() if (each != "" if each.dtype == object else each == each).any()
        }

    def measured(self, name: str, unit: str | None) -> Values:
        """Lengths in cm, or weights in kg."""
        units, header = _UNITS[name], self.records.headers[name]
        written = next((word for word in re.findall("[a-z]+", header.casefold()) if word in units), None)
        if unit and written and unit != written:
            raise refuse(f"is {unit}, but the column is headed {header}; correct one of them", f"{name}_unit")
        if (factor := units.get(unit or written or "", 1)) != 1:
            values = {"column": header, "unit": unit or written, "own": next(iter(units))}
            self.notes.append(self._language.gettext("{column} was converted from {unit} to {own}.", **values))
        return np.round(self.numbers(name) * factor, 12) if factor != 1 else self.numbers(name)

    def place(self, message: str, index: int, column: str) -> InputError:
        """An error about one of the rows that were kept."""
        return self.records.refuse(message, int(self.kept[index]), column)

    @contextmanager
    def estimating(self, *later: "Samples") -> Iterator[None]:
        """An estimator's refusals get the file's name, and its rows' numbers. Those of `later` came after its own."""
        try:
            yield
        except RowError as error:
            index = error.index
            for each in (self, *later):
                if index < each.kept.size:
                    raise each.place(error.problems[0].message, index, error.column) from None
                index -= each.kept.size
        except NoFitError as error:
            raise NotConvergedError(*map(str, error.problems), notes=tuple(self.notes)) from None
        except InputError as error:
            options = type(self._options).model_fields
            problems = [
                each if each.file or each.field in options else replace(each, file=self.records.file)
                for each in error.problems
            ]
            filtered = [
                Problem(f"left out {each.rows:,} rows that were not {each.subject}", "where") for each in self.left_out
            ]
            raise InputError(*problems, *filtered) from None

    def account(self, found: Findings, *later: "Samples") -> dict[str, Any]:
        """The fields of a `SampleFinding`."""
        _, number = self._language.gettext, self._language.number
        files, counts = (self, *later), dict[str, int]()
        for each in (*(own for file in files for own in file.left_out), *found.left_out):
            header = None if each.reason == "filtered" else self.records.headers.get(each.subject)
            reason = _(_REASONS[each.reason], subject=header or each.subject)
            counts[reason] = counts.get(reason, 0) + each.rows
        read, notes = sum(len(file.records) for file in files), [note for file in files for note in file.notes]
        if counts:
            values = {"left": number(read - found.rows_used), "read": number(read)}
            reasons = "; ".join(f"{reason} ({number(rows)})" for reason, rows in counts.items())
            notes.append(_("Rows left out: {left} of {read}. {reasons}.", reasons=reasons, **values))
        return {
            "rows_read": read,
            "rows_used": found.rows_used,
            "left_out": [LeftOutRows(reason=reason, rows=rows) for reason, rows in counts.items()],
            "notes": list(dict.fromkeys(notes)),
            "warnings": list(found.warnings),
        }


def _tested(test: Filter, own: Column | None) -> Column:
    if own and not own.header and own.also:
        return Column(test.text, test.kind, tuple(own.accepted))
    return Column(test.text, test.kind, header=own.header if own and own.header else test.header)


def _with_headers(wanted: Sequence[Column], given: Sequence[str]) -> list[Column]:
    """A column that the user names must be there. One named as `none` is not read."""
    by_name = {column.name: column for column in wanted}
    for text in given:
        name, _, header = (part.strip() for part in text.partition("="))
        column = by_name.get(column_name(name))
        if column is None or not header:
            raise refuse(f"{text!r} is not NAME=HEADER, with a name from {', '.join(by_name)}", "column")
        if header.casefold() == "none" and column.optional:
            del by_name[column.name]
        else:
            by_name[column.name] = replace(column, header=header, optional=False)
    return list(by_name.values())
