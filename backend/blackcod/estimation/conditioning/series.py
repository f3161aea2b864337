"""The likelihoods of yearly series: indices, releases, abundance and landings (L.1 to L.5, L.10 to L.15)."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from blackcod.compiled import Floats
from blackcod.estimation.conditioning.model import Model, State
from blackcod.population.biology import Positions
from blackcod.study.conditioning import Weighted
from blackcod.study.history import Abundance
from blackcod.study.stock import Gear, Index

Kind = Literal["index", "releases", "abundance", "ages", "landings"]

FEWEST_VALUES = 3
# A concentrated likelihood has no minimum if the model can pass through every value, so τ is kept off 0.
LEAST_SD = 0.02
TINY = 1e-200
_LANDINGS_SD = 0.01


class Term:
    """One part of the objective, as a function of the sum of its squared residuals, Z.

    With `freedom` it is concentrated, n log(Z / freedom), and without it the residuals are standardised, and it is ½ Z.
    """

    kind: Kind
    name: str
    label: str
    weight: float
    count: int
    sex: str | None = None
    freedom: int | None = None

    def residuals(self, state: State) -> Floats:
        """(value, replicate)."""
        raise NotImplementedError

    def misfit(self, squares: Floats) -> Floats:
        """Before its weight."""
        if self.freedom is None:
            return 0.5 * squares
        return np.asarray(self.count * np.log(np.hypot(squares / self.freedom, LEAST_SD**2)))

    def precision(self, squares: float) -> float:
        """Twice the slope of the weighted misfit in Z: the weight of its residuals in Gauss-Newton."""
        if self.freedom is None:
            return self.weight
        return 2 * self.weight * self.count * squares / (squares**2 + (self.freedom * LEAST_SD**2) ** 2)

    def sd(self, squares: float) -> float:
        """τ (L.4, L.8, L.12); or the root mean square of standardised residuals, which is near 1 in a good fit."""
        return float(np.sqrt(squares / (self.freedom or self.count)))


class Series(Term):
    """`rows` are the historical years that have a value."""

    def __init__(self, model: Model, name: str, label: str | None, observed: Floats, given: Weighted | None) -> None:
        self.name, self.label, self.weight = name, label or name, (given or Weighted()).weight
        self.rows = np.flatnonzero((observed > 0) & (np.array(model.past.years) >= model.years.start))
        self.years = self.rows + model.past.years.start
        self.observed = observed[self.rows, None]
        self.count = self.rows.size

    def predicted(self, state: State) -> Floats:
        """(value, replicate), in the unit of the observations."""
        raise NotImplementedError

    def residuals(self, state: State) -> Floats:
        return np.log(self.observed / self.predicted(state))

    def standardised(self, state: State) -> Floats:
        """The first replicate's residuals, in standard deviations."""
        residuals = self.residuals(state)[:, 0]
        return residuals / max(self.sd(float(residuals @ residuals)), TINY) if self.freedom else residuals


class _Selected:
    """The biomass or numbers that a gear selects (OM.18), in some years."""

    def __init__(self, model: Model, gear: str, timing: float, rows: Positions, *, in_tonnes: bool) -> None:
        stock, self._gear, self._timing, self._rows = (
            model.study.stock,
            model.study.gear_names.index(gear),
            timing,
            rows,
        )
        weight = model.study.gears[self._gear].catch_weight or stock.weight
        self._each_fish = stock.at_age(weight if in_tonnes else 1.0).ravel()

    def __call__(self, state: State) -> Floats:
        return np.maximum(self._each_fish @ selected_numbers(state, self._gear, self._timing, self._rows), 1e-100)


class IndexSeries(Series):
    kind = "index"

    def __init__(self, model: Model, index: Index) -> None:
        observed = model.study.observations(index, for_fitting=True)
        super().__init__(model, index.name, index.label, observed, model.settings.indices.get(index.name))
        self.freedom = self.count - 1
        self._selected = _Selected(model, index.gear, index.timing, self.rows, in_tonnes=True)

    def predicted(self, state: State) -> Floats:
        biomass = self._selected(state)
        return np.asarray(biomass * np.exp(np.log(self.observed / biomass).mean(axis=0)))


