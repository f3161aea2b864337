"""Weight as a power of length (Cox 2023, App. D.2)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from blackcod.errors import refuse
from blackcod.estimation.samples import by_sex
from blackcod.estimation.samples.by_sex import Anomaly, Sex, SizeClass
from blackcod.estimation.samples.choices import Errors
from blackcod.estimation.samples.least_squares import SizeFit, fit_size
from blackcod.estimation.samples.rows import Codes, Findings, Rows, no_fit
from blackcod.estimation.samples.uncertainty import Parameter, digits, std_errors
from blackcod.study.curves import Values
from blackcod.study.fields import Document

_VAGUEST_EXPONENT = 1
_FISH_DENSITIES = (0.02, 20)  # Fulton's condition factor; most fish are near 1.


class LengthWeightCurve(Document):
    """weight (kg) = a × length (cm)^b. Anomalies are shares of `a`, with `b` held.

    Under lognormal errors the curve is the median weight, and `mean_factor` times it is the mean.
    """

    fish: int
    a: Parameter
    b: Parameter
    sigma: float
    mean_factor: float
    anomalies: tuple[Anomaly, ...]
    classes: tuple[SizeClass, ...]

    def parameters(self) -> dict[str, Parameter]:
        return {"a": self.a, "b": self.b, "sigma": Parameter(value=self.sigma)}


class LengthWeight(Findings):
    """Curves by sex, or under the key "combined"."""

    errors: Errors
    curves: dict[Sex, LengthWeightCurve]

    def for_study(self) -> dict[str, Any]:
        """`stock.weight`."""
        curves = {
            sex: {"curve": "power", "a": digits(curve.a.value * curve.mean_factor), "b": digits(curve.b.value)}
            for sex, curve in self.curves.items()
        }
        return {"stock": {"weight": by_sex.for_study(curves)}}


def length_weight(
    length: ArrayLike,
    weight: ArrayLike,
    *,
    sex: ArrayLike | None = None,
    year: ArrayLike | None = None,
    errors: Errors = "constant",
    outlier_limit: float | None = None,
) -> LengthWeight:
    """Fit weight (kg) to length (cm). Fish whose studentized residual is beyond `outlier_limit` are left out."""
    rows = Rows()
    rows.add_numbers(length=length, weight=weight, year=year)
    rows.add_labels(sex=sex)
    rows.keep_positive("length")
    rows.keep_positive("weight")
    by_sex.keep_sexed(rows)
    condition = np.median(1e5 * rows["weight"] / rows["length"].clip(1e-9) ** 3)
    if not _FISH_DENSITIES[0] < condition < _FISH_DENSITIES[1]:
        middle = f"{np.median(rows['length']):g} cm and {np.median(rows['weight']):g} kg"
        rows.warnings.append(f"The median fish is {middle}, which is no fish's shape. Check the units.")

    def mark_outliers(chosen: Codes, _: Sex) -> None:
        residuals = rows["residual"]
        residuals[chosen] = _fit(rows["length"][chosen], rows["weight"][chosen], errors).studentized()
        rows.replace("residual", residuals)

    def fit_one(chosen: Codes, sex: Sex) -> LengthWeightCurve:
        fit = _fit(rows["length"][chosen], rows["weight"][chosen], errors)
        to_logarithm_of_a = np.array([1, -np.log(fit.x).mean()])
        a = np.exp(to_logarithm_of_a @ fit.parameters)
        spread = std_errors(np.array([a * to_logarithm_of_a, [0, 1]]), fit.covariance)
        years = by_sex.years_with_enough(rows["year"][chosen] if "year" in rows else None, sex, rows.warnings)
        return LengthWeightCurve(
            fish=chosen.size,
            a=Parameter.positive(a, spread[0], fit.degrees_of_freedom),
            b=Parameter.normal(fit.parameters[1], spread[1], fit.degrees_of_freedom),
            sigma=fit.sigma,
            mean_factor=fit.mean_factor,
            anomalies=fit.anomalies(years, 1),
            classes=fit.classes(),
        )

    if outlier_limit:
        rows.replace("residual", np.zeros(len(rows)))
        by_sex.fit_each_sex(rows, mark_outliers)
        rows.leave_out(np.abs(rows["residual"]) > outlier_limit, "outlier", "weight")
    curves = by_sex.fit_each_sex(rows, fit_one)
    return LengthWeight(errors=errors, curves=curves, **rows.findings())


def _fit(length: Values, weight: Values, errors: Errors) -> SizeFit:
    """The parameters are the logarithm of the weight at the geometric mean length, and b."""
    by_sex.check_enough(length, "length", 3)
    middle = np.log(length).mean()
    centred = np.log(length) - middle
    start = np.array([np.log(weight).mean(), centred @ np.log(weight) / (centred @ centred)])
    fit = fit_size(lambda p, at: np.exp(p[0] + p[1] * (np.log(at) - middle)), start, length, weight, errors)
    if not fit or fit.covariance[1, 1] > _VAGUEST_EXPONENT**2 or fit.parameters[1] > 10:
        raise no_fit(
            f"The fit did not converge: lengths from {length.min():g} to {length.max():g} do not fix the exponent. "
            "Look for a mistyped length or weight, or add smaller and larger fish."
        )
    if fit.parameters[1] <= 2 * np.sqrt(fit.covariance[1, 1]):
        raise refuse("The weight does not rise with length, so no curve fits. Check the columns.")
    return fit
