"""The mode of the posterior, and its curvature there.

A replay costs little more for many points than for one, so each step tries a whole range of dampings at once.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.estimation.conditioning.objective import Objective, around

CONVERGED = 0.01  # the distance left to the mode, in standard errors
_HESSIAN_STEP = 0.01  # in standard errors
_MOST_STEPS = 200
_MOST_HESSIANS = 6
_LONGEST_STEP = 2.0
_LEAST_CURVATURE = 1e-4
# The trials of a step: each damping, and then the undamped step at other lengths.
_DAMPINGS = np.concatenate([np.geomspace(0.3, 3e9, 11), np.zeros(5)])
_STRETCHES = np.concatenate([np.ones(11), [0.2, 0.5, 1, 1.7, 3]])


@dataclass(frozen=True)
class Optimum:
    """`root` (parameter, direction) times its transpose is the covariance. It is None where G is not convex."""

    point: Floats
    value: float
    free: NDArray[np.bool_]  # not held at a bound
    largest_gradient: float
    distance: float
    root: Floats | None
    steps: int

    @property
    def converged(self) -> bool:
        return self.root is not None and self.distance < CONVERGED


def minimise(objective: Objective, start: Floats | None = None, told: Callable[[float], None] | None = None) -> Optimum:
    """Damped Gauss-Newton within the bounds, then Newton. `told` hears a rough share of the work done."""
    told = told or (lambda share: None)
    steps = 0
    if start is None:
        # Far from the mode, a series that sets its own variance is cheaper to give up on than to fit.
        first = _Search(objective.provisional(), _first_point(objective), told)
        first.descend(None, until=1)
        start, steps = first.point, first.steps
    search = _Search(objective, start, told, steps)
    search.descend(None, until=0.01)
    for _ in range(_MOST_HESSIANS):
        hessian = search.hessian()
        before = search.distance(hessian)
        # So near the mode, the last steps leave the curvature as it was.
        if not search.descend(hessian, until=CONVERGED / 100) or before < 5 * CONVERGED:
            break
    else:
        hessian = search.hessian()
    convex = np.linalg.eigvalsh(hessian[np.ix_(search.free, search.free)]).min(initial=np.inf) > _LEAST_CURVATURE
    return Optimum(
        point=search.point,
        value=search.value,
        free=search.free,
        largest_gradient=float(np.abs(search.gradient[search.free]).max(initial=0)),
        distance=search.distance(hessian),
        root=search.root(hessian) if convex else None,
        steps=search.steps,
    )


def refit(objective: Objective, start: Floats) -> tuple[Floats, bool]:
    """The mode from a point near it, without the cost of the Hessian; and whether it was reached."""
    search = _Search(objective, start, lambda share: None)
    search.descend(None, until=CONVERGED)
    return search.point, search.distance(None) < 10 * CONVERGED


def _first_point(objective: Objective) -> Floats:
    """The starting values, with B0 raised if the stock cannot yield its landings, since no slope leads out of that."""
    parameters = objective.parameters
    points = np.repeat(parameters.start[:, None], 32, axis=1)
    if "b0" in parameters.names:
        row = parameters.names.index("b0")
        points[row] = np.linspace(points[row, 0], parameters.upper[row], 32)
    return points[:, 0 if objective.yields_landings(points[:, :1])[0] else np.argmin(objective.provisional()(points))]


class _Search:
    def __init__(self, objective: Objective, start: Floats, told: Callable[[float], None], steps: int = 0) -> None:
        self._objective, self._told, self.steps = objective, told, steps
        self._move_to(start, float(objective(start[:, None])[0]))

    @property
    def free(self) -> NDArray[np.bool_]:
        parameters = self._objective.parameters
        return np.asarray(np.where(self.gradient > 0, self.point > parameters.lower, self.point < parameters.upper))

    def descend(self, hessian: Floats | None, until: float) -> bool:
        """Step with this Hessian, or else Gauss-Newton's, until the mode is this near. Returns whether it moved."""
        moved = False
        for _ in range(_MOST_STEPS if hessian is None else 10):
            curvature = self._approximate if hessian is None else hessian
            if self.distance(curvature) < until:
                break
            trials = self._trials(curvature)
            values = self._objective(trials)
            if not values.min() < self.value:
                break
            self.steps, moved = self.steps + 1, True
            self._move_to(trials[:, values.argmin()], float(values.min()))
            self._told(self.steps / (self.steps + 15))
        return moved

    def distance(self, hessian: Floats | None) -> float:
        """The length of Newton's step, in standard errors."""
        return float(np.linalg.norm(self.gradient @ self.root(self._approximate if hessian is None else hessian)))

    def root(self, hessian: Floats) -> Floats:
        """The axes of the normal with this curvature, each one standard error long."""
        heights, axes = self._axes(hessian)
        return axes / np.sqrt(heights)

    def hessian(self) -> Floats:
        """By second differences along Gauss-Newton's axes, where one size of step suits every direction."""
        heights, axes = self._axes(self._approximate)
        lengths = _HESSIAN_STEP / np.sqrt(np.maximum(heights, 1))
        steps, (rows, columns) = axes * lengths, np.triu_indices(len(heights), 1)
        values = self._objective(around(self.point, np.hstack([steps, steps[:, rows] + steps[:, columns]])))
        bends = np.nan_to_num(values[1:].reshape(2, -1).sum(axis=0) - 2 * values[0], posinf=1e6)
        alone, paired = np.split(bends, [len(heights)])
        second = np.diag(alone)
        second[rows, columns] = second[columns, rows] = (paired - alone[rows] - alone[columns]) / 2
        return np.asarray(axes @ (second / np.outer(lengths, lengths)) @ axes.T)

    def _axes(self, hessian: Floats) -> tuple[Floats, Floats]:
        """Of the parameters that are free. A curvature below 0 counts as one above it, which leads off a saddle."""
        heights, vectors = np.linalg.eigh(hessian[np.ix_(self.free, self.free)])
        axes = np.zeros((self.point.size, heights.size))
        axes[self.free] = vectors
        return np.maximum(np.abs(heights), _LEAST_CURVATURE), axes

    def _trials(self, hessian: Floats) -> Floats:
        """Damped steps, and the same bent back to the floor of a curved valley (geodesic acceleration)."""
        heights, axes = self._axes(hessian)
        damped, clipped = heights[:, None] + _DAMPINGS, self._objective.parameters.clipped
        steps = -axes @ ((self.gradient @ axes)[:, None] / damped) * _STRETCHES
        straight = clipped(self.point[:, None] + _shortened(steps))
        change = np.nan_to_num(self._objective.residuals(straight) - self._slopes.residuals, posinf=0, neginf=0)
        unforeseen = self._slopes.weighted_jacobian @ change - self._approximate @ (straight - self.point[:, None])
        return np.hstack([straight, clipped(straight - _shortened(axes @ (axes.T @ unforeseen / damped)))])

    def _move_to(self, point: Floats, value: float) -> None:
        self.point, self.value = point, value
        with np.errstate(all="ignore"):
            self._slopes = self._objective.slopes(point)
        self.gradient, self._approximate = self._slopes.gradient, self._slopes.curvature
        if not (np.isfinite(self.gradient).all() and np.isfinite(self._approximate).all()):
            raise refuse(
                "the fit breaks down from these starting values; check b0, and the data's units", "conditioning"
            )


def _shortened(steps: Floats) -> Floats:
    return np.asarray(steps / np.maximum(np.abs(steps).max(axis=0) / _LONGEST_STEP, 1))
