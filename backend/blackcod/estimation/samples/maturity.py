"""Maturity at age or at length, by logistic regression (Cox 2023, App. D.4; ADF&G 2016, Eq. 12)."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import betaincinv, expit

from blackcod.errors import refuse
from blackcod.estimation.samples import by_sex
from blackcod.estimation.samples.by_sex import Anomaly, Sex, SizeClass
from blackcod.estimation.samples.choices import MaturityBy
from blackcod.estimation.samples.rows import Codes, Findings, Rows, levels_of, no_fit
from blackcod.estimation.samples.uncertainty import TAILS, Parameter, critical, digits
from blackcod.study.curves import Values
from blackcod.study.fields import Document

_LOGIT_95 = np.log(19)
_FEWEST_FOR_A_RANGE = 10
_STATES = {
    **dict.fromkeys(("1", "mature", "mat", "m", "yes", "y", "true", "t", "oui", "vrai"), 1.0),
    **dict.fromkeys(("0", "immature", "imm", "i", "no", "n", "false", "f", "non", "faux"), 0.0),
}


class MaturityCurve(Document):
    """Half are mature at `at_50`, and 95% at `at_95`, in years or cm. Anomalies are of `at_50`, with the slope held."""

    by: MaturityBy
    fish: int
    at_50: Parameter
    at_95: Parameter
    slope: Parameter
    anomalies: tuple[Anomaly, ...]
    classes: tuple[SizeClass, ...]

    def parameters(self) -> dict[str, Parameter]:
        return {f"{self.by[0]}50": self.at_50, f"{self.by[0]}95": self.at_95, "slope": self.slope}


class Maturity(Findings):
    """Curves by sex, or under the key "combined"."""

    by: MaturityBy
    curves: dict[Sex, MaturityCurve]

    def for_study(self) -> dict[str, Any]:
        """`stock.maturity`. Only females spawn in the operating model, so their curve is the one given."""
        curve = self.curves.get("female") or self.curves.get("combined")
        if curve is None:
            return {}
        half, most = curve.at_50.value, curve.at_95.value
        if self.by == "age":
            return {"stock": {"maturity": {"curve": "logistic-age", "a50": digits(half), "a95": digits(most)}}}
        return {"stock": {"maturity": {"curve": "logistic", "l50": digits(half), "step": digits(most - half)}}}


def maturity(
    at: ArrayLike,
    mature: ArrayLike,
    *,
    sex: ArrayLike | None = None,
    year: ArrayLike | None = None,
    by: MaturityBy = "age",
    mature_from: float | None = None,
) -> Maturity:
    """Fit the share mature to the ages or lengths (cm) `at`.

    `mature` holds 1 and 0, or words such as yes and no, or stages of which `mature_from` is the first mature one.
    """
    rows = Rows()
    rows.add_numbers(**{by: at}, year=year)
    rows.add_labels(sex=sex)
    rows.keep_positive(by, or_zero=by == "age")
    _add_states(rows, mature, mature_from)
    by_sex.keep_sexed(rows)
    by_sex.warn_of_millimetres(rows)

    def fit_one(chosen: Codes, sex: Sex) -> MaturityCurve:
        x, state = rows[by][chosen], rows["mature"][chosen]
        (intercept, slope), covariance = _fit(x, state, by)
        at_50, at_95 = (_reaching(logit - intercept, slope, covariance) for logit in (0, _LOGIT_95))
        half = at_50.value
        if not x.min() <= half <= x.max():
            rows.warnings.append(f"The {sex} curve reaches one half at {half:.3g}, outside the {by}s sampled.")
        dates = rows["year"][chosen] if "year" in rows else None
        years = by_sex.years_with_enough(dates, sex, rows.warnings, state == 1)
        return MaturityCurve(
            by=by,
            fish=x.size,
            at_50=at_50,
            at_95=at_95,
            slope=Parameter.normal(slope, np.sqrt(covariance[1, 1])),
            anomalies=tuple(_anomaly(key, x[i], state[i], half, slope, covariance) for key, i in years.items()),
            classes=tuple(_summary(x[i], state[i], half, slope) for i in by_sex.classes_of(x)),
        )

    curves = by_sex.fit_each_sex(rows, fit_one)
    return Maturity(by=by, curves=curves, **rows.findings())


def _add_states(rows: Rows, mature: ArrayLike, mature_from: float | None) -> None:
    if mature_from is not None:
        rows.add_numbers(mature=mature)
        rows.keep_positive("mature")
        rows.replace("mature", (rows["mature"] >= mature_from).astype(float))
        return
    rows.add_labels(mature=mature)
    rows.leave_out_missing("mature")
    levels, codes = levels_of(rows["mature"])
    states = np.array([_STATES.get(level.casefold(), np.nan) for level in levels])[codes]
    rows.require("mature", np.isfinite(states), "is not 1 or 0; if these are stages, give `mature_from`")
    rows.replace("mature", states)


def _fit(x: Values, state: Values, by: MaturityBy) -> tuple[Values, Values]:
    """The intercept and slope of the logit, and their covariance."""
    from statsmodels.genmod.families import Binomial
    from statsmodels.genmod.generalized_linear_model import GLM

    by_sex.check_enough(x, by, 2)
    young, grown = x[state == 0], x[state == 1]
    if not young.size or not grown.size:
        raise refuse(f"Every fish is {'mature' if grown.size else 'immature'}, so no curve fits. It needs both kinds.")
    if young.max() <= grown.min():
        raise no_fit(
            f"The fit did not converge: no immature fish is beyond {by} {young.max():g} and no mature one is below "
            f"{grown.min():g}, so nothing fixes the slope. Add fish near that {by}."
        )
    distinct, place = np.unique(x, return_inverse=True)
    counts = np.column_stack([np.bincount(place, state), np.bincount(place, 1 - state)])
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # Each cause of them is refused, above or below.
        fit = GLM(counts, np.column_stack([np.ones(distinct.size), distinct]), Binomial()).fit(tol=1e-10)
    if not fit.converged or not fit.params[1] > critical() * fit.bse[1]:
        raise no_fit(
            f"The share mature does not clearly rise with {by}, so no curve is given. Check that 1 means mature, and "
            f"look for a mistyped {by}, or add fish."
        )
    return fit.params, fit.cov_params()


def _reaching(rise: float, slope: float, covariance: Values) -> Parameter:
    """Where the logit has risen so far from its intercept, with Fieller's interval for a ratio."""
    value, (first, both, _, second) = rise / slope, covariance.ravel()
    scale = critical() ** 2
    lower, upper = sorted(
        np.roots([slope**2 - scale * second, -2 * (rise * slope + scale * both), rise**2 - scale * first])
    )
    std_error = np.sqrt(first + 2 * value * both + value**2 * second) / slope
    return Parameter(value=value, std_error=std_error, lower=lower, upper=upper)


