"""The table of procedures against statistics, as every medium shows it."""

from collections.abc import Sequence
from dataclasses import dataclass

from blackcod.figures.recent import Recent
from blackcod.figures.selection import Selection
from blackcod.language.catalog import Language
from blackcod.language.definitions import procedure_description, statistic_definition
from blackcod.language.measures import Measure
from blackcod.performance.estimate import Estimate
from blackcod.performance.ranking import Standing, verdict_on
from blackcod.study.objective import Objective, Statistic


@dataclass(frozen=True)
class Column:
    statistic: Statistic
    measure: Measure
    name: str
    aim: str
    definition: str
    number: str | None
    minimum_standard: bool


@dataclass(frozen=True)
class Entry:
    """`shade` runs from 0 for the column's worst ranked value to 1 for its best."""

    estimate: Estimate
    text: str
    error: str
    met: bool | None
    too_close: bool
    shade: float


@dataclass(frozen=True)
class Line:
    standing: Standing
    colour: str
    description: str
    entries: list[Entry]


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    lines: list[Line]


_tables = Recent[Table](8)


def table_of(selection: Selection, statistics: Sequence[Statistic]) -> Table:
    """The procedures in order of rank. Objectives among `statistics` get their verdicts."""
    key = selection.key, selection.language.code, tuple(each.model_dump_json() for each in statistics)
    return _tables.get(selection.results, key, lambda: _table_of(selection, statistics))


def _table_of(selection: Selection, statistics: Sequence[Statistic]) -> Table:
    columns = [column_of(statistic, selection.measure(statistic), selection.language) for statistic in statistics]
    entries = [_entries(selection, column) for column in columns]
    lines = [
        Line(
            standing,
            selection.colour(standing.procedure),
            procedure_description(standing.procedure, selection.language),
            [column[row] for column in entries],
        )
        for row, standing in enumerate(selection.standings)
    ]
    return Table(columns, lines)


def column_of(statistic: Statistic, measure: Measure, language: Language) -> Column:
    objective = statistic if isinstance(statistic, Objective) else None
    return Column(
        statistic,
        measure,
        name=language.own(statistic.name),
        aim=measure.aim(statistic),
        definition=statistic_definition(statistic, language),
        number=objective.number if objective else None,
        minimum_standard=bool(objective and objective.minimum_standard),
    )


def _entries(selection: Selection, column: Column) -> list[Entry]:
    statistic, procedures = column.statistic, selection.procedures
    estimates = [selection.estimate(statistic, procedure) for procedure in procedures]
    merits = [statistic.sign * each.value for each in estimates]
    ranked = [merit for merit, procedure in zip(merits, procedures, strict=True) if not procedure.reference]
    worst, best = min(ranked, default=0), max(ranked, default=0)
    shades = (min(max((merit - worst) / (best - worst), 0), 1) if best > worst else 0 for merit in merits)
    return [entry_of(column, estimate, shade) for estimate, shade in zip(estimates, shades, strict=True)]


def entry_of(column: Column, estimate: Estimate, shade: float = 0) -> Entry:
    measure, verdict = column.measure, verdict_on(column.statistic, estimate)
    text = measure.verdict(verdict) if verdict else measure.text(estimate.value)
    met, too_close = (verdict.met, verdict.too_close) if verdict else (None, False)
    return Entry(estimate, text, measure.error(estimate), met, too_close, shade)
