"""Von Bertalanffy growth in length or in weight (Cox 2023, App. D.3; ADF&G 2016, Eqs. 10 and 11)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from blackcod.errors import refuse
from blackcod.estimation.samples import by_sex
from blackcod.estimation.samples.by_sex import Anomaly, Sex, SizeClass
from blackcod.estimation.samples.choices import Errors, Size
from blackcod.estimation.samples.least_squares import SizeFit, fit_size
from blackcod.estimation.samples.rows import Codes, Findings, Rows, no_fit
from blackcod.estimation.samples.uncertainty import Parameter, derivative, digits, std_errors
from blackcod.study.curves import Values
from blackcod.study.fields import Document
from blackcod.study.limits import MAX_AGE

# Beyond this standard error of its logarithm, a parameter is not known to within a factor of 2.7.
_VAGUEST = 0.5


class GrowthCurve(Document):
    """size = asymptote (1 - exp(-k (age - t0)))^exponent. The asymptote is L∞ in cm or W∞ in kg.

    Anomalies are those of the asymptote. Under lognormal errors the curve is the median size, and `mean_factor`
    times it is the mean.
    """

    fish: int
    asymptote: Parameter
    k: Parameter
    t0: Parameter
    l1: Parameter | None
    sigma: float
    cv: float
    mean_factor: float
    anomalies: tuple[Anomaly, ...]
    classes: tuple[SizeClass, ...]

    def parameters(self) -> dict[str, Parameter]:
        shape = {"k": self.k, "t0": self.t0}
        own = {"l_inf": self.asymptote, **shape, "l1": self.l1} if self.l1 else {"w_inf": self.asymptote, **shape}
        return own | {"sigma": Parameter(value=self.sigma), "cv": Parameter(value=self.cv)}


class Growth(Findings):
    """Growth curves by sex, or under the key "combined"."""

    of: Size
    errors: Errors
    exponent: float
    curves: dict[Sex, GrowthCurve]

    def for_study(self) -> dict[str, Any]:
        """`stock.length` with `stock.length_cv`, or `stock.weight`."""
        curves = by_sex.for_study({sex: self._written(curve) for sex, curve in self.curves.items()})
        if self.of == "weight":
            return {"stock": {"weight": curves}}
        each = self.curves.values()
        cv = np.sqrt(np.average([curve.cv**2 for curve in each], weights=[curve.fish for curve in each]))
        return {"stock": {"length": curves, "length_cv": digits(cv)}}

    def _written(self, curve: GrowthCurve) -> dict[str, Any]:
        asymptote, k = digits(curve.asymptote.value * curve.mean_factor), digits(curve.k.value)
        if curve.l1:
            l1 = digits(curve.l1.value * curve.mean_factor)
            return {"curve": "von-bertalanffy", "l1": l1, "l_inf": asymptote, "k": k}
        shape = {"k": k, "t0": digits(curve.t0.value), "exponent": self.exponent}
        return {"curve": "von-bertalanffy-weight", "w_inf": asymptote, **shape}


def growth(
    age: ArrayLike,
    size: ArrayLike,
    *,
    sex: ArrayLike | None = None,
    year: ArrayLike | None = None,
    of: Size = "length",
    errors: Errors = "constant",
    l1: float | None = None,
    exponent: float = 3,
    age_offset: float = 0,
) -> Growth:
    """Fit growth in length (cm) or weight (kg) to fish of known age.

    `l1` fixes the length at age 1, `exponent` is that of the curve in weight, and `age_offset` is the part of the
    year gone by at capture. With `year`, each year's anomaly is given too.
    """
    if l1 is not None and of == "weight":
        raise refuse("is a length, and this is growth in weight; remove it", "l1")
    rows = Rows()
    rows.add_numbers(age=age, **{of: size}, year=year)
    rows.add_labels(sex=sex)
    rows.keep_positive("age", or_zero=True)
    rows.require("age", rows["age"] <= 2 * MAX_AGE, "is too old to be an age in years; correct it")
    rows.keep_positive(of)
    by_sex.keep_sexed(rows)
    by_sex.warn_of_millimetres(rows)
    power = exponent if of == "weight" else 1.0

    def fit_one(chosen: Codes, sex: Sex) -> GrowthCurve:
        ages, sizes = rows["age"][chosen] + age_offset, rows[of][chosen]
        by_sex.check_enough(np.floor(rows["age"][chosen]), "age", 3 if l1 is None else 2)
        fit, (asymptote, k, t0, first) = _fit(ages, sizes, power, errors, l1, of)
        if of == "length" and first.value <= 0:
            rows.warnings.append(f"The {sex} curve is below 0 at age 1, so a study will refuse it. Fix it with `l1`.")
        years = by_sex.years_with_enough(rows["year"][chosen] if "year" in rows else None, sex, rows.warnings)
        return GrowthCurve(
            fish=chosen.size,
            asymptote=asymptote,
            k=k,
            t0=t0,
            l1=first if of == "length" else None,
            sigma=fit.sigma,
            cv=fit.cv,
            mean_factor=fit.mean_factor,
            anomalies=fit.anomalies(years, asymptote.value),
            classes=fit.classes(),
        )

    curves = by_sex.fit_each_sex(rows, fit_one)
    return Growth(of=of, errors=errors, exponent=power, curves=curves, **rows.findings())


def _fit(
    age: Values, size: Values, power: float, errors: Errors, l1: float | None, of: Size
) -> tuple[SizeFit, list[Parameter]]:
    """The parameters are the logarithms of the asymptote's root, of k, and of the root of the size at `anchor`."""
    anchor = float(age.min()) if l1 is None else 1.0

    def unpacked(parameters: Values) -> tuple[float, float, float]:
        top, k, *first = np.exp(parameters)
        return top, k, l1 or first[0]

    def curve(parameters: Values, ages: Values) -> Values:
        top, k, first = unpacked(parameters)
        return np.asarray((top + (first - top) * np.exp(-k * (ages - anchor))) ** power)

    def reported(parameters: Values) -> Values:
        top, k, first = unpacked(parameters)
        t0 = anchor + np.log1p(-first / top) / k
        return np.array([top**power, k, t0, -top * np.expm1(-k * (1 - t0))])

    start = _start(age - anchor, size ** (1 / power))
    fit = fit_size(curve, start if l1 is None else start[:2], age, size, errors)
    if fit and unpacked(fit.parameters)[2] >= unpacked(fit.parameters)[0]:
        raise refuse(f"The {of} does not rise with age, so no growth curve fits. Check the columns and their units.")
    with np.errstate(all="ignore"):
        values = reported(fit.parameters) if fit else np.full(4, np.nan)
        spread = std_errors(derivative(reported, fit.parameters), fit.covariance) if fit else values
    if not fit or not np.isfinite(spread).all() or (spread[:2] > _VAGUEST * values[:2]).any():
        raise no_fit(
            f"The fit did not converge: from age {age.min():g} to {age.max():g} the {of}s do not both rise and level "
            "off clearly enough to fix k and the asymptote. Add younger or older fish, or give `l1`."
        )
    kinds = (Parameter.positive, Parameter.positive, Parameter.normal, Parameter.normal)
    found = [kind(*pair, fit.degrees_of_freedom) for kind, *pair in zip(kinds, values, spread, strict=True)]  # type: ignore[call-arg]
    return fit, found if l1 is None else [*found[:3], Parameter(value=l1)]


def _start(elapsed: Values, root: Values) -> Values:
    """Given k the curve is a straight line, so the best of many k is cheap to find."""
    distinct, place = np.unique(np.round(elapsed, 1), return_inverse=True)
    fish = np.bincount(place)
    means = np.bincount(place, root) / fish
    trials = []
    for k in np.geomspace(0.01, 3, 25):
        remaining = np.exp(-k * distinct)
        design = np.column_stack([1 - remaining, remaining]) * np.sqrt(fish)[:, None]
        ends = np.linalg.lstsq(design, means * np.sqrt(fish))[0].clip(root.min() / 10)
        trials.append((((design @ ends - means * np.sqrt(fish)) ** 2).sum(), ends[0], k, ends[1]))
    return np.log(min(trials)[1:])
