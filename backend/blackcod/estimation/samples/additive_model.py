"""A GLM or GAM with a sparse design, so that hundreds of stations or vessels cost little.

statsmodels fits these with a dense design, whose time grows with the rows times the square of the levels.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Self

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from blackcod.estimation.samples.rows import Codes
from blackcod.study.curves import Values

_SPLINES = 12
_MOST_ITERATIONS = 200
_SMOOTHING_RANGE = (1e-8, 1e5)  # Of the penalty, against the information in the term.


@dataclass(frozen=True)
class Term:
    """Columns of the design. `shown` has a row for each of the `points` at which the term's effect is reported."""

    name: str
    design: sparse.csr_array
    points: Sequence[str] | Sequence[float]
    shown: sparse.csr_array
    penalty: Values | None = None

    @classmethod
    def factor(cls, name: str, levels: Sequence[str], codes: Codes) -> Self:
        each = sparse.eye_array(len(levels), format="csr")
        return cls(name, each[codes], levels, each)

    @classmethod
    def smooth(cls, name: str, x: Values) -> Self:
        """Cubic B-splines with a penalty on second differences (Eilers and Marx's P-splines)."""
        from scipy.interpolate import BSpline

        knots = np.arange(-3, _SPLINES + 1) / (_SPLINES - 3)
        grid = np.linspace(0, 1, 60)
        differences = np.diff(np.eye(_SPLINES), 2, axis=0)
        design, shown = (BSpline.design_matrix(at, knots, 3) for at in ((x - x.min()) / np.ptp(x), grid))
        return cls(name, design, (x.min() + grid * np.ptp(x)).tolist(), shown, differences.T @ differences)


@dataclass(frozen=True)
class Response:
    """With a `power`, the link is the logarithm and the variance goes as the mean to that power. Without, neither."""

    values: Values
    weights: Values
    power: float | None

    def mean(self, predictor: Values) -> Values:
        return predictor if self.power is None else np.exp(predictor.clip(-300, 300))

    def deviances(self, mean: Values) -> Values:
        y, p = self.values, self.power
        if p is None:
            each = (y - mean) ** 2 / 2
        elif p == 1:
            each = xlogy(y, y / mean) - y + mean
        elif p == 2:
            each = y / mean - np.log(y / mean) - 1
        else:
            each = y ** (2 - p) / ((1 - p) * (2 - p)) - y * mean ** (1 - p) / (1 - p) + mean ** (2 - p) / (2 - p)
        return np.asarray(2 * self.weights * np.maximum(each, 0))

    @property
    def null_deviance(self) -> float:
        return float(self.deviances(np.full(self.values.size, np.average(self.values, weights=self.weights))).sum())

    def working(self, predictor: Values) -> tuple[Values, Values]:
        """The weights and residuals of the next least-squares step."""
        mean = self.mean(predictor)
        if self.power is None:
            return self.weights, self.values - mean
        return self.weights * mean ** (2 - self.power), self.values / mean - 1


@dataclass(frozen=True)
class AdditiveFit:
    """Terms may overlap, as stations do with areas, so only some combinations of coefficients are determined."""

    design: sparse.csr_array
    columns: list[slice]  # Of each term.
    coefficients: Values
    predictor: Values
    scores: Values  # Each row's weight times its working residual.
    bread: Values  # A generalized inverse of the penalized information.
    penalty: Values
    leverages: Values  # Each coefficient's share of the degrees of freedom.
    undetermined: Values  # (coefficient, direction)
    dispersion: float
    deviance: float

    def determined(self, contrasts: Values) -> Values:
        """Whether each row, as a combination of the coefficients, has one value in every best fit."""
        return np.asarray((np.abs(contrasts @ self.undetermined) < 1e-6).all(axis=1))


def fit_additive(response: Response, terms: Sequence[Term]) -> AdditiveFit | None:
    """Penalized reweighted least squares, or None if it does not converge. The first term must be a factor.

    Smoothness is chosen by REML, through the Fellner-Schall update.
    """
    design = sparse.hstack([term.design for term in terms], format="csr")
    across = design.T.tocsr()
    columns = [slice(*ends) for ends in pairwise(accumulate((term.design.shape[1] for term in terms), initial=0))]
    smooths = [(at, term.penalty) for at, term in zip(columns, terms, strict=True) if term.penalty is not None]
    smoothing = np.full(len(smooths), 0.01)
    rows, typical = response.values.size, np.average(response.values, weights=response.weights)
    coefficients = np.zeros(design.shape[1])
    coefficients[columns[0]] = typical if response.power is None else np.log(typical)
    predictor = design @ coefficients
    information, settled = None, False
    for _ in range(_MOST_ITERATIONS):
        weights, residuals = response.working(predictor)
        if information is None or response.power not in (None, 2):
            information = (across @ (design * weights[:, None])).toarray()
        penalty = np.zeros_like(information)
        for (at, own), strength in zip(smooths, smoothing, strict=True):
            penalty[at, at] = strength * np.trace(information[at, at]) / _SPLINES * own
        bread, undetermined = _inverse(information + penalty)
        leverages = (bread * information).sum(axis=1)
        dispersion = float(weights @ residuals**2 / max(rows - leverages.sum(), 1e-9))
        scores = weights * residuals
        slope = across @ scores - penalty @ coefficients
        step = bread @ slope
        if settled and slope @ step <= 1e-8 * dispersion + 1e-24 * weights @ predictor**2:
            deviance = float(response.deviances(response.mean(predictor)).sum())
            return AdditiveFit(
                design, columns, coefficients, predictor, scores, bread, penalty, leverages, undetermined,
                dispersion, deviance,
            )  # fmt: skip
        coefficients = _descend(response, design, penalty, coefficients, step)
        predictor = design @ coefficients
        settled = True
        for index, (at, _) in enumerate(smooths):
            wiggles = _SPLINES - 2 - (bread[at, at] * penalty[at, at]).sum()
            roughness = coefficients[at] @ penalty[at, at] @ coefficients[at]
            change = max(dispersion * wiggles, 1e-300) / max(roughness, 1e-300)
            wanted = np.clip(smoothing[index] * np.clip(change, 0.01, 100), *_SMOOTHING_RANGE)
            if wiggles * abs(np.log(wanted / smoothing[index])) > 0.01:
                smoothing[index], settled = wanted, False
    return None


def _descend(response: Response, design: sparse.csr_array, penalty: Values, start: Values, step: Values) -> Values:
    """A whole step can overshoot under the logarithmic link."""

    def misfit(at: Values) -> float:
        return float(response.deviances(response.mean(design @ at)).sum() + at @ penalty @ at)

    before = misfit(start)
    with np.errstate(all="ignore"):
        shares = (share for share in 0.5 ** np.arange(30) if misfit(start + share * step) <= before * (1 + 1e-10))
        return start + next(shares, 0) * step


def _inverse(information: Values) -> tuple[Values, Values]:
    """A generalized inverse, and the directions that the information says nothing of."""
    scale = 1 / np.sqrt(np.maximum(np.diag(information), 1e-300))
    values, vectors = np.linalg.eigh(information * scale * scale[:, None])
    seen, vectors = values > 1e-11 * values[-1], vectors * scale[:, None]
    unseen = vectors[:, ~seen]
    return (vectors[:, seen] / values[seen]) @ vectors[:, seen].T, unseen / np.abs(unseen).max(axis=0, initial=0)
