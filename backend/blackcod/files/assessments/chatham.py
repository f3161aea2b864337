"""The input file of ADF&G's age-structured model for Chatham Strait, as a study with the settings of that model."""

from typing import Any

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import InputError, refuse
from blackcod.files.archives import SourceFile
from blackcod.files.assessments.defaults import bare_study
from blackcod.files.assessments.findings import Findings, as_name, by_sex, digits, stem, year_table
from blackcod.files.assessments.sources import blamed_on
from blackcod.files.program_output import lines_of, number, opening
from blackcod.files.table_cells import quoted
from blackcod.study.history import SAMPLE_SIZE
from blackcod.study.limits import MAX_AGE, MAX_HISTORY_YEARS
from blackcod.study.study import Study

_END_MARK = 42
_MISSING = -9
_NATURAL_MORTALITY, _SIGMA = 0.1, 1.0
_FISH = 1000  # in a study's unit of numbers


def recognises(file: SourceFile) -> bool:
    """By the comments on its first two numbers."""
    text = opening(file.content)
    return "(nages)" in text and "(styr)" in text


class _Numbers:
    """ADMB takes numbers in order, whatever the lines. Here each row must end a line, so that a gap is found."""

    def __init__(self, file: SourceFile) -> None:
        self._file, self._line, self._block = file.name, 0, ""
        lines = enumerate(lines_of(file.content, file.name), 1)
        self._rows = iter([(at, words) for at, line in lines if (words := line.partition("#")[0].split())])

    def row(self, block: str, size: int) -> Floats:
        """NaN is a missing value."""
        self._block, words = block, list[str]()
        while len(words) < size:
            self._line, more = next(self._rows, (self._line, []))
            if not more:
                raise self.fault("the file ends here; is it cut short?")
            words += more
        if len(words) != size:
            raise self.fault(f"does not end after {size} values; is one missing or extra, here or just above?")
        values = np.array([number(word) for word in words], dtype=float)
        if (wrong := ~(values >= 0) & (values != _MISSING)).any():
            raise self.fault(f"{quoted(words[wrong.argmax()])} is not a number of 0 or more; correct it")
        return np.where(values == _MISSING, np.nan, values)

    def rows(self, block: str, count: int, size: int) -> Floats:
        """With no value missing."""
        return np.array([self._complete(self.row(block, size)) for _ in range(count)])

    def whole(self, block: str, least: int, most: int) -> int:
        (value,) = self.row(block, 1)
        if not (least <= value <= most and value.is_integer()):
            raise self.fault(f"{value:g} is not a whole number from {least} to {most}; correct it")
        return int(value)

    def years(self, block: str, allowed: range) -> list[int]:
        years = self.rows(f"years of {block}", 1, self.whole(f"number of years of {block}", 1, len(allowed)))[0]
        if not (np.isin(years, allowed).all() and (np.diff(years) > 0).all()):
            raise self.fault(f"list years from {allowed[0]} to {allowed[-1]}, each once and in order")
        return [int(year) for year in years]

    def fault(self, message: str) -> InputError:
        return refuse(message, f"line {self._line}, {self._block}", self._file)

    def _complete(self, values: Floats) -> Floats:
        if np.isnan(values).any():
            raise self.fault("has a missing value; give all of them")
        return values


