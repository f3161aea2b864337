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

DIFFERENCE = 1e-4
CONVERGED = 0.01  # the distance left to the mode, in standard errors
_HESSIAN_STEP = 0.01  # in standard errors
_MOST_STEPS = 200
_MOST_HESSIANS = 6
_LONGEST_STEP = 2.0
_LEAST_CURVATURE = 1e-4
_DAMPINGS = np.concatenate([[0], np.geomspace(1e-2, 1e10, 25)])
_STRETCHES = np.array([0.1, 0.25, 0.5, 0.75, 1.5, 2.5])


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
    search = _Search(objective, _first_point(objective) if start is None else start, told or (lambda share: None))
    if start is None:
        # Far from the mode, selectivity would move to give up on one series, and stay there. It comes in last.
        search.held = np.array([parameter.group == "selectivity" for parameter in objective.parameters.each])
        search.descend(None, until=1)
        search.held[:] = False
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


def _first_point(objective: Objective) -> Floats:
    """The starting values, with B0 raised if the stock cannot yield its landings, since no slope leads out of that."""
    parameters = objective.parameters
    points = np.repeat(parameters.start[:, None], 32, axis=1)
    if "b0" in parameters.names:
        row = parameters.names.index("b0")
        points[row] = np.linspace(points[row, 0], parameters.upper[row], 32)
    yielding = objective.over(points, lambda state: (objective.landings.residuals(state) < 1).all(axis=0))
    return points[:, 0 if yielding[0] else np.argmin(objective(points))]


class _Search:
    def __init__(self, objective: Objective, start: Floats, told: Callable[[float], None]) -> None:
        self._objective, self._told, self.steps = objective, told, 0
        self.held = np.zeros(start.size, dtype=bool)
        self._move_to(start, float(objective(start[:, None])[0]))

    @property
    def free(self) -> NDArray[np.bool_]:
        parameters = self._objective.parameters
        pressing = np.where(self.gradient > 0, self.point <= parameters.lower, self.point >= parameters.upper)
        return ~(pressing | self.held)

    def descend(self, hessian: Floats | None, until: float) -> bool:
        """Step with this Hessian, or else Gauss-Newton's, until the mode is this near. Returns whether it moved."""
        moved = False
        for _ in range(_MOST_STEPS if hessian is None else 10):
            curvature = self._approximate if hessian is None else hessian
            if self.distance(curvature) < until:
                break
            trials = self._objective.parameters.clipped(self.point[:, None] + self._steps(curvature))
            values = self._objective(trials)
            if not values.min() < self.value:
                break
            self.steps, moved = self.steps + 1, True
            self._move_to(trials[:, values.argmin()], float(values.min()))
            self._told(self.steps / (self.steps + 15))
        return moved

    def distance(self, hessian: Floats) -> float:
        """The length of Newton's step, in standard errors."""
        return float(np.linalg.norm(self.gradient @ self.root(hessian)))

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

    def _steps(self, hessian: Floats) -> Floats:
        heights, axes = self._axes(hessian)
        steps = -axes @ ((self.gradient @ axes)[:, None] / (heights[:, None] + _DAMPINGS))
        steps = np.hstack([steps, steps[:, :1] * _STRETCHES])
        return np.asarray(steps / np.maximum(np.abs(steps).max(axis=0) / _LONGEST_STEP, 1))

    def _move_to(self, point: Floats, value: float) -> None:
        self.point, self.value = point, value
        with np.errstate(all="ignore"):
            self.gradient, self._approximate = self._objective.slopes(point, DIFFERENCE)
        if not (np.isfinite(self.gradient).all() and np.isfinite(self._approximate).all()):
            raise refuse("the fit breaks down from these starting values; check b0, and the data's units", "conditioning")
