"""A fit of the operating model: its estimates, their standard errors, and its retrospective pattern."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import InputError
from blackcod.estimation.conditioning.model import Model, State
from blackcod.estimation.conditioning.objective import Objective, around, central
from blackcod.estimation.conditioning.optimum import minimise, refit
from blackcod.study.study import Study

QUANTITIES = ("spawning_biomass", "recruitment", "harvest_rate", "depletion")
_DELTA_STEP = 0.001  # in standard errors


def yearly(state: State) -> Floats:
    """(quantity, historical year, replicate), in the order of `QUANTITIES`."""
    replay = state.replay
    depletion = replay.spawning_biomass / state.biology.b0
    return np.array([replay.spawning_biomass, replay.recruitment, replay.harvest_rate, depletion])


class Fit:
    """Standard errors are NaN at a bound, and everywhere if the objective is not convex at its end."""

    def __init__(self, study: Study, check: Callable[[], None], told: Callable[[float], None]) -> None:
        self.model = Model(study)
        self.objective = Objective(self.model, check)
        self.optimum = minimise(self.objective, told=told)
        point, root, parameters = self.optimum.point, self.optimum.root, self.model.parameters
        self.state = self.model.state(point[:, None])
        self.estimates = {name: float(value[0]) for name, value in parameters.natural(point[:, None]).items()}
        self.at_bound = (point <= parameters.lower) | (point >= parameters.upper)
        rows = slice(self.model.years.start - self.model.past.years.start, None)
        self.yearly = dict(zip(QUANTITIES, yearly(self.state)[:, rows, 0], strict=True))
        working, by_year = np.full(point.size, np.nan), np.full((len(QUANTITIES), len(self.model.years)), np.nan)
        if root is not None and root.size:
            working = np.where(self.optimum.free, np.linalg.norm(root, axis=1), np.nan)
            # The delta method: how far a quantity moves along each axis of the normal approximation.
            slopes = central(self.objective.over(around(point, _DELTA_STEP * root), yearly), _DELTA_STEP)
            by_year = np.linalg.norm(slopes[:, rows], axis=-1)
        self.std_errors = {
            each.name: float(each.slope(at) * error)
            for each, at, error in zip(parameters.each, point, working, strict=True)
        }
        self.yearly_std_errors = dict(zip(QUANTITIES, by_year, strict=True))


@dataclass(frozen=True)
class Peel:
    """The fit without some of the last years. `differences` are from the whole fit in its last year, as shares."""

    years: range
    yearly: dict[str, Floats]
    differences: dict[str, float]
    converged: bool


def retrospective(
    study: Study, fit: Fit, peels: int, check: Callable[[], None], told: Callable[[float], None]
) -> list[Peel]:
    """Up to `peels` of them: it stops where too few years or data are left."""
    found: list[Peel] = []
    known = dict(zip(fit.model.parameters.names, fit.optimum.point, strict=True))
    for peel in range(1, min(peels, len(fit.model.years) - 1) + 1):
        try:
            objective = Objective(model := Model(study, peel), check)
            point, converged = refit(objective, np.array([known[name] for name in model.parameters.names]))
        except InputError:
            break
        known |= zip(model.parameters.names, point, strict=True)
        series = dict(zip(QUANTITIES, yearly(model.state(point[:, None]))[:, -len(model.years) :, 0], strict=True))
        whole = {name: fit.yearly[name][-1 - peel] for name in QUANTITIES}
        differences = {name: float(series[name][-1] / whole[name] - 1) for name in QUANTITIES[:3] if whole[name] > 0}
        found.append(Peel(model.years, series, differences, converged))
        told(peel / peels)
    return found


def mohns_rho(peels: list[Peel], quantity: str) -> float | None:
    """The mean relative difference, over the peels that converged."""
    differences = [peel.differences[quantity] for peel in peels if peel.converged and quantity in peel.differences]
    return float(np.mean(differences)) if differences else None
