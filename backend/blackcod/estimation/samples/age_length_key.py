"""Age compositions from lengths, through an age-length key for each sex (DFO 2019, App. A)."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from blackcod.errors import refuse
from blackcod.estimation.samples import by_sex
from blackcod.estimation.samples.by_sex import Sex
from blackcod.estimation.samples.choices import EmptyBins, Unsexed
from blackcod.estimation.samples.key_tables import Cells, Keyed, shares
from blackcod.estimation.samples.rows import Codes, Findings, Rows, groups, joined_codes, listed
from blackcod.estimation.samples.uncertainty import digits
from blackcod.study.curves import Values
from blackcod.study.fields import Document
from blackcod.study.history import SAMPLE_SIZE
from blackcod.study.limits import MAX_AGE

_USUAL_TRIPS = 5
_MOST_BINS, _MOST_YEARS, _MOST_CELLS = 300, 300, 1_000_000


class KeyRow(Document):
    """The shares at age of one length bin, which starts at `length`. `year` is None in a key for all years."""

    sex: Sex
    year: int | None
    length: float
    aged: float
    proportions: tuple[float, ...]


class EmptyBin(Document):
    """Measured fish of a length at which none was aged. They took the ages of another bin, or were left out."""

    sex: Sex
    year: int | None
    length: float
    fish: float
    borrowed_from: float | None


class Composition(Document):
    """`effective_size` is the number of fish, aged at random, that would be as precise."""

    sex: Sex
    year: int | None
    fish: float
    effective_size: float
    proportions: tuple[float, ...]
    std_errors: tuple[float, ...]


class AgeLengthKey(Findings):
    """Proportions are over `ages`, whose last holds all older fish."""

    ages: tuple[int, ...]
    key: tuple[KeyRow, ...]
    empty_bins: tuple[EmptyBin, ...]
    compositions: tuple[Composition, ...]

    def for_study(self, gear: str) -> dict[str, Any]:
        """That gear's entries in `history.ages`, which need years."""
        entries = []
        for sex in dict.fromkeys(each.sex for each in self.compositions if each.year is not None):
            own = [each for each in self.compositions if each.sex == sex]
            columns = {SAMPLE_SIZE: [round(each.effective_size, 1) for each in own]}
            columns |= {
                f"age_{age}": [digits(each.proportions[at]) for each in own] for at, age in enumerate(self.ages)
            }
            table = {"years": [each.year for each in own], "columns": columns}
            entries.append({"gear": gear, "sex": sex, "proportions": table})
        return {"history": {"ages": entries}} if entries else {}


