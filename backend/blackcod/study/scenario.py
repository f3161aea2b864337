"""A scenario: one hypothesis about the stock, with its weight."""

from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import AfterValidator, Field

from blackcod.study.curves import AtAge, Values
from blackcod.study.draws import (
    Deviations,
    Draw,
    GearSettings,
    IndexSettings,
    StartingNumbers,
    Steepness,
    UnfishedBiomass,
)
from blackcod.study.fields import Document, Label, Name, NonNegative, Positive, Prose, Year
from blackcod.study.limits import MAX_DRAWS
from blackcod.study.stock import Stock
from blackcod.study.stress import Stress

WEIGHTED = "weighted"
WORST = "worst"


def _not_reserved(name: str) -> str:
    if name in (WEIGHTED, WORST):
        raise ValueError(f"{name!r} names a summary of all scenarios; choose another name")
    return name


ScenarioName = Annotated[Name, AfterValidator(_not_reserved)]


class Start(StartingNumbers):
    """Numbers at age, in thousands, at the start of a year."""

    year: Year


class Rebuild(Document):
    """How `blackcod study fit` rebuilds a scenario's recruitment from the history."""

    first_year: Year
    last_year: Year
    fixed_deviations: Deviations = {}
    depletion: Annotated[Positive, Field(le=2)] | None = None
    depletion_sd: Positive = 0.005


class Central(NamedTuple):
    """A scenario's parameters, or their medians over its draws."""

    steepness: float
    b0: float
    natural_mortality: Values  # (sex, age)


class ScenarioBase(Document):
    """A scenario's name and weight, which is all that imported results say of one."""

    name: ScenarioName
    label: Label | None = None
    description: Prose | None = None
    weight: NonNegative = 1
    set: Literal["reference", "robustness"] = "reference"


class Scenario(ScenarioBase):
    """Weights are relative within a set. Robustness scenarios never enter the reference set's figures."""

    steepness: Steepness
    b0: UnfishedBiomass
    natural_mortality: AtAge
    recruitment_deviations: Deviations = {}
    start: Start | None = None
    indices: dict[str, IndexSettings] = {}
    gears: dict[str, GearSettings] = {}
    draws: Annotated[tuple[Draw, ...], Field(max_length=MAX_DRAWS)] = ()
    rebuild: Rebuild | None = None
    based_on: Name | None = None
    stress: Stress | None = None

    def by_draw(self) -> list[Self]:
        """Each draw as a scenario of its own. A scenario without draws is its own only one."""
        return [self._as(draw) for draw in self.draws] or [self]

    def central(self, stock: Stock) -> Central:
        draws = self.by_draw()
        steepness, b0 = np.median([[each.steepness, each.b0] for each in draws], axis=0).tolist()
        return Central(steepness, b0, np.median([stock.at_age(each.natural_mortality) for each in draws], axis=0))

    def _as(self, draw: Draw) -> Self:
        own = {key: value for key, value in draw if value is not None}
        own["gears"] = self.gears | (draw.gears or {})
        own["indices"] = self.indices | {
            name: self.indices.get(name, given).model_copy(update=given.written())
            for name, given in (draw.indices or {}).items()
        }
        if draw.start and self.start:
            earlier = self.start.earlier_spawning_biomass | draw.start.earlier_spawning_biomass
            own["start"] = Start(year=self.start.year, numbers=draw.start.numbers, earlier_spawning_biomass=earlier)
        return self.model_copy(update=own | {"draws": ()})

    def facts(self) -> dict[str, Any]:
        """All that bears on the results, which names and weights do not."""
        others = {"name", "label", "description", "weight", "set", "rebuild", "based_on"}
        return self.model_dump(mode="json", exclude_defaults=True, exclude=others)


class DerivedScenario(Document):
    """A robustness scenario that is another but for its stresses. They are added to any that the other has."""

    name: ScenarioName
    label: Label | None = None
    description: Prose | None = None
    weight: NonNegative = 1
    based_on: Name
    stress: Stress

    def written(self, *, without: set[str] | None = None) -> dict[str, Any]:
        """With only the stresses that were given: the others' defaults would undo the parent's."""
        given = self.stress.model_dump(mode="json", exclude_unset=True, exclude_none=True)
        return {key: given if key == "stress" else each for key, each in super().written(without=without).items()}
