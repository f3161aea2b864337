"""The finished results of another MSE: all that is judged and shown, with no stock and nothing to simulate."""

import hashlib
import math
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, Strict, model_validator

from blackcod.errors import ConflictError, refuse
from blackcod.study import limits
from blackcod.study.base import StudyBase
from blackcod.study.fields import Document, Flag, Label, Name, Whole, Year
from blackcod.study.objective import GivenUnit, Multiple, Quantity, Statistic
from blackcod.study.procedure import ProcedureBase
from blackcod.study.scenario import ScenarioBase
from blackcod.study.system import check_known, check_unique

MAX_VALUES = 20_000_000
STORED = np.dtype("<f4")
Array = NDArray[np.float32]


def digest_of(values: bytes) -> str:
    return hashlib.sha256(values).hexdigest()[:32]


class ImportedProcedure(ProcedureBase):
    """A procedure that another program simulated. `title` says in a line what it does."""

    title: Label | None = None


class Contents(Document):
    """What the imported values are of, in the order in which they are stored: yearly quantities, or indicators."""

    digest: Annotated[str, Field(pattern="^[0-9a-f]{32}$")]
    scenarios: Annotated[tuple[Name, ...], Field(min_length=1, max_length=limits.MAX_SCENARIOS)]
    procedures: Annotated[tuple[Label, ...], Field(min_length=1, max_length=limits.MAX_PROCEDURES)]
    replicates: Annotated[Whole, Field(ge=1, le=limits.MAX_REPLICATES)]
    quantities: tuple[Quantity, ...] = ()
    years: tuple[Year, Year] | None = None
    past_years: Annotated[Whole, Field(ge=0, le=limits.MAX_HISTORY_YEARS)] = 0
    past_by_replicate: Flag = False
    indicators: Annotated[dict[Label, GivenUnit], Field(max_length=limits.MAX_STATISTICS)] = {}

    @property
    def projected_years(self) -> range:
        return range(self.years[0], self.years[1] + 1) if self.years else range(0)

    @property
    def shapes(self) -> tuple[tuple[int, ...], ...]:
        """Of the projections, the history (with one replicate where all are the same) and the indicators."""
        first = len(self.quantities), len(self.scenarios)
        return (
            (*first, len(self.procedures), len(self.projected_years), self.replicates),
            (*first, self.past_years, self.replicates if self.past_by_replicate else 1),
            (len(self.indicators), len(self.scenarios), len(self.procedures), self.replicates),
        )

    def arrays(self, values: bytes) -> list[Array]:
        ends = np.cumsum([math.prod(shape) for shape in self.shapes])
        parts = np.split(np.frombuffer(values, STORED), ends[:-1])
        return [part.reshape(shape) for part, shape in zip(parts, self.shapes, strict=True)]

    def check_values(self, values: bytes) -> None:
        if len(values) != STORED.itemsize * sum(map(math.prod, self.shapes)) or digest_of(values) != self.digest:
            raise refuse("are not those that `results` describes; import the results again", "values")
        future, past, indicators = self.arrays(values)
        known = [future, indicators, past[~np.isnan(past)]]
        if not all(((each >= 0) & (each <= limits.MAX_TONNES)).all() for each in known):
            raise refuse("hold a number that no quantity can be; import the results again", "values")

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        for field in ("scenarios", "procedures", "quantities"):
            check_unique(getattr(self, field), field)
        if not bool(self.quantities) == bool(self.years) != bool(self.indicators):
            raise refuse("give either quantities and their years, or indicators")
        if self.years and self.replicates < limits.MIN_REPLICATES:
            raise refuse(f"yearly results need {limits.MIN_REPLICATES} or more", "replicates")
        if self.years and not 1 <= len(self.projected_years) <= limits.MAX_PROJECTION_YEARS:
            raise refuse(f"give the first year, then the last, of at most {limits.MAX_PROJECTION_YEARS}", "years")
        if (count := sum(map(math.prod, self.shapes))) > MAX_VALUES:
            raise refuse(f"hold {count:,} values, and the limit is {MAX_VALUES:,}; import fewer")
        return self


class ImportedStudy(StudyBase[ScenarioBase, ImportedProcedure]):
    """`values` are too large to copy into every run, so they are never written with the rest, and may be absent."""

    imported: ClassVar[bool] = True

    replicates: Annotated[Whole, Field(ge=1)]
    seed: None = None
    results: Contents
    values: Annotated[bytes, Strict()] | None = Field(None, exclude=True, repr=False)

    @property
    def past_years(self) -> range:
        return range(self.projected_years.start - self.results.past_years, self.projected_years.start)

    @property
    def projected_years(self) -> range:
        return self.results.projected_years

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        return self.results.quantities

    @property
    def most_replicates(self) -> int:
        return self.results.replicates

    def facts(self) -> dict[str, Any]:
        """All that bears on the results."""
        return self.results.written()

    def for_run(
        self, procedures: Sequence[str] | None = None, replicates: int | None = None, seed: int | None = None
    ) -> Self:
        """Some of the procedures, or the first of the replicates."""
        replicates = self.replicates if replicates is None else replicates
        if seed is not None:
            raise ConflictError(f"the results of {self.name} were imported, so no seed can change them; leave it out")
        if replicates > self.most_replicates:
            raise ConflictError(
                f"the results of {self.name} were imported with {self.most_replicates:,} replicates, and no more "
                "can be simulated here; run more in the program that made them, and import those"
            )
        self._check_replicates(replicates)
        return self.model_copy(update={"procedures": self._chosen(procedures), "replicates": replicates})

    def check_quantity(self, quantity: str, field: str = "quantity") -> None:
        if not self.quantities:
            raise ConflictError(f"{self.name} was imported as finished statistics, and has no yearly series")
        super().check_quantity(quantity, field)

    def check_statistic(self, statistic: Statistic) -> None:
        if self.results.indicators:
            if statistic.indicator is None:
                raise refuse("these results have no yearly series; give `given`, with an indicator", "summary")
            check_known(statistic.indicator, self.results.indicators, "indicators imported", "indicator")
            return
        super().check_statistic(statistic)
        if isinstance(statistic.threshold, Multiple):
            raise refuse(
                "imported results have no reference points; give an amount, or use a quantity that is a ratio",
                "threshold",
            )

    def _check_replicates(self, count: int) -> None:
        fewest = min(limits.MIN_REPLICATES, self.most_replicates)
        if not fewest <= count <= self.most_replicates:
            raise refuse(
                f"{count:,} is beyond what was imported; give {fewest} to {self.most_replicates:,}", "replicates"
            )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check_names_and_weights()
        for scenario in self.scenarios:
            check_known(scenario.name, self.results.scenarios, "scenarios imported", "scenarios")
        for procedure in self.procedures:
            check_known(procedure.label, self.results.procedures, "procedures imported", "procedures")
        self._check_replicates(self.replicates)
        self._check_statistics()
        if self.values is not None:
            self.results.check_values(self.values)
        return self
