"""The discretised normal model of ageing error, fitted to double reads (DFO 2019, Eqs. 1 to 4)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize
from scipy.sparse import csr_array

from blackcod.errors import refuse
from blackcod.estimation.samples.choices import TrueAge
from blackcod.estimation.samples.readings import ages_read, checked_readings
from blackcod.estimation.samples.rows import Findings, Mask, Rows, no_fit
from blackcod.estimation.samples.uncertainty import Parameter, derivative, digits, inverse, std_errors
from blackcod.study.ageing_error import normal_log_chances, normal_sd
from blackcod.study.curves import Values
from blackcod.study.fields import Document

_FEWEST_FISH, _FEWEST_DISAGREEMENTS, _FEWEST_AGES = 30, 5, 3
# Of the logarithms of the two SDs, and of alpha times the span of ages. An SD of 0.1 is already a perfect reading.
_BOUNDS = np.array([[np.log(0.1), np.log(50)], [np.log(0.1), np.log(200)], [-12, 12]])


class SdAtAge(Document):
    """`observed` is the readings' root mean square error, about the true age or, if latent, from their spread."""

    age: int
    fish: int
    observed: float | None
    sd: Parameter


class ErrorModel(Document):
    """The SD of a reading is `sigma_1` at the youngest age and `sigma_a` at the oldest. `alpha` bends it between."""

    fish: int
    sigma_1: Parameter
    sigma_a: Parameter
    alpha: Parameter
    log_likelihood: float
    by_age: tuple[SdAtAge, ...]


class AgeingErrorFit(Findings):
    """A model for each definition of true age that the data allow. A study gets that of `true_age`."""

    youngest_age: int
    oldest_age: int
    true_age: TrueAge
    models: dict[TrueAge, ErrorModel]

    def for_study(self) -> dict[str, Any]:
        """`conditioning.ageing_error`."""
        model = self.models[self.true_age]
        values = {name: digits(getattr(model, name).value) for name in ("sigma_1", "sigma_a", "alpha")}
        ages = {"youngest_age": self.youngest_age, "oldest_age": self.oldest_age}
        return {"conditioning": {"ageing_error": {"method": "normal", **values, **ages}}}


def ageing_error(
    readers: Mapping[str, ArrayLike],
    *,
    count: ArrayLike | None = None,
    final: ArrayLike | None = None,
    true_age: TrueAge = "mean",
    oldest_age: int | None = None,
) -> AgeingErrorFit:
    """Fit the SD of a reading against true age. `final` is the age assigned after the readers conferred.

    `oldest_age` is the paper's A, by default the oldest reading.
    """
    if true_age == "final" and final is None:
        raise refuse("needs a column of the ages finally assigned; add one, headed final", "true_age")
    rows = checked_readings(readers, count, final)
    if true_age == "final":
        rows.leave_out_missing("final")
    read, fish = ages_read(rows, readers), rows.counts()
    _check_enough(read, fish)
    given = np.column_stack([read, rows["final"]]) if "final" in rows else read
    ages = range(min(1, int(np.nanmin(given))), int(np.nanmax(given) if oldest_age is None else oldest_age) + 1)
    if np.nanmax(given) > ages[-1]:
        raise refuse(f"is below the oldest reading, {np.nanmax(given):g}; raise it", "oldest_age")

    # Halves go to the even age, so that rounding adds no bias.
    truths: dict[TrueAge, Values] = {"mean": np.rint(np.nanmean(read, axis=1))}
    truths |= {"final": rows["final"]} if "final" in rows else {}
    models = {}
    definitions: tuple[TrueAge, ...] = (*truths, "latent")
    for definition in definitions:
        truth = truths.get(definition, truths["mean"])
        known = np.isfinite(truth)
        data = _Likelihood(read[known], fish[known], truth[known], ages, latent=definition == "latent")
        if fish[known].sum() >= _FEWEST_FISH and (model := data.fit()):
            models[definition] = model
            continue
        cause = f"The fit with the {definition} true age did not converge: the readings do not fix how error grows."
        if definition == true_age:
            raise no_fit(f"{cause} Add fish, above all young and old ones.")
        rows.warnings.append(cause)
    _warn(rows, models, true_age)
    return AgeingErrorFit(
        youngest_age=ages[0], oldest_age=ages[-1], true_age=true_age, models=models, **rows.findings()
    )


