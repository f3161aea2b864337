"""MSY and its companions, from equilibrium per-recruit analysis."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from blackcod.compiled import Floats
from blackcod.population.biology import Biology, numbers_per_recruit
from blackcod.population.fishing import F_CAP
from blackcod.population.fleet import Fleet


@dataclass(frozen=True)
class Equilibrium:
    """Where the stock settles under a constant F by gear, with no variation in recruitment."""

    fishing_mortality: Floats
    spawning_biomass: float
    legal_biomass: float
    landings: float
    harvest_rate: float


def equilibrium(biology: Biology, fleet: Fleet, fishing_mortality: Floats) -> Equilibrium:
    mortality = biology.natural_mortality + fishing_mortality @ fleet.killed
    numbers = numbers_per_recruit(mortality, biology.ages)
    mean_numbers = numbers * -np.expm1(-mortality) / mortality
    spawners = max(float(numbers @ biology.spawning_weight), 1e-280)
    legal = max(float(numbers @ biology.legal_weight), 1e-280)
    h = biology.steepness
    recruits = max(0.0, float((4 * h * biology.r0 - biology.b0 * (1 - h) / spawners) / (5 * h - 1)))
    return Equilibrium(
        fishing_mortality=fishing_mortality,
        spawning_biomass=recruits * spawners,
        legal_biomass=recruits * legal,
        landings=recruits * float(fishing_mortality @ fleet.landed @ mean_numbers),
        harvest_rate=float(fishing_mortality @ fleet.legal_landed @ mean_numbers) / legal,
    )


def at_msy(biology: Biology, fleet: Fleet, ratio: Floats) -> Equilibrium:
    """The equilibrium with the most landings, the gears' F being in this ratio and within the cap."""

    def loss(f: float) -> float:
        return -equilibrium(biology, fleet, f * ratio / ratio.max()).landings

    # Landings are 0 over the whole range in which the stock collapses, so a search needs a bracket.
    grid = np.concatenate([[0], np.geomspace(1e-5, F_CAP, 40), [F_CAP]])
    best = 1 + int(np.argmin([loss(f) for f in grid[1:-1]]))
    found = minimize_scalar(loss, bounds=grid[[best - 1, best + 1]], options={"xatol": 1e-12})
    return equilibrium(biology, fleet, found.x * ratio / ratio.max())
