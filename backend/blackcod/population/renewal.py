"""From one year to the next: ageing, recruitment, and the biomass that results (OM.9 to OM.11, OM.18)."""

from blackcod.compiled import WIDTH, Floats, Lanes, exp, fused, inline, kernel, larger, load, spread, store


@inline
def own_or_shared(row: Floats, first: int) -> Lanes:
    """Each replicate's own value, or the one value that they share."""
    return spread(row[0]) if row.size == 1 else load(row, first)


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
    curve: Floats,
    ages: int,
    numbers: Floats,
    recruitment: Floats,
) -> None:
    """Beverton-Holt recruits to each sex (OM.9), from the rows of `curve`: steepness, R0 and B0."""
    for first in range(0, spawners.size, WIDTH):
        steepness, r0, b0 = load(curve[0], first), load(curve[1], first), load(curve[2], first)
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
def value_landings(
    numbers: Floats, survivors: Floats, mortality: Floats, landed: Floats, price: Floats, value: Floats
) -> None:
    """What one unit of a gear's F lands (OM.13), at `price` by class. `landed` is (class, 1 or replicate)."""
    for first in range(0, value.size, WIDTH):
        total = spread(0.0)
        for each in range(price.size):
            mean_numbers = (load(numbers[each], first) - load(survivors[each], first)) / load(mortality[each], first)
            total = fused(price[each] * own_or_shared(landed[each], first), mean_numbers, total)
        store(value, first, total)


@kernel
def weigh_during(numbers: Floats, mortality: Floats, timing: float, weight: Floats, biomass: Floats) -> None:
    """Σ N w after the fraction `timing` of the year's mortality (OM.18). `weight` is (class, 1 or replicate)."""
    for first in range(0, biomass.size, WIDTH):
        total = spread(0.0)
        for each in range(weight.shape[0]):
            alive = load(numbers[each], first) * exp(-timing * load(mortality[each], first))
            total = fused(own_or_shared(weight[each], first), alive, total)
        store(biomass, first, larger(total, 1e-280))