def age_length_key(
    length: ArrayLike,
    age: ArrayLike,
    *,
    sex: ArrayLike | None = None,
    year: ArrayLike | None = None,
    trip: ArrayLike | None = None,
    count: ArrayLike | None = None,
    key_only: ArrayLike | None = None,
    bin_width: float = 3,
    plus_age: int | None = None,
    unsexed: Unsexed = "omit",
    min_trips: int | None = None,
    empty_bins: EmptyBins = "nearest",
    by_year: bool = False,
    resamples: int = 200,
    seed: int = 1,
) -> AgeLengthKey:
    """Make the key from the fish that have an age, and apply it to the lengths (cm) of all but those `key_only`.

    A year with fewer than `min_trips` trips gets no composition, though its aged fish stay in the key.
    """
    rows = Rows()
    rows.add_numbers(length=length, age=age, year=year, count=count, key_only=key_only)
    rows.add_labels(sex=sex, trip=trip)
    _keep_usable(rows, unsexed)
    _choose_years(rows, min_trips, by_year=by_year)
    sexes: list[Sex] = ["female", "male"] if "sex" in rows else ["combined"]
    ages = _ages(rows, plus_age)
    years, when = np.unique(rows["year"].astype(int) if "year" in rows else np.zeros(len(rows)), return_inverse=True)
    bins, length_bin = np.unique(np.floor(rows["length"] / bin_width + 1e-9), return_inverse=True)
    if years.size > _MOST_YEARS:
        raise refuse(f"has {years.size} years, and the limit is {_MOST_YEARS}; leave some out", "year")
    if bins.size > _MOST_BINS or (by_year and bins.size * years.size * len(ages) > _MOST_CELLS):
        raise refuse(f"makes {bins.size:,} bins, which is too many; widen them, or check the unit", "bin_width")
    which = (rows["sex"] == "male") + 2 * (rows["sex"] == "") if "sex" in rows else 0 * when
    age_class = np.nan_to_num(rows["age"].clip(max=ages[-1]) - ages.start, nan=-1).astype(np.intp)
    trips = joined_codes(rows["trip"]) if "trip" in rows else 0 * when
    cells = Cells.of([which, when, length_bin, age_class, trips, rows["applied"].astype(np.intp)], rows.counts())

    def keyed(fish: Values) -> Keyed:
        shape = (len(sexes), years.size, len(ages))
        return cells.keyed(fish, shape, bins + 0.5, by_year=by_year, borrow=empty_bins == "nearest")

    found = keyed(cells.fish)
    labels = [int(each) if "year" in rows else None for each in years]
    resampled = (keyed(fish).at_age for fish in cells.resamples(resamples, np.random.default_rng(seed)))
    compositions = _compositions(found, resampled, sexes, labels, rows.warnings)
    starts = np.round(bins * bin_width, 9)
    key_years: list[int | None] = labels if by_year else [None]
    gaps = _empty_bins(found, sexes, key_years, starts)
    _report_gaps(rows, found, gaps, (which, when * by_year, length_bin))
    if not compositions:
        raise refuse(" ".join(["No year has a composition.", *rows.warnings]))
    if years.size > 1 and not by_year:
        rows.warnings.append(
            "One key serves all years, which blurs year classes, and the standard errors do not allow for that. "
            "If each year has enough aged fish, use `by_year`."
        )
    key = [
        KeyRow(sex=sexes[s], year=key_years[y], length=starts[b], aged=aged.sum(), proportions=shares(aged).tolist())
        for s, y, b in zip(*np.nonzero(~found.empty), strict=True)
        for aged in [found.aged[s, y, b]]
    ]
    return AgeLengthKey(ages=tuple(ages), key=tuple(key), empty_bins=gaps, compositions=compositions, **rows.findings())


def _keep_usable(rows: Rows, unsexed: Unsexed) -> None:
    rows.keep_positive("length")
    rows.replace("age", np.where(rows["age"] == -999, np.nan, rows["age"]))
    rows.require_whole("age", MAX_AGE, or_missing=True)
    rows.check_counts()
    rows.check_years()
    by_sex.warn_of_millimetres(rows)
    if "sex" in rows:
        by_sex.check_sexes(rows)
        if unsexed == "omit":
            rows.leave_out_missing("sex")
        elif unsexed != "split":
            rows.replace("sex", np.where(rows.missing("sex"), unsexed, rows["sex"]))


def _choose_years(rows: Rows, min_trips: int | None, *, by_year: bool) -> None:
    """Adds the column `applied`."""
    applied = rows["key_only"] == 0 if "key_only" in rows else np.ones(len(rows), dtype=bool)
    if by_year and "year" not in rows:
        raise refuse("needs a column of years; add one", "by_year")
    if (min_trips or 0) > 1 and "trip" not in rows:
        raise refuse("needs a column of trips; add one", "min_trips")
    if "trip" in rows:
        trips, least, few = rows["trip"], min_trips or _USUAL_TRIPS, []
        for key, members in groups(rows["year"] if "year" in rows else np.zeros(len(rows))):
            if applied[members].any() and max(len(set(trips[members[applied[members]]]) - {""}), 1) < least:
                applied[members] = False
                few.append(key if "year" in rows else "the sample")
        if few:
            rows.warnings.append(f"Fewer than {least} trips were sampled in {listed(few)}, so there is no composition.")
    rows.replace("applied", applied)
    rows.leave_out(~applied & rows.missing("age"), "few_trips")


