"""Fitting a curve to each sex, and what such fits have in common."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, TypeVar

import numpy as np

from blackcod.errors import InputError, Problem, refuse
from blackcod.estimation.samples.rows import Codes, Mask, Rows, groups, levels_of, listed
from blackcod.estimation.samples.uncertainty import Parameter
from blackcod.study.curves import Values
from blackcod.study.fields import Document

Sex = Literal["female", "male", "combined"]
_Fit = TypeVar("_Fit")

FEWEST_FISH = 20
FEWEST_IN_A_YEAR = 10
_MOST_CLASSES = 120
SEX_SPELLINGS = {
    **dict.fromkeys(("f", "female", "females", "femelle", "♀"), "female"),
    **dict.fromkeys(("m", "male", "males", "mâle", "♂"), "male"),
    **dict.fromkeys(("", "u", "unknown", "unk", "unsexed", "undetermined", "i", "indeterminate", "inconnu", "?"), ""),
}


class Anomaly(Document):
    """One year's departure from the fit to all years."""

    year: int
    fish: int
    anomaly: Parameter


class SizeClass(Document):
    """The fish at one age or length `at`: their mean, its 95% range, and the fitted curve there."""

    at: float
    fish: int
    observed: float
    lower: float
    upper: float
    fitted: float


def check_sexes(rows: Rows) -> None:
    """Rewrites the column as "female", "male" and "" for unsexed."""
    levels, codes = levels_of(rows["sex"])
    meant = np.array([SEX_SPELLINGS.get(level.strip().casefold(), "?") for level in levels], dtype=object)[codes]
    rows.require("sex", meant != "?", "is not a sex; write F, M or U, or give the codes as `female` and `male`")
    rows.replace("sex", meant)


def fit_each_sex(rows: Rows, fit: Callable[[Codes, Sex], _Fit]) -> dict[Sex, _Fit]:
    """A sex that cannot be fitted is left out with a warning, so long as the other can."""
    if "sex" not in rows:
        return {"combined": fit(np.arange(len(rows)), "combined")}
    fits, failures, kind = {}, [], InputError
    sexes = rows["sex"]
    both: tuple[Sex, ...] = ("female", "male")
    for sex in both:
        try:
            if (chosen := np.flatnonzero(sexes == sex)).size:
                fits[sex] = fit(chosen, sex)
        except InputError as error:
            failures += [Problem(each.message, f"{sex}s") for each in error.problems]
            kind = type(error)
    if not fits:
        raise kind(*failures)
    rows.warnings += map(str, failures)
    rows.leave_out(~np.isin(sexes, list(fits)), "unusable", "sex")
    return fits


def keep_sexed(rows: Rows) -> None:
    rows.require_whole("year", 9999, or_missing=True)
    if "sex" in rows:
        check_sexes(rows)
        rows.leave_out_missing("sex")


def check_enough(x: Values, name: str, fewest_distinct: int) -> None:
    if x.size < FEWEST_FISH:
        raise refuse(f"Too few fish: there are {x.size}, and a fit needs {FEWEST_FISH}. Add fish, or use `pool_sexes`.")
    if (distinct := np.unique(x)).size < fewest_distinct:
        found = f"a single {name}" if distinct.size == 1 else f"only {distinct.size} {name}s"
        raise refuse(f"The fish have {found} ({listed(distinct.tolist())}), and a curve needs {fewest_distinct}.")


def warn_of_millimetres(rows: Rows) -> None:
    if "length" in rows and (typical := np.median(rows["length"])) > 250:
        rows.warnings.append(f"The median length is {typical:g} cm. If the lengths are in mm, give `length_unit`.")


def classes_of(x: Values) -> list[Codes]:
    """The rows at each value of x or, where there are too many values to draw, in each of equal bins."""
    keys = x if np.unique(x).size <= _MOST_CLASSES else np.floor((x - x.min()) / np.ptp(x) * _MOST_CLASSES / 2)
    return [members for _, members in groups(keys)]


def years_with_enough(
    year: Values | None, sex: Sex, warnings: list[str], varied: Mask | None = None
) -> dict[int, Codes]:
    """The rows of each year that can have an anomaly. `varied` must be neither all true nor all false in it."""
    if year is None or np.unique(year[np.isfinite(year)]).size < 2:
        return {}
    dated = np.flatnonzero(np.isfinite(year))
    years = {int(key): dated[members] for key, members in groups(year[dated])}
    usable = {
        key: members
        for key, members in years.items()
        if members.size >= FEWEST_IN_A_YEAR and (varied is None or 0 < varied[members].sum() < members.size)
    }
    if lacking := sorted(years.keys() - usable.keys()):
        fish = "fish" if sex == "combined" else f"{sex}s"
        cause = f"fewer than {FEWEST_IN_A_YEAR} {fish}" + ("" if varied is None else ", or none of one state")
        warnings.append(f"No anomaly is given for years with {cause}: {listed(lacking)}.")
    return usable


def for_study(curves: Mapping[Sex, Any]) -> Any:
    """An input by age as a study writes it: once, or for each sex."""
    return curves["combined"] if "combined" in curves else dict(curves)