def _anomaly(year: int, x: Values, state: Values, half: float, slope: float, covariance: Values) -> Anomaly:
    reach = np.abs(x - half).max() + 40 / slope
    shift = brentq(lambda moved: expit(slope * (x - half - moved)).sum() - state.sum(), -reach, reach)
    chance = expit(slope * (x - half - shift))
    weights = np.maximum(chance * (1 - chance), 1e-12)
    # The year's fish helped to place the curve that they are measured against.
    shared = np.array([1, np.average(x, weights=weights) - shift])
    overlap = covariance @ [1, np.average(x, weights=weights)]
    variance = 1 / weights.sum() + shared @ covariance @ shared - 2 * shared @ overlap
    return Anomaly(year=year, fish=x.size, anomaly=Parameter.normal(shift, np.sqrt(max(variance, 0)) / slope))


def _summary(x: Values, state: Values, half: float, slope: float) -> SizeClass:
    """With Jeffreys' interval for the share."""
    share, fitted = state.mean(), expit(slope * (x - half)).mean()
    lower, upper = betaincinv(state.sum() + 0.5, x.size - state.sum() + 0.5, TAILS)
    lower, upper = (lower, upper) if x.size >= _FEWEST_FOR_A_RANGE else (share, share)
    return SizeClass(
        at=x.mean(), fish=x.size, observed=share, lower=min(lower, share), upper=max(upper, share), fitted=fitted
    )
