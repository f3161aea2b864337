"""How well readers agree on ages, and whether one reads older than another."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from blackcod.estimation.samples.readings import ages_read, checked_readings
from blackcod.estimation.samples.rows import Findings, groups, totals
from blackcod.estimation.samples.uncertainty import Parameter
from blackcod.study.curves import Values
from blackcod.study.fields import Document

_FEW_FISH = 20


class Symmetry(Document):
    """A chi-squared test that neither reading of a pair tends to be the older. With no disagreement, p is 1."""

    test: Literal["bowker", "evans-hoenig", "mcnemar"]
    statistic: float
    df: int
    p_value: float


class Precision(Document):
    """Means over pairs of readings, in percent. `symmetry` is Bowker's test."""

    pairs: int
    equal: int
    agreement_percent: float
    cv: float
    ape: float
    symmetry: Symmetry
    pooled_symmetry: tuple[Symmetry, ...]


class ReaderPair(Precision):
    readers: tuple[str, str]


class AgeBias(Document):
    """The later column's reading less the earlier one's, for pairs whose mean age rounds down to `age`."""

    age: int
    pairs: int
    difference: Parameter


class Agreement(Precision, Findings):
    """All pairs together, and each two readers apart. `uncertainty` is for the three percentages."""

    uncertainty: dict[str, Parameter]
    by_readers: tuple[ReaderPair, ...]
    by_age: tuple[AgeBias, ...]


def agreement(readers: Mapping[str, ArrayLike], *, count: ArrayLike | None = None) -> Agreement:
    """Compare readers' ages, a column for each with NaN for no reading. A row stands for `count` fish.

    A fish gives a pair for every two of its readings.
    """
    rows = checked_readings(readers, count)
    ages, fish, names = ages_read(rows, readers), rows.counts(), list(readers)
    pairs, by_readers = [], []
    for one, other in combinations(range(len(names)), 2):
        if (both := np.flatnonzero(np.isfinite(ages[:, one] + ages[:, other]))).size:
            pairs.append(np.column_stack([both, ages[both, one], ages[both, other]]))
            found = _precision(ages[both, one], ages[both, other], fish[both])
            by_readers.append(ReaderPair(readers=(names[one], names[other]), **found))
    place, first, second = np.concatenate(pairs).T
    row = place.astype(np.intp)
    if fish.sum() < _FEW_FISH:
        rows.warnings.append(f"Too few fish: {fish.sum():g} say little about the readers, so no intervals are given.")
    if np.ptp(np.concatenate([first, second])) == 0:
        rows.warnings.append(f"Every reading is a single age, {first[0]:g}, so nothing is known of other ages.")
    if row.size > len(rows):
        rows.warnings.append("Some fish have three readings or more, so test symmetry by readers, not over all pairs.")
    return Agreement(
        **_precision(first, second, fish[row]),
        uncertainty={
            name: _mean_by_fish(totals(row, values), np.bincount(row).astype(float), fish)
            for name, values in _measures(first, second).items()
        },
        by_readers=tuple(by_readers),
        by_age=tuple(
            AgeBias(
                age=int(age),
                pairs=int(fish[row[at]].sum()),
                difference=_mean_by_fish(second[at] - first[at], np.ones(at.size), fish[row[at]], fewest=5),
            )
            for age, at in groups((first + second) // 2)
        ),
        **rows.findings(),
    )


def _measures(first: Values, second: Values) -> dict[str, Values]:
    """Of two readings, the mean absolute deviation is half their difference, and the sample SD is √2 times that."""
    error = 100 * np.abs(first - second) / np.maximum(first + second, 1)
    return {"agreement_percent": 100.0 * (first == second), "cv": np.sqrt(2) * error, "ape": error}


def _mean_by_fish(sums: Values, pairs: Values, fish: Values, fewest: int = _FEW_FISH) -> Parameter:
    """The mean over pairs. One fish's pairs are not independent, so the fish is the unit of its standard error."""
    mean, size = float(fish @ sums / (fish @ pairs)), fish.sum()
    variance = fish @ (sums - mean * pairs) ** 2 / (fish @ pairs) ** 2
    if size < fewest or variance == 0:
        return Parameter(value=mean)
    return Parameter.normal(mean, np.sqrt(variance * size / (size - 1)), size - 1)


def _precision(first: Values, second: Values, fish: Values) -> dict[str, Any]:
    differ = first != second
    younger, gap = np.minimum(first, second)[differ], np.abs(second - first)[differ]
    signed = (fish * np.sign(second - first))[differ]
    return {
        "pairs": int(fish.sum()),
        "equal": int(fish[~differ].sum()),
        **{name: np.average(values, weights=fish) for name, values in _measures(first, second).items()},
        "symmetry": _symmetry("bowker", 1000 * gap + younger, signed),
        "pooled_symmetry": (_symmetry("evans-hoenig", gap, signed), _symmetry("mcnemar", 0 * gap, signed)),
    }


def _symmetry(test: Literal["bowker", "evans-hoenig", "mcnemar"], cells: Values, signed: Values) -> Symmetry:
    """The three tests differ only in which disagreements they pool into a cell."""
    distinct, cell = np.unique(cells, return_inverse=True)
    statistic = float((np.bincount(cell, signed) ** 2 / np.bincount(cell, np.abs(signed))).sum())
    p_value = chdtrc(distinct.size, statistic) if distinct.size else 1
    return Symmetry(test=test, statistic=statistic, df=distinct.size, p_value=p_value)
