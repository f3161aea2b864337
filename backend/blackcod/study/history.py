"""What was landed, released and observed."""

from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from blackcod.errors import refuse
from blackcod.study.ageing_error import ages_in_headers
from blackcod.study.curves import Values
from blackcod.study.fields import Document, Flag, Label, Name, NonNegative, Proportion, Year
from blackcod.study.limits import MAX_GEARS, MAX_HISTORY_YEARS, MAX_INDICES, MAX_TONNES

SAMPLE_SIZE = "sample_size"


class YearTable(Document):
    """Columns of numbers by year. None is a missing value."""

    years: Annotated[tuple[Year, ...], Field(min_length=1, max_length=MAX_HISTORY_YEARS)]
    columns: dict[str, tuple[float | None, ...]]

    @model_validator(mode="after")
    def _rectangular(self) -> Self:
        if any(earlier >= later for earlier, later in pairwise(self.years)):
            raise refuse("list each year once, in order", "years")
        for name, values in self.columns.items():
            if len(values) != len(self.years):
                raise refuse(f"column {name} has {len(values)} values for {len(self.years)} years; match them")
            for year, value in zip(self.years, values, strict=True):
                if value is not None and value < 0:
                    raise refuse(f"{name} is {value:g} in {year}; leave a missing value blank")
                if value is not None and value > MAX_TONNES:
                    raise refuse(f"{name} is {value:g} in {year}, and the limit is {MAX_TONNES:g}; check its unit")
        return self

    def column(self, name: str, years: range) -> Values:
        """A column over `years`, NaN where there is no value."""
        given = dict(zip(self.years, self.columns.get(name, ()), strict=False))
        return np.array([given.get(year) for year in years], dtype=float)

    def check_no_gaps(self, field: str = "") -> None:
        absent = sorted(set(range(self.years[0], self.years[-1])) - set(self.years))
        if absent:
            shown = ", ".join(map(str, absent[:5])) + (" and more" if len(absent) > 5 else "")
            raise refuse(f"the years have a gap at {shown}; add a row for each, with 0 for no catch", field)

    def check_filled(self, name: str, field: str = "") -> None:
        for year, value in zip(self.years, self.columns[name], strict=True):
            if value is None:
                raise refuse(f"{name} has no value in {year}; write 0 for no catch", field)

    def check_positive(self, name: str, field: str = "") -> None:
        for year, value in zip(self.years, self.columns[name], strict=True):
            if value == 0:
                raise refuse(f"{name} is 0 in {year}, which has no logarithm; leave it blank", field)


class AgeCompositions(Document):
    """The ages read in one gear's catch: a column for each age, of counts or proportions, and perhaps `sample_size`."""

    gear: Name
    sex: Literal["female", "male", "combined"] = "combined"
    timing: Proportion | None = None
    proportions: YearTable

    @model_validator(mode="after")
    def _has_fish(self) -> Self:
        if not np.nansum(self.by_age(range(self.proportions.years[0], self.proportions.years[-1] + 1))):
            raise refuse("holds no fish in any year; add some, or remove the table", "proportions")
        return self

    @property
    def headers(self) -> dict[int, str]:
        """By age. The last column holds all older fish too."""
        return ages_in_headers((name for name in self.proportions.columns if name != SAMPLE_SIZE), "proportions")

    def by_age(self, years: range) -> Values:
        """(year, age), as given, with 0 for a blank."""
        return np.nan_to_num(np.column_stack([self.proportions.column(name, years) for name in self.headers.values()]))


class Abundance(Document):
    """Estimates, with standard errors, of what a gear selects: thousands of fish, or tonnes."""

    name: Name
    label: Label | None = None
    gear: Name
    timing: Proportion = 0.5
    measure: Literal["numbers", "biomass"] = "numbers"
    relative: Flag = False
    errors: Literal["normal", "log-normal"] = "normal"
    estimates: YearTable

    @model_validator(mode="after")
    def _paired(self) -> Self:
        table = self.estimates
        if set(table.columns) != {"estimate", "std_error"}:
            raise refuse("give the columns year, estimate and std_error, and no others", "estimates")
        for year, value, error in zip(table.years, table.columns["estimate"], table.columns["std_error"], strict=True):
            if value is not None and not (value > 0 and error):
                raise refuse(f"{year} needs an estimate and a std_error above 0; give both, or neither", "estimates")
        if not any(table.columns["estimate"]):
            raise refuse("has no estimate in any year; add some, or remove the table", "estimates")
        return self


class History(Document):
    """Masses are in tonnes. The landings set the historical years."""

    landings: YearTable
    releases: YearTable | None = None
    indices: YearTable | None = None
    ages: Annotated[tuple[AgeCompositions, ...], Field(max_length=3 * MAX_GEARS)] = ()
    abundance: Annotated[tuple[Abundance, ...], Field(max_length=MAX_INDICES)] = ()
    last_tac: NonNegative | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.landings.check_no_gaps("landings")
        for name in self.landings.columns:
            self.landings.check_filled(name, "landings")
        tables = {"releases": self.releases, "indices": self.indices}
        tables |= {f"ages[{at}].proportions": each.proportions for at, each in enumerate(self.ages)}
        tables |= {f"abundance[{at}].estimates": each.estimates for at, each in enumerate(self.abundance)}
        for field, table in tables.items():
            if table and not set(table.years) <= set(self.years):
                raise refuse(
                    f"has years outside those of the landings, {self.years[0]} to {self.years[-1]}; "
                    "remove them, or add their landings",
                    field,
                )
        if self.indices:
            for name in self.indices.columns:
                self.indices.check_positive(name, "indices")
        return self

    @property
    def years(self) -> range:
        return range(self.landings.years[0], self.landings.years[-1] + 1)
