"""The table of a cross-test, as the page and the command line show it."""

from dataclasses import dataclass, replace

from blackcod.design.cross_test import Crossing, CrossTested
from blackcod.figures.table import Column, Entry, column_of, entry_of
from blackcod.language.catalog import N_, Language
from blackcod.language.definitions import scenario_title
from blackcod.language.inquiries import SettingWords
from blackcod.language.measures import Measure
from blackcod.study.objective import Objective
from blackcod.study.study import Study

_SETS = {"reference": N_("Reference set"), "robustness": N_("Robustness set")}
_REMARKS = {"never_met": N_("no value meets the aim"), "always_met": N_("every value meets the aim")}


def set_title(name: str, study: Study, language: Language) -> str:
    if any(each.set == name for each in study.scenarios):
        return language.gettext(_SETS[name])
    return scenario_title(study.scenario(name), language)


@dataclass(frozen=True)
class CrossLine:
    crossing: Crossing
    tuned_on: str
    value: str
    remark: str
    run_on: str
    entries: list[Entry]


@dataclass(frozen=True)
class CrossTable:
    """The first column is the aim, and the rest are the objectives."""

    setting: str
    columns: list[Column]
    lines: list[CrossLine]
    sentences: list[str]


def cross_table(tested: CrossTested, study: Study, language: Language) -> CrossTable:
    aim, crossings = tested.aim, tested.crossings
    objectives = [
        each
        for each in tested.statistics
        if isinstance(each, Objective) and (each.id, each.years, each.required) != (aim.id, aim.years, aim.required)
    ]
    estimates = [[each.aim.estimate, *(each.estimates[one.id] for one in objectives)] for each in crossings]
    columns = [
        column_of(statistic, Measure.of(statistic, language, max(abs(each.value) for each in values)), language)
        for statistic, values in zip((aim, *objectives), zip(*estimates, strict=True), strict=True)
    ]
    # The aim may be an objective over other years than its own, and the two then stand side by side.
    years = "–".join(map(str, dict.fromkeys(aim.span)))
    columns[0] = replace(columns[0], name=f"{columns[0].name} ({years})")
    lines = [
        CrossLine(
            each,
            set_title(each.tuned_on, study, language),
            SettingWords(tested.setting, language, each.tuned.original).text(each.tuned.tuning.value),
            language.gettext(remark) if (remark := _REMARKS.get(each.tuned.tuning.outcome)) else "",
            set_title(each.run_on, study, language),
            [entry_of(column, estimate) for column, estimate in zip(columns, values, strict=True)],
        )
        for each, values in zip(crossings, estimates, strict=True)
    ]
    return CrossTable(SettingWords(tested.setting, language).title, columns, lines, _sentences(lines, language))


def _sentences(lines: list[CrossLine], language: Language) -> list[str]:
    """One for each pair of different sets."""
    pairs: dict[tuple[str, str], list[CrossLine]] = {}
    for line in lines:
        if line.crossing.tuned_on != line.crossing.run_on:
            pairs.setdefault((line.crossing.tuned_on, line.crossing.run_on), []).append(line)
    return [
        language.gettext(
            "Tuned on {one} and run on {other}, the aim is met by {count} of {total}.",
            one=language.quoted(found[0].tuned_on),
            other=language.quoted(found[0].run_on),
            count=language.number(sum(bool(line.crossing.aim.met) for line in found)),
            total=language.ngettext("{count} procedure", "{count} procedures", len(found)),
        )
        for found in pairs.values()
    ]
