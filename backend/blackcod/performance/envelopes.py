"""Quantiles by year of the weighted mixture of the scenarios' replicates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from blackcod.compiled import Floats
from blackcod.performance.results import Results
from blackcod.performance.weights import Weights
from blackcod.simulation.series import Values

CENTRAL_80 = (0.1, 0.5, 0.9)


@dataclass(frozen=True)
class Envelope:
    """`quantiles` is (probability, year), from the first historical year on. Unknown years are NaN."""

    years: range
    quantiles: Values


def mixture_quantiles(parts: Sequence[Values], weights: Sequence[float], probabilities: Sequence[float]) -> Values:
    """For each row, the least value at which the mixture's distribution reaches each probability.

    Each part is (row, replicate), and its weight is spread evenly over its replicates.
    """
    values = np.hstack(parts)
    masses: Floats = np.repeat(np.divide(weights, [p.shape[1] for p in parts]), [p.shape[1] for p in parts])
    quantiles = np.empty((len(probabilities), len(values)), dtype=values.dtype)
    reached = np.subtract(probabilities, 1e-10)  # less the rounding of a cumulative sum
    for row, each in enumerate(values):
        order = np.argsort(each)
        quantiles[:, row] = each[order[np.searchsorted(np.cumsum(masses[order]), reached)]]
    quantiles[:, np.isnan(values).any(axis=1)] = np.nan
    return quantiles


def envelope(
    results: Results,
    procedure: str,
    quantity: str,
    weights: Weights,
    probabilities: Sequence[float] = CENTRAL_80,
) -> Envelope:
    cells, shares = [results.cell(name, procedure) for name in weights], list(weights.values())
    years = range(results.study.past_years.start, results.study.projected_years.stop)
    simulated = min(cell.first_simulated_year(quantity) for cell in cells)
    past = [cell.history(quantity, years.start, simulated - 1)[:, None] for cell in cells]
    future = [cell.values(quantity, simulated, years[-1]) for cell in cells]
    return Envelope(years, np.hstack([mixture_quantiles(each, shares, probabilities) for each in (past, future)]))
