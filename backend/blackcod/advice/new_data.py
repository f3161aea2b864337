"""The study's history with the years since added, checked, in the form that a procedure reads in the closed loop."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from blackcod.advice.columns import CATCH, RECAPTURES, RETURNS, TAC, age_columns, class_of, experiment_columns
from blackcod.advice.entries import Entries, Entry, gathered
from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.files.tables import column_name
from blackcod.management.experiments import Recaptures, Records, Returns
from blackcod.management.monitoring import observations_of
from blackcod.study.procedure import Procedure
from blackcod.study.stock import Index
from blackcod.study.study import Study

_SUM_TOLERANCE = 0.01
_ROUNDING = 0.005  # by which a value of the history may differ when it is given again


@dataclass(frozen=True)
class RealData:
    """`records` has one replicate, and ends in the year before `year`, whose TAC is to be set."""

    year: int
    records: Records
    tacs: dict[int, float]  # those that were really in force, where given
    unused: list[str]  # columns that the procedure as tested does not read


def real_data(study: Study, procedure: Procedure, given: Iterable[Entry]) -> RealData:
    entries, history = gathered(given), study.history.years
    _check_columns(entries, study)
    years = range(history.start, _advice_year(entries, study))
    past_catch = study.landings().sum(axis=1)
    catch = _continued(past_catch, entries.get(CATCH, {}), years, history.stop)
    indices = [_index(study, index, entries, years) for index in study.indices]
    records = Records(observations_of(catch, indices, 1))
    wanted = experiment_columns(procedure)
    for year in range(history[-1], years.stop):
        if wanted and (row := _experiment(entries, wanted, year)):
            if wanted == RECAPTURES:
                records.recaptures[year] = _recaptures(row, entries, study)
            else:
                records.returns[year] = _returns(row)
    if wanted and not (records.recaptures or records.returns):
        raise refuse(f"{procedure.label} needs an experiment of {history[-1]} or later; give {', '.join(wanted)}")
    ended = [column_name(index.name) for index in study.indices if index.simulate_from is None]
    unused = [name for name in ended if max(entries.get(name, ()), default=0) >= history.stop]
    unused += [name for name in (*RECAPTURES, *RETURNS) if name in entries and name not in wanted]
    return RealData(years.stop, records, {year: each.value for year, each in entries.get(TAC, {}).items()}, unused)


def _check_columns(entries: Entries, study: Study) -> None:
    indices = [column_name(index.name) for index in study.indices]
    known = [CATCH, TAC, *indices, *RECAPTURES, *RETURNS]
    for column, values in entries.items():
        first = next(iter(values.values()))
        if known.count(column) > 1:
            raise first.refusal("could be either of two series; rename the study's index")
        if column not in known and class_of(column, study.stock) is None:
            ages = age_columns(study.stock)
            choices = f"{', '.join(known)}, or {ages[0]} to {ages[-1]}"
            raise refuse(f"is not a known column; choose from {choices}", column, first.file)


def _advice_year(entries: Entries, study: Study) -> int:
    """The year after the last that has any data, each of which must have a catch."""
    projected = study.projected_years
    latest = max((each for values in entries.values() for each in values.values()), key=_year_of, default=None)
    if latest is None or latest.year < projected.start:
        return projected.start
    if latest.year >= projected[-1]:
        raise latest.refusal(f"is too late: the procedure was tested only up to the TAC of {projected[-1]}")
    for year in range(projected.start, latest.year + 1):
        if year not in entries.get(CATCH, {}):
            raise refuse(
                f"is missing; give the landings of all gears in each year from {projected.start} to {latest.year}, "
                "with those expected for a year that is not over",
                f"{CATCH} in {year}",
                latest.file,
            )
    return latest.year + 1


def _year_of(entry: Entry) -> int:
    return entry.year


def _continued(past: Floats, given: dict[int, Entry], years: range, first_new: int) -> Floats:
    """A series with its new values. Those before `first_new` may be repeated, but not changed."""
    series = np.pad(past, (0, len(years) - past.size), constant_values=np.nan)
    for year, entry in given.items():
        known = series[year - years.start] if year in years else math.nan
        if year >= first_new:
            series[year - years.start] = entry.value
        elif not math.isclose(entry.value, known, rel_tol=_ROUNDING):
            had = "no value" if math.isnan(known) else f"{known:g}"
            raise entry.refusal(f"is {entry.value:g}, where the study has {had}; remove it, or correct the study")
    return series


def _index(study: Study, index: Index, entries: Entries, years: range) -> Floats:
    given, history = entries.get(column_name(index.name), {}), study.history
    for entry in given.values():
        if entry.value == 0:
            raise entry.refusal("is 0, which has no logarithm; leave it blank for a year without a survey")
    on_file = history.indices.column(index.name, history.years) if history.indices else study.observations(index)
    series = _continued(on_file, given, years, min(index.simulate_from or years.stop, history.years.stop))
    # What the study has on file but leaves out stays out, and so does an index that the simulations did not go on with.
    used = np.pad(study.observations(index), (0, len(years) - len(history.years)), constant_values=np.nan)
    for year in given:
        if index.simulate_from is not None and year >= index.simulate_from:
            used[year - years.start] = series[year - years.start]
    return used


def _experiment(entries: Entries, columns: tuple[str, ...], year: int) -> list[Entry]:
    row = [entries[column][year] for column in columns if year in entries.get(column, {})]
    if 0 < len(row) < len(columns):
        raise row[0].refusal(f"needs all of {', '.join(columns)} in that year; add the others, or leave all blank")
    for entry in row:
        if entry.column != "sorted_catch" and not float(entry.value).is_integer():
            raise entry.refusal(f"is {entry.value:g}; give a whole number of fish")
    return row


def _recaptures(row: list[Entry], entries: Entries, study: Study) -> Recaptures:
    marked, examined, recaptured = row
    for most in (marked, examined):
        if recaptured.value > most.value:
            raise recaptured.refusal(f"is {recaptured.value:g}, more than the {most.value:g} {most.column}; check both")
    stock, year = study.stock, marked.year
    aged, values = np.zeros((1, stock.sexes, len(stock.ages))), []
    for column, by_year in entries.items():
        if year in by_year and (place := class_of(column, stock)):
            aged[0, place[0], place[1]] += by_year[year].value
            values.append(float(by_year[year].value))
    ages = age_columns(stock)
    if recaptured.value and not values:
        raise marked.refusal(
            f"needs the ages of that year's catch; add a table with the columns {ages[0]} to {ages[-1]}"
        )
    if max(values, default=0) <= 1 and not all(map(float.is_integer, values)) and abs(sum(values) - 1) > _SUM_TOLERANCE:
        raise refuse(
            f"the proportions sum to {sum(values):.4g}; make them sum to 1 over all ages and sexes, or give counts",
            f"ages in {year}",
            marked.file,
        )
    return Recaptures(*(np.array([float(each.value)]) for each in row), aged=aged)  # type: ignore[misc]


def _returns(row: list[Entry]) -> Returns:
    released, returned, sorted_catch = row
    if returned.value > released.value:
        raise returned.refusal(f"is {returned.value:g}, more than the {released.value:g} released; check both")
    if returned.value and not sorted_catch.value:
        raise sorted_catch.refusal("is 0, yet tags were found in it; give the tonnes that were looked at")
    return Returns(*(np.array([float(each.value)]) for each in row))
