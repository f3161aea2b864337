"""Tables of marks and recaptures, and the stratified estimate for each of their years."""

from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, get_args

from pydantic import Field

from blackcod.calculators.assess.records import Also, Rows, Sex, SexName, rows_in
from blackcod.calculators.finding import Row
from blackcod.calculators.options import InputFile, about
from blackcod.errors import InputError, refuse
from blackcod.language.catalog import N_
from blackcod.study.fields import Document, NonNegative, Proportion, Year

if TYPE_CHECKING:
    from blackcod.estimation.mark_recapture import Experiment

_FemaleShares = tuple[float | None, float | None]  # among the marked, and among the examined
_Year = Annotated[int | None, about(N_("Year"))]
_Sex = Annotated[SexName | None, about(N_("Sex"))]


class PeriodRecord(Document):
    year: Year | None = None
    sex: Sex | None = None
    period: NonNegative | None = None
    marks_released: Annotated[NonNegative, Also("marked")]
    marks_removed_before: NonNegative = 0
    days: Annotated[NonNegative, Field(le=1000)] = 0
    catch_numbers: NonNegative = 0
    examined: NonNegative
    recaptured: NonNegative
    marks_removed_other: NonNegative = 0


class _LengthRecord(Document):
    year: Year | None = None
    sex: Sex | None = None
    marked: Annotated[NonNegative, Also("marks_released")]
    selectivity: Proportion


class Abundance(Row):
    abundance: Annotated[float, about(N_("Abundance"))]
    std_error: Annotated[float, about(N_("Standard error"))]
    lower: Annotated[float, about(N_("Lower limit"))]
    upper: Annotated[float, about(N_("Upper limit"))]


class _InYear(Row):
    year: _Year


class _OfSex(_InYear):
    sex: _Sex


# Pydantic puts the last base's fields first.
class YearAbundance(Abundance, _InYear):
    mean_abundance: Annotated[float, about(N_("Mean over the season"))]


class SexAbundance(Abundance, _OfSex):
    pass


class Period(_OfSex):
    period: Annotated[int, about(N_("Period"))]
    marks: Annotated[float, about(N_("Marks at large"))]
    examined: Annotated[float, about(N_("Examined"))]
    recaptured: Annotated[float, about(N_("Recaptured"))]
    expected: Annotated[float, about(N_("Expected"))]
    abundance: Annotated[float, about(N_("Abundance"))]
    chapman: Annotated[float, about(N_("Chapman, from this period alone"))]


@dataclass(frozen=True)
class SelectedMarks:
    """The marks by length, if there is such a table."""

    table: Rows[_LengthRecord] | None

    @property
    def notes(self) -> list[str]:
        return self.table.notes if self.table else []

    def share(self, year: int | None, sex: SexName | None) -> float:
        """Of the marks, those that the recapture gear selects. Sexes are pooled where the counts pool them."""
        import numpy as np

        from blackcod.estimation.mark_recapture import selected_share

        if self.table is None:
            return 1.0
        if year is None and len({row.year for row in self.table.rows}) > 1:
            raise self.table.refuse("has several years, and the counts name none; keep one year", column="year")
        rows = [row for row in self.table.rows if year is None or row.year in (None, year)]
        rows = [row for row in rows if sex is None or row.sex in (None, sex)]
        if not any(row.marked * row.selectivity for row in rows):
            raise self.table.refuse(f"has no marked fish that the gear selects{_of(year, sex)}; add them")
        return selected_share(np.array([row.marked for row in rows]), np.array([row.selectivity for row in rows]))


def selected_marks(file: InputFile | None) -> SelectedMarks:
    table = None if file is None else rows_in(file, _LengthRecord)
    if table:
        table.check_filled("year", "sex")
    return SelectedMarks(table)


def periods_by_year(
    file: InputFile, shares: _FemaleShares
) -> tuple[Rows[PeriodRecord], dict[int | None, dict[SexName | None, list[PeriodRecord]]]]:
    """The periods in order, by year and sex. Where shares split the table, both sexes have the same rows."""
    table = rows_in(file, PeriodRecord)
    table.check_filled(*PeriodRecord.model_fields)
    if shares[0] is not None and table.has("sex"):
        raise refuse("the table gives the sexes already; leave this out", "female_share_marked")
    by_year: dict[int | None, dict[SexName | None, list[PeriodRecord]]] = defaultdict(lambda: defaultdict(list))
    for row in sorted(table.rows, key=lambda row: (row.year or 0, row.sex or "", row.period or 0)):
        for sex in (row.sex,) if shares[0] is None else get_args(SexName):
            _check_period(table, row, by_year[row.year][sex])
            by_year[row.year][sex].append(row)
    sexes = {row.sex for row in table.rows}
    for year in (year for year, by_sex in by_year.items() if len(by_sex) < len(sexes)):
        raise table.refuse(f"has only one of the two sexes{_of(year, None)}; add the other", column="sex")
    return table, by_year


