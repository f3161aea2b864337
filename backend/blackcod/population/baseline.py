"""What a scenario is before any procedure acts: its reference points, history and fit to the data."""

from typing import Self

import numpy as np
from pydantic import BaseModel

from blackcod.study.curves import Values

Series = tuple[float | None, ...]


def as_series(values: Values) -> Series:
    return tuple(float(value) if np.isfinite(value) else None for value in values)


class ReferencePoints(BaseModel, frozen=True):
    """In tonnes. `u_msy` is the legal harvest rate, and `f_msy` is by gear."""

    b0: float
    b_msy: float
    msy: float
    u_msy: float
    legal_b_msy: float
    f_msy: tuple[float, ...]


class IndexFit(BaseModel, frozen=True):
    """An index beside the replayed history (L.1 to L.3), by historical year."""

    catchability: float
    sd: float
    observed: Series
    predicted: Series

    @classmethod
    def of(cls, observed: Values, biomass: Values, catchability: float | None, sd: float | None) -> Self | None:
        """Values that are not given are estimated. None where there is too little to do so."""
        residuals = np.log(observed / biomass)
        residuals = residuals[np.isfinite(residuals)]
        if residuals.size < 2 and (catchability is None or sd is None):
            return None
        freedom = residuals.size - (catchability is None)
        if catchability is None:
            catchability = float(np.exp(residuals.mean()))
        if sd is None:
            sd = float(np.sqrt(np.sum((residuals - np.log(catchability)) ** 2) / freedom))
        predicted = as_series(catchability * biomass)
        return cls(catchability=catchability, sd=sd, observed=as_series(observed), predicted=predicted)


class Baseline(BaseModel, frozen=True):
    """Series are by historical year, with no deviation in the years whose recruitment is drawn."""

    reference_points: ReferencePoints
    first_year: int
    history: dict[str, Series]
    releases_by_gear: dict[str, Series]
    indices: dict[str, IndexFit]
    capped_years: tuple[int, ...]  # in which the stock could not yield the recorded landings
