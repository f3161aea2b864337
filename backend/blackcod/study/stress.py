"""Stress tests: ways in which the future may be worse than a scenario assumes."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from blackcod.errors import refuse
from blackcod.study.fields import Document, NonNegative, Number, Positive, Proportion, Whole, Year, composed

# What a derived scenario does not take from its parent.
_OWN = ("name", "label", "description", "weight", "set", "rebuild")


class PoorRecruitment(Document):
    """Recruitment from the first of `years` to the last is multiplied by `factor`."""

    years: tuple[Year, Year]
    factor: Proportion

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.years[0] > self.years[1]:
            raise refuse("give the first year, then the last", "years")
        return self


class MortalityChange(Document):
    """Natural mortality is multiplied by `factor` from `from_year` on, or else throughout the projection."""

    factor: Annotated[Number, Field(ge=0.1, le=10)]
    from_year: Year | None = None


class Stress(Document):
    """Each acts in the projected years alone, and leaves the reference points as they were."""

    poor_recruitment: PoorRecruitment | None = None
    recruitment_autocorrelation: Annotated[Proportion, Field(lt=1)] = 0
    natural_mortality: MortalityChange | None = None
    catchability_drift: Annotated[Number, Field(ge=-0.5, le=0.5, description="A year: 0.02 is 2% more each year.")] = 0
    survey_noise: Annotated[Positive, Field(le=10, description="What each index's sd is multiplied by.")] = 1
    survey_interval: Annotated[Whole, Field(ge=1, le=10, description="Years from one survey to the next.")] = 1
    overage: Annotated[NonNegative, Field(le=2, description="Catch above the TAC: 0.1 is 10% more.")] = 0

    def acting(self) -> dict[str, Any]:
        """The stresses that change something, as plain data."""
        given = self.model_dump(mode="json", exclude_defaults=True)
        return {key: each for key, each in given.items() if not (isinstance(each, dict) and each["factor"] == 1)}

    def check_years(self, projected: range) -> None:
        given = {
            "poor_recruitment.years": self.poor_recruitment.years if self.poor_recruitment else (),
            "natural_mortality.from_year": [self.natural_mortality.from_year] if self.natural_mortality else (),
        }
        for field, years in given.items():
            if any(year is not None and year not in projected for year in years):
                raise refuse(f"is outside the projected years; keep within {projected[0]} to {projected[-1]}", field)


def with_inheritance(scenarios: list[Any]) -> list[Any]:
    """Scenario documents, each that is `based_on` an earlier one being filled in from it."""
    filled: list[Any] = []
    earlier: dict[str, Mapping[str, Any]] = {}
    for position, scenario in enumerate(scenarios):
        if isinstance(scenario, Mapping) and isinstance(scenario.get("based_on"), str):
            if (parent := earlier.get(composed(scenario["based_on"]))) is None:
                raise refuse(
                    f"{scenario['based_on']!r} is not a scenario listed before this one; "
                    f"choose from {', '.join(earlier) or 'those below, and move it up'}",
                    f"scenarios[{position}].based_on",
                )
            _check_not_drawn(parent, scenario, f"scenarios[{position}]")
            inherited = {key: value for key, value in parent.items() if key not in _OWN}
            scenario = _laid_over(inherited | {"set": "robustness"}, scenario, f"scenarios[{position}]")
            if isinstance(parent.get("stress"), Mapping) and isinstance(scenario["stress"], Mapping):
                scenario["stress"] = _laid_over(parent["stress"], scenario["stress"], f"scenarios[{position}].stress")
        if isinstance(scenario, Mapping) and isinstance(scenario.get("name"), str):
            earlier[composed(scenario["name"])] = scenario
        filled.append(scenario)
    return filled


def _check_not_drawn(parent: Mapping[str, Any], own: Mapping[str, Any], field: str) -> None:
    """Inherited draws would silently override a value that a derived scenario gives."""
    draws = parent.get("draws") if "draws" not in own else None
    for draw in draws if isinstance(draws, list | tuple) else ():
        for key, value in draw.items() if isinstance(draw, Mapping) else ():
            if value is not None and key in own:
                raise refuse(
                    f"would have no effect, as the draws of {parent['name']} give their own; "
                    "give this scenario its own draws, or `draws: []` for none",
                    f"{field}.{key}",
                )


def _laid_over(inherited: Mapping[str, Any], own: Mapping[str, Any], field: str) -> dict[str, Any]:
    for key, value in own.items():
        # A stored study holds no empty values, so the parent's would come back when it is next read.
        if value is None and inherited.get(key) is not None:
            raise refuse(
                "is empty, which cannot undo what the parent gives; give a value, or derive from another scenario",
                f"{field}.{key}",
            )
    return {**inherited, **own}
