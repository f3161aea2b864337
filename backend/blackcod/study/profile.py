"""A group's preferences: how much it cares about each objective."""

from collections.abc import Collection
from typing import Annotated, Self

from pydantic import Field, model_validator

from blackcod.errors import refuse
from blackcod.study.fields import Document, Label, Name, NonNegative
from blackcod.study.limits import MAX_STATISTICS

MAX_PROFILES = 20


class Profile(Document):
    """`weights` are relative, by the id of an objective. One that is not named has none."""

    name: Label = Field(examples=["Harvesters"])
    weights: Annotated[
        dict[Name, NonNegative], Field(max_length=MAX_STATISTICS, examples=[{"p_above_lrp": 1, "avg_catch": 3}])
    ]

    @model_validator(mode="after")
    def _cares(self) -> Self:
        if not any(self.weights.values()):
            raise refuse("all are zero; give at least one objective a weight above 0", "weights")
        return self

    def shares(self, objectives: Collection[str]) -> dict[str, float]:
        """The weights above 0 on these objectives, made to sum to 1. Empty where there are none."""
        used = {each: self.weights[each] for each in objectives if self.weights.get(each)}
        total = sum(used.values())
        return {each: weight / total for each, weight in used.items()}

    def missing_from(self, objectives: Collection[str]) -> list[str]:
        """The objectives that it gives weight to, and that are not among these."""
        return [each for each, weight in self.weights.items() if weight and each not in objectives]
