"""The likelihoods of age compositions: multivariate logistic (L.6 to L.9), or multinomial."""

from collections.abc import Iterator

import numpy as np
from scipy.special import xlogy

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.estimation.conditioning.model import Model, State
from blackcod.estimation.conditioning.series import TINY, Term, selected_numbers
from blackcod.study.conditioning import FittedAges
from blackcod.study.history import SAMPLE_SIZE, AgeCompositions
from blackcod.study.validation import at_field


class Compositions(Term):
    """One gear's samples of one sex. `observed` is (sample, fitted age), and each sample sums to 1."""

    kind = "ages"

    def __init__(self, model: Model, given: AgeCompositions, settings: FittedAges) -> None:
        study, stock = model.study, model.study.stock
        self._gear = study.gear_names.index(given.gear)
        self.name, self.label, self.sex = given.gear, study.gears[self._gear].label or given.gear, given.sex
        self.weight = settings.weight * {"female": settings.female_weight, "male": settings.male_weight}.get(
            given.sex, 1
        )
        of_indices = [index.timing for index in study.indices if index.gear == given.gear]
        self._timing = next(timing for timing in (given.timing, *of_indices, 0.5) if timing is not None)
        self._stock_ages = len(stock.ages)
        self._classes = {"female": slice(self._stock_ages), "male": slice(self._stock_ages, None)}.get(given.sex)

        oldest = min(max(given.headers), stock.plus_age)
        self.ages = range(
            max(min(given.headers), settings.first_age or 0), min(oldest, settings.last_age or oldest) + 1
        )
        error = model.settings.ageing_error
        readings = error.readings(stock.ages) if error else np.eye(self._stock_ages)
        self._reading = np.equal.outer(self.ages, np.minimum(stock.ages, oldest)) @ readings

        fish, years = given.by_age(model.past.years), np.array(model.past.years)
        shares = fish / np.maximum(fish.sum(axis=1, keepdims=True), TINY)
        shares = shares @ np.equal.outer(np.minimum(list(given.headers), oldest), self.ages)
        first, last = max(settings.first_year or 0, model.years.start), settings.last_year or years[-1]
        sampled = (years >= first) & (years <= last) & (shares.sum(axis=1) > 0)
        self.rows, self.years = np.flatnonzero(sampled), years[sampled]
        self._shares = shares[sampled]
        self.observed = self._shares / self._shares.sum(axis=1, keepdims=True)

    def predicted(self, state: State) -> Floats:
        """(sample, fitted age, replicate), as read (OM.19, OM.20)."""
        read = self._reading @ self._caught(state) + TINY
        return np.asarray(read / read.sum(axis=1, keepdims=True))

    def by_age(self, state: State) -> Floats:
        """The first replicate's standardised residuals, (sample, fitted age), NaN where an age has none of its own."""
        raise NotImplementedError

    def _caught(self, state: State) -> Floats:
        selected = selected_numbers(state, self._gear, self._timing, self.rows, self._classes or slice(None))
        if selected.shape[1] == self._stock_ages:
            return selected
        return selected[:, : self._stock_ages] + selected[:, self._stock_ages :]


class LogisticCompositions(Compositions):
    """A sample's bins are its ages above the threshold, and one more that pools the others."""

    def __init__(self, model: Model, given: AgeCompositions, settings: FittedAges) -> None:
        super().__init__(model, given, settings)
        self._own = self._shares > settings.pool_below
        binning = np.concatenate([self._own[:, :, None] * np.eye(len(self.ages)), ~self._own[:, None, :]], axis=1)
        observed = np.einsum("sba,sa->sb", binning, self.observed)
        # A pool of no fish has no logarithm, and a sample of one bin says nothing.
        self._used = (observed > 0) & ((observed > 0).sum(axis=1, keepdims=True) > 1)
        self._binning = binning @ self._reading
        self._log_observed = np.log(observed + TINY)[..., None]
        self._mean = (self._used / np.maximum(self._used.sum(axis=1, keepdims=True), 1))[:, None, :]
        self.count = self.freedom = int(self._used.sum())

    def residuals(self, state: State) -> Floats:
        return np.asarray(self._centred(state)[self._used])

    def by_age(self, state: State) -> Floats:
        centred = self._centred(state)[..., 0]
        sd = max(self.sd(float((centred[self._used] ** 2).sum())), TINY)
        return np.where(self._used, centred / sd, np.nan)[:, :-1]

    def _centred(self, state: State) -> Floats:
        ratio = self._binning @ self._caught(state)
        ratio += TINY
        np.subtract(self._log_observed, np.log(ratio, out=ratio), out=ratio)
        ratio -= self._mean @ ratio
        return np.asarray(ratio)


class MultinomialCompositions(Compositions):
    """Half the sum of the squared deviance residuals is the negative log likelihood, less that of a perfect fit."""

    def __init__(self, model: Model, given: AgeCompositions, settings: FittedAges) -> None:
        super().__init__(model, given, settings)
        sizes = given.proportions.column(SAMPLE_SIZE, model.past.years)[self.rows]
        if not (sizes > 0).all():
            raise refuse(
                f"has no {SAMPLE_SIZE} in {self.years[~(sizes > 0)][0]}, which the multinomial needs; add it",
                "proportions",
            )
        self._sizes = sizes[:, None, None]
        self._entropy = (xlogy(self.observed, self.observed) - self.observed)[..., None]
        self.count = self.observed.size

    def residuals(self, state: State) -> Floats:
        observed, predicted = self.observed[..., None], self.predicted(state)
        deviance = 2 * self._sizes * (self._entropy - observed * np.log(predicted) + predicted)
        return np.asarray(np.copysign(np.sqrt(np.abs(deviance)), observed - predicted).reshape(self.count, -1))

    def by_age(self, state: State) -> Floats:
        return self.residuals(state)[:, 0].reshape(self.observed.shape)


def compositions_of(model: Model) -> Iterator[Compositions]:
    for position, given in enumerate(model.study.history.ages):
        settings = model.settings.ages.get(given.gear, FittedAges())
        kind = LogisticCompositions if settings.likelihood == "logistic" else MultinomialCompositions
        with at_field(f"history.ages[{position}]"):
            term = kind(model, given, settings)
        yield term
