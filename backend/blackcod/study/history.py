"""What was landed, released and observed."""

from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from blackcod.errors import refuse
from blackcod.study.curves import Values
from blackcod.study.fields import Document, NonNegative, Year
from blackcod.study.limits import MAX_HISTORY_YEARS, MAX_TONNES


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


class History(Document):
    """Masses are in tonnes. The landings set the historical years."""

    landings: YearTable
    releases: YearTable | None = None
    indices: YearTable | None = None
    last_tac: NonNegative | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.landings.check_no_gaps("landings")
        for name in self.landings.columns:
            self.landings.check_filled(name, "landings")
        for field, table in (("releases", self.releases), ("indices", self.indices)):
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
