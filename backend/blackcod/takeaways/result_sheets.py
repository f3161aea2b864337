"""The workbook's sheets of results."""

from collections.abc import Sequence
from itertools import product

from blackcod.figures.selection import Selection
from blackcod.figures.table import Column, Entry, table_of
from blackcod.language.catalog import Language
from blackcod.language.measures import QUANTITIES, Measure, Unit, unit_of
from blackcod.performance.envelopes import envelope
from blackcod.study.objective import Quantity, Statistic
from blackcod.study.scenario import WEIGHTED
from blackcod.takeaways.sheets import Content, Sheet, Shown

_PROJECTED: tuple[Quantity, ...] = ("depletion", "catch", "harvest_rate", "releases", "revenue", "recruitment")

_SUFFIXES: dict[Unit, str] = {"share": "%", "points": "%", "percent": '"%"', "tonnes": '" t"'}


def projected(selection: Selection) -> list[Quantity]:
    """The quantities whose projections are given: the main ones of a simulated study, or all that were imported."""
    study = selection.study
    return list(study.quantities) if study.imported else [each for each in _PROJECTED if each in study.quantities]


def pattern(unit: Unit, digits: int) -> str:
    """The Excel format that writes a stored value as the pages do."""
    return "#,##0" + ("." + "0" * digits if digits else "") + _SUFFIXES.get(unit, "")


def unit_pattern(statistic: Statistic) -> str:
    """For a level that someone has set, which may have more decimals than a result is shown with."""
    return pattern(unit_of(statistic), 2)


def yes_or_no(answer: bool, language: Language) -> str:
    return language.gettext("Yes") if answer else language.gettext("No")


def ranking_sheet(outlooks: Sequence[Selection]) -> Sheet:
    """The objective table of each outlook, one below the other."""
    language = outlooks[0].language
    _ = language.gettext
    tables = [table_of(each, each.results.objectives) for each in outlooks]
    header = [_("Scenario"), _("Procedure"), _("Rank"), _("Meets the minimum standards")]
    header.append(_("Too close to call against the next procedure"))
    for column in tables[0].columns:
        header += [f"{column.name}\n{column.aim}", _("Standard error"), _("Verdict")]
    rows: list[list[Content]] = [
        [
            outlook.scope.scenario,
            line.standing.procedure.label,
            line.standing.rank,
            yes_or_no(line.standing.meets_standards, language),
            yes_or_no(line.standing.too_close_to_next, language),
            *(
                content
                for column, entry in zip(table.columns, line.entries, strict=True)
                for content in (*_figures(column, entry), _verdict(entry, language))
            ),
        ]
        for outlook, table in zip(outlooks, tables, strict=True)
        for line in table.lines
    ]
    return Sheet(_("Objective table"), header, rows, frozen=2)


def statistics_sheet(outlooks: Sequence[Selection]) -> Sheet:
    language = outlooks[0].language
    _ = language.gettext
    rows: list[list[Content]] = [
        [
            outlook.scope.scenario,
            line.standing.procedure.label,
            column.statistic.id,
            *_figures(column, entry),
            column.name,
        ]
        for outlook in outlooks
        for table in [table_of(outlook, outlook.results.statistics)]
        for line in table.lines
        for column, entry in zip(table.columns, line.entries, strict=True)
    ]
    header = [_("Scenario"), _("Procedure"), _("Statistic"), _("Value"), _("Standard error"), _("Name")]
    return Sheet(_("Statistics"), header, rows, frozen=2)


def envelopes_sheet(selection: Selection) -> Sheet:
    language = selection.language
    _ = language.gettext
    scenario = WEIGHTED if selection.worst else selection.scope.scenario  # series have no worst case
    rows: list[list[Content]] = []
    for quantity in projected(selection):
        unit = QUANTITIES[quantity].unit
        shown = pattern(unit, {"share": 1, "ratio": 2, "rate": 3}.get(unit, 0))
        for series, procedure in product(selection.study.series_with_parts(quantity), selection.procedures):
            found = envelope(selection.results, procedure.label, series, selection.mixture)
            for year, quantiles in zip(found.years, found.quantiles.T.tolist(), strict=True):
                period = _("Projection") if year in selection.study.projected_years else _("History")
                values = (Shown(each, shown) for each in quantiles)
                rows.append([scenario, procedure.label, series, year, period, *values])
    header = [_("Scenario"), _("Procedure"), _("Quantity"), _("Year"), _("Period")]
    return Sheet(_("Envelopes"), [*header, _("10th percentile"), _("Median"), _("90th percentile")], rows, frozen=2)


def _figures(column: Column, entry: Entry) -> tuple[Shown, Shown]:
    """The value and its standard error."""
    measure, estimate = column.measure, entry.estimate
    return (
        Shown(estimate.value, pattern(measure.unit, measure.digits + _extra_digits(measure, entry)), entry.met),
        Shown(estimate.std_error, pattern(measure.unit, measure.digits + 1)),
    )


def _extra_digits(measure: Measure, entry: Entry) -> int:
    """Those that the page adds so that rounding does not carry a value over its required level."""
    return next(extra for extra in range(12) if measure.text(entry.estimate.value, extra) == entry.text)


def _verdict(entry: Entry, language: Language) -> str | None:
    _ = language.gettext
    if entry.met is None:
        return None
    if entry.too_close:
        return _("Met, too close to call") if entry.met else _("Not met, too close to call")
    return _("Met") if entry.met else _("Not met")
