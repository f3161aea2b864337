"""What landed fish sell for, by size."""

from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from blackcod.errors import refuse
from blackcod.study.curves import Values
from blackcod.study.fields import Document, NonNegative, Proportion

_KILOGRAMS = {"kg": 1.0, "lb": 0.45359237}


class SizeClass(Document):
    """The price of a unit of dressed weight, for fish from this dressed weight up to the next class's."""

    from_weight: NonNegative
    price: Annotated[NonNegative, Field(le=1e9)]


class Prices(Document):
    """`unit` is that of the classes' weights and prices. `dressed_share` is dressed weight over round weight."""

    unit: Literal["kg", "lb"] = "kg"
    dressed_share: Annotated[Proportion, Field(gt=0)] = 1
    classes: Annotated[tuple[SizeClass, ...], Field(min_length=1, max_length=100)]

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.classes[0].from_weight != 0:
            raise refuse("leaves smaller fish without a price; begin at 0", "classes[0].from_weight")
        for position, (lighter, heavier) in enumerate(pairwise(self.classes), 1):
            if heavier.from_weight <= lighter.from_weight:
                raise refuse("list the classes from the lightest to the heaviest", f"classes[{position}].from_weight")
        return self

    def per_kg(self, round_weight: Values) -> Values:
        """What a round kilogram of fish of these weights, in kg, sells for. A tonne sells for as many thousands."""
        dressed = self.dressed_share / _KILOGRAMS[self.unit]
        classes = np.searchsorted([each.from_weight for each in self.classes], dressed * round_weight, side="right") - 1
        return np.asarray(dressed * np.array([each.price for each in self.classes])[classes])
