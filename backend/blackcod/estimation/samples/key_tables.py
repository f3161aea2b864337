"""An age-length key, and the ages that it gives to measured fish (DFO 2019, Eqs. 5 to 7)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from blackcod.estimation.samples.rows import Codes, Mask, groups, totals
from blackcod.study.curves import Values


@dataclass(frozen=True)
class Keyed:
    """Numbers of fish, and the key that joins them. With one key for all years, its axis of years has length 1."""

    aged: Values  # (sex, year, bin, age)
    measured: Values  # (sex, year, bin)
    middles: Values  # Of the bins.
    borrow: bool

    @cached_property
    def empty(self) -> Mask:
        """(sex, year, bin): no fish was aged."""
        return np.asarray(self.aged.sum(axis=-1) == 0)

    @cached_property
    def source(self) -> Codes:
        """(sex, year, bin): the bin whose ages it takes. Of two as near, the shorter."""
        own = np.arange(self.middles.size)
        if not self.borrow:
            return np.broadcast_to(own, self.empty.shape)
        below = np.maximum.accumulate(np.where(self.empty, -1, own), axis=-1)
        above = np.minimum.accumulate(np.where(self.empty, own.size, own)[..., ::-1], axis=-1)[..., ::-1]
        ends = np.append(self.middles, np.inf)
        shorter = np.abs(self.middles - ends[below]) <= ends[above] - self.middles
        return np.where(shorter, below, above).clip(0, own.size - 1)

    @cached_property
    def key(self) -> Values:
        """(sex, year, bin, age): the share of each age at a length."""
        return np.take_along_axis(shares(self.aged), self.source[..., None], axis=2)

    @cached_property
    def at_age(self) -> Values:
        """(sex, year, age)."""
        return np.asarray((self.measured[:, :, None, :] @ self.key)[:, :, 0, :])


def shares(numbers: Values) -> Values:
    """Along the last axis, and 0 where there are none."""
    return np.asarray(numbers / numbers.sum(axis=-1, keepdims=True).clip(1e-300))


@dataclass(frozen=True)
class Cells:
    """Fish that are alike in every way that matters. The sex after the last is unsexed, and the age -1 is unaged."""

    sex: Codes
    year: Codes
    bin: Codes
    age: Codes
    trip: Codes
    applied: Codes  # 1 if the key is to be applied to their lengths.
    fish: Values

    @classmethod
    def of(cls, columns: list[Codes], fish: Values) -> "Cells":
        sizes = [int(each.max()) + 2 for each in columns]
        distinct, place = np.unique(np.ravel_multi_index([each + 1 for each in columns], sizes), return_inverse=True)
        sex, year, length, age, trip, applied = (each - 1 for each in np.unravel_index(distinct, sizes))
        return cls(sex, year, length, age, trip, applied, totals(place, fish))

    def keyed(
        self, fish: Values, shape: tuple[int, int, int], middles: Values, *, by_year: bool, borrow: bool
    ) -> Keyed:
        """For these numbers in each cell. `shape` counts the sexes, years and ages."""
        sexes, years, ages = shape
        teaches = (self.age >= 0) & (self.sex < sexes)
        sizes = (sexes, years if by_year else 1, middles.size, ages)
        places = (self.sex[teaches], self.year[teaches] * by_year, self.bin[teaches], self.age[teaches])
        aged = _totals(places, fish[teaches], sizes)
        places = (self.sex, self.year, self.bin, 0 * self.bin)
        found = _totals(places, fish * self.applied, (sexes + 1, years, middles.size, 1))[..., 0]
        measured, unsexed = found[:sexes], found[sexes]
        if unsexed.any():
            # By the sex ratio at length over all years, or at the nearest length that has one.
            sexed = _totals(places, fish, (sexes + 1, years, middles.size, 1))[:sexes, ..., 0].sum(axis=1)
            ratio = Keyed(sexed.T[None, None], measured, middles, borrow=True).key[0, 0].T
            measured = measured + ratio[:, None, :] * unsexed
        return Keyed(aged, measured, middles, borrow)

    def resamples(self, count: int, random: np.random.Generator) -> Iterator[Values]:
        """Within each year, of its trips or, where it has only one, of its fish."""
        years = [(at, np.unique(self.trip[at], return_inverse=True)[1]) for _, at in groups(self.year)]
        for _ in range(count):
            fish = np.empty(self.fish.size)
            for at, trip in years:
                own, trips = self.fish[at], trip.max() + 1
                if trips == 1:
                    fish[at] = random.multinomial(int(own.sum()), own / own.sum())
                else:
                    # One trip fewer than there were, which makes the variance unbiased (Rao and Wu).
                    taken = np.bincount(random.integers(trips, size=trips - 1), minlength=trips)
                    fish[at] = own * taken[trip] * trips / (trips - 1)
            yield fish


def _totals(places: tuple[Codes, ...], fish: Values, sizes: tuple[int, ...]) -> Values:
    return totals(np.ravel_multi_index(places, sizes), fish, int(np.prod(sizes))).reshape(sizes)
