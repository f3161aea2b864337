"""A year of fishing: the mortality at which every gear lands its target (OM.13 to OM.17)."""

from typing import NamedTuple

import numpy as np

from blackcod.compiled import (
    WIDTH,
    Floats,
    Lanes,
    Mask,
    Rows,
    any_of,
    as_lanes,
    exp,
    fused,
    inline,
    kernel,
    larger,
    load,
    routine,
    smaller,
    solve,
    spread,
    store,
    where,
    workspace,
)
from blackcod.population.fleet import Fleet
from blackcod.population.renewal import own_or_shared

F_CAP = 2.0
F_TOLERANCE = 1e-10
NEWTON_STEPS = 20
MOST_STEPS = 300

# Rows of the workspace that are by class, and by gear.
_NUMBERS, _NATURAL, _MORTALITY, _SURVIVAL, _MEAN_NUMBERS, _SLOPE, _LOSS = range(7)
_TARGET, _F, _AVAILABLE, _NEEDED, _STEP = range(5)


class Fishing(NamedTuple):
    """What a year of fishing starts from. Each gear sets out to land its share × its quota."""

    numbers: Floats  # (class, replicate)
    natural_mortality: Floats  # (class, 1 or replicate)
    shares: Floats  # by gear
    quota: Floats  # (1 or gear, replicate)


class Harvest(NamedTuple):
    """What a year of fishing did. The last axis is the replicate, and masses are in tonnes."""

    fishing_mortality: Floats  # by gear
    landings_by_gear: Floats
    releases_by_gear: Floats
    total_mortality: Floats  # by class
    survivors: Floats
    landings: Floats  # of all gears
    catch: Floats  # the fisheries' landings
    releases: Floats
    legal_landings: Floats


def no_harvest(gears: int, classes: int, replicates: int) -> Harvest:
    shapes = [(gears, replicates)] * 3 + [(classes, replicates)] * 2 + [(replicates,)] * 4
    return Harvest(*map(np.zeros, shapes))


def fishing_workspace(gears: int, classes: int) -> tuple[Floats, Floats, Floats]:
    return workspace(7, classes), workspace(5, gears), workspace(gears + 1, gears + 1)


@inline
def _weighed(weight: Floats, numbers: Rows) -> Lanes:
    total = spread(0.0)
    for each in range(weight.size):
        total = fused(weight[each], numbers[each], total)
    return total


@routine
def _apply_mortality(fleet: Fleet, by_class: Rows, by_gear: Rows) -> Mask:
    """Mean numbers over the year at the present F, and the F that would land each target from them.

    Returns the lanes in which those two still differ.
    """
    gears, classes = fleet.killed.shape
    for each in range(classes):
        mortality = by_class[_NATURAL, each]
        for gear in range(gears):
            mortality = fused(fleet.killed[gear, each], by_gear[_F, gear], mortality)
        survival = exp(-mortality)
        inverse = 1.0 / mortality
        mean_share = (1.0 - survival) * inverse
        by_class[_MORTALITY, each] = mortality
        by_class[_SURVIVAL, each] = survival
        by_class[_MEAN_NUMBERS, each] = by_class[_NUMBERS, each] * mean_share
        by_class[_SLOPE, each] = by_class[_NUMBERS, each] * (mean_share - survival) * inverse
    excess = spread(0.0)
    for gear in range(gears):
        available = larger(_weighed(fleet.landed[gear], by_class[_MEAN_NUMBERS]), 1e-280)
        needed = smaller(by_gear[_TARGET, gear] / available, F_CAP)
        by_gear[_AVAILABLE, gear] = available
        by_gear[_NEEDED, gear] = needed
        excess = larger(abs(needed - by_gear[_F, gear]) - F_TOLERANCE * needed, excess)
    return excess > 0.0


@routine
def _newton_step(fleet: Fleet, by_class: Rows, by_gear: Rows, system: Rows) -> Mask:
    """Newton's step on F = needed(F), which is nearly linear. Returns the lanes in which it is sound."""
    gears, classes = fleet.killed.shape
    loss = by_class[_LOSS]
    for gear in range(gears):
        needed = by_gear[_NEEDED, gear]
        scale = where(needed < F_CAP, -needed / by_gear[_AVAILABLE, gear], 0.0)
        for each in range(classes):
            loss[each] = fleet.landed[gear, each] * by_class[_SLOPE, each]
        for other in range(gears):
            system[gear, other] = scale * _weighed(fleet.killed[other], loss)
        system[gear, gear] += 1.0
        system[gear, gears] = needed - by_gear[_F, gear]
    return solve(system, gears, by_gear[_STEP]) > 1e-6


