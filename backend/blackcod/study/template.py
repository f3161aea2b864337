"""A study to start from: made-up numbers, in the shape that the user asks for, which run as they stand."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from blackcod.errors import refuse
from blackcod.study import limits
from blackcod.study.curves import Values
from blackcod.study.fields import Document, Name
from blackcod.study.study import Study
from blackcod.study.system import check_unique
from blackcod.study.validation import validate

NOTICE = "A template with made-up numbers. Replace them with your own, and then remove this notice."
_B0 = 20_000
_PROJECTED_YEARS = 25
_FEWEST_YEARS = 5
# Name, label, weight and steepness.
_SCENARIOS = (
    ("base", "Expected", 0.5, 0.75),
    ("low", "Low productivity", 0.25, 0.6),
    ("high", "High productivity", 0.25, 0.9),
)


class Shape(Document):
    """What a template has room for."""

    name: Name = Field("my-stock", description="The study's name, used in addresses.")
    sexes: Annotated[int, Field(ge=1, le=2)] = 1
    first_age: Annotated[int, Field(ge=0, lt=limits.MAX_AGE, description="The age of recruits.")] = 1
    plus_age: Annotated[int, Field(ge=1, le=limits.MAX_AGE, description="It holds all older fish.")] = 15
    first_year: Annotated[int, Field(ge=1, le=9800, description="Of the landings.")] = 2000
    last_year: Annotated[int, Field(ge=1, le=9800, description="Of the landings.")] = 2025
    gears: list[Name] = Field(["trawl"], min_length=1, description="The names of the fisheries.")
    indices: list[Name] = Field(
        ["survey"], description="One that is named as a fishery is its catch rate. Any other is a survey."
    )
    releases: bool = Field(False, description="Whether there is a size limit, and a table of releases.")
    age_compositions: bool = Field(False, description="Whether there are tables of aged fish, for conditioning.")

    @field_validator("indices", mode="before")
    @classmethod
    def _blank_is_none(cls, names: Any) -> Any:
        """A query string has no other way to give an empty list."""
        return [] if names == [""] else names

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.plus_age <= self.first_age:
            raise refuse(f"{self.plus_age} is not above first_age ({self.first_age}); raise it", "plus_age")
        if not _FEWEST_YEARS <= self.last_year - self.first_year + 1 <= limits.MAX_HISTORY_YEARS:
            raise refuse(f"give a history of {_FEWEST_YEARS} to {limits.MAX_HISTORY_YEARS} years", "last_year")
        check_unique(self.gears, "gears")
        check_unique(self.indices, "indices")
        if len({*self.gears, *self.indices}) > limits.MAX_GEARS:
            raise refuse(f"the limit is {limits.MAX_GEARS} fisheries and surveys together; name fewer", "gears")
        return self

    @property
    def ages(self) -> Values:
        return np.arange(self.first_age, self.plus_age + 1.0)

    @property
    def mortality(self) -> float:
        """Such that few recruits reach the plus age."""
        return round(float(np.clip(3 / self.ages.size, 0.03, 0.8)), 2)

    def age_at(self, share: float) -> float:
        return round(self.first_age + share * (self.plus_age - self.first_age), 2)


def names_in(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def template_study(shape: Shape) -> Study:
    first, last = shape.last_year + 1, shape.last_year + _PROJECTED_YEARS
    document = {
        "name": shape.name,
        "title": shape.name,
        "notice": NOTICE,
        "stock": _stock(shape),
        "gears": _gears(shape),
        "indices": [{"name": name, "gear": name, "simulate_from": first} for name in shape.indices],
        "history": _history(shape),
        "projection": {"last_year": last},
        "scenarios": [
            {"name": name, "label": label, "weight": weight, "steepness": steepness, "b0": _B0}
            | {"natural_mortality": _by_sex(shape, shape.mortality, round(1.1 * shape.mortality, 3))}
            for name, label, weight, steepness in _SCENARIOS
        ],
        "procedures": _procedures(shape),
        "objectives": _objectives(first, last),
    }
    return validate(Study, document)


def _by_sex(shape: Shape, female: Any, male: Any) -> Any:
    return female if shape.sexes == 1 else {"female": female, "male": male}


def _figures(values: Values, digits: int = 3) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values]


def _rising(shape: Shape, half: float) -> Values:
    return np.asarray(1 / (1 + np.exp(-20 * (np.linspace(0, 1, shape.ages.size) - half))))


def _stock(shape: Shape) -> dict[str, Any]:
    length = 70 - 50 * np.exp(-3 * np.linspace(0, 1, shape.ages.size))
    maturity = np.where(shape.ages > shape.first_age, _rising(shape, 0.25).round(2), 0)
    stock = {
        "name": "My stock",
        "sexes": shape.sexes,
        "first_age": shape.first_age,
        "plus_age": shape.plus_age,
        "weight": _by_sex(shape, _figures(1e-5 * length**3), _figures(1e-5 * (0.9 * length) ** 3)),
        "maturity": _figures(maturity),
        "recruitment": {"sigma": 0.5},
    }
    lengths = _by_sex(shape, _figures(length), _figures(0.9 * length))
    return stock | ({"length": lengths, "length_cv": 0.1, "size_limit": 40} if shape.releases else {})


def _gears(shape: Shape) -> list[dict[str, Any]]:
    def selectivity(half: float) -> dict[str, Any]:
        return {"curve": "logistic-age", "a50": shape.age_at(half), "a95": shape.age_at(half + 0.15)}

    shares = [round(1 / len(shape.gears), 3)] * (len(shape.gears) - 1)
    deaths = {"release_mortality": 0.2} if shape.releases else {}
    fisheries = [
        {"name": name, "share": share, "selectivity": selectivity(0.25), **deaths}
        for name, share in zip(shape.gears, [round(1 - sum(shares), 3), *shares], strict=True)
    ]
    surveys = [name for name in shape.indices if name not in shape.gears]
    return fisheries + [{"name": name, "kind": "survey", "selectivity": selectivity(0.2)} for name in surveys]


def _history(shape: Shape) -> dict[str, Any]:
    years = list(range(shape.first_year, shape.last_year + 1))
    steps = np.arange(len(years))
    landings = 0.2 * shape.mortality * _B0 * shape.sexes * np.minimum(0.2 + steps / 10, 1) * (1 + 0.1 * np.sin(steps))
    biomass = np.ones(len(years))
    for year in steps[:-1]:  # a surplus-production stock, so that the index falls as the landings would make it
        growth = 0.9 * shape.mortality * biomass[year] * (1 - biomass[year])
        biomass[year + 1] = biomass[year] + growth - landings[year] / (_B0 * shape.sexes)

    def table(columns: dict[str, list[float]], rows: slice = slice(None)) -> dict[str, Any]:
        return {"years": years[rows], "columns": {name: values[rows] for name, values in columns.items()}}

    each = landings / len(shape.gears)
    history: dict[str, Any] = {"landings": table(dict.fromkeys(shape.gears, _figures(each)))}
    if shape.releases:
        history["releases"] = table(dict.fromkeys(shape.gears, _figures(0.03 * each, 2)))
    if shape.indices:
        noisy = [100 * biomass * np.exp(0.2 * np.sin(2.4 * steps + at)) for at in range(len(shape.indices))]
        history["indices"] = table(dict(zip(shape.indices, map(_figures, noisy), strict=True)))
    if shape.age_compositions:
        alive = np.exp(-1.5 * shape.mortality * (shape.ages - shape.first_age)) * _rising(shape, 0.25)
        counts = (400 * alive / alive.sum()).round() * (1 + 0.2 * np.sin(np.add.outer(steps, 2 * shape.ages)))
        aged = {f"age_{age:.0f}": column.round().tolist() for age, column in zip(shape.ages, counts.T, strict=True)}
        recent = table(aged, slice(-_FEWEST_YEARS, None))
        history["ages"] = [{"gear": name, "proportions": recent} for name in dict.fromkeys(shape.gears + shape.indices)]
    return history


def _procedures(shape: Shape) -> list[dict[str, Any]]:
    """None holds a mass, so they still make sense when the landings have been replaced."""
    usual, knowing = round(0.5 * shape.mortality, 3), {"method": "perfect-information"}
    assessed = {"method": "production", "u_msy_prior": {"mean": usual, "sd": round(usual / 4, 4)}}
    assessment = assessed if shape.indices else knowing
    return [
        {"label": "Cautious", "assessment": assessment, "rule": {"max_harvest_rate": usual / 2}},
        {"label": "Moderate", "assessment": assessment, "rule": {"max_harvest_rate": usual}},
        {"label": "Moderate and steady", "assessment": assessment, "rule": {"max_harvest_rate": usual}}
        | {"limits": {"max_change": 0.15}},
        {"label": "Bold", "assessment": assessment, "rule": {"max_harvest_rate": 2 * usual}},
        {"label": "No fishing", "reference": True, "assessment": knowing, "rule": {"max_harvest_rate": 0}},
    ]


def _objectives(first: int, last: int) -> list[dict[str, Any]]:
    above = {"quantity": "spawning_biomass", "summary": "share_above", "direction": "higher"}
    objectives: list[dict[str, Any]] = [
        {"id": "p_above_lrp", "name": "Stays above the limit", **above, "threshold": {"times": 0.4, "of": "b_msy"}}
        | {"required": 0.95, "minimum_standard": True},
        {"id": "p_above_bmsy", "name": "Reaches the target", **above, "threshold": {"of": "b_msy"}, "required": 0.5},
        {"id": "avg_catch", "name": "Average catch", "quantity": "catch", "summary": "mean", "direction": "higher"},
    ]
    return [each | {"years": [first, last], "priority": place} for place, each in enumerate(objectives, 1)]
