"""What each scenario of a run assumes, and how well that matches the data."""

from dataclasses import dataclass
from typing import Literal

from blackcod.performance.results import Results
from blackcod.population.baseline import Baseline, Series, as_series
from blackcod.study.kinds import simulated
from blackcod.study.scenario import Scenario
from blackcod.study.study import Study


@dataclass(frozen=True)
class FittedIndex:
    """`sd` is that of the log residuals. `observed` holds only the years that are fitted."""

    index: str
    catchability: float
    sd: float
    observed: Series
    predicted: Series


@dataclass(frozen=True)
class FittedReleases:
    """In tonnes."""

    gear: str
    observed: Series
    predicted: Series


@dataclass(frozen=True)
class Assumptions:
    """Masses are in tonnes, and recruits in thousands. Series are by historical year, and null where not known.

    `natural_mortality` is by sex, females first, and then by age. In `capped_years` the stock could not yield
    the recorded landings. With several `draws`, each number is the median over them.
    """

    scenario: str
    set: Literal["reference", "robustness"]
    draws: int
    steepness: float
    natural_mortality: list[list[float]]
    b0: float
    b_msy: float
    msy: float
    u_msy: float
    spawning_biomass: Series
    recruitment: Series
    capped_years: tuple[int, ...]
    indices: list[FittedIndex]
    releases: list[FittedReleases]


def assumptions_of(results: Results) -> list[Assumptions]:
    """Of the scenarios that have results, in the study's order."""
    study, computed = simulated(results.study), {scenario for scenario, _ in results.cells}
    return [_assumptions(study, each, results.baseline(each.name)) for each in study.scenarios if each.name in computed]


def _assumptions(study: Study, scenario: Scenario, baseline: Baseline) -> Assumptions:
    years, released, points = study.history.years, study.history.releases, baseline.reference_points
    central = scenario.central(study.stock)
    recruitment = zip(years, baseline.history["recruitment"], strict=True)
    return Assumptions(
        scenario=scenario.name,
        set=scenario.set,
        draws=len(scenario.draws) or 1,
        steepness=central.steepness,
        natural_mortality=central.natural_mortality.tolist(),
        b0=points.b0,
        b_msy=points.b_msy,
        msy=points.msy,
        u_msy=points.u_msy,
        spawning_biomass=baseline.history["spawning_biomass"],
        # Once replicates draw their own, the baseline's recruitment is that of none of them.
        recruitment=tuple(value if year < study.first_drawn_year else None for year, value in recruitment),
        capped_years=baseline.capped_years,
        indices=[
            FittedIndex(name, fit.catchability, fit.sd, fit.observed, fit.predicted)
            for name, fit in baseline.indices.items()
        ],
        releases=[
            FittedReleases(gear, as_series(released.column(gear, years)), baseline.releases_by_gear[gear])
            for gear in study.gear_names
            if released and gear in released.columns
        ],
    )
