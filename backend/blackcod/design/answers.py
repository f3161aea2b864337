"""What a tuning and a search find."""

from dataclasses import dataclass

from blackcod.design.settings import SettingName
from blackcod.design.tuning import Tuning
from blackcod.performance.estimate import Estimate
from blackcod.performance.frontier import frontier
from blackcod.performance.ranking import Standing, Verdict
from blackcod.study.objective import Objective, Statistic
from blackcod.study.procedure import Procedure


@dataclass(frozen=True)
class Tuned:
    """`procedure` is `original` with the setting at the tuning's value. The target is `aim`'s required level."""

    original: Procedure
    procedure: Procedure
    setting: SettingName
    aim: Objective
    tuning: Tuning
    seed: int
    fresh_seed: int

    @property
    def ends(self) -> tuple[float, float]:
        return min(self.tuning.tried), max(self.tuning.tried)

    @property
    def target(self) -> float:
        assert self.aim.required is not None
        return self.aim.required


@dataclass(frozen=True)
class GridPoint:
    """`estimates` is by statistic's id. Only the size of their errors is kept, so they cannot be paired."""

    x: float
    y: float
    standing: Standing
    estimates: dict[str, Estimate]

    @property
    def procedure(self) -> Procedure:
        assert isinstance(self.standing.procedure, Procedure)
        return self.standing.procedure

    def verdict(self, objective: Objective) -> Verdict:
        return Verdict(objective, self.estimates[objective.id])


@dataclass(frozen=True)
class Searched:
    """`points` lacks the combinations that make no procedure, such as a floor above the cap."""

    original: Procedure
    x_setting: SettingName
    y_setting: SettingName
    xs: list[float]
    ys: list[float]
    points: list[GridPoint]

    def efficient(self, one: Statistic, other: Statistic) -> list[GridPoint]:
        """The points that no other outdoes on these two statistics, by rising value of the first."""
        values = [(point.estimates[one.id].value, point.estimates[other.id].value) for point in self.points]
        return [self.points[position] for position in frontier(values, (one.sign, other.sign))]

    def best(self, statistic: Statistic) -> GridPoint | None:
        """The best on this statistic, of those that meet every minimum standard."""
        passing = (point for point in self.points if point.standing.meets_standards)
        return max(passing, key=lambda point: statistic.sign * point.estimates[statistic.id].value, default=None)