def _check_period(table: Rows[PeriodRecord], row: PeriodRecord, earlier: list[PeriodRecord]) -> None:
    if row.recaptured > row.examined:
        more = f"{row.recaptured:,.10g} is more than the {row.examined:,.10g} fish examined; check the counts"
        raise table.refuse(more, row, "recaptured")
    if earlier and row.period is not None and row.period == earlier[-1].period:
        raise table.refuse(f"{row.period:g} is given twice{_of(row.year, row.sex)}; keep one row", row, "period")
    for column in ("marks_released", "marks_removed_before"):
        if earlier and getattr(row, column) != getattr(earlier[0], column):
            raise table.refuse("differs from the first period's; repeat the year's number in each period", row, column)


@dataclass(frozen=True)
class YearResult:
    year: YearAbundance
    sexes: list[SexAbundance]
    periods: list[Period]
    marks: float
    agreement: float  # the least of the sexes' p-values


def estimate_year(
    table: Rows[PeriodRecord],
    by_sex: dict[SexName | None, list[PeriodRecord]],
    selected: SelectedMarks,
    natural_mortality: float,
    confidence: float,
    shares: _FemaleShares,
) -> YearResult:
    from blackcod.estimation.mark_recapture import interval

    year = next(iter(by_sex.values()))[0].year
    fits, sexes, periods, marks, means, agreements = [], [], [], [], [], []
    for sex, rows in by_sex.items():
        experiment = _experiment(table, rows, sex, selected.share(year, sex), natural_mortality, shares)
        try:
            fit = experiment.fit()
        except InputError as error:
            raise table.refuse(error.problems[0].message, rows[0], "recaptured") from None
        lower, upper = interval([fit], confidence)
        std_error = experiment.variance(fit.best) ** 0.5
        fits.append(fit)
        sexes.append(
            SexAbundance(year=year, sex=sex, abundance=fit.best, std_error=std_error, lower=lower, upper=upper)
        )
        periods += _periods(experiment, fit.best, year, sex)
        marks.append(experiment.marks)
        means.append(experiment.mean_numbers(fit.best))
        agreements.append(experiment.agreement(fit.best))
    lower, upper = interval(fits, confidence)
    whole = YearAbundance(
        year=year,
        abundance=sum(fit.best for fit in fits),
        std_error=sum(each.std_error**2 for each in sexes) ** 0.5,
        lower=lower,
        upper=upper,
        mean_abundance=sum(means),
    )
    return YearResult(whole, sexes if len(sexes) > 1 else [], periods, sum(marks), min(agreements))


def _experiment(
    table: Rows[PeriodRecord],
    rows: list[PeriodRecord],
    sex: SexName | None,
    selected: float,
    natural_mortality: float,
    shares: _FemaleShares,
) -> "Experiment":
    import numpy as np

    from blackcod.estimation.mark_recapture import Experiment

    of_marked, of_examined = (1 if share is None else share if sex == "female" else 1 - share for share in shares)
    counts = np.array(
        [[row.examined, row.recaptured, row.marks_removed_other, row.catch_numbers] for row in rows], float
    )
    examined, recaptured, removed, catch = of_examined * counts.T
    marks = of_marked * (rows[0].marks_released * selected - rows[0].marks_removed_before)
    days = np.array([row.days for row in rows], float)
    experiment = Experiment(marks, days, examined, recaptured, removed, catch, natural_mortality)
    for row, found, at_large in zip(rows, recaptured, experiment.marks_at_large, strict=True):
        if at_large < 0:
            raise table.refuse(
                "is less than the marks removed before this period; check the counts", row, "marks_released"
            )
        if found > at_large:
            more = f"{found:,.10g} is more than the {at_large:,.0f} marks at large{_of(None, sex)}; check the counts"
            raise table.refuse(more, row, "recaptured")
    return experiment


def _periods(experiment: "Experiment", abundance: float, year: int | None, sex: SexName | None) -> list[Period]:
    import numpy as np

    from blackcod.management.tagging import chapman

    removed = experiment.recaptured + experiment.other_marks_removed
    columns = {
        "marks": experiment.marks_at_large,
        "examined": experiment.examined,
        "recaptured": experiment.recaptured,
        "expected": experiment.examined * experiment.marked_share(abundance),
        "abundance": experiment.numbers(abundance),
        # Marked and unmarked fish die alike, so here the marks are less only those removed.
        "chapman": chapman(experiment.marks - np.cumsum(removed) + removed, experiment.examined, experiment.recaptured),
    }
    return [
        Period(year=year, sex=sex, period=at + 1, **{name: column[at] for name, column in columns.items()})
        for at in range(removed.size)
    ]


def _of(year: int | None, sex: SexName | None) -> str:
    return (f" among {sex}s" if sex else "") + (f" in {year}" if year else "")
