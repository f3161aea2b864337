"""What may be asked of the simulation about a procedure, as documents, with their limits."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from blackcod.design.settings import SETTINGS, SettingName, tidy, usual_range
from blackcod.errors import refuse
from blackcod.study.fields import Document, NonNegative, Number, Whole, Year
from blackcod.study.objective import Objective, Statistic
from blackcod.study.procedure import Procedure
from blackcod.study.study import Study
from blackcod.study.validation import validate

MAX_GRID_SIDE = 25
MAX_GRID_POINTS = 400
# In replicate-years: for one live trial or one step of a tuning, and for a whole search.
MAX_TRIAL_SIZE = 10_000_000
MAX_SEARCH_SIZE = 40_000_000


def check_size(study: Study, cells: int, replicates: int, limit: int) -> None:
    years = len(study.projected_years)
    if cells * years * replicates > limit:
        raise refuse(
            f"{cells:,} cells × {years} years × {replicates:,} replicates is beyond the limit of {limit:,}; "
            f"ask for at most {limit // (cells * years):,} replicates",
            "replicates",
        )


class Sweep(Document):
    """One setting, and the values between which it is varied. Without `range`, one that suits the stock."""

    setting: SettingName
    range: tuple[NonNegative, NonNegative] | None = None

    def ends(self, study: Study, procedure: Procedure) -> tuple[float, float]:
        low, high = map(float, self.range or usual_range(self.setting, study, procedure))
        if not high - low > 1e-6 * max(high, 1e-3):
            raise refuse(f"{low:g} to {high:g} is no range; give a lower value, then a higher one", "range")
        if SETTINGS[self.setting].is_whole and not (low.is_integer() and high.is_integer()):
            raise refuse("this setting is in years; give whole numbers", "range")
        return low, high


class Goal(Sweep):
    """A tuning's question. `years` replaces the statistic's own, and `target` is by default its required level."""

    statistic: str
    years: tuple[Year, Year] | None = None
    target: Number | None = None

    def measured(self, study: Study) -> tuple[Statistic, float]:
        """The statistic and the level that it is to meet."""
        statistic = study.statistic(self.statistic)
        target = statistic.required if self.target is None and isinstance(statistic, Objective) else self.target
        if target is None:
            raise refuse(f"{statistic.id} has no required level; give a target", "target")
        if statistic.is_probability and not 0 <= target <= 1:
            raise refuse(f"{target:g} is not a probability; write 0.95 for 95%", "target")
        if self.years:
            statistic = validate(type(statistic), statistic.written() | {"years": self.years})
            study.check_statistic(statistic)
        return statistic, target


class Axis(Sweep):
    """One side of a search's grid."""

    steps: Annotated[Whole, Field(ge=2, le=MAX_GRID_SIDE)] = 9

    def values(self, study: Study, procedure: Procedure) -> list[float]:
        values = np.linspace(*self.ends(study, procedure), self.steps)
        return sorted({tidy(each) for each in (values.round() if SETTINGS[self.setting].is_whole else values)})


class Grid(Document):
    """A search's question."""

    x: Axis
    y: Axis

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if self.x.setting == self.y.setting:
            raise refuse("is the same as across; choose two different settings", "y.setting")
        if (points := self.x.steps * self.y.steps) > MAX_GRID_POINTS:
            raise refuse(f"makes {points} points, and the limit is {MAX_GRID_POINTS}; use fewer steps", "y.steps")
        return self
