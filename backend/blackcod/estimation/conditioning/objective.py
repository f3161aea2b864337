"""The negative log posterior G (L.23), at many points at once."""

from collections.abc import Callable

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.estimation.conditioning.compositions import compositions_of
from blackcod.estimation.conditioning.model import Model, State
from blackcod.estimation.conditioning.series import FEWEST_VALUES, Landings, Term, series_of

# Numbers at age of one replay, in floats: many enough to hide Python's own time, and few enough for the cache.
_BLOCK_SIZE = 1_000_000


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
        per_replicate = len(model.past.years) * model.past.biology.natural_mortality.size
        self._block = int(np.clip(_BLOCK_SIZE // per_replicate, 64, 512))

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

    def slopes(self, point: Floats, step: float) -> tuple[Floats, Floats]:
        """The gradient by central differences, and Gauss-Newton's approximation of the Hessian."""
        points = around(point, step * np.eye(point.size))
        every = self.over(points, lambda state: np.concatenate([term.residuals(state) for term in self.fitted]))
        priors = self.parameters.prior_residuals(points)
        total, weighted = 0.5 * (priors**2).sum(axis=0), [priors]
        ends = np.cumsum([term.count for term in self.fitted])
        for term, residuals in zip(self.fitted, np.split(every, ends[:-1]), strict=True):
            squares = (residuals**2).sum(axis=0)
            total += term.weight * term.misfit(squares)
            weighted.append(np.sqrt(term.precision(squares[0])) * residuals)
        jacobian = central(np.concatenate(weighted), step)
        return central(total, step), jacobian.T @ jacobian

    def _data_misfit(self, state: State) -> Floats:
        each = [(term, term.residuals(state)) for term in self.fitted]
        return np.asarray(sum(term.weight * term.misfit(np.einsum("vr,vr->r", z, z)) for term, z in each))


def around(point: Floats, steps: Floats) -> Floats:
    """The point, then the point plus each column of `steps`, then the point minus each."""
    return point[:, None] + np.hstack([np.zeros((point.size, 1)), steps, -steps])


def central(values: Floats, step: float) -> Floats:
    """Slopes, from values at the points of `around` along the last axis."""
    up, down = np.split(values[..., 1:], 2, axis=-1)
    return (up - down) / (2 * step)