def _check_enough(read: Values, fish: Values) -> None:
    if fish.sum() < _FEWEST_FISH:
        raise refuse(f"Too few fish: {fish.sum():g} were read twice, and a fit needs {_FEWEST_FISH}. Add more.")
    if (distinct := np.unique(np.round(np.nanmean(read, axis=1))).size) < _FEWEST_AGES:
        found = "a single age" if distinct == 1 else "only two ages"
        raise refuse(f"The fish have {found}, and a curve of error by age needs {_FEWEST_AGES}. Add other ages.")
    if (differing := fish[np.nanmax(read, axis=1) > np.nanmin(read, axis=1)].sum()) < _FEWEST_DISAGREEMENTS:
        raise refuse(f"The readers disagree on {differing:g} fish, too few to measure an error from. Add more fish.")


def _warn(rows: Rows, models: dict[TrueAge, ErrorModel], chosen: TrueAge) -> None:
    for definition, model in models.items():
        if held := [name for name in ("sigma_1", "sigma_a", "alpha") if getattr(model, name).std_error is None]:
            rows.warnings.append(
                f"With the {definition} true age, {' and '.join(held)} ran to a limit, and has no standard error. "
                "Trust the curve only at ages with many fish."
            )
    if chosen == "mean" and "latent" in models:
        mean, latent = (sum(each.fish * each.sd.value for each in models[name].by_age) for name in (chosen, "latent"))
        if mean < 0.95 * latent:
            rows.warnings.append(
                "Readings are closer to their own mean than to the truth, so the mean true age understates the error. "
                f"Here its SDs are {mean / latent:.0%} of those with the latent one; see `true_age`."
            )


