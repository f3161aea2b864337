"""A scenario: one hypothesis about the stock, with its weight."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from blackcod.study.curves import AtAge
from blackcod.study.fields import (
    Document,
    Label,
    Name,
    NonNegative,
    Number,
    Positive,
    Proportion,
    Prose,
    Year,
    YearKey,
)
from blackcod.study.stress import Stress

WEIGHTED = "weighted"
WORST = "worst"


def _not_reserved(name: str) -> str:
    if name in (WEIGHTED, WORST):
        raise ValueError(f"{name!r} names a summary of all scenarios; choose another name")
    return name


ScenarioName = Annotated[Name, AfterValidator(_not_reserved)]
Deviations = dict[YearKey, Annotated[Number, Field(ge=-20, le=20)]]


class Start(Document):
    """Numbers at age, in thousands, at the start of a year."""

    year: Year
    numbers: AtAge
    earlier_spawning_biomass: dict[YearKey, Positive] = {}


class IndexSettings(Document):
    """Values that replace those found by comparing the index with the replayed history."""

    catchability: Positive | None = None
    sd: Annotated[NonNegative, Field(le=3)] | None = None


class Rebuild(Document):
    """How `blackcod study fit` rebuilds a scenario's recruitment from the history."""

    first_year: Year
    last_year: Year
    fixed_deviations: Deviations = {}
    depletion: Annotated[Positive, Field(le=2)] | None = None
    depletion_sd: Positive = 0.005


class ScenarioBase(Document):
    """A scenario's name and weight, which is all that imported results say of one."""

    name: ScenarioName
    label: Label | None = None
    description: Prose | None = None
    weight: NonNegative = 1
    set: Literal["reference", "robustness"] = "reference"


class Scenario(ScenarioBase):
    """Weights are relative within a set. Robustness scenarios never enter the reference set's figures."""

    steepness: Annotated[Proportion, Field(gt=0.2)]
    b0: Annotated[Number, Field(ge=0.001)]
    natural_mortality: AtAge
    recruitment_deviations: Deviations = {}
    start: Start | None = None
    indices: dict[str, IndexSettings] = {}
    rebuild: Rebuild | None = None
    based_on: Name | None = None
    stress: Stress | None = None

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
