"""Draws from the posterior: by Hamiltonian Monte Carlo, or from the normal approximation at the mode."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.estimation.conditioning.objective import Objective, Slopes
from blackcod.estimation.conditioning.optimum import Optimum
from blackcod.estimation.conditioning.parameters import Parameters

CHAINS = 4
MOST_R_HAT = 1.05
LEAST_EFFECTIVE_SIZE = 100
_LEAST_WARM_UP = 40
_MOST_WARM_UP = 500
_ACCEPTANCE = 0.8
_PATH = 2.2  # the length of a trajectory, in standard errors
_MOST_LEAPS = 16
_MOST_BOUNCES = 50
_NUDGE = 1e-5
_DIVERGENCE = 1000
_MOST_BATCHES = 40
# A draw is bent on its way out from the mode: so many tries at each share of its length.
_REACHES = ((0.3, 1), (0.65, 2), (1.0, 5))
_NEAR_ENOUGH = 0.5  # in standard errors
_BLOCK = 500


@dataclass(frozen=True)
class Draws:
    """`points` are (parameter, draw), one chain after another. Independent draws have no chains."""

    points: Floats
    chains: int = 0
    divergences: int = 0


@dataclass(frozen=True)
class Mixing:
    """By quantity: the rank-normalised split R-hat, and the bulk effective sample size (Vehtari et al. 2021)."""

    r_hat: Floats
    effective_size: Floats

    @property
    def mixed(self) -> bool:
        return bool(self.r_hat.max() <= MOST_R_HAT and self.effective_size.min() >= LEAST_EFFECTIVE_SIZE)


def mixing_of(values: Floats, chains: int) -> Mixing:
    """`values` are (quantity, draw). A quantity that no chain moved has the worst of both."""
    from arviz_stats.base import array_stats

    by_chain = values.reshape(len(values), chains, -1)
    with np.errstate(all="ignore"):
        r_hat, size = array_stats.rhat(by_chain), array_stats.ess(by_chain, method="bulk")
    moved = np.ptp(by_chain, axis=2).all(axis=1)
    return Mixing(np.minimum(np.nan_to_num(r_hat, nan=99), 99), np.where(moved, np.nan_to_num(size), 0))


def normal_draws(objective: Objective, optimum: Optimum, count: int, seed: int) -> Draws:
    """Only those within the bounds, and whose stock can yield its landings, are kept."""
    if optimum.root is None:
        raise refuse("the normal approximation needs a fit with standard errors; mend the fit, or use MCMC")
    generator, kept = np.random.default_rng(seed), np.empty((optimum.point.size, 0))
    slopes = objective.slopes(optimum.point)
    for _ in range(_MOST_BATCHES):
        wanted = max(count - kept.shape[1], count // 4)
        points = optimum.point[:, None] + optimum.root @ generator.standard_normal((optimum.root.shape[1], wanted))
        points = points[:, objective.parameters.within_bounds(points)]
        if points.size:
            blocks = np.array_split(points, -(-points.shape[1] // _BLOCK), axis=1)
            points = np.hstack([_bent(objective, optimum, slopes, block) for block in blocks])
        if points.size:
            kept = np.hstack([kept, points[:, objective.yields_landings(points)]])
        if kept.shape[1] >= count:
            return Draws(kept[:, :count])
    raise refuse("few draws of the normal approximation lie within the bounds and can yield the landings; use MCMC")


def _bounded(slopes: Slopes, parameters: Parameters) -> Floats:
    """The curvature, with enough added that nothing spreads wider than its bounds."""
    return np.asarray(slopes.curvature + np.diag(12 / (parameters.upper - parameters.lower) ** 2))


def _bent(objective: Objective, optimum: Optimum, slopes: Slopes, straight: Floats) -> Floats:
    """Each draw, moved until it changes the fitted values as the linearised model says that it should.

    Recruits are exp(ω), so a straight draw adds more fish than it takes away, and may double the stock. The few that
    cannot be moved so are left out.
    """
    free, parameters = optimum.free, objective.parameters
    root = np.zeros((free.size, free.sum()))
    root[free] = np.linalg.cholesky(np.linalg.inv(_bounded(slopes, parameters)[np.ix_(free, free)]))
    mode, projection = optimum.point[:, None], root.T @ slopes.weighted_jacobian
    intended = root.T @ slopes.curvature @ (straight - mode)

    def miss(reach: float, bend: Floats) -> Floats:
        residuals = objective.residuals(parameters.clipped(mode + reach * (straight - mode) + reach**2 * bend))
        return np.nan_to_num(projection @ (residuals - slopes.residuals) - reach * intended, nan=1e6).clip(-1e6, 1e6)

    bend = np.zeros_like(straight)
    for reach, tries in _REACHES:
        missed, stride = miss(reach, bend), np.ones(straight.shape[1])
        for _ in range(tries):
            trial = bend - root @ (stride * missed) / reach**2
            then = miss(reach, trial)
            better = np.linalg.norm(then, axis=0) < np.linalg.norm(missed, axis=0)
            bend, missed = np.where(better, trial, bend), np.where(better, then, missed)
            stride = np.where(better, np.minimum(1.3 * stride, 1), stride / 2)
    return parameters.clipped(straight + bend)[:, (missed**2).mean(axis=0) < _NEAR_ENOUGH**2]


def hamiltonian_draws(
    objective: Objective, optimum: Optimum, count: int, seed: int, told: Callable[[float], None], chains: int = CHAINS
) -> Draws:
    """The chains start from the normal approximation, and tune their steps and their metric in a warm-up."""
    length = -(-count // chains)
    warm_up = int(np.clip(length // 2, _LEAST_WARM_UP, _MOST_WARM_UP))
    walk = _Chains(objective, optimum.point, chains, np.random.default_rng(seed))
    visited, divergences = [], 0
    for iteration in range(warm_up + length):
        chance, diverged = walk.move()
        visited.append(walk.points)
        if iteration < warm_up:
            walk.step *= np.exp((chance - _ACCEPTANCE) * 3 / (iteration + 3) ** 0.7)
            if iteration > warm_up // 2:
                # By now they roam the same posterior, and a step that suits only one corner of it would trap a chain.
                walk.step[:] = np.exp(np.log(walk.step).mean())
        else:
            divergences += diverged
        if iteration == 3 * warm_up // 4:
            walk.learn_metric(np.hstack(visited[warm_up // 4 :]))
        told((iteration + 1) / (warm_up + length))
    return Draws(np.stack(visited[warm_up:], axis=-1).reshape(optimum.point.size, -1), chains, divergences)


class _Chains:
    """One replay moves all of them. They bounce off the bounds, so that no move is lost there.

    Forces come from forward differences. Their error can lower the acceptance, but cannot bias the draws.
    """

    def __init__(self, objective: Objective, mode: Floats, chains: int, generator: np.random.Generator) -> None:
        self._objective, self._generator, parameters = objective, generator, objective.parameters
        self._lower, self._upper = parameters.lower[:, None], parameters.upper[:, None]
        self._root = np.linalg.cholesky(np.linalg.inv(_bounded(objective.slopes(mode), parameters)))
        self.step = np.full(chains, 0.25)
        away = self._root @ generator.standard_normal((mode.size, chains))
        # A start at which the stock collapses is drawn in towards the mode.
        for _ in range(10):
            away *= np.where(objective.yields_landings(parameters.clipped(mode[:, None] + away)), 1, 0.5)
        self.points = parameters.clipped(mode[:, None] + away)
        self._energy, self._force = self._at(self.points)

    def move(self) -> tuple[Floats, int]:
        """One trajectory of each chain. Returns their chances of acceptance, and how many diverged."""
        generator = self._generator
        step = self.step * generator.uniform(0.25, 1.3, self.step.size)
        momentum = generator.standard_normal(self.points.shape)
        before = self._energy + 0.5 * (momentum**2).sum(axis=0)
        points, energy, force = self.points, self._energy, self._force
        for _ in range(min(int(_PATH / np.median(self.step)) + 1, _MOST_LEAPS)):
            points, momentum, trapped = self._drift(points, momentum + 0.5 * step * force, step)
            before = np.where(trapped, -np.inf, before)
            energy, force = self._at(points)
            momentum = momentum + 0.5 * step * force
        error = energy + 0.5 * (momentum**2).sum(axis=0) - before
        chance = np.exp(-np.clip(error, 0, _DIVERGENCE / 2))
        taken = generator.random(chance.size) < chance
        self.points = np.where(taken, points, self.points)
        self._energy, self._force = np.where(taken, energy, self._energy), np.where(taken, force, self._force)
        return chance, int((error > _DIVERGENCE).sum())

    def learn_metric(self, visited: Floats) -> None:
        """The covariance of the draws so far, shrunk towards that at the mode as much as they are few."""
        parameters, draws = visited.shape
        trust = draws / (draws + 8 * parameters)
        covariance = trust * np.atleast_2d(np.cov(visited)) + (1 - trust) * self._root @ self._root.T
        self._root = np.linalg.cholesky(covariance)
        self._energy, self._force = self._at(self.points)

    def _drift(self, points: Floats, momentum: Floats, time: Floats) -> tuple[Floats, Floats, NDArray[np.bool_]]:
        """In straight lines from bound to bound. Also returns which chains ran out of bounces."""
        for _ in range(_MOST_BOUNCES):
            velocity = self._root @ momentum
            room = np.where(velocity > 0, self._upper - points, points - self._lower)
            until = np.maximum(room, 0) / np.maximum(np.abs(velocity), 1e-100)
            hit = until.min(axis=0) < time
            taken = np.minimum(until.min(axis=0), time)
            points, time = np.clip(points + taken * velocity, self._lower, self._upper), time - taken
            if not hit.any():
                break
            normal = self._root[until.argmin(axis=0)].T
            momentum = momentum - 2 * hit * normal * (normal * momentum).sum(axis=0) / (normal**2).sum(axis=0)
        return points, momentum, hit

    def _at(self, points: Floats) -> tuple[Floats, Floats]:
        """The potential energy by chain, and the force along each axis of the metric."""
        size, chains = points.shape
        nudges = np.hstack([np.zeros((size, 1)), _NUDGE * self._root])
        every = (points[:, :, None] + nudges[:, None, :]).reshape(size, -1)
        energy = self._objective(every) - self._objective.parameters.log_jacobian(every)
        energy = np.minimum(energy, 1e12).reshape(chains, -1)
        return energy[:, 0], np.clip((energy[:, :1] - energy[:, 1:]).T / _NUDGE, -1e3, 1e3)
