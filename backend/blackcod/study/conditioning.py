"""How the operating model is fitted: what is estimated, its priors, and the weight of each kind of data."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from blackcod.errors import refuse
from blackcod.study.ageing_error import Age, AgeingError
from blackcod.study.curves import BySex, Curve
from blackcod.study.fields import Document, Flag, Name, NonNegative, Positive, Proportion, Year
from blackcod.study.stock import Gear
from blackcod.study.system import FisherySystem, check_known
from blackcod.study.validation import at_field

Weight = Annotated[NonNegative, Field(le=1000)]
Spread = Annotated[Positive, Field(ge=0.001, le=10)]


class NormalPrior(Document):
    distribution: Literal["normal"]
    mean: Positive
    sd: Positive


class LogNormalPrior(Document):
    distribution: Literal["log-normal"]
    median: Positive
    cv: Spread


class BetaPrior(Document):
    distribution: Literal["beta"]
    alpha: Annotated[Positive, Field(ge=1, le=1e6)]
    beta: Annotated[Positive, Field(ge=1, le=1e6)]


class UniformPrior(Document):
    """Flat between the bounds."""

    distribution: Literal["uniform"]


Prior = Annotated[NormalPrior | LogNormalPrior | BetaPrior | UniformPrior, Field(discriminator="distribution")]


class Estimated(Document):
    """A parameter starts from the scenario's value, and stays there if it is not estimated."""

    estimate: Flag = True
    prior: Prior | None = None
    bounds: tuple[Positive, Positive] | None = None

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.bounds and self.bounds[0] >= self.bounds[1]:
            raise refuse("give the lower bound, and then a higher one", "bounds")
        return self


class EstimatedMortality(Estimated):
    by_sex: Flag = True
    male_prior: Prior | None = None


class EstimatedRecruitment(Document):
    """The years whose deviations are estimated. Those of other years stay as the scenario has them."""

    estimate: Flag = True
    first_year: Year | None = None
    last_year: Year | None = None


class EstimatedStart(Document):
    """Numbers in the first year, for a stock that was already fished: a common level, and a deviation by age."""

    estimate: Flag = True
    sd: Spread | None = None


class EstimatedSelectivity(Document):
    """Each period's curve has its own parameters, with log-normal priors centred on the gear's values."""

    estimate: Flag = True
    prior_cv: Spread = 0.5
    fixed: tuple[Name, ...] = ()


class Weighted(Document):
    """A multiplier of a likelihood (λ in L.5 and L.9). At 0 the data are shown, but not fitted."""

    weight: Weight = 1


class FittedAges(Weighted):
    """How one gear's age compositions are fitted."""

    likelihood: Literal["logistic", "multinomial"] = "logistic"
    female_weight: Weight = 1
    male_weight: Weight = 1
    first_age: Age | None = None
    last_age: Age | None = None
    first_year: Year | None = None
    last_year: Year | None = None
    pool_below: Annotated[Proportion, Field(le=0.2)] = 0.005


class Conditioning(Document):
    """What `blackcod condition` needs. A run ignores it."""

    scenario: Name | None = None
    b0: Estimated = Estimated()
    steepness: Estimated = Estimated()
    natural_mortality: EstimatedMortality = EstimatedMortality()
    recruitment: EstimatedRecruitment = EstimatedRecruitment()
    starting_numbers: EstimatedStart | None = None
    selectivity: dict[str, EstimatedSelectivity] = {}
    ageing_error: AgeingError | None = None
    indices: dict[str, Weighted] = {}
    releases: dict[str, Weighted] = {}
    abundance: dict[str, Weighted] = {}
    ages: dict[str, FittedAges] = {}

    @model_validator(mode="after")
    def _possible(self) -> Self:
        for field, key in (("b0", "prior"), ("natural_mortality", "prior"), ("natural_mortality", "male_prior")):
            if isinstance(getattr(getattr(self, field), key), BetaPrior):
                raise refuse("a beta prior is for steepness; choose another distribution", f"{field}.{key}")
        for field, least, most in (("b0", 0.001, 1e12), ("steepness", 0.2001, 1), ("natural_mortality", 0.001, 5)):
            bounds = getattr(self, field).bounds
            if bounds and not least <= bounds[0] < bounds[1] <= most:
                raise refuse(f"keep them within {least:g} and {most:g}", f"{field}.bounds")
        return self

    def check(self, system: FisherySystem) -> None:
        """That its names, years and ages are those of the study."""
        for field, kind, known in (
            ("selectivity", "gears", system.gear_names),
            ("releases", "gears", system.gear_names),
            ("ages", "gears", system.gear_names),
            ("indices", "indices", [index.name for index in system.indices]),
            ("abundance", "abundance series", [series.name for series in system.history.abundance]),
        ):
            for name in getattr(self, field):
                check_known(name, known, kind, field)
        years = system.history.years
        with at_field("recruitment"):
            _check_span("year", self.recruitment.first_year, self.recruitment.last_year, years[1:] or years)
        for name, ages in self.ages.items():
            with at_field(f"ages.{name}"):
                _check_span("year", ages.first_year, ages.last_year, years)
                _check_span("age", ages.first_age, ages.last_age, system.stock.ages)
        for gear in system.gears:
            if (given := self.selectivity.get(gear.name)) and given.estimate:
                with at_field(f"selectivity.{gear.name}"):
                    _check_curves(gear, given)


def _check_span(unit: str, first: int | None, last: int | None, allowed: range) -> None:
    for field, given in ((f"first_{unit}", first), (f"last_{unit}", last)):
        if given is not None and given not in allowed:
            raise refuse(f"{given} is outside {allowed[0]} to {allowed[-1]}; give one of those {unit}s", field)
    if first is not None and last is not None and first > last:
        raise refuse(f"is after last_{unit}; swap them", f"first_{unit}")


def _check_curves(gear: Gear, settings: EstimatedSelectivity) -> None:
    periods = (gear.selectivity, *gear.selectivity_from.values())
    parts = [part for each in periods for part in ((each.female, each.male) if isinstance(each, BySex) else (each,))]
    names = {name: None for part in parts if isinstance(part, Curve) for name in type(part).model_fields}
    if not names:
        raise refuse("the gear's selectivity has no curve, and so no parameters; give it one, or write estimate: false")
    for name in settings.fixed:
        check_known(name, [each for each in names if each != "curve"], "curve's parameters", "fixed")
