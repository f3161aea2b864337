"""What a scenario is before any procedure acts: its reference points, history and fit to the data."""

import math
from base64 import b64decode, b64encode
from collections.abc import Mapping
from typing import Self

import numpy as np
from pydantic import BaseModel

from blackcod.study.curves import Values

Series = tuple[float | None, ...]
_STORED = np.dtype("<f4")


def as_series(values: Values) -> Series:
    return tuple(value if math.isfinite(value) else None for value in np.asarray(values, dtype=float).tolist())


def central(by_draw: Values) -> Values:
    """The median over the last axis."""
    return np.asarray(np.median(by_draw, axis=-1))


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
    def of(cls, observed: Values, biomass: Values, errors: Values) -> Self:
        """The central fit, from `biomass` as (year, draw) and what `fit_index` gave."""
        catchability, sd = central(errors).tolist()
        predicted = as_series(central(errors[0] * biomass))
        return cls(catchability=catchability, sd=sd, observed=as_series(observed), predicted=predicted)


def fit_index(observed: Values, biomass: Values, given: Values) -> Values | None:
    """Catchability and sd as two rows of draws, estimated where `given` is NaN. None with too little to do so."""
    residuals = np.log(observed[:, None] / biomass)
    residuals, (no_catchability, no_sd) = residuals[np.isfinite(residuals).all(axis=1)], np.isnan(given)
    if len(residuals) < 2:
        return None if np.isnan(given).any() else given
    catchability = np.where(no_catchability, np.exp(residuals.mean(axis=0)), given[0])
    variance = np.sum((residuals - np.log(catchability)) ** 2, axis=0) / (len(residuals) - no_catchability)
    return np.array([catchability, np.where(no_sd, np.sqrt(variance), given[1])])


class Draws(BaseModel, frozen=True):
    """Each draw's own reference points; and its own history, where the draws differ."""

    count: int
    reference_points: dict[str, tuple[float, ...]]
    history: dict[str, str]  # (year, draw) in Base64: a quarter of the size of a list, and nothing to parse

    @classmethod
    def of(cls, points: Mapping[str, Values], history: Mapping[str, Values]) -> Self:
        differing = {name: values for name, values in history.items() if (np.ptp(values.astype(_STORED), 1) > 0).any()}
        return cls(
            count=len(points["b0"]),
            reference_points={name: tuple(values.tolist()) for name, values in points.items()},
            history={name: b64encode(values.astype(_STORED).tobytes()).decode() for name, values in differing.items()},
        )

    def series(self, name: str) -> Values:
        """(year, draw)."""
        return np.frombuffer(b64decode(self.history[name]), _STORED).reshape(-1, self.count).astype(float)


class Baseline(BaseModel, frozen=True):
    """Series are by historical year, with no deviation in the years whose recruitment is drawn."""

    reference_points: ReferencePoints
    first_year: int
    history: dict[str, Series]
    releases_by_gear: dict[str, Series]
    indices: dict[str, IndexFit]
    capped_years: tuple[int, ...]  # in which the stock could not yield the recorded landings
    draws: Draws | None = None  # with these, all the above are medians over the draws

    def warnings(self, scenario: str) -> list[str]:
        years = ", ".join(map(str, self.capped_years))
        cause = f"in the scenario {scenario} the stock cannot yield the landings of {years}"
        return [f"{cause}; check that b0 and the landings are in tonnes"] if years else []

    def own_point(self, name: str, replicates: int) -> Values:
        """A reference point of each of the first replicates, or the one value that they share."""
        if self.draws is None:
            return np.array([getattr(self.reference_points, name)])
        return np.resize(self.draws.reference_points[name], replicates)

    def own_history(self, name: str, years: range, replicates: int) -> Values:
        """A series as (year, replicate), with one column where they share it. NaN where it is not known."""
        if self.draws and name in self.draws.history:
            known, columns = self.draws.series(name), np.arange(replicates) % self.draws.count
        else:
            known, columns = np.array(self.history.get(name, ()), dtype=float)[:, None], np.arange(1)
        rows, values = np.array(years, int) - self.first_year, np.full((len(years), known.shape[1]), np.nan)
        inside = (rows >= 0) & (rows < len(known))
        values[inside] = known[rows[inside]]
        return values[:, columns]

    def of_replicate(self, replicate: int) -> Self:
        """With the reference points of this replicate, counted from 0, in place of the central ones."""
        if self.draws is None:
            return self
        own = {name: values[replicate % self.draws.count] for name, values in self.draws.reference_points.items()}
        return self.model_copy(update={"reference_points": self.reference_points.model_copy(update=own)})
