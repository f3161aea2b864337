"""A cross-test: procedures tuned on one set of scenarios, and run on the others."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from pydantic import BaseModel, Field

from blackcod.design.answers import Tuned
from blackcod.design.questions import Goal
from blackcod.design.records import Judged
from blackcod.design.settings import SettingName, has_setting
from blackcod.design.tuning import Outcome
from blackcod.errors import refuse
from blackcod.performance.estimate import Estimate
from blackcod.performance.ranking import Verdict, verdict_on
from blackcod.performance.weights import Weights, default_weights
from blackcod.study.fields import Label, Name, Whole
from blackcod.study.limits import MAX_PROCEDURES
from blackcod.study.objective import Objective, Statistic
from blackcod.study.procedure import Procedure
from blackcod.study.study import Study
from blackcod.study.system import check_known, check_unique

MAX_CROSS_TEST_SIZE = 100_000_000  # replicate-years
SETS = ("reference", "robustness")
CROSS_TEST_HEADER = (
    "procedure", "tuned_on", "setting", "value", "outcome", "run_on",
    "role", "statistic", "estimate", "std_error", "met", "too_close_to_call",
)  # fmt: skip


def sets_of(study: Study) -> list[str]:
    """What may be tuned on or run on: a whole set by its own weights, or one scenario."""
    whole = [name for name in SETS if any(each.set == name for each in study.scenarios)]
    return list(dict.fromkeys([*whole, *(each.name for each in study.scenarios)]))


class CrossTest(Goal):
    """Tune each procedure on each of `sets`, as a tuning does, and run each result on all of them."""

    procedures: Annotated[tuple[Label, ...], Field(min_length=1, max_length=MAX_PROCEDURES)] | None = Field(
        None, description="Labels. Absent: all that have the setting, but for reference procedures."
    )
    sets: Annotated[tuple[Name, ...], Field(min_length=2, max_length=5)] = Field(
        SETS, description="Each is `reference`, `robustness`, or a scenario's name."
    )
    replicates: Whole | None = Field(None, description="Absent: the run's.")

    def chosen(self, study: Study) -> list[Procedure]:
        if self.procedures:
            return [study.procedure(label, "procedures") for label in dict.fromkeys(self.procedures)]
        if found := [each for each in study.procedures if not each.reference and has_setting(each, self.setting)]:
            return found
        raise refuse(f"no procedure has a use for {self.setting}; choose another", "setting")

    def weights(self, study: Study) -> dict[str, Weights]:
        check_unique(self.sets, "sets")
        for name in self.sets:
            check_known(name, sets_of(study), "study's sets and scenarios", "sets")
        whole = {each.set for each in study.scenarios}
        return {name: default_weights(study, name) if name in whole else {name: 1.0} for name in self.sets}


@dataclass(frozen=True)
class Crossing:
    """One procedure, tuned on one set and run on one. `estimates` are by statistic's id."""

    tuned: Tuned
    tuned_on: str
    run_on: str
    aim: Verdict
    estimates: dict[str, Estimate]


@dataclass(frozen=True)
class CrossTested:
    """`crossings` are by procedure, then by the set tuned on, then by the set run on."""

    setting: SettingName
    aim: Objective
    sets: dict[str, Weights]
    statistics: list[Statistic]
    crossings: list[Crossing]


class CrossTestRow(BaseModel):
    procedure: str
    tuned_on: str
    value: float = Field(description="Of the setting.")
    outcome: Outcome = Field(description="Of the tuning. Where it is `never_met`, `value` is only the nearest.")
    run_on: str
    aim: Judged = Field(description="The tuned statistic, against the target.")
    statistics: dict[str, Judged]
    tuned_procedure: Procedure


class CrossTestAnswer(BaseModel):
    setting: SettingName
    statistic: str
    years: tuple[int, int]
    target: float
    sets: dict[str, Weights]
    rows: list[CrossTestRow]

    @classmethod
    def of(cls, tested: CrossTested) -> "CrossTestAnswer":
        rows = [
            CrossTestRow(
                procedure=each.tuned.original.label,
                tuned_on=each.tuned_on,
                value=each.tuned.tuning.value,
                outcome=each.tuned.tuning.outcome,
                run_on=each.run_on,
                aim=Judged.of(each.aim.estimate, each.aim),
                statistics={
                    one.id: Judged.of(each.estimates[one.id], verdict_on(one, each.estimates[one.id]))
                    for one in tested.statistics
                },
                tuned_procedure=each.tuned.procedure,
            )
            for each in tested.crossings
        ]
        aim, target = tested.aim, tested.crossings[0].tuned.target
        return cls(
            setting=tested.setting, statistic=aim.id, years=aim.years, target=target, sets=tested.sets, rows=rows
        )

    def lines(self) -> Iterator[tuple[object, ...]]:
        """Under `CROSS_TEST_HEADER`. The `role` tells the aim from the same statistic over its own years."""
        for row in self.rows:
            which = (row.procedure, row.tuned_on, self.setting, row.value, row.outcome, row.run_on)
            others = (("statistic", name, each) for name, each in row.statistics.items())
            for role, name, each in (("aim", self.statistic, row.aim), *others):
                yield *which, role, name, each.estimate, each.std_error, each.met, each.too_close_to_call
