"""Answers as plain data, in the form that the API and the command line give."""

from collections.abc import Iterator

from pydantic import BaseModel, Field

from blackcod.design.answers import GridPoint, Searched, Tuned
from blackcod.design.settings import SettingName
from blackcod.design.tuning import Outcome
from blackcod.performance.estimate import Estimate
from blackcod.performance.ranking import Verdict, verdict_on
from blackcod.study.procedure import Procedure
from blackcod.study.study import Study

TUNING_HEADER = ("setting", "value", "statistic", "estimate", "std_error", "met", "too_close_to_call", "draws")


class Judged(BaseModel):
    """A statistic against its target or required level. `met` is null where it has none."""

    estimate: float
    std_error: float
    met: bool | None
    too_close_to_call: bool

    @classmethod
    def of(cls, estimate: Estimate, verdict: Verdict | None) -> "Judged":
        met, close = (verdict.met, verdict.too_close) if verdict else (None, False)
        return cls(estimate=estimate.value, std_error=estimate.std_error, met=met, too_close_to_call=close)


class TriedValue(Judged):
    value: float


class TuningAnswer(BaseModel):
    outcome: Outcome = Field(description="`value` is the `highest` or `lowest` to meet the target; else the nearest.")
    setting: SettingName
    value: float
    range: tuple[float, float]
    step: float
    statistic: str
    years: tuple[int, int]
    target: float
    result: Judged = Field(description="At `value`, on the draws of `seed`.")
    confirmation: Judged = Field(description="At `value`, on the draws of `fresh_seed`.")
    seed: int
    fresh_seed: int
    other_crossings: bool = Field(description="Whether the target is crossed again at a higher value.")
    tried: list[TriedValue]
    procedure: Procedure

    @classmethod
    def of(cls, tuned: Tuned) -> "TuningAnswer":
        tuning = tuned.tuning

        def judged(estimate: Estimate) -> Judged:
            return Judged.of(estimate, Verdict(tuned.aim, estimate))

        return cls(
            outcome=tuning.outcome,
            setting=tuned.setting,
            value=tuning.value,
            range=tuned.ends,
            step=tuning.step,
            statistic=tuned.aim.id,
            years=tuned.aim.span,
            target=tuned.target,
            result=judged(tuning.estimate),
            confirmation=judged(tuning.confirmation),
            seed=tuned.seed,
            fresh_seed=tuned.fresh_seed,
            other_crossings=tuning.other_crossings,
            tried=[TriedValue(value=value, **judged(each).model_dump()) for value, each in tuning.tried.items()],
            procedure=tuned.procedure,
        )

    def rows(self) -> Iterator[tuple[object, ...]]:
        """Under `TUNING_HEADER`. The last is the answer, on fresh draws."""
        tried = [(each.value, each, "same") for each in self.tried]
        for value, each, draws in (*tried, (self.value, self.confirmation, "fresh")):
            verdict = (each.estimate, each.std_error, each.met, each.too_close_to_call)
            yield self.setting, value, self.statistic, *verdict, draws


class SearchPoint(BaseModel):
    x: float
    y: float
    procedure: Procedure
    meets_minimum_standards: bool
    statistics: dict[str, Judged]

    @classmethod
    def of(cls, point: GridPoint, study: Study) -> "SearchPoint":
        return cls(
            x=point.x,
            y=point.y,
            procedure=point.procedure,
            meets_minimum_standards=point.standing.meets_standards,
            statistics={
                each.id: Judged.of(point.estimates[each.id], verdict_on(each, point.estimates[each.id]))
                for each in (*study.objectives, *study.statistics)
            },
        )


class SearchedAxis(BaseModel):
    setting: SettingName
    values: list[float]


class SearchAnswer(BaseModel):
    """`points` lacks the combinations that make no procedure, such as a floor above the cap."""

    x: SearchedAxis
    y: SearchedAxis
    points: list[SearchPoint]

    @classmethod
    def of(cls, searched: Searched, study: Study) -> "SearchAnswer":
        return cls(
            x=SearchedAxis(setting=searched.x_setting, values=searched.xs),
            y=SearchedAxis(setting=searched.y_setting, values=searched.ys),
            points=[SearchPoint.of(point, study) for point in searched.points],
        )
