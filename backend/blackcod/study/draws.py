"""What a scenario says of the stock, and the posterior draws that may each say it differently."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field, field_validator

from blackcod.study.curves import AtAge
from blackcod.study.fields import Document, NonNegative, Number, Positive, Proportion, YearKey
from blackcod.study.stock import Gear

Steepness = Annotated[Proportion, Field(gt=0.2)]
UnfishedBiomass = Annotated[Number, Field(ge=0.001)]
Deviations = dict[YearKey, Annotated[Number, Field(ge=-20, le=20)]]


class IndexSettings(Document):
    """Values that replace those found by comparing the index with the replayed history."""

    catchability: Positive | None = None
    sd: Annotated[NonNegative, Field(le=3)] | None = None


class GearSettings(Document):
    """A selectivity that replaces the gear's own, in all of its periods."""

    selectivity: AtAge
    selectivity_from: dict[YearKey, AtAge] = {}


class StartingNumbers(Document):
    """Numbers at age, in thousands, at the start of the scenario's first year."""

    numbers: AtAge
    earlier_spawning_biomass: dict[YearKey, Positive] = {}


class Draw(Document):
    """One draw from a posterior. What it leaves out is the scenario's."""

    steepness: Steepness | None = None
    b0: UnfishedBiomass | None = None
    natural_mortality: AtAge | None = None
    recruitment_deviations: Deviations | None = None
    start: StartingNumbers | None = None
    gears: dict[str, GearSettings] | None = None
    indices: dict[str, IndexSettings] | None = None

    @field_validator("gears", "indices")
    @classmethod
    def _none_if_empty(cls, given: Any) -> Any:
        return given or None


def with_settings(gears: Sequence[Gear], settings: Mapping[str, GearSettings]) -> list[Gear]:
    return [gear.model_copy(update=dict(settings[gear.name])) if gear.name in settings else gear for gear in gears]
