"""Rebuilding a scenario's recruitment series from its indices, releases and final depletion."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.population.replay import Past, Replay
from blackcod.study.scenario import Rebuild, Scenario
from blackcod.study.system import FisherySystem

_DIFFERENCE = 1e-4
_FLAT_GRADIENT = 1e-3
_FEWEST_VALUES = 3


@dataclass(frozen=True)
class Rebuilt:
    """Log recruitment deviations by year, and how the fit ended."""

    deviations: dict[int, float]
    objective: float
    depletion: float


def rebuild_recruitment(system: FisherySystem, scenario: Scenario, settings: Rebuild) -> Rebuilt:
    """Minimise ½ Σ (ω/σ)², the concentrated likelihoods of indices and releases, and the depletion term."""
    past, sigma = Past(system, scenario), system.stock.recruitment.sigma
    if sigma == 0:
        raise refuse("is 0, which allows no deviations; raise it", "stock.recruitment.sigma")
    fixed = settings.fixed_deviations
    free = [year for year in range(settings.first_year, settings.last_year + 1) if year not in fixed]
    rows = [year - past.years.start for year in free]
    # Each replicate is one nudge of one deviation, so a single replay gives the whole gradient.
    nudges = _DIFFERENCE * np.hstack([np.zeros((len(free), 1)), np.eye(len(free)), -np.eye(len(free))])

    def replay(values: Floats) -> Replay:
        deviations = np.repeat([[fixed.get(year, 0.0)] for year in past.years], values.shape[1], axis=1)
        deviations[rows] = values
        return past.replay(deviations)

    def objective_and_gradient(point: Floats) -> tuple[float, Floats]:
        values = point[:, None] + nudges
        total = 0.5 * ((values / sigma) ** 2).sum(axis=0) + _misfit(system, scenario, settings, replay(values))
        up, down = total[1:].reshape(2, -1)
        return float(total[0]), (up - down) / (2 * _DIFFERENCE)

    found = minimize(objective_and_gradient, np.zeros(len(free)), jac=True, method="BFGS", options={"gtol": 1e-5})
    if not np.abs(found.jac).max() < _FLAT_GRADIENT:
        raise refuse(
            f"the fit of scenario {scenario.name} did not converge; check its b0 and its target depletion",
            "rebuild",
        )
    depletion = replay(found.x[:, None]).next_spawning_biomass[0] / scenario.b0
    deviations = dict(zip(free, found.x.tolist(), strict=True)) | fixed
    return Rebuilt(dict(sorted(deviations.items())), float(found.fun), float(depletion))


def _misfit(system: FisherySystem, scenario: Scenario, settings: Rebuild, replay: Replay) -> Floats:
    total = np.zeros(replay.next_spawning_biomass.size)
    for position, index in enumerate(system.indices):
        observed = system.observations(index, for_fitting=True)
        total += _concentrated(observed, replay.selected_biomass[:, position], centred=True)
    if releases := system.history.releases:
        for position, gear in enumerate(system.gears):
            observed = releases.column(gear.name, system.history.years)
            total += _concentrated(observed, replay.releases_by_gear[:, position], centred=False)
    if settings.depletion is not None:
        depletion = replay.next_spawning_biomass / scenario.b0
        total += 0.5 * ((depletion - settings.depletion) / settings.depletion_sd) ** 2
    return total


def _concentrated(observed: Floats, predicted: Floats, *, centred: bool) -> Floats | float:
    """½ n log of the mean squared log residual, by replicate. Centring estimates a catchability."""
    used = (observed > 0) & (predicted > 0).all(axis=1)
    if used.sum() < _FEWEST_VALUES:
        return 0.0
    residuals = np.log(observed[used, None] / predicted[used])
    squares = residuals.var(axis=0) if centred else (residuals**2).mean(axis=0)
    return np.asarray(0.5 * used.sum() * np.log(squares))
