"""The assessments as Python functions. Each takes its command's options, and gives its JSON as a dictionary."""

import os
from collections.abc import Sequence
from typing import Any, Literal

from blackcod.calculators.assess import abc, age_structured, equilibrium, mark_recapture, tag_bias, tag_returns
from blackcod.calculators.calling import TableSource, call


def assess_mark_recapture(
    marked: float | None = None,
    examined: float | None = None,
    recaptured: float | None = None,
    *,
    file: TableSource | None = None,
    marks_by_length: TableSource | None = None,
    natural_mortality: float = 0.1,
    female_share_marked: float | None = None,
    female_share_examined: float | None = None,
    confidence: float = 0.95,
) -> dict[str, Any]:
    """Abundance in fish: Chapman's from three counts, or stratified from a `file` of periods.

    Gives `abundance`, `std_error`, `lower` and `upper` and, from a file, the tables `years`, `sexes` and `periods`.
    """
    return call(mark_recapture.CALCULATOR, locals()).written()


def assess_abc(
    file: TableSource,
    *,
    abundance: float | None = None,
    abundance_std_error: float | None = None,
    female_share: float | None = None,
    previous_f: float | None = None,
    natural_mortality: float = 0.1,
    percent: Sequence[float] = (50, 45, 40),
    unit: Literal["t", "lb"] = "t",
    plus_group: Literal["geometric", "two-term"] = "geometric",
    first_age: int | None = None,
    spawning_time: float = 0.0,
    confidence: float = 0.95,
    weight_column: str | None = None,
    spawning_weight_column: str | None = None,
    selectivity_column: str | None = None,
    proportion_column: str | None = None,
) -> dict[str, Any]:
    """F at each `percent` of unfished spawners and, given an abundance in fish, next year's allowable catch.

    Gives `abc` and `fishing_mortality` at the first percentage, and the tables `targets` and `forecast`.
    """
    return call(abc.CALCULATOR, locals()).written()


def assess_tag_returns(
    file: TableSource,
    *,
    reporting_rate: float | None = None,
    tag_survival: float = 0.837,
    lost: float = 0.0,
    gained: float = 0.0,
    reporting_rate_cv: float = 0.0,
    tag_survival_cv: float = 0.02,
    sorted_catch_cv: float = 0.0,
    dispersion: float = 1.0,
    confidence: float = 0.95,
) -> dict[str, Any]:
    """The latest `biomass` and `harvest_rate` with their intervals, and every year's in `years`."""
    return call(tag_returns.CALCULATOR, locals()).written()


def assess_equilibrium(
    file: TableSource,
    *,
    percent: Sequence[float] = (35, 30),
    natural_mortality: Sequence[float] = (0.08, 0.1),
    steepness: Sequence[float] = (0.6, 0.8),
    all_spawners: bool = False,
) -> dict[str, Any]:
    """The table `harvest_rates`, which hold spawning biomass at each `percent` of unfished."""
    return call(equilibrium.CALCULATOR, locals()).written()


def assess_tag_bias(
    *,
    lost: Sequence[float] = (0.1, 0.15, 0.2),
    gained: Sequence[float] = (0.1, 0.15, 0.2),
    release_share: float = 0.8,
    effort_share: float = 0.8,
    stock_share: Sequence[float] = (0.3, 0.4, 0.5),
    movement: Sequence[float] = (0.05, 0.15, 0.25, 0.35),
) -> dict[str, Any]:
    """The biomass from tag returns over the true one, in the tables `turnover` and `releases`."""
    return call(tag_bias.BIAS, locals()).written()


def assess_unmixed_tags(
    *,
    fishing_mortality: Sequence[float] = (0.45, 0.05),
    natural_mortality: float = 0.1,
    released: float = 1000,
    years: int = 25,
) -> dict[str, Any]:
    """True and estimated total mortality in the table `years`, for groups of tags that never mix."""
    return call(tag_bias.UNMIXED, locals()).written()


def assess_age_structured(file: str | os.PathLike[str], *, peels: int = 0, ageing_error: bool = True) -> dict[str, Any]:
    """The fit of a study's operating model to its history, or of the Chatham Strait model to its input file.

    Gives `b0`, `spawning_biomass` and their like, and the tables `parameters`, `data`, `years` and `retrospective`.
    """
    return call(age_structured.CALCULATOR, locals()).written()
