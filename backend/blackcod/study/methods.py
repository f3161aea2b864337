"""The ways of setting a catch that fit no model: marks, tags, a survey index, a constant, and a user's own code."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from blackcod.errors import refuse
from blackcod.study.fields import Document, Flag, Label, Name, NonNegative, Number, Proportion, Whole, Year
from blackcod.study.stock import Index
from blackcod.study.system import FisherySystem, check_known

MOST_FISH = 10**9
REFERENCE_VALUES = 5
_MOST_SETTINGS = 50

DataLag = Annotated[Whole, Field(ge=0, le=10, description="Years of the latest index values not yet at hand.")]
_Fish = Annotated[Whole, Field(ge=1, le=MOST_FISH)]
_Share = Annotated[Proportion, Field(gt=0)]


class Assessed(Document):
    """The TAC is set every `interval` years, and holds in between."""

    interval: Annotated[Whole, Field(ge=1, le=20)] = 1

    def check(self, system: FisherySystem) -> None:
        """Refuse what this stock cannot give the method."""


class Tagging(Assessed):
    """An experiment in the fishery `gear`. Its own rate leaves the share `spr` of unfished spawners per recruit."""

    gear: Name | None = Field(None, description="Absent: the fishery with the largest share of the TAC.")
    spr: Annotated[Proportion, Field(gt=0, lt=1)] = 0.5
    natural_mortality: Annotated[NonNegative, Field(ge=0.001, le=5)] | None = Field(
        None, description="What the manager assumes. Absent: that of females in the study's first scenario."
    )

    def gear_in(self, system: FisherySystem) -> int:
        """The fishery's position among the gears."""
        fisheries = {gear.name: gear.share for gear in system.gears if gear.kind == "fishery"}
        name = self.gear or max(fisheries, key=fisheries.__getitem__)
        check_known(name, fisheries, "fisheries", "gear")
        if not fisheries[name]:
            raise refuse(f"{name} has no share of the TAC, so it would find no marks; choose another", "gear")
        return system.gear_names.index(name)

    def check(self, system: FisherySystem) -> None:
        self.gear_in(system)


class MarkRecapture(Tagging):
    """Chapman's abundance, forecast by age and sex to an allowable catch (ADF&G 2016)."""

    method: Literal["mark-recapture"]
    marks: _Fish = Field(5000, description="Marked fish that the fishery could catch.")
    examined: _Fish | None = Field(None, description="Landed fish looked at for marks. Absent: 60% of them.")
    aged: Annotated[_Fish, Field(ge=50)] = Field(1000, description="Fish whose age and sex are read.")
    experiment_interval: Annotated[Whole, Field(ge=1, le=10)] = 1


class TagReturns(Tagging):
    """Vulnerable biomass from the tags that come back in the year after release (Haist et al. 2001)."""

    method: Literal["tag-returns"]
    tags: _Fish = Field(10_000, description="Released each year.")
    reporting_rate: _Share = Field(0.75, description="The share of found tags that the manager takes to be returned.")
    true_reporting_rate: _Share | None = Field(None, description="The share that is, on average. Absent: the same.")
    reporting_sd: Annotated[NonNegative, Field(le=2)] = Field(0.1, description="Of its logarithm, between years.")


class SurveyIndex(Assessed):
    """The landings of the reference years, times `multiplier`, times the smoothed index over its level then."""

    method: Literal["survey-index"]
    index: Name | None = Field(None, description="Absent: of those that are simulated, the one with the latest value.")
    smoothing: Annotated[Whole, Field(ge=1, le=20)] = Field(3, description="How many of the latest values to average.")
    reference_years: tuple[Year, Year] | None = Field(None, description="Absent: the index's last five values.")
    multiplier: Annotated[NonNegative, Field(le=100)] = 1
    data_lag: DataLag = 0

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.reference_years and self.reference_years[0] > self.reference_years[1]:
            raise refuse("give the first year, then the last", "reference_years")
        return self

    def index_in(self, system: FisherySystem) -> Index:
        def merit(index: Index) -> tuple[bool, bool, int]:
            rows = np.flatnonzero(np.isfinite(system.observations(index)))
            return bool(rows.size), index.simulate_from is not None, int(rows.max(initial=0))

        if not system.indices:
            raise refuse("needs an index of abundance; add one to the study")
        if self.index is None:
            return max(system.indices, key=merit)
        indices = {index.name: index for index in system.indices}
        check_known(self.index, indices, "indices", "index")
        return indices[self.index]

    def reference_in(self, system: FisherySystem) -> tuple[float, float]:
        """The mean index and the mean landings, over the reference years in which the index has a value."""
        index = self.index_in(system)
        values, years = system.observations(index), np.array(system.history.years)
        rows = np.flatnonzero(np.isfinite(values[: max(years.size - self.data_lag, 0)]))
        if not rows.size:
            raise refuse(f"{index.name} has no past value at hand to be judged against; add some", "index")
        if self.reference_years:
            rows = rows[(years[rows] >= self.reference_years[0]) & (years[rows] <= self.reference_years[1])]
            if not rows.size:
                raise refuse(f"{index.name} has no value at hand in these years; choose others", "reference_years")
        else:
            rows = rows[-REFERENCE_VALUES:]
        return float(values[rows].mean()), float(system.landings()[rows].sum(axis=1).mean())

    def check(self, system: FisherySystem) -> None:
        self.reference_in(system)


class ConstantCatch(Assessed):
    """The same TAC in every year, in tonnes."""

    method: Literal["constant-catch"]
    catch: NonNegative


class PlugIn(Assessed):
    """A function that is installed on the server under `name`, and is called with `settings`."""

    method: Literal["plug-in"]
    name: Name
    settings: Annotated[dict[Name, Whole | Number | Flag | Label], Field(max_length=_MOST_SETTINGS)] = {}
    code_hash: Name | None = Field(None, description="Filled in by each run, from the code that it used.")