def read(file: SourceFile, findings: Findings) -> Study:
    """The study is for fitting: its one scenario holds only starting values."""
    numbers = _Numbers(file)
    count, first = numbers.whole("number of ages", 2, MAX_AGE), numbers.whole("first year", 1, 9000)
    years = range(first, numbers.whole("last year", first, first + MAX_HISTORY_YEARS - 1) + 1)
    youngest = numbers.whole("youngest age", 1, MAX_AGE + 1 - count)
    ages = range(youngest, youngest + count)
    _, survey, fishery = ((numbers.whole(f"month of {of}", 1, 12) - 1) / 12 for of in ("spawning", "survey", "fishery"))
    timings = {"fishery": fishery, "survey": survey}
    selectivity = {gear: by_sex(numbers.rows(f"selectivity of the {gear}", 2, count)) for gear in timings}
    maturity = digits(numbers.rows("maturity", 1, count)[0])
    weight = {gear: by_sex(numbers.rows(f"weights in the {gear}", 2, count)) for gear in timings}
    catch = numbers.rows("catch", 2, len(years)).sum(axis=0)
    abundance = _abundance(numbers, years, timings)
    samples = [each for gear, timing in timings.items() for each in _ages(numbers, gear, timing, years, ages)]
    readings = numbers.rows("ageing error", count, count)
    numbers.whole("end mark", _END_MARK, _END_MARK)
    findings.assume(
        f"As in the agency's model, M is {_NATURAL_MORTALITY}, selectivity is the file's, and recruitment varies "
        f"around a mean. Its standard deviation, and that of the starting numbers, is taken as {_SIGMA:g}."
    )
    findings.assume(
        "The catches of the two sexes are added, and are read as tonnes, as the agency's own report takes them. "
        "The file's heading calls them short tons."
    )
    fixed, multinomial = {"estimate": False}, {"likelihood": "multinomial"}
    matrix = {
        "ages": list(ages),
        "columns": {str(age): digits(each) for age, each in zip(ages, readings.T, strict=True)},
    }
    document = {
        "name": as_name(stem(file.name), "assessment"),
        "title": as_name(stem(file.name), "assessment"),
        "stock": {"name": "Sablefish", "first_age": ages[0], "plus_age": ages[-1], "weight": weight["survey"]}
        | {"maturity": maturity, "recruitment": {"sigma": _SIGMA}},
        "gears": [
            {"name": "fishery", "share": 1, "selectivity": selectivity["fishery"], "catch_weight": weight["fishery"]},
            {"name": "survey", "kind": "survey", "selectivity": selectivity["survey"]},
        ],
        "history": {"landings": year_table(years, {"fishery": catch}), "ages": samples, "abundance": abundance},
        "scenarios": [
            {"name": "start", "steepness": 1, "b0": max(10 * catch.max(), 1), "natural_mortality": _NATURAL_MORTALITY}
        ],
        "conditioning": {"steepness": fixed, "natural_mortality": fixed, "starting_numbers": {}}
        | {"ageing_error": {"method": "matrix", "matrix": matrix}, "ages": dict.fromkeys(timings, multinomial)},
    }
    with blamed_on(file):
        return bare_study(document)


def _abundance(numbers: _Numbers, years: range, timings: dict[str, float]) -> list[dict[str, Any]]:
    def series(name: str, label: str, gear: str, seen: list[int], unit: float = 1, **rest: Any) -> dict[str, Any]:
        estimates, variances = numbers.row(name, len(seen)), numbers.row(f"variance of {name}", len(seen))
        if np.isnan(estimates).all():
            raise numbers.fault("follows a series with no value; give it one")
        table = year_table(seen, {"estimate": estimates / unit, "std_error": np.sqrt(variances) / unit})
        return {"name": name, "label": label, "gear": gear, "timing": timings[gear], "estimates": table, **rest}

    found = [
        series(name, label, gear, numbers.years(name, years), relative=True, measure=measure)
        for name, label, gear, measure in (
            ("early_survey_cpue", "Survey CPUE, first series", "survey", "numbers"),
            ("survey_cpue", "Survey CPUE, second series", "survey", "numbers"),
            ("fishery_cpue", "Fishery CPUE", "fishery", "biomass"),
        )
    ]
    marked = numbers.years("mark-recapture", years)
    return found + [series(f"marks_in_{gear}", f"Mark-recapture, {gear}", gear, marked, _FISH) for gear in timings]


def _ages(numbers: _Numbers, gear: str, timing: float, years: range, ages: range) -> list[dict[str, Any]]:
    seen, samples = numbers.years(f"the {gear}'s ages", years), []
    for sex in ("female", "male"):
        sizes = numbers.row(f"sample sizes of the {gear}'s {sex}s", len(seen))
        shares = np.array([numbers.row(f"ages of the {gear}'s {sex}s", len(ages)) for _ in seen])
        columns = {SAMPLE_SIZE: sizes, **dict(zip(map(str, ages), shares.T, strict=True))}
        samples.append({"gear": gear, "sex": sex, "timing": timing, "proportions": year_table(seen, columns)})
    return samples
