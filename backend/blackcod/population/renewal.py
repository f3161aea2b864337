"""From one year to the next: ageing, recruitment, and the biomass that results (OM.9 to OM.11, OM.18)."""

from blackcod.compiled import WIDTH, Floats, exp, fused, kernel, larger, load, spread, store


@kernel
def grow_older(survivors: Floats, ages: int, numbers: Floats) -> None:
    """Move each age up by one, the oldest into the plus group, and leave the youngest empty (OM.10)."""
    for youngest in range(0, numbers.shape[0], ages):
        oldest = youngest + ages - 1
        for first in range(0, numbers.shape[1], WIDTH):
            store(numbers[youngest], first, spread(0.0))
            for each in range(youngest + 1, oldest):
                store(numbers[each], first, load(survivors[each - 1], first))
            plus_group = load(survivors[oldest - 1], first) + load(survivors[oldest], first)
            store(numbers[oldest], first, plus_group)


@kernel
def recruit(
    spawners: Floats,
    deviation: Floats,
    curve: tuple[float, float, float],
    ages: int,
    numbers: Floats,
    recruitment: Floats,
) -> None:
    """Beverton-Holt recruits to each sex (OM.9), from `curve`: steepness, R0 and B0."""
    steepness, r0, b0 = curve
    for first in range(0, spawners.size, WIDTH):
        biomass = load(spawners, first)
        crowding = larger(b0 * (1 - steepness) + (5 * steepness - 1) * biomass, 1e-280)
        recruits = 4 * steepness * r0 * biomass / crowding * exp(load(deviation, first))
        for youngest in range(0, numbers.shape[0], ages):
            store(numbers[youngest], first, recruits)
        store(recruitment, first, recruits * (numbers.shape[0] // ages))


@kernel
def weigh(numbers: Floats, weight: Floats, biomass: Floats) -> None:
    """Σ N w. A matrix product would round differently for different numbers of replicates."""
    for first in range(0, biomass.size, WIDTH):
        total = spread(0.0)
        for each in range(weight.size):
            total = fused(weight[each], load(numbers[each], first), total)
        store(biomass, first, total)


@kernel
def weigh_during(numbers: Floats, mortality: Floats, timing: float, weight: Floats, biomass: Floats) -> None:
    """Σ N w after the fraction `timing` of the year's mortality (OM.18)."""
    for first in range(0, biomass.size, WIDTH):
        total = spread(0.0)
        for each in range(weight.size):
            alive = load(numbers[each], first) * exp(-timing * load(mortality[each], first))
            total = fused(weight[each], alive, total)
        store(biomass, first, larger(total, 1e-280))
