"""The negative log posterior G (L.23), at many points at once."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.estimation.conditioning.compositions import compositions_of
from blackcod.estimation.conditioning.model import Model, State
from blackcod.estimation.conditioning.series import FEWEST_VALUES, Landings, Term, series_of

# Numbers at age of one replay, in floats: many enough to hide Python's own time, and few enough for the cache.
_BLOCK_SIZE = 1_000_000
_DIFFERENCE = 1e-5
_USUAL_SD = {"index": 0.3, "releases": 0.3, "ages": 0.5}


@dataclass(frozen=True)
class Slopes:
    """The objective near a point. `curvature` is Gauss-Newton's approximation of the Hessian, J'WJ."""

    gradient: Floats
    curvature: Floats
    residuals: Floats
    weighted_jacobian: Floats  # J'W


class Objective:
    """`check` is called before each replay, and cancels the work by raising."""

    def __init__(self, model: Model, check: Callable[[], None] = lambda: None) -> None:
        self.model, self.parameters, self._check = model, model.parameters, check
        every: list[Term] = [*series_of(model), *compositions_of(model)]
        # One value is enough where its error is known.
        self.shown = [term for term in every if term.count >= (1 if term.freedom is None else FEWEST_VALUES)]
        self.left_out = [term for term in every if term not in self.shown]
        self.fitted = [term for term in self.shown if term.weight > 0]
        if not self.fitted:
            raise refuse(
                f"has nothing to fit; add an index, releases or ages with at least {FEWEST_VALUES} values, or an "
                "estimate of abundance, and give it a weight above 0",
                "history",
            )
        self.landings = Landings(model)
        self.fitted.append(self.landings)
        self._provisional = False
        per_replicate = len(model.past.years) * model.past.biology.natural_mortality.size
        self._block = int(np.clip(_BLOCK_SIZE // per_replicate, 64, 512))

    def provisional(self) -> Self:
        """The objective with a usual value in place of each τ that L.4, L.8 and L.12 estimate."""
        other = copy.copy(self)
        other._provisional = True
        return other

    def __call__(self, points: Floats) -> Floats:
        """G at each point, (parameter, replicate). It is infinite where the model breaks down."""
        with np.errstate(all="ignore"):
            total = self.over(points, self._data_misfit)
            total += 0.5 * (self.parameters.prior_residuals(points) ** 2).sum(axis=0)
        return np.where(np.isfinite(total), total, np.inf)

    def over(self, points: Floats, measure: Callable[[State], Floats]) -> Floats:
        """A measure of the history at each point, whose last axis is the replicate."""
        measured = []
        for block in np.array_split(points, -(-points.shape[1] // self._block), axis=1):
            self._check()
            with np.errstate(all="ignore"):
                measured.append(measure(self.model.state(block)))
        return np.concatenate(measured, axis=-1)

    def yields_landings(self, points: Floats) -> NDArray[np.bool_]:
        """Whether the stock at each point can yield its landings of every year, to within 1%."""
        return self.over(points, lambda state: self.landings.residuals(state).max(axis=0, initial=0)) < 1

    def residuals(self, points: Floats) -> Floats:
        """Those of each fitted term and then of the priors, (residual, replicate)."""
        of_data = self.over(points, lambda state: np.concatenate([term.residuals(state) for term in self.fitted]))
        return np.concatenate([of_data, self.parameters.prior_residuals(points)])

    def slopes(self, point: Floats) -> Slopes:
        """By central differences."""
        every = self.residuals(around(point, _DIFFERENCE * np.eye(point.size)))
        *by_term, priors = np.split(every, np.cumsum([term.count for term in self.fitted]))
        total, precisions = 0.5 * (priors**2).sum(axis=0), []
        for term, residuals in zip(self.fitted, by_term, strict=True):
            squares = (residuals**2).sum(axis=0)
            total += self._weighted(term, squares)
            precisions.append(np.full(term.count, term.precision(self._usual(term) or squares[0])))
        jacobian = central(every, _DIFFERENCE)
        weighted = jacobian.T * np.concatenate([*precisions, np.ones(len(priors))])
        return Slopes(central(total, _DIFFERENCE), weighted @ jacobian, every[:, :1], weighted)

    def _data_misfit(self, state: State) -> Floats:
        each = [(term, term.residuals(state)) for term in self.fitted]
        return np.asarray(sum(self._weighted(term, np.einsum("vr,vr->r", z, z)) for term, z in each))

    def _weighted(self, term: Term, squares: Floats) -> Floats:
        usual = self._usual(term)
        return 0.5 * term.precision(usual) * squares if usual else term.weight * term.misfit(squares)

    def _usual(self, term: Term) -> float | None:
        """The sum of squares at which a provisional objective holds the term's variance."""
        return term.freedom * _USUAL_SD[term.kind] ** 2 if self._provisional and term.freedom else None


def around(point: Floats, steps: Floats) -> Floats:
    """The point, then the point plus each column of `steps`, then the point minus each."""
    return np.asarray(point[:, None] + np.hstack([np.zeros((point.size, 1)), steps, -steps]))


def central(values: Floats, step: float) -> Floats:
    """Slopes, from values at the points of `around` along the last axis."""
    up, down = np.split(values[..., 1:], 2, axis=-1)
    return np.asarray((up - down) / (2 * step))
