"""The four quadrants of a Kobe plot, and the share of futures in each."""

from dataclasses import dataclass

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import ConflictError
from blackcod.performance.results import Results
from blackcod.performance.statistics import quadrant_of
from blackcod.performance.weights import Weights
from blackcod.study.objective import Quantity

# Best first. Overfished is a stock below B_MSY, and overfishing is a harvest rate above U_MSY.
QUADRANTS = ("neither", "overfishing", "overfished", "both")


@dataclass(frozen=True)
class QuadrantShares:
    """Both are (quadrant, projected year)."""

    shares: Floats
    std_errors: Floats


def kobe_axes_of(results: Results) -> tuple[Quantity, ...]:
    if axes := results.study.kobe_axes:
        return axes
    raise ConflictError("the imported results lack B / B_MSY or F / F_MSY, and a Kobe plot needs both")


def quadrant_shares(results: Results, procedure: str, weights: Weights) -> QuadrantShares:
    axes = kobe_axes_of(results)
    years, replicates = results.study.projected_years, results.study.replicates
    # Scenarios share their draws, so they are weighted replicate by replicate before the error is taken.
    by_replicate = np.zeros((len(QUADRANTS), len(years), replicates))
    for name, weight in weights.items():
        cell = results.cell(name, procedure)
        quadrant = quadrant_of(*(cell.values(each, years[0], years[-1]) for each in axes))
        for position, total in enumerate(by_replicate):
            total += weight * (quadrant == position)
    return QuadrantShares(by_replicate.mean(axis=2), by_replicate.std(axis=2, ddof=1) / np.sqrt(replicates))
