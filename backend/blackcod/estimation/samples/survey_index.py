"""A survey's yearly index: the mean catch rate of its sets, stratified by area (Cox 2023, App. C)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from blackcod.errors import refuse
from blackcod.estimation.samples.catch_rates import catch_rates, index_for_study
from blackcod.estimation.samples.rows import Codes, Findings, Rows, groups, levels_of, listed
from blackcod.estimation.samples.survey_intervals import StratifiedSample
from blackcod.estimation.samples.uncertainty import Interval, Parameter
from blackcod.study.curves import Values
from blackcod.study.fields import Document


class SurveyYear(Document):
    """`mean` has the t interval, and `sd` is among the sets. Sets that do not vary give no interval."""

    year: int
    sets: int
    mean: Parameter
    sd: float
    variance: float | None = None
    cv: float | None = None
    df: float | None = None
    design_effect: float | None = None
    bootstrap: Interval | None = None
    bootstrap_percentile: Interval | None = None
    empirical_likelihood: Interval | None = None


class SurveyIndex(Findings):
    """The index in each year that sampled every stratum at least twice."""

    strata: int
    years: tuple[SurveyYear, ...]

    def for_study(self, index: str) -> dict[str, Any]:
        """The column of `history.indices` for the study's index of that name."""
        return index_for_study(index, {each.year: each.mean.value for each in self.years})


def survey_index(
    year: ArrayLike,
    catch: ArrayLike,
    *,
    effort: ArrayLike | None = None,
    stratum: ArrayLike | None = None,
    area: ArrayLike | None = None,
    possible_sets: ArrayLike | None = None,
    resamples: int = 1000,
    seed: int = 1,
) -> SurveyIndex:
    """The mean of catch / effort by year, a row being a set.

    Strata are weighted by `area` or by `possible_sets`, which each row gives for its stratum. The second also brings
    the finite-population correction.
    """
    rows = catch_rates(year, catch, effort)
    rows.add_labels(stratum=stratum)
    rows.add_numbers(area=area, possible_sets=possible_sets)
    rows.leave_out_missing("stratum")
    names, strata = levels_of(rows["stratum"]) if "stratum" in rows else ([""], np.zeros(len(rows), dtype=np.intp))
    sizes = _sizes(rows, names, strata)
    rates, years = rows["rate"], []
    for key, members in groups(rows["year"]):
        sets = np.bincount(strata[members], minlength=len(names))
        if fault := _fault(names, sets):
            rows.warnings.append(f"{key:g} has no index: {fault}")
            continue
        if "possible_sets" in rows and (sets > sizes).any():
            name = names[int(np.argmax(sets > sizes))]
            raise refuse(f"stratum {name!r} has more sets in {key:g} than are possible; correct it", "possible_sets")
        unsampled = 1 - sets / sizes if "possible_sets" in rows else np.ones(sets.size)
        ordered = rates[members[np.argsort(strata[members], kind="stable")]]
        sample = StratifiedSample(ordered, sets, sizes / sizes.sum(), unsampled)
        years.append(_year(int(key), sample, resamples, seed))
    rows.leave_out(~np.isin(rows["year"], [each.year for each in years]), "unusable", "year")
    if flat := [each.year for each in years if each.variance is None]:
        rows.warnings.append(f"The sets do not vary within strata in {listed(flat)}, so there is no interval.")
    if few := [each.year for each in years if each.variance and not each.bootstrap]:
        rows.warnings.append(f"Too few sets differ in {listed(few)} for a studentized bootstrap interval.")
    return SurveyIndex(strata=len(names), years=tuple(years), **rows.findings())


def _sizes(rows: Rows, names: list[str], strata: Codes) -> Values:
    """A stratum's size may be written on all of its rows, or on some."""
    column = next(filter(rows.__contains__, ("possible_sets", "area")), None)
    if column is None and len(names) > 1:
        raise refuse("each stratum needs its area or its number of possible sets; add a column of one", "stratum")
    if column is None or (len(names) == 1 and column == "area"):
        return np.ones(1)
    given = rows[column]
    rows.require(column, ~(given <= 0), "is not above 0; correct it")
    sizes = np.full(len(names), np.nan)
    stated = np.flatnonzero(np.isfinite(given))[::-1]
    sizes[strata[stated]] = given[stated]
    if np.isnan(sizes).any():
        raise refuse(f"is not given for stratum {names[int(np.argmax(np.isnan(sizes)))]!r}; add it", column)
    rows.require(column, np.isnan(given) | (given == sizes[strata]), "differs from an earlier row of its stratum")
    return sizes


def _fault(names: list[str], sets: Codes) -> str:
    if sets.min() > 1:
        return ""
    if len(names) == 1:
        return "it has one set, which gives no variance."
    lacking = listed([repr(names[at]) for at in np.flatnonzero(sets == sets.min())])
    cause = "has one set, which gives no variance" if sets.min() else "has no set"
    return f"stratum {lacking} {cause}. Merge it with a neighbour, or leave it out of every year."


def _year(year: int, sample: StratifiedSample, resamples: int, seed: int) -> SurveyYear:
    sets, sd = sample.values.size, sample.values.std(ddof=1)
    if not sample.variance:
        return SurveyYear(year=year, sets=sets, mean=Parameter(value=sample.mean), sd=sd)
    std_error = np.sqrt(sample.variance)
    studentized, percentile = sample.bootstrap(resamples, np.random.default_rng([seed, year]))
    return SurveyYear(
        year=year,
        sets=sets,
        mean=Parameter.normal(sample.mean, std_error, sample.degrees_of_freedom),
        sd=sd,
        variance=sample.variance,
        cv=std_error / sample.mean,
        df=sample.degrees_of_freedom,
        design_effect=sample.design_effect,
        bootstrap=studentized,
        bootstrap_percentile=percentile,
        empirical_likelihood=sample.empirical_likelihood(),
    )
