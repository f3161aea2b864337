"""MSY and its companions, from equilibrium per-recruit analysis, for all of a scenario's draws at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from blackcod.compiled import Floats
from blackcod.population.biology import Biology, numbers_per_recruit
from blackcod.population.fishing import F_CAP
from blackcod.population.fleet import Fleet

_GOLDEN = (np.sqrt(5) - 1) / 2
_SECTIONS = 36  # which find F to eight digits; landings are too flat at the top to tell more


@dataclass(frozen=True)
class Equilibrium:
    """Where the stock settles under a constant F by gear, with no variation in recruitment.

    Each has a last axis of draws if F has one.
    """

    fishing_mortality: Floats
    spawning_biomass: Floats
    legal_biomass: Floats
    landings: Floats
    harvest_rate: Floats


def equilibrium(biology: Biology, fleet: Fleet, fishing_mortality: Floats) -> Equilibrium:
    return _settling(biology, fleet, fishing_mortality)(np.ones(fishing_mortality.shape[1:]))


def at_msy(biology: Biology, fleet: Fleet, ratio: Floats) -> Equilibrium:
    """The equilibrium with the most landings, the gears' F being in this ratio and within the cap."""
    settled = _settling(biology, fleet, ratio / ratio.max(axis=0))
    # Landings are 0 over the whole range in which the stock collapses, so a search needs a bracket.
    grid = np.concatenate([[0], np.geomspace(1e-5, F_CAP, 40), [F_CAP]])
    best = 1 + np.argmax([settled(np.full(ratio.shape[1:], f)).landings for f in grid[1:-1]], axis=0)
    # Golden sections, with `far` the end of the bracket that is further from `inner`. SciPy's take one draw at a time.
    near, far = grid[best - 1], grid[best + 1]
    inner = far + _GOLDEN * (near - far)
    most = settled(inner).landings
    for _ in range(_SECTIONS):
        tried = near + _GOLDEN * (far - near)
        landings = settled(tried).landings
        better = landings > most
        near, far = np.where(better, inner, tried), np.where(better, far, near)
        inner, most = np.where(better, tried, inner), np.maximum(landings, most)
    return settled(inner)


def _settling(biology: Biology, fleet: Fleet, f: Floats) -> Callable[[Floats], Equilibrium]:
    """The equilibrium at a multiple of `f`. Here the class is the last axis, so that shared values broadcast."""
    killed, landed, legal_landed = (
        np.einsum("g...,gc...->...c", f, each) for each in (fleet.killed, fleet.landed, fleet.legal_landed)
    )
    natural, h, r0, b0 = biology.natural_mortality.T, biology.steepness, biology.r0, biology.b0

    def at(times: Floats) -> Equilibrium:
        mortality = natural + times[..., None] * killed
        numbers = numbers_per_recruit(mortality.T, biology.ages).T
        mean_numbers = numbers * -np.expm1(-mortality) / mortality
        spawners = np.maximum(numbers @ biology.spawning_weight, 1e-280)
        legal = np.maximum(numbers @ biology.legal_weight, 1e-280)
        recruits = np.maximum(0.0, (4 * h * r0 - b0 * (1 - h) / spawners) / (5 * h - 1))
        return Equilibrium(
            fishing_mortality=times * f,
            spawning_biomass=recruits * spawners,
            legal_biomass=recruits * legal,
            landings=recruits * times * np.vecdot(landed, mean_numbers),
            harvest_rate=times * np.vecdot(legal_landed, mean_numbers) / legal,
        )

    return at