@routine
def _solve_for_f(fleet: Fleet, by_class: Rows, by_gear: Rows, system: Rows) -> None:
    """Where Newton's step is unsound, F = needed(F) is repeated: slower, but it always converges."""
    for steps in range(MOST_STEPS + 1):
        unsettled = _apply_mortality(fleet, by_class, by_gear)
        if steps == MOST_STEPS or not any_of(unsettled):
            return
        sound = _newton_step(fleet, by_class, by_gear, system) & (spread(steps) < NEWTON_STEPS)
        for gear in range(fleet.killed.shape[0]):
            present, needed = by_gear[_F, gear], by_gear[_NEEDED, gear]
            newton = smaller(larger(present + by_gear[_STEP, gear], 0.0), F_CAP)
            by_gear[_F, gear] = where(unsettled, where(sound, newton, needed), present)


@routine
def _tally(fleet: Fleet, by_class: Rows, by_gear: Rows, harvest: Harvest, first: int) -> None:
    landings = catch = releases = legal_landings = spread(0.0)
    for gear in range(fleet.killed.shape[0]):
        f = by_gear[_F, gear]
        landed = f * by_gear[_AVAILABLE, gear]
        released = f * _weighed(fleet.released[gear], by_class[_MEAN_NUMBERS])
        landings += landed
        catch += fleet.is_fishery[gear] * landed
        releases += fleet.is_fishery[gear] * released
        legal_landings += f * _weighed(fleet.legal_landed[gear], by_class[_MEAN_NUMBERS])
        store(harvest.fishing_mortality[gear], first, f)
        store(harvest.landings_by_gear[gear], first, landed)
        store(harvest.releases_by_gear[gear], first, released)
    store(harvest.landings, first, landings)
    store(harvest.catch, first, catch)
    store(harvest.releases, first, releases)
    store(harvest.legal_landings, first, legal_landings)
    for each in range(fleet.killed.shape[1]):
        store(harvest.total_mortality[each], first, by_class[_MORTALITY, each])
        store(harvest.survivors[each], first, by_class[_NUMBERS, each] * by_class[_SURVIVAL, each])


@routine
def _set_out(year: Fishing, harvest: Harvest, by_class: Rows, by_gear: Rows, first: int) -> None:
    for each in range(year.numbers.shape[0]):
        by_class[_NUMBERS, each] = load(year.numbers[each], first)
        by_class[_NATURAL, each] = own_or_shared(year.natural_mortality[each], first)
    for gear in range(year.shares.size):
        target = year.shares[gear] * load(year.quota[min(gear, len(year.quota) - 1)], first)
        by_gear[_TARGET, gear] = target
        by_gear[_F, gear] = where(target > 0.0, load(harvest.fishing_mortality[gear], first), 0.0)


@kernel
def fish(year: Fishing, fleet: Fleet, harvest: Harvest, work: tuple[Floats, Floats, Floats]) -> None:
    """Land the year's targets with a fleet that replicates share, starting from the F already in `harvest`."""
    by_class, by_gear, system = as_lanes(work[0]), as_lanes(work[1]), as_lanes(work[2])
    for first in range(0, year.numbers.shape[1], WIDTH):
        _set_out(year, harvest, by_class, by_gear, first)
        _solve_for_f(fleet, by_class, by_gear, system)
        _tally(fleet, by_class, by_gear, harvest, first)


def fleet_workspace(gears: int, classes: int, replicates: int) -> Floats:
    return workspace(-(-replicates // WIDTH), 4, gears, classes)


@routine
def _gather(by_replicate: Floats, first: int, rows: Rows) -> None:
    for gear in range(rows.shape[0]):
        for each in range(rows.shape[1]):
            rows[gear, each] = load(by_replicate[gear, each], first)


@kernel
def arrange_fleets(fleets: Fleet, arranged: Floats) -> None:
    """Into a `fleet_workspace`, where each set of lanes reads its own fleet in one sweep of memory."""
    rows = as_lanes(arranged)
    for group in range(len(rows)):
        _gather(fleets.killed, group * WIDTH, rows[group, 0])
        _gather(fleets.landed, group * WIDTH, rows[group, 1])
        _gather(fleets.legal_landed, group * WIDTH, rows[group, 2])
        _gather(fleets.released, group * WIDTH, rows[group, 3])


@kernel
def fish_with_own_fleets(
    year: Fishing, fleets: Fleet, harvest: Harvest, work: tuple[Floats, Floats, Floats], arranged: Floats
) -> None:
    """As `fish`, with a fleet for each replicate, which `arrange_fleets` has laid out."""
    by_class, by_gear, system, rows = as_lanes(work[0]), as_lanes(work[1]), as_lanes(work[2]), as_lanes(arranged)
    for group in range(len(rows)):
        own = rows[group]
        fleet = Fleet(own[0], fleets.selected, own[1], own[2], own[3], fleets.is_fishery)
        _set_out(year, harvest, by_class, by_gear, group * WIDTH)
        _solve_for_f(fleet, by_class, by_gear, system)
        _tally(fleet, by_class, by_gear, harvest, group * WIDTH)
