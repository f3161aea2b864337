"""Where tagged fish went, allowing for how hard each region fishes and reports (Haist 2001, section 6.3)."""

import numpy as np
from numpy.typing import ArrayLike

from blackcod.errors import refuse
from blackcod.estimation.samples.rows import Codes, Findings, Rows, groups, levels_of, listed
from blackcod.estimation.samples.uncertainty import TAILS, Parameter
from blackcod.study.curves import Values
from blackcod.study.fields import Document

_RATES = ("reporting_rate", "exploitation_rate")
_FEWEST_RECOVERIES, _MOST_REGIONS = 10, 100


class RegionRecoveries(Document):
    """`standardized` is what the region would have reported at the home region's rates."""

    region: str
    recovered: int
    standardized: float
    raw_share: float
    share: Parameter


class TagMovement(Findings):
    """`moved` is the share of standardized recoveries from outside the home region."""

    home: str
    moved: Parameter
    raw_moved: float
    regions: tuple[RegionRecoveries, ...]


def tag_movement(
    region: ArrayLike,
    recovered: ArrayLike,
    reporting_rate: ArrayLike,
    exploitation_rate: ArrayLike,
    *,
    home: str,
    year: ArrayLike | None = None,
    rate_cv: float = 0,
    resamples: int = 4000,
    seed: int = 1,
) -> TagMovement:
    """Scale each region's recoveries by the home region's rates over its own. A row is a region in a year.

    Only the ratios of the rates matter. A year that lacks one takes the region's mean ratio. `rate_cv` is the
    uncertainty of each region's two rates, which the intervals then include.
    """
    rows = Rows()
    rows.add_labels(region=region)
    rows.add_numbers(recovered=recovered, reporting_rate=reporting_rate, exploitation_rate=exploitation_rate, year=year)
    rows.leave_out_missing("region", "recovered")
    rows.check_years()
    rows.require_whole("recovered")
    names, where = levels_of(rows["region"])
    if home not in names:
        raise refuse(f"{home!r} is not one of the regions; choose from {listed(names)}", "home")
    if not 2 <= len(names) <= _MOST_REGIONS:
        raise refuse(f"give recoveries from 2 to {_MOST_REGIONS} regions, not {len(names)}", "region")
    counts = rows["recovered"]
    if counts.sum() < _FEWEST_RECOVERIES:
        raise refuse(f"Too few fish: {counts.sum():g} tags were recovered, and a share needs {_FEWEST_RECOVERIES}.")
    origin = names.index(home)
    scales = _ratios(rows, _RATES[0], names, where, origin) * _ratios(rows, _RATES[1], names, where, origin)
    raw, standardized = np.bincount(where, counts), np.bincount(where, counts * scales)

    # Poisson counts with Jeffreys' prior: half a tag in each region, so that a count of 0 has an interval too.
    prior = counts + 0.5 / np.bincount(where)[where]
    mean, variance = np.bincount(where, prior * scales), np.bincount(where, prior * scales**2)
    random, shape = np.random.default_rng(seed), (resamples, len(names))
    draws = random.gamma(mean**2 / variance, variance / mean, shape)
    draws *= random.lognormal(0, np.sqrt(len(_RATES) * np.log1p(rate_cv**2)), shape)
    draws /= draws.sum(axis=1, keepdims=True)
    shares = standardized / standardized.sum()
    return TagMovement(
        home=home,
        moved=_from_draws(1 - shares[origin], 1 - draws[:, origin]),
        raw_moved=1 - raw[origin] / raw.sum(),
        regions=tuple(
            RegionRecoveries(
                region=name,
                recovered=int(raw[at]),
                standardized=standardized[at],
                raw_share=raw[at] / raw.sum(),
                share=_from_draws(shares[at], draws[:, at]),
            )
            for at, name in enumerate(names)
        ),
        **rows.findings(),
    )


def _from_draws(value: float, draws: Values) -> Parameter:
    lower, upper = np.quantile(draws, TAILS)
    return Parameter(value=value, std_error=draws.std(), lower=min(lower, value), upper=max(upper, value))


def _ratios(rows: Rows, column: str, names: list[str], where: Codes, origin: int) -> Values:
    """For each row, the home region's rate in that year over the row's own."""
    rates = rows[column]
    rows.require(column, ~(rates < 1e-9), "is not above 0, so nothing could be recovered; correct it")
    years, when = np.unique(rows["year"] if "year" in rows else np.zeros(len(rows)), return_inverse=True)
    stated = np.flatnonzero((where == origin) & np.isfinite(rates))[::-1]
    at_home = np.full(years.size, np.nan)
    at_home[when[stated]] = rates[stated]
    ratios = at_home[when] / rates
    rows.require(
        column, (where != origin) | ~(np.abs(ratios - 1) > 0), "is a second rate for the home region that year"
    )
    ratios[where == origin] = 1
    for at, members in groups(where):
        unknown = members[np.isnan(ratios[members])]
        if unknown.size == members.size:
            raise refuse(f"no year has it for both {names[at]!r} and {names[origin]!r}; add one", column)
        if unknown.size:
            ratios[unknown] = np.nanmean(ratios[members])
            rows.warnings.append(f"{unknown.size} rows of {names[at]!r} took its mean ratio of {column}.")
    return np.asarray(ratios)
