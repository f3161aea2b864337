"""The stock's life history, and the gears and indices that sample it."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from blackcod.errors import refuse
from blackcod.study.curves import AtAge, BySex, Curve, OneSex, Values
from blackcod.study.fields import (
    Document,
    Label,
    Name,
    NonNegative,
    Proportion,
    Whole,
    Year,
    YearKey,
)
from blackcod.study.limits import MAX_AGE

_WEIGHT_RANGE = (1e-6, 1e6)


class Recruitment(Document):
    """Beverton-Holt recruitment (OM.9). Steepness belongs to the scenario."""

    sigma: Annotated[NonNegative, Field(le=3)]
    lag: Annotated[Whole, Field(ge=0, le=MAX_AGE)] | None = None
    drawn_from: Year | None = None


class Stock(Document):
    """Lengths are in cm and weights in kg, so thousands of fish weigh tonnes."""

    name: Label
    sexes: Literal[1, 2] = 2
    first_age: Annotated[Whole, Field(ge=0, lt=MAX_AGE)] = 1
    plus_age: Annotated[Whole, Field(ge=1, le=MAX_AGE)]
    length: AtAge | None = None
    length_cv: Annotated[Proportion, Field(gt=0)] | None = None
    weight: AtAge
    maturity: AtAge | None = None
    spawning_output: AtAge | None = None
    size_limit: NonNegative = 0
    recruitment: Recruitment

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.plus_age <= self.first_age:
            raise refuse(f"{self.plus_age} is not above first_age ({self.first_age}); raise it", "plus_age")
        if (self.maturity is None) == (self.spawning_output is None):
            raise refuse("give either maturity or spawning_output, and not both", "maturity")
        if self.length is not None and not (self.at_age(self.length, "length") > 0).all():
            raise refuse("is not above 0 at every age; correct it", "length")
        self.check_weight(self.weight, "weight")
        field = "spawning_output" if self.maturity is None else "maturity"
        if not self.spawning_weight().any():
            raise refuse("is 0 at every age, so nothing spawns; correct it", field)
        if self.lag == 0 and self.spawning_weight()[0, 0] > 0:
            raise refuse(
                "is above 0 at the first age, but with a recruitment lag of 0 those fish would spawn "
                "themselves; give a table by age that starts with 0, or a lag",
                field,
            )
        self.check_size_limit(self.size_limit)
        return self

    @property
    def ages(self) -> range:
        return range(self.first_age, self.plus_age + 1)

    @property
    def lag(self) -> int:
        """Years from spawning to recruitment."""
        return self.first_age if self.recruitment.lag is None else self.recruitment.lag

    def check_size_limit(self, size_limit: float) -> None:
        if size_limit > 0 and (self.length is None or self.length_cv is None):
            raise refuse("needs the stock's length and length_cv; add them, or write 0", "size_limit")

    def check_weight(self, given: AtAge, field: str) -> None:
        heaviest = self.at_age(given, field).max()
        if not _WEIGHT_RANGE[0] <= heaviest <= _WEIGHT_RANGE[1]:
            raise refuse(f"the heaviest fish would weigh {heaviest:g} kg; give weights in kg", field)

    def spawning_weight(self) -> Values:
        """What a fish adds to spawning biomass, (sex, age). Of two sexes only the females count (OM.11)."""
        if self.maturity is not None:
            output = self.share_at_age(self.maturity, "maturity") * self.at_age(self.weight, "weight")
        else:
            output = self.at_age(self.spawning_output or 0.0, "spawning_output")
        output[1:] = 0
        return output

    def share_at_age(self, given: AtAge, field: str) -> Values:
        values = self.at_age(given, field)
        if values.max() > 1:
            raise refuse(f"reaches {values.max():g}; give proportions from 0 to 1", field)
        return values

    def at_age(self, given: AtAge, field: str = "", *, scale_curves: bool = False) -> Values:
        """An input as an array (sex, age), females first. Curves may be scaled to a maximum of 1."""
        if isinstance(given, BySex) and self.sexes == 1:
            raise refuse("is given by sex, but the stock has one; give it once", field)
        each = (given.female, given.male) if isinstance(given, BySex) else (given,) * self.sexes
        return np.array([self._one_sex(part, sex, field, scale_curves) for sex, part in enumerate(each)])

    def _one_sex(self, given: OneSex, sex: int, field: str, scale_curves: bool) -> Values:
        ages = np.array(self.ages, dtype=float)
        if isinstance(given, tuple) and len(given) != ages.size:
            raise refuse(
                f"has {len(given)} values; give {ages.size}, for ages {self.first_age} to {self.plus_age}",
                field,
            )
        if not isinstance(given, Curve):
            return np.zeros(ages.size) + given
        if given.of_length and (self.length is None or field == "length"):
            raise refuse("is a curve in length; give the stock's length at age, or use a table by age", field)
        with np.errstate(all="ignore"):
            values = given.at(self.at_age(self.length or 0.0, "length")[sex] if given.of_length else ages)
            values = values / values.max() if scale_curves else values
        if not (np.isfinite(values) & (values >= 0)).all():
            raise refuse("is not a finite number of 0 or more at every age; check its parameters", field)
        return values


class Gear(Document):
    """A fishery or a survey. Surveys land all that they catch, and count in no catch statistic."""

    name: Name
    label: Label | None = None
    kind: Literal["fishery", "survey"] = "fishery"
    share: Proportion = 0
    selectivity: AtAge
    selectivity_from: dict[YearKey, AtAge] = {}
    catch_weight: AtAge | None = None
    retention: AtAge | None = None
    release_mortality: Annotated[NonNegative, Field(le=5)] = 1

    def selectivity_in(self, year: int) -> AtAge:
        changes = [start for start in self.selectivity_from if start <= year]
        return self.selectivity_from[max(changes)] if changes else self.selectivity


class Index(Document):
    """An index of the biomass that a gear selects (OM.18)."""

    name: Name
    label: Label | None = None
    gear: Name
    timing: Proportion = 0.5
    first_year: Year | None = None
    last_year: Year | None = None
    fit_from: Year | None = None
    simulate_from: Year | None = None
