"""The data that a manager has: landings and indices, real and then simulated."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blackcod.compiled import WIDTH, Floats, kernel, load, log, store


class Observations(NamedTuple):
    """Years are counted from 0. Index values are listed in order of year, and the replicate is last."""

    catch: Floats  # (year, replicate)
    log_index: Floats  # (value, replicate)
    year_of: NDArray[np.int64]  # by value
    index_of: NDArray[np.int64]
    values_before: NDArray[np.int64]  # by year: how many values are from earlier years
    indices: int

    def delayed(self, lag: int) -> "Observations":
        """The same data, as seen by someone whose index values come `lag` years late."""
        return self._replace(values_before=np.pad(self.values_before, (lag, 0))[: self.values_before.size])


def observations_of(
    catch: Floats, indices: Sequence[Floats], replicates: int, to_come: Collection[tuple[int, int]] = ()
) -> Observations:
    """Yearly series, NaN where missing, with room for the values `to_come` as (year, index)."""
    known = {
        (year, index): float(np.log(series[year]))
        for index, series in enumerate(indices)
        for year in np.flatnonzero(np.isfinite(series)).tolist()
    }
    values = sorted({*known, *to_come})
    year_of = np.array([year for year, _ in values], dtype=np.int64)
    return Observations(
        catch=np.repeat(catch[:, None], replicates, axis=1),
        log_index=np.repeat(np.array([known.get(each, 0.0) for each in values])[:, None], replicates, axis=1),
        year_of=year_of,
        index_of=np.array([index for _, index in values], dtype=np.int64),
        values_before=np.searchsorted(year_of, np.arange(catch.size + 1)).astype(np.int64),
        indices=len(indices),
    )


@kernel
def observe(biomass: Floats, log_catchability: Floats, sd: Floats, error: Floats, log_index: Floats) -> None:
    """The logarithm of q B exp(τ ε − τ² / 2), which is q B on average."""
    for first in range(0, biomass.size, WIDTH):
        tau = load(sd, first)
        expected = log(load(biomass, first)) + (load(log_catchability, first) - 0.5 * tau * tau)
        store(log_index, first, expected + tau * load(error, first))
