"""What may be asked of the simulation about a procedure, as documents, with their limits."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field, ValidationInfo, field_validator

from blackcod.design.settings import SETTINGS, SettingName, check_applies, tidy, usual_range
from blackcod.errors import refuse
from blackcod.study.fields import Document, NonNegative, Number, Whole, Year
from blackcod.study.limits import check_run_size
from blackcod.study.objective import Objective
from blackcod.study.procedure import Procedure
from blackcod.study.study import Study
from blackcod.study.validation import validate

MAX_GRID_SIDE = 25
MAX_GRID_POINTS = 400
SEARCH_REPLICATES = 100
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


def with_draws(study: Study, replicates: int | None, seed: int | None = None) -> Study:
    """The study with these in place of its own, however many procedures it has."""
    replicates, seed = study.replicates if replicates is None else replicates, study.seed if seed is None else seed
    check_run_size(1, len(study.projected_years), replicates, seed)
    return study.model_copy(update={"replicates": replicates, "seed": seed})


class Sweep(Document):
    """One setting, and the values between which it is varied. Without `range`, one that suits the stock."""

    setting: SettingName
    range: tuple[NonNegative, NonNegative] | None = None

    def ends(self, study: Study, procedure: Procedure) -> tuple[float, float]:
        check_applies(self.setting, study, procedure)
        low, high = map(float, self.range or usual_range(self.setting, study, procedure))
        if not high - low > 1e-6 * max(high, 1e-3):
            raise refuse(f"{low:g} to {high:g} is no range; give a lower value, then a higher one", "range")
        if SETTINGS[self.setting].is_whole and not (low.is_integer() and high.is_integer()):
            raise refuse(f"this setting is in {SETTINGS[self.setting].unit}; give whole numbers", "range")
        return low, high


class Goal(Sweep):
    """A tuning's question. `years` replaces the statistic's own, and `target` is by default its required level."""

    statistic: str
    years: tuple[Year, Year] | None = None
    target: Number | None = None

    def aim(self, study: Study) -> Objective:
        """The statistic, as an objective whose required level is the target."""
        statistic = study.statistic(self.statistic)
        target = statistic.required if self.target is None and isinstance(statistic, Objective) else self.target
        if target is None:
            raise refuse(f"{statistic.id} has no required level; give a target", "target")
        if statistic.is_probability and not 0 <= target <= 1:
            raise refuse(f"{target:g} is not a probability; write 0.95 for 95%", "target")
        changes = {"years": self.years or statistic.years, "required": target, "priority": 1}
        aim = validate(Objective, statistic.written() | changes)
        study.check_statistic(aim)
        return aim


class Axis(Sweep):
    """One side of a search's grid."""

    steps: Annotated[Whole, Field(ge=2, le=MAX_GRID_SIDE)] = 9

    def values(self, study: Study, procedure: Procedure) -> list[float]:
        """Evenly spaced, then rounded to two digits of the spacing, so that each could be written in a plan."""
        low, high = self.ends(study, procedure)
        spacing = (high - low) / (self.steps - 1)
        decimals = 0 if SETTINGS[self.setting].is_whole else 2 - math.ceil(math.log10(spacing))
        inner = np.linspace(low, high, self.steps)[1:-1]
        exact = math.isclose(spacing, round(spacing, decimals + 1)) and not SETTINGS[self.setting].is_whole
        return sorted({low, *map(tidy, inner if exact else inner.round(decimals)), high})


class Grid(Document):
    """A search's question."""

    x: Axis
    y: Axis

    @field_validator("y")
    @classmethod
    def _within_limits(cls, y: Axis, others: ValidationInfo) -> Axis:
        if x := others.data.get("x"):
            if x.setting == y.setting:
                raise refuse("is the same as across; choose two different settings", "setting")
            if (points := x.steps * y.steps) > MAX_GRID_POINTS:
                raise refuse(f"makes {points} points, and the limit is {MAX_GRID_POINTS}; use fewer steps", "steps")
        return y