def _ages(rows: Rows, plus_age: int | None) -> range:
    known = ~rows.missing("age")
    ages = rows["age"][known]
    if (fish := rows.counts()[known].sum()) < by_sex.FEWEST_FISH:
        raise refuse(f"Too few fish: {fish:g} have both a length and an age, and a key needs {by_sex.FEWEST_FISH}.")
    if np.ptp(ages) == 0:
        raise refuse(f"The fish have a single age ({ages[0]:g}), so length tells nothing of age. Add other ages.")
    if plus_age is not None and plus_age <= ages.min():
        raise refuse(f"is not above the youngest age, {ages.min():g}; raise it", "plus_age")
    return range(int(ages.min()), (int(ages.max()) if plus_age is None else plus_age) + 1)


def _compositions(
    found: Keyed, resampled: Iterator[Values], sexes: list[Sex], years: list[int | None], warnings: list[str]
) -> tuple[Composition, ...]:
    proportions, fish = shares(found.at_age), found.at_age.sum(axis=-1)
    squares, draws = np.zeros(proportions.shape), np.zeros(fish.shape)
    for at_age in resampled:
        present = at_age.sum(axis=-1) > 0
        squares += (shares(at_age) - proportions) ** 2 * present[..., None]
        draws += present
    variances = squares / draws.clip(1)[..., None]
    # Never more than were measured, as can happen by chance with few trips.
    effective = np.minimum((proportions * (1 - proportions)).sum(axis=-1) / variances.sum(axis=-1).clip(1e-300), fish)
    taught = np.broadcast_to(found.aged.sum(axis=(2, 3)), fish.shape)
    enough = (fish >= by_sex.FEWEST_IN_A_YEAR) & (taught >= by_sex.FEWEST_FISH)
    for sex, measured, kept in zip(sexes, found.measured.sum(axis=-1) > 0, enough, strict=True):
        if thin := [years[at] or "the sample" for at in np.flatnonzero(measured & ~kept)]:
            warnings.append(
                f"Too few fish for a {sex} composition in {listed(thin)}: it needs {by_sex.FEWEST_IN_A_YEAR} lengths, "
                f"and {by_sex.FEWEST_FISH} ages in its key."
            )
    return tuple(
        Composition(
            sex=sexes[s],
            year=years[y],
            fish=fish[s, y],
            effective_size=max(effective[s, y], 1),
            proportions=proportions[s, y].tolist(),
            std_errors=np.sqrt(variances[s, y]).tolist(),
        )
        for s, y in zip(*np.nonzero(enough), strict=True)
    )


def _empty_bins(found: Keyed, sexes: list[Sex], years: list[int | None], starts: Values) -> tuple[EmptyBin, ...]:
    fish = found.measured if len(years) > 1 else found.measured.sum(axis=1, keepdims=True)
    return tuple(
        EmptyBin(
            sex=sexes[s],
            year=years[y],
            length=starts[b],
            fish=fish[s, y, b],
            borrowed_from=starts[found.source[s, y, b]] if found.key[s, y, b].any() else None,
        )
        for s, y, b in zip(*np.nonzero(found.empty & (fish > 0)), strict=True)
    )


def _report_gaps(rows: Rows, found: Keyed, gaps: tuple[EmptyBin, ...], places: tuple[Codes, Codes, Codes]) -> None:
    for borrowed, fate in ((True, "took the ages of the nearest bin"), (False, "were left out")):
        if own := [each for each in gaps if (each.borrowed_from is not None) == borrowed]:
            starts = listed(sorted({each.length for each in own}))
            fish = sum(each.fish for each in own)
            rows.warnings.append(f"{fish:,.0f} fish in length bins with no aged fish {fate} (from {starts} cm).")
    unknown = ~found.key.any(axis=-1)
    rows.leave_out(np.concatenate([unknown, unknown.all(axis=0, keepdims=True)])[places], "no_aged_fish")
