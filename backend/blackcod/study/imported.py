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
from blackcod.study.objective import Multiple, Quantity, Statistic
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
    """What the imported values are of, in the order in which they are stored."""

    digest: Annotated[str, Field(pattern="^[0-9a-f]{32}$")]
    scenarios: Annotated[tuple[Name, ...], Field(min_length=1, max_length=limits.MAX_SCENARIOS)]
    procedures: Annotated[tuple[Label, ...], Field(min_length=1, max_length=limits.MAX_PROCEDURES)]
    replicates: Annotated[Whole, Field(ge=limits.MIN_REPLICATES, le=limits.MAX_REPLICATES)]
    quantities: Annotated[tuple[Quantity, ...], Field(min_length=1)]
    years: tuple[Year, Year]
    past_years: Annotated[Whole, Field(ge=0, le=limits.MAX_HISTORY_YEARS)] = 0
    past_by_replicate: Flag = False

    @property
    def projected_years(self) -> range:
        return range(self.years[0], self.years[1] + 1)

    @property
    def shapes(self) -> tuple[tuple[int, ...], ...]:
        """Of the projections and of the history. The latter has one replicate where all are the same."""
        first = len(self.quantities), len(self.scenarios)
        return (
            (*first, len(self.procedures), len(self.projected_years), self.replicates),
            (*first, self.past_years, self.replicates if self.past_by_replicate else 1),
        )

    def arrays(self, values: bytes) -> list[Array]:
        ends = np.cumsum([math.prod(shape) for shape in self.shapes])
        parts = np.split(np.frombuffer(values, STORED), ends[:-1])
        return [part.reshape(shape) for part, shape in zip(parts, self.shapes, strict=True)]

    def check_values(self, values: bytes) -> None:
        if len(values) != STORED.itemsize * sum(map(math.prod, self.shapes)) or digest_of(values) != self.digest:
            raise refuse("are not those that `results` describes; import the results again", "values")
        future, past = self.arrays(values)
        known = [future, past[~np.isnan(past)]]
        if not all(((each >= 0) & (each <= limits.MAX_TONNES)).all() for each in known):
            raise refuse("hold a number that no quantity can be; import the results again", "values")

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        for field in ("scenarios", "procedures", "quantities"):
            check_unique(getattr(self, field), field)
        if not 1 <= len(self.projected_years) <= limits.MAX_PROJECTION_YEARS:
            raise refuse(f"give the first year, then the last, of at most {limits.MAX_PROJECTION_YEARS}", "years")
        if (count := sum(map(math.prod, self.shapes))) > MAX_VALUES:
            raise refuse(f"hold {count:,} values, and the limit is {MAX_VALUES:,}; import fewer")
        return self


class ImportedStudy(StudyBase[ScenarioBase, ImportedProcedure]):
    """`values` are too large to copy into every run, so they are never written with the rest, and may be absent."""

    imported: ClassVar[bool] = True

    replicates: Annotated[Whole, Field(ge=limits.MIN_REPLICATES)]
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
        if replicates < limits.MIN_REPLICATES:
            raise refuse(f"ask for {limits.MIN_REPLICATES} to {self.most_replicates:,}", "replicates")
        return self.model_copy(update={"procedures": self._chosen(procedures), "replicates": replicates})

    def check_statistic(self, statistic: Statistic) -> None:
        super().check_statistic(statistic)
        if isinstance(statistic.threshold, Multiple):
            raise refuse(
                "imported results have no reference points; give an amount, or use a quantity that is a ratio",
                "threshold",
            )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._check_names_and_weights()
        for scenario in self.scenarios:
            check_known(scenario.name, self.results.scenarios, "scenarios imported", "scenarios")
        for procedure in self.procedures:
            check_known(procedure.label, self.results.procedures, "procedures imported", "procedures")
        if self.replicates > self.most_replicates:
            raise refuse(f"only {self.most_replicates:,} were imported; give that or less", "replicates")
        self._check_statistics()
        if self.values is not None:
            self.results.check_values(self.values)
        return self
