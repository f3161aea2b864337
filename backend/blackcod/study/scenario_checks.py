"""Checks of a scenario, and of its draws, against the stock and its history."""

import numpy as np

from blackcod.errors import refuse
from blackcod.study.curves import Values
from blackcod.study.draws import Draw, StartingNumbers
from blackcod.study.scenario import Scenario
from blackcod.study.system import FEWEST_INDEX_VALUES, FisherySystem, check_known
from blackcod.study.validation import at_field

_MORTALITY_RANGE = (0.001, 5)
_MOST_RECRUITS = 1e15  # thousands; beyond any stock, and within what a stored series can hold


def check_scenario(system: FisherySystem, scenario: Scenario) -> None:
    if scenario.stress:
        with at_field("stress"):
            scenario.stress.check_years(system.projected_years)
    spawning_weight, years = system.stock.spawning_weight(), system.history.years
    first = scenario.start.year if scenario.start else years.start
    if first not in range(years.start, system.first_drawn_year + 1):
        raise refuse(f"give {years.start} to {system.first_drawn_year}", "start.year")
    fitted = range(first + 1, system.first_drawn_year)
    _check_parameters(system, scenario, scenario, spawning_weight, fitted)
    _check_rebuild(scenario, fitted)
    _check_given(scenario, _unfitted_indices(system, first))
    for position, (draw, whole) in enumerate(zip(scenario.draws, scenario.by_draw(), strict=False)):
        with at_field(f"draws[{position}]"):
            _check_start_of_draw(scenario, draw)
            _check_parameters(system, draw, whole, spawning_weight, fitted)


def _check_parameters(
    system: FisherySystem, own: Scenario | Draw, whole: Scenario, spawning_weight: Values, fitted: range
) -> None:
    """Those that a scenario or a draw gives itself. `whole` adds what a draw takes from its scenario."""
    mortality = system.stock.at_age(whole.natural_mortality, "natural_mortality")
    if mortality.min() < _MORTALITY_RANGE[0] or mortality.max() > _MORTALITY_RANGE[1]:
        raise refuse("give yearly rates from {} to {}".format(*_MORTALITY_RANGE), "natural_mortality")
    if whole.b0 > _MOST_RECRUITS * (np.exp(mortality - mortality.cumsum(axis=1)) * spawning_weight).sum():
        raise refuse("almost no recruit lives to spawn; check it, and the stock's maturity", "natural_mortality")
    if own.start:
        _check_start(system, own.start, spawning_weight, fitted.start - 1)
    _check_fitted(
        [year for year, w in (own.recruitment_deviations or {}).items() if w], fitted, "recruitment_deviations"
    )
    for name in own.indices or ():
        check_known(name, [index.name for index in system.indices], "indices", "indices")
    for name, settings in (own.gears or {}).items():
        check_known(name, system.gear_names, "gears", "gears")
        system.check_selectivity(settings.selectivity, settings.selectivity_from, f"gears.{name}")


def _check_start(system: FisherySystem, start: StartingNumbers, spawning_weight: Values, first: int) -> None:
    if not (system.stock.at_age(start.numbers, "start.numbers") * spawning_weight).any():
        raise refuse("holds no spawning fish; give thousands of fish by age", "start.numbers")
    if (last := max(start.earlier_spawning_biomass, default=0)) >= first:
        raise refuse(f"{last} is not before the start ({first}); remove it", "start.earlier_spawning_biomass")


def _check_start_of_draw(scenario: Scenario, draw: Draw) -> None:
    if draw.start is None:
        return
    if scenario.start is None:
        raise refuse("needs the scenario to have a start, which gives the year; add one", "start")
    if stray := sorted(draw.start.earlier_spawning_biomass.keys() - scenario.start.earlier_spawning_biomass.keys()):
        raise refuse(f"the scenario gives no {stray[0]}; add it there, or remove it", "start.earlier_spawning_biomass")


def _check_rebuild(scenario: Scenario, fitted: range) -> None:
    if not (rebuild := scenario.rebuild):
        return
    if scenario.draws:
        raise refuse("fits one history, and the scenario has draws; remove one or the other", "rebuild")
    if rebuild.first_year > rebuild.last_year:
        raise refuse("is after last_year; swap them", "rebuild.first_year")
    if set(range(rebuild.first_year, rebuild.last_year + 1)) <= rebuild.fixed_deviations.keys():
        raise refuse("leave no year to fit; remove some", "rebuild.fixed_deviations")
    _check_fitted([rebuild.first_year, rebuild.last_year, *rebuild.fixed_deviations], fitted, "rebuild")


def _check_fitted(years: list[int], fitted: range, field: str) -> None:
    if stray := [year for year in years if year not in fitted]:
        raise refuse(
            f"{stray[0]} is not after the scenario's first year ({fitted.start - 1}) and before "
            f"recruitment is drawn ({fitted.stop}); remove it",
            field,
        )


def _unfitted_indices(system: FisherySystem, first: int) -> list[str]:
    """The simulated indices with too few values, from the year `first` on, to estimate their errors."""
    names = []
    for index in system.indices:
        if index.simulate_from is None:
            continue
        if index.simulate_from < first:
            raise refuse(f"is after {index.name} is first simulated; move one of them", "start.year")
        replayed = system.observations(index, for_fitting=True)[first - system.history.years.start :]
        if np.isfinite(replayed).sum() < FEWEST_INDEX_VALUES:
            names.append(index.name)
    return names


def _check_given(scenario: Scenario, unfitted: list[str]) -> None:
    for name in unfitted:
        given = scenario.indices.get(name)
        if not given or given.catchability is None or given.sd is None:
            raise refuse(
                f"{name} has fewer than {FEWEST_INDEX_VALUES} values in the years that this "
                "scenario replays; give its catchability and sd",
                f"indices.{name}",
            )
