"""Curves of size fitted by least squares, with standard errors that hold whatever the scatter's shape."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from blackcod.estimation.samples.by_sex import Anomaly, SizeClass, classes_of
from blackcod.estimation.samples.choices import Errors
from blackcod.estimation.samples.rows import Codes
from blackcod.estimation.samples.uncertainty import TAILS, Parameter, derivative, inverse
from blackcod.study.curves import Values

SizeCurve = Callable[[Values, Values], Values]  # Of the parameters, and of age or length.

_MOST_REWEIGHTINGS = 30


@dataclass(frozen=True)
class SizeFit:
    """`residuals` and `slopes` are on the scale on which the scatter is constant."""

    errors: Errors
    parameters: Values
    covariance: Values
    x: Values
    size: Values
    fitted: Values
    residuals: Values
    slopes: Values  # (fish, parameter)
    pulls: Values  # How far each fish moves each parameter, (fish, parameter).

    @property
    def degrees_of_freedom(self) -> int:
        return self.x.size - self.parameters.size

    @property
    def sigma(self) -> float:
        return float(np.sqrt(self.residuals @ self.residuals / self.degrees_of_freedom))

    @property
    def mean_factor(self) -> float:
        """The mean size over the fitted curve, which under lognormal errors is the median."""
        return float(np.exp(self.residuals).mean()) if self.errors == "lognormal" else 1.0

    @property
    def cv(self) -> float:
        return float(np.sqrt(((self.size / (self.fitted * self.mean_factor) - 1) ** 2).sum() / self.degrees_of_freedom))

    def studentized(self) -> Values:
        leverage = (np.linalg.qr(self.slopes)[0] ** 2).sum(axis=1)
        return np.asarray(self.residuals / np.maximum(self.sigma * np.sqrt(np.abs(1 - leverage)), 1e-300))

    def classes(self) -> tuple[SizeClass, ...]:
        def summary(members: Codes) -> SizeClass:
            size, at, fitted = self.size[members], self.x[members].mean(), self.fitted[members].mean()
            lower, upper = np.quantile(size, TAILS)
            return SizeClass(at=at, fish=size.size, observed=size.mean(), lower=lower, upper=upper, fitted=fitted)

        return tuple(map(summary, classes_of(self.x)))

    def anomalies(self, years: dict[int, Codes], scale: float) -> tuple[Anomaly, ...]:
        """The change in the curve's multiplier `scale` that fits each year, its shape being held."""
        along = self.fitted if self.errors == "constant" else np.ones(self.x.size)
        found = []
        for year, members in years.items():
            weights = along[members] / (along[members] @ along[members])
            shift = weights @ self.residuals[members]
            own = weights * (self.residuals[members] - shift * along[members]) / np.sqrt(1 - weights * along[members])
            # The year's fish helped to place the curve that they are measured against.
            shared = weights @ self.slopes[members]
            theirs = self.pulls[members] @ shared
            variance = ((own - theirs) ** 2).sum() + shared @ self.covariance @ shared - theirs @ theirs
            change, growth = (np.expm1(shift), np.exp(shift)) if self.errors == "lognormal" else (shift, 1)
            error = scale * growth * np.sqrt(max(variance, 0))
            anomaly = Parameter.normal(float(scale * change), error, members.size - 1)
            found.append(Anomaly(year=year, fish=members.size, anomaly=anomaly))
        return tuple(found)


def fit_size(curve: SizeCurve, start: Values, x: Values, size: Values, errors: Errors) -> SizeFit | None:
    """None if the fit does not converge."""
    distinct, place = np.unique(x, return_inverse=True)
    fish = np.bincount(place)
    response = np.log(size) if errors == "lognormal" else size
    means = np.bincount(place, response) / fish

    def expected(parameters: Values) -> Values:
        values = np.nan_to_num(curve(parameters, distinct), nan=0).clip(1e-30, 1e30)
        return np.log(values) if errors == "lognormal" else values

    def misfit(parameters: Values, spread: Values) -> Values:
        return np.asarray(np.sqrt(fish) * (expected(parameters) - means) / spread)

    parameters = start
    with np.errstate(all="ignore"):
        for _ in range(_MOST_REWEIGHTINGS):
            spread = expected(parameters) if errors == "proportional" else np.ones(distinct.size)
            found = least_squares(misfit, parameters, args=(spread,), method="lm", xtol=1e-13, ftol=1e-13)
            moved, parameters = np.abs(found.x - parameters).max(), found.x
            if errors != "proportional" or moved < 1e-6:
                break
        else:
            return None
        slopes = (derivative(expected, parameters) / spread[:, None])[place]
        fitted = curve(parameters, distinct)[place]
    bread = inverse(slopes.T @ slopes)
    if not found.success or bread is None or not (fitted > 0).all():
        return None
    residuals = (response - expected(parameters)[place]) / spread[place]
    # The sandwich estimator HC3, which is near to leaving out each fish in turn.
    reach = slopes @ bread
    pulls = reach * (residuals / np.maximum(1 - (reach * slopes).sum(axis=1), 1e-6))[:, None]
    return SizeFit(errors, parameters, pulls.T @ pulls, x, size, fitted, residuals, slopes, pulls)
