"""The numbers in a procedure that can be tuned or swept, by name."""

import math
from dataclasses import dataclass
from typing import Literal

from blackcod.errors import InputError, Problem, refuse
from blackcod.study.procedure import Procedure
from blackcod.study.study import Study
from blackcod.study.validation import validate

SettingName = Literal[
    "max_harvest_rate",
    "lower",
    "upper",
    "floor",
    "cap",
    "min_increase",
    "max_change",
    "phase_in_years",
    "interval",
    "data_lag",
    "size_limit",
    "release_cap",
    "spr",
    "marks",
    "examined",
    "experiment_interval",
    "tags",
    "true_reporting_rate",
    "multiplier",
    "smoothing",
    "catch",
]
SettingUnit = Literal["share", "ratio", "tonnes", "years", "cm", "fish", "surveys", "times"]


@dataclass(frozen=True)
class Setting:
    """`path` leads to it in a procedure's document."""

    path: tuple[str, ...]
    unit: SettingUnit

    @property
    def is_whole(self) -> bool:
        return self.unit in ("years", "fish", "surveys")


SETTINGS: dict[SettingName, Setting] = {
    "max_harvest_rate": Setting(("rule", "max_harvest_rate"), "share"),
    "lower": Setting(("rule", "lower"), "ratio"),
    "upper": Setting(("rule", "upper"), "ratio"),
    "floor": Setting(("limits", "floor"), "tonnes"),
    "cap": Setting(("limits", "cap"), "tonnes"),
    "min_increase": Setting(("limits", "min_increase"), "tonnes"),
    "max_change": Setting(("limits", "max_change"), "share"),
    "phase_in_years": Setting(("rule", "phase_in", "years"), "years"),
    "interval": Setting(("assessment", "interval"), "years"),
    "data_lag": Setting(("assessment", "data_lag"), "years"),
    "size_limit": Setting(("size_limit",), "cm"),
    "release_cap": Setting(("release_cap", "tonnes"), "tonnes"),
    "spr": Setting(("assessment", "spr"), "share"),
    "marks": Setting(("assessment", "marks"), "fish"),
    "examined": Setting(("assessment", "examined"), "fish"),
    "experiment_interval": Setting(("assessment", "experiment_interval"), "years"),
    "tags": Setting(("assessment", "tags"), "fish"),
    "true_reporting_rate": Setting(("assessment", "true_reporting_rate"), "share"),
    "multiplier": Setting(("assessment", "multiplier"), "times"),
    "smoothing": Setting(("assessment", "smoothing"), "surveys"),
    "catch": Setting(("assessment", "catch"), "tonnes"),
}

# In each pair, the first may not be above the second.
ORDERED: tuple[tuple[SettingName, SettingName], ...] = (("floor", "cap"), ("lower", "upper"))

_LONGEST_LABEL = 120


def has_setting(procedure: Procedure, name: SettingName) -> bool:
    """Whether the procedure's method has a use for it."""
    if name == "spr" and procedure.rule.max_harvest_rate != "estimated":
        return False
    if SETTINGS[name].path[0] == "assessment":
        return name in type(procedure.assessment).model_fields
    if name in ("lower", "upper"):
        return procedure.has_control_points
    return procedure.has_harvest_rate or SETTINGS[name].path[0] != "rule"


def main_setting(procedure: Procedure) -> SettingName:
    """The one that most decides how hard it fishes."""
    candidates: tuple[SettingName, ...] = ("spr", "max_harvest_rate", "multiplier", "catch", "cap")
    return next(name for name in candidates if has_setting(procedure, name))


def check_applies(name: SettingName, study: Study, procedure: Procedure) -> None:
    """Refuse a setting that this procedure or this stock does not have."""
    if name == "data_lag" and procedure.assessment.method == "perfect-information":
        raise refuse(f"{procedure.label} uses no data; start from a procedure with an assessment", "setting")
    if not has_setting(procedure, name):
        own = ", ".join(each for each in SETTINGS if has_setting(procedure, each))
        raise refuse(f"{procedure.label} has no use for {name}; choose from {own}", "setting")
    if name == "phase_in_years" and procedure.rule.phase_in is None:
        raise refuse(f"{procedure.label} has no phase-in to vary; start from a procedure that has one", "setting")
    if name == "size_limit" and study.stock.length is None:
        raise refuse("the stock has no lengths, so it has no size limit; choose another setting", "setting")


def with_settings(study: Study, procedure: Procedure, values: dict[SettingName, float]) -> Procedure:
    """A new procedure with these settings changed and a label that says so, checked as one from a file would be."""
    changes = f" ({', '.join(f'{name} {value:.10g}' for name, value in values.items())})"
    # The author and the note speak for the procedure as it was.
    document = procedure.written(without={"author", "note", "reference"})
    document["label"] = procedure.label[: _LONGEST_LABEL - len(changes)] + changes
    for name, value in values.items():
        *parents, key = SETTINGS[name].path
        holder = document
        for parent in parents:
            holder = holder.setdefault(parent, {})
        holder[key] = round(value) if SETTINGS[name].is_whole else value
    try:
        changed = validate(Procedure, document)
        study.check_procedure(changed)
    except InputError as error:
        setting = " and ".join(f"{name} at {value:g}" for name, value in values.items())
        raise InputError(*(Problem(f"with {setting}, {problem}", "range") for problem in error.problems)) from None
    return changed


def usual_range(name: SettingName, study: Study, procedure: Procedure) -> tuple[float, float]:
    """A range that suits the stock, judged by its recent catch and by the study's own procedures."""
    recent = float(study.landings().sum(axis=1)[-10:].mean()) or study.last_tac
    catch = round_up(max(recent, study.last_tac) or 0.1 * max(scenario.b0 for scenario in study.scenarios))
    rates = [each.rule.max_harvest_rate for each in (*study.procedures, procedure)]
    rate = max((each for each in rates if each != "estimated"), default=0) or 0.2
    longest = 0.0 if study.stock.length is None else float(study.stock.at_age(study.stock.length).max())
    floor, cap, rule = procedure.limits.floor, procedure.limits.cap, procedure.rule
    ranges: dict[SettingName, tuple[float, float]] = {
        "max_harvest_rate": (0, min(1, round_up(2 * rate))),
        "lower": (0, rule.upper),
        "upper": (rule.lower, max(1.5, rule.upper)),
        "floor": (0, max(catch, floor) if cap is None else cap),
        "cap": (floor, 2 * max(catch, floor)),
        "min_increase": (0, round_up(catch / 4)),
        "max_change": (0.05, 0.5),
        "phase_in_years": (1, min(10, max(2, len(study.projected_years)))),
        "interval": (1, 5),
        "data_lag": (0, 3),
        "size_limit": (0, math.floor(longest)),
        "release_cap": (0, round_up(catch / 2)),
        "spr": (0.3, 0.9),
        "marks": (500, 20_500),
        "examined": (5000, 205_000),
        "experiment_interval": (1, 5),
        "tags": (1000, 41_000),
        "true_reporting_rate": (0.4, 1),
        "multiplier": (0, 2),
        "smoothing": (1, 9),
        "catch": (0, 2 * catch),
    }
    return ranges[name]


def round_step(largest: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that is not above this."""
    power = 10.0 ** math.floor(math.log10(largest))
    return max(step * power for step in (1, 2, 5) if step * power <= largest * (1 + 1e-9))


def round_up(value: float) -> float:
    step = round_step(value / 5)
    return tidy(math.ceil(value / step - 1e-9) * step)


def tidy(value: float) -> float:
    """Without the binary noise that steps of 0.001 gather."""
    return float(f"{value:.10g}")