class _Likelihood:
    """Fish with the same readings are one pattern. If the truth is latent, `truth` only starts the search."""

    def __init__(self, read: Values, fish: Values, truth: Values, ages: range, *, latent: bool) -> None:
        patterns, place = np.unique(
            np.column_stack([truth, np.sort(np.nan_to_num(read, nan=-1), axis=1)]), axis=0, return_inverse=True
        )
        self.ages, self.latent, self.fish = ages, latent, np.bincount(place, fish, len(patterns))
        self.truth = patterns[:, 0].astype(np.intp) - ages.start
        row, column = np.nonzero(patterns[:, 1:] >= 0)
        reading = patterns[row, column + 1].astype(np.intp) - ages.start
        self.tally = csr_array((np.ones(row.size), (row, reading)), (len(patterns), len(ages)))
        self.fish_at_age = np.bincount(self.truth, self.fish, len(ages))
        readings = np.bincount(row)
        centre = np.bincount(row, reading) / readings if latent else self.truth
        squares = np.bincount(row, (reading - centre[row]) ** 2) / (readings - latent)
        self.observed = np.sqrt(np.bincount(self.truth, self.fish * squares, len(ages)) / self.fish_at_age.clip(1))

    def natural(self, parameters: Values) -> Values:
        return np.array([*np.exp(parameters[:2]), parameters[2] / (len(self.ages) - 1)])

    def sd(self, parameters: Values) -> Values:
        sigma_1, sigma_a, alpha = self.natural(parameters)
        return normal_sd(np.array(self.ages, dtype=float), sigma_1, sigma_a, alpha, self.ages)

    def _terms(self, parameters: Values) -> tuple[Values, Values]:
        """Each pattern's log-likelihood at each true age, and its derivative in that age's SD."""
        ages, sd = np.array(self.ages, dtype=float), self.sd(parameters)
        logarithms = normal_log_chances(ages, ages, sd)
        squares = (ages[:, None] - ages) ** 2 / sd**3
        return self.tally @ logarithms, self.tally @ (squares - (np.exp(logarithms) * squares).sum(axis=0))

    def scores(self, point: Values) -> tuple[Values, Values, Values]:
        """By pattern: the log-likelihood, and its derivatives in the three parameters and in the shares at age."""
        logarithms, slopes = self._terms(point[:3])
        chain = derivative(self.sd, point[:3])
        if not self.latent:
            own = np.arange(self.truth.size), self.truth
            return logarithms[own], slopes[own][:, None] * chain[self.truth], np.empty((self.truth.size, 0))
        # In place, since this is where the time goes.
        best, shares = logarithms.max(axis=1), point[3:] ** 2
        logarithms -= best[:, None]
        chances = np.exp(np.maximum(logarithms, -60, out=logarithms), out=logarithms)
        total = chances @ shares
        chances *= 1 / total[:, None]
        slopes *= chances
        return best + np.log(total), slopes @ (shares[:, None] * chain), chances

    def objective(self, point: Values) -> tuple[float, Values]:
        """The shares are squares of the point's tail, and their sum is a penalty that is least when it is 1."""
        logarithms, by_parameter, by_share = self.scores(point)
        weights, roots = self.fish / self.fish.sum(), point[3:]
        gradient = np.concatenate([-weights @ by_parameter, 2 * roots * (1 - weights @ by_share)])
        return roots @ roots - weights @ logarithms, gradient

    def fit(self) -> ErrorModel | None:
        typical = np.log(max(np.average(self.observed, weights=self.fish_at_age), 0.4))
        shares = (self.fish_at_age + 0.5) / (self.fish_at_age + 0.5).sum()
        start = np.array([typical - 0.5, typical + 0.5, 0, *(np.sqrt(shares) if self.latent else ())])
        bounds = [*_BOUNDS, *[(None, None)] * (start.size - 3)]
        options = {"ftol": 1e-11, "gtol": 1e-6, "maxiter": 2000, "maxcor": 100}
        point = minimize(self.objective, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
        free = (np.abs(point[:3, None] - _BOUNDS) > 1e-6).all(axis=1)
        covariance = self._covariance(point, free)
        if covariance is None:
            return None
        values = self.natural(point[:3])
        spread = std_errors(derivative(self.natural, point[:3]), covariance)
        kinds = (Parameter.positive, Parameter.positive, Parameter.normal)
        found = [kinds[at](values[at], spread[at]) if free[at] else Parameter(value=values[at]) for at in range(3)]
        sds = map(Parameter.positive, self.sd(point[:3]), std_errors(derivative(self.sd, point[:3]), covariance))
        return ErrorModel(
            fish=int(self.fish.sum()),
            sigma_1=found[0],
            sigma_a=found[1],
            alpha=found[2],
            log_likelihood=self.fish @ self.scores(point)[0],
            by_age=tuple(
                SdAtAge(age=age, fish=int(fish), observed=observed if fish else None, sd=sd)
                for age, fish, observed, sd in zip(self.ages, self.fish_at_age, self.observed, sds, strict=True)
            ),
        )

    def _covariance(self, point: Values, free: Mask) -> Values | None:
        """None if the point is not a maximum. A parameter at a limit is taken as known."""
        _, by_parameter, by_share = self.scores(point)
        root = np.sqrt(self.fish)[:, None]
        scores = root * by_parameter[:, free]
        if self.latent:
            # What the unknown shares could explain tells nothing of the error.
            others = root * by_share[:, point[3:] ** 2 * self.fish.sum() > 1e-3]
            scores = scores - others @ np.linalg.lstsq(others, scores)[0]
            curvature = scores.T @ scores
        else:
            curvature = self.fish.sum() * derivative(lambda at: self.objective(at)[1], point, 1e-3)[np.ix_(free, free)]
        bread = inverse((curvature + curvature.T) / 2) if free.any() else None
        slope = self.fish @ by_parameter[:, free]
        if bread is None or slope @ bread @ slope > 0.01:
            return None
        covariance = np.zeros((3, 3))
        covariance[np.ix_(free, free)] = bread @ scores.T @ scores @ bread
        return covariance
