"""How often a fish of each true age is read as each age (OM.20)."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from blackcod.errors import refuse
from blackcod.study.curves import Values
from blackcod.study.fields import Document, NonNegative, Number, Positive, Proportion, Whole
from blackcod.study.limits import MAX_AGE

Age = Annotated[Whole, Field(ge=0, le=MAX_AGE)]
_SUM_TOLERANCE = 0.02


def ages_in_headers(headers: Iterable[str], field: str) -> dict[int, str]:
    """Headers such as `3`, `age_3` and `35+` by their ages, which must follow one another."""
    found: dict[int, str] = {}
    for header in headers:
        match = re.fullmatch(r"(?:age|a|x)?[ _.]?(\d{1,3})(?:\.0)?[ _]?(?:\+|plus)?", header, re.IGNORECASE)
        if not match:
            raise refuse(f"the column {header!r} is not an age; write its header as 3 or age_3, or remove it", field)
        if found.setdefault(int(match[1]), header) != header:
            raise refuse(f"age {int(match[1])} has two columns; keep one", field)
    if len(found) < 2:
        raise refuse("needs a column for each of at least two ages; add them", field)
    if gaps := [age for age in range(min(found), max(found)) if age not in found]:
        raise refuse(f"has no column for age {gaps[0]}; add it, with 0 for no fish", field)
    return dict(sorted(found.items()))


class GeometricBand(Document):
    """The geometric model from one true age until the next band's."""

    from_age: Age
    p_left: Annotated[Proportion, Field(gt=0)]
    p_right: Annotated[Proportion, Field(gt=0)]
    share_right: Proportion


# Table F-1 of Cox 2023, from known-age sablefish.
_SABLEFISH = tuple(
    GeometricBand(from_age=age, p_left=left, p_right=right, share_right=share)
    for age, left, right, share in (
        (3, 1, 0.47, 0.87),
        (6, 0.76, 0.58, 0.64),
        (8, 0.58, 0.52, 0.5),
        (10, 0.38, 0.44, 0.37),
    )
)


class GeometricError(Document):
    """Appendix F of Cox 2023. Ages before the first band, and the plus group, are read without error."""

    method: Literal["geometric"]
    bands: Annotated[tuple[GeometricBand, ...], Field(min_length=1, max_length=MAX_AGE)] = _SABLEFISH
    largest_error: Annotated[Whole, Field(ge=1, le=MAX_AGE)] = 10

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if any(earlier.from_age >= later.from_age for earlier, later in pairwise(self.bands)):
            raise refuse("list each from_age once, in order", "bands")
        return self

    def readings(self, ages: range) -> Values:
        """The chance of each reading, (read age, true age). Readings past the oldest age join the plus group."""
        chances = np.eye(len(ages))
        errors = np.arange(-self.largest_error, self.largest_error + 1)
        for column, age in enumerate(ages[:-1]):
            if bands := [band for band in self.bands if band.from_age <= age]:
                left, right, share = bands[-1].p_left, bands[-1].p_right, bands[-1].share_right
                over = share * right * (1 - right) ** np.maximum(errors, 0)
                under = (1 - share) * left * (1 - left) ** np.maximum(-1 - errors, 0)
                rows = np.clip(column + errors, 0, len(ages) - 1)
                chances[:, column] = np.bincount(rows, np.where(errors >= 0, over, under), len(ages))
        return np.asarray(chances / chances.sum(axis=0))


def normal_sd(ages: Values, sigma_1: float, sigma_a: float, alpha: float, span: range) -> Values:
    """The SD of a reading at each true age, from `sigma_1` at the start of the span to `sigma_a` (DFO 2019, Eq. 1)."""
    along, whole = (ages - span[0]).clip(0, len(span) - 1), len(span) - 1
    share = np.expm1(-alpha * along) / np.expm1(-alpha * whole) if alpha else along / whole
    return np.asarray(sigma_1 + (sigma_a - sigma_1) * share)


def normal_log_chances(read: Values, true: Values, sd: Values) -> Values:
    """The logarithm of each reading's chance, (read age, true age), for true ages among those read (Eqs. 2 and 3)."""
    logarithms = -0.5 * ((read[:, None] - true) / sd) ** 2
    return np.asarray(logarithms - np.log(np.exp(logarithms).sum(axis=0)))


class NormalError(Document):
    """The discretised normal of DFO 2019. No reading is below the first age, and the plus group has no error."""

    method: Literal["normal"]
    sigma_1: Annotated[Positive, Field(ge=0.01, le=MAX_AGE)]
    sigma_a: Annotated[Positive, Field(ge=0.01, le=MAX_AGE)]
    alpha: Annotated[Number, Field(ge=-10, le=10)] = 0
    youngest_age: Age = 1
    oldest_age: Age

    @model_validator(mode="after")
    def _spans_ages(self) -> Self:
        if self.oldest_age <= self.youngest_age:
            raise refuse(f"is not above youngest_age ({self.youngest_age}); raise it", "oldest_age")
        if abs(self.alpha) * (self.oldest_age - self.youngest_age) > 500:
            raise refuse("bends the curve into a step; bring it nearer to 0", "alpha")
        return self

    def readings(self, ages: range) -> Values:
        true, read = np.array(ages, dtype=float), np.arange(ages.start, max(self.oldest_age + 1.0, ages.stop))
        sd = normal_sd(true, self.sigma_1, self.sigma_a, self.alpha, range(self.youngest_age, self.oldest_age + 1))
        chances = np.add.reduceat(np.exp(normal_log_chances(read, true, sd)), range(len(ages)))
        chances[:, -1] = true == ages[-1]
        return chances


class ReadingTable(Document):
    """A row for each true age, and a column for each age that it may be read as."""

    ages: Annotated[tuple[Age, ...], Field(min_length=2, max_length=MAX_AGE + 1)]
    columns: dict[str, tuple[NonNegative | None, ...]]

    @model_validator(mode="after")
    def _chances(self) -> Self:
        if self.ages != tuple(range(self.ages[0], self.ages[0] + len(self.ages))):
            raise refuse("give one row for each true age, in order and with no gap", "ages")
        for header, values in self.columns.items():
            if len(values) != len(self.ages):
                raise refuse(f"column {header} has {len(values)} values for {len(self.ages)} ages; match them")
        for age, total in zip(self.ages, self.by_reading()[1].sum(axis=0), strict=True):
            if abs(total - 1) > _SUM_TOLERANCE:
                raise refuse(
                    f"the row of true age {age} sums to {total:.3g}, not 1; rows are true ages, columns readings"
                )
        return self

    def by_reading(self) -> tuple[list[int], Values]:
        headers = ages_in_headers(self.columns, "")
        return list(headers), np.nan_to_num(np.array([self.columns[each] for each in headers.values()], dtype=float))


class MatrixError(Document):
    """A given matrix. Ages that it lacks are read without error."""

    method: Literal["matrix"]
    matrix: ReadingTable

    def readings(self, ages: range) -> Values:
        read, given = self.matrix.by_reading()
        rows = np.clip(np.array(read) - ages.start, 0, len(ages) - 1)
        chances = np.eye(len(ages))
        for age, column in zip(self.matrix.ages, given.T, strict=True):
            if age in ages:
                chances[:, age - ages.start] = np.bincount(rows, column / column.sum(), len(ages))
        return chances


AgeingError = Annotated[GeometricError | NormalError | MatrixError, Field(discriminator="method")]