class ReleaseSeries(Series):
    kind = "releases"

    def __init__(self, model: Model, gear: Gear, observed: Floats) -> None:
        self._gear = model.study.gear_names.index(gear.name)
        # The model releases nothing in a year without landings, or from a gear that keeps every fish.
        releasing = np.array([fleet.released[self._gear].any() for fleet in model.past.fleets.values()])
        observed = np.where(releasing & (model.past.landings[:, self._gear] > 0), observed, np.nan)
        super().__init__(model, gear.name, gear.label, observed, model.settings.releases.get(gear.name))
        self.freedom = self.count - 1

    def predicted(self, state: State) -> Floats:
        return np.asarray(np.maximum(state.replay.releases_by_gear[self.rows, self._gear], TINY))


class AbundanceSeries(Series):
    """Estimates with known errors, as in section V of the ADF&G memo."""

    kind = "abundance"

    def __init__(self, model: Model, given: Abundance) -> None:
        years = model.past.years
        observed = given.estimates.column("estimate", years)
        super().__init__(model, given.name, given.label, observed, model.settings.abundance.get(given.name))
        self.std_error = given.estimates.column("std_error", years)[self.rows, None]
        self._given = given
        self._log_sd = np.sqrt(np.logaddexp(0, 2 * (np.log(self.std_error) - np.log(self.observed))))
        self._selected = _Selected(model, given.gear, given.timing, self.rows, in_tonnes=given.measure == "biomass")

    def predicted(self, state: State) -> Floats:
        amount = self._selected(state)
        if not self._given.relative:
            return amount
        if self._given.errors == "normal":
            precision = self.std_error**-2
            return np.asarray(amount * (precision * self.observed * amount).sum(0) / (precision * amount**2).sum(0))
        log_q = np.average(np.log(self.observed / amount), axis=0, weights=self._log_sd[:, 0] ** -2)
        return np.asarray(amount * np.exp(log_q))

    def residuals(self, state: State) -> Floats:
        if self._given.errors == "normal":
            return (self.observed - self.predicted(state)) / self.std_error
        return np.asarray(super().residuals(state) / self._log_sd)


class Landings(Term):
    """L.14 and L.15. F is solved from the landings, so this is 0 unless the stock is too small to yield them."""

    kind = "landings"
    name = label = "landings"
    weight = 1.0

    def __init__(self, model: Model) -> None:
        self._fished = (model.past.landings > 0) & (np.array(model.past.years) >= model.years.start)[:, None]
        self._observed = model.past.landings[self._fished][:, None]
        self.count = len(self._observed)

    def residuals(self, state: State) -> Floats:
        return np.log(self._observed / np.maximum(state.replay.landings_by_gear[self._fished], TINY)) / _LANDINGS_SD


def selected_numbers(state: State, gear: int, timing: float, rows: Positions, classes: slice = slice(None)) -> Floats:
    """N S exp(−f Z) of OM.19, (row, class, replicate)."""
    selected = state.replay.total_mortality[rows, classes]
    selected *= -timing
    np.exp(selected, out=selected)
    for row, numbers in zip(rows, selected, strict=True):
        numbers *= state.replay.numbers[row, classes]
        numbers *= state.selectivity[row][gear, classes]
    return selected


def series_of(model: Model) -> Iterator[Series]:
    study = model.study
    yield from (IndexSeries(model, index) for index in study.indices)
    yield from (AbundanceSeries(model, given) for given in study.history.abundance)
    if releases := study.history.releases:
        for gear in study.gears:
            if gear.name in releases.columns:
                yield ReleaseSeries(model, gear, releases.column(gear.name, model.past.years))
