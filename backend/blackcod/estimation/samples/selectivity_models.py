"""One selectivity curve fitted to the shares of tags recovered at length (Cox 2023, App. E, Eqs. 1 to 5)."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_expit

from blackcod.estimation.samples.choices import Shape
from blackcod.estimation.samples.rows import Codes
from blackcod.estimation.samples.uncertainty import derivative, inverse
from blackcod.study.curves import Values

# As a study names them. Each is estimated as a logarithm.
PARAMETERS: dict[Shape, tuple[str, str]] = {
    "logistic": ("l50", "step"),
    "normal": ("mean", "sd"),
    "gamma": ("shape", "scale"),
}
_VAGUEST = 2  # The standard error of a logarithm, beyond which the data do not determine a parameter.


def log_selectivity(shape: Shape, length: Values, first: Values, second: Values) -> Values:
    """Of a curve whose highest value is 1. A gamma curve with a shape of 1 or less has none."""
    if shape == "logistic":
        return np.asarray(log_expit(np.log(19) * (length - first) / second))
    if shape == "normal":
        return -0.5 * ((length - first) / second) ** 2
    mode = np.maximum(first - 1, 1e-9) * second
    return np.asarray((first - 1) * np.log(length / mode) - (length - mode) / second)


@dataclass(frozen=True)
class Recoveries:
    """A value for each year and length class. `year` counts from 0."""

    year: Codes
    length: Values
    released: Values
    recovered: Values

    @property
    def years(self) -> int:
        return int(self.year.max()) + 1


@dataclass(frozen=True)
class CurveFit:
    """`logarithms` holds each year's recovery rate, and then the curve's parameters, at `places` (parameter, year)."""

    logarithms: Values
    places: Codes
    covariance: Values
    chances: Values
    log_likelihood: float


def fit_curve(data: Recoveries, shape: Shape, varying: int | None, near: CurveFit | None = None) -> CurveFit | None:
    """The binomial fit, with the parameter at position `varying` free in each year. None if it does not converge."""
    years = data.years
    counts = [years if at == varying else 1 for at in (0, 1)]
    places = np.array([years + np.arange(years) % counts[0], years + counts[0] + np.arange(years) % counts[1]])
    cells = np.arange(data.year.size)

    def log_chances(point: Values) -> Values:
        first, second = np.exp(point.clip(-30, 30))[places[:, data.year]]
        return np.asarray((point[data.year] + log_selectivity(shape, data.length, first, second)).clip(-600, -1e-9))

    def slopes(point: Values) -> Values:
        """A cell depends on three parameters, so three moves give every derivative."""
        kinds = np.repeat([0, 1, 2], [years, *counts])
        found = np.zeros((cells.size, point.size))
        found[cells, [data.year, *places[:, data.year]]] = derivative(
            lambda by: log_chances(point + by[kinds]), np.zeros(3)
        ).T
        return found

    def misfit(point: Values) -> float:
        logarithm = log_chances(point)
        return float(-data.recovered @ logarithm - (data.released - data.recovered) @ np.log(-np.expm1(logarithm)))

    def gradient(point: Values) -> Values:
        chance = np.exp(log_chances(point))
        return np.asarray((data.released * chance - data.recovered) / (1 - chance) @ slopes(point))

    def information(point: Values) -> Values:
        chance, each = np.exp(log_chances(point)), slopes(point)
        return np.asarray(each.T * (data.released * chance / (1 - chance)) @ each)

    start = np.zeros(years + sum(counts))
    if near:
        start[:years], start[places] = near.logarithms[:years], near.logarithms[near.places]
    else:
        first, second = _start(data, shape)
        selected = data.released * np.exp(log_selectivity(shape, data.length, np.array(first), np.array(second)))
        rates = np.bincount(data.year, data.recovered) / np.bincount(data.year, selected).clip(1e-9)
        start[:years], start[places] = np.log(rates.clip(max=0.9)), np.log([[first], [second]])
    point = minimize(misfit, start, jac=gradient, hess=information, method="trust-exact", options={"maxiter": 100}).x
    covariance, slope = inverse(information(point)), gradient(point)
    if covariance is None or slope @ covariance @ slope > 1e-3 or np.diag(covariance).max() > _VAGUEST**2:
        return None
    if (point[:years] >= 0).any() or (shape == "gamma" and (point[places[0]] <= 0).any()):
        return None
    return CurveFit(point, places, covariance, np.exp(log_chances(point)), -misfit(point))


def _start(data: Recoveries, shape: Shape) -> tuple[float, float]:
    """From the mean and spread of length, weighted by the share recovered."""
    lengths, place = np.unique(data.length, return_inverse=True)
    shares = np.bincount(place, data.recovered) / (np.bincount(place, data.released) + 5)
    mean = float(np.average(lengths, weights=shares))
    sd = max(float(np.sqrt(np.average((lengths - mean) ** 2, weights=shares))), np.ptp(lengths) / 10)
    if shape == "logistic":
        return float(lengths[np.argmax(shares >= shares.max() / 2)]), sd
    return (mean, sd) if shape == "normal" else (1 + (mean / sd) ** 2, sd**2 / mean)
