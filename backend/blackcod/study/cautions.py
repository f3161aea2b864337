"""What is allowed in a study, but may well be a mistake: above all, a magnitude that looks wrong by 1,000."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from blackcod.errors import Problem
from blackcod.study.curves import Values
from blackcod.study.kinds import AnyStudy
from blackcod.study.methods import ConstantCatch, SurveyIndex
from blackcod.study.procedure import Procedure
from blackcod.study.stock import Index
from blackcod.study.study import Study

# Nearer to 1,000 than real data go from one year to the next, yet loose enough for a slip amid real change.
_SLIP = 300
_NEIGHBOURS = 3
# The usual ranges are far narrower: a slip of 1,000 leaves them, and a real stock does not.
_PEAK_LANDINGS_OVER_B0 = (0.002, 10)
_START_OVER_B0 = (0.003, 10)
_CONDITION_FACTOR = (0.02, 50)  # Fulton's 100 g/cm³, which is near 1 for most fish
_BESIDE_LANDINGS = (0.003, 100)


def cautions(study: AnyStudy) -> list[str]:
    if not isinstance(study, Study):
        return []
    found = (*_jumps(study), *_history(study), *_procedures(study), *_scenarios(study), *_weights(study))
    return [*map(str, found), *_unobserved(study)]


def of_procedure(study: Study, procedure: Procedure) -> Iterator[Problem]:
    """Its fields are those of the procedure's own document."""
    method = procedure.assessment
    masses = {"limits.floor": procedure.limits.floor, "limits.cap": procedure.limits.cap}
    if isinstance(method, ConstantCatch):
        masses["assessment.catch"] = method.catch
    yield from _against_landings(study, masses)
    if isinstance(method, SurveyIndex) and not _goes_on(index := method.index_in(study), study):
        yield Problem(
            f"{index.name} is not simulated, so the catch will not follow the stock; "
            "choose another index, or give it a simulate_from",
            "assessment.index",
        )


def _procedures(study: Study) -> Iterator[Problem]:
    for field, procedures in (("procedures", study.procedures), ("further_procedures", study.further_procedures)):
        for position, procedure in enumerate(procedures):
            for each in of_procedure(study, procedure):
                yield replace(each, field=f"{field}[{position}].{each.field}")


def _goes_on(index: Index, study: Study) -> bool:
    return index.simulate_from in range(study.projection.last_year)


def _unobserved(study: Study) -> Iterator[str]:
    assessed = any(procedure.assessment.method == "production" for procedure in study.procedures)
    if assessed and not any(_goes_on(index, study) for index in study.indices):
        yield "no index is simulated, so assessments will see no new data; give one a simulate_from"


def _jumps(study: Study) -> Iterator[Problem]:
    history = study.history
    for field, table in (("landings", history.landings), ("releases", history.releases), ("indices", history.indices)):
        for name in table.columns if table else ():
            values = table.column(name, history.years) if table else np.zeros(0)
            years, values = np.array(history.years)[values > 0], values[values > 0]
            if (at := _first_jump(values, is_catch=field != "indices")) is not None:
                yield Problem(
                    f"{name} goes from {values[at - 1]:,.10g} in {years[at - 1]} to {values[at]:,.10g} in {years[at]}, "
                    "which looks wrong by 1,000; check the unit and the decimal mark of both",
                    f"history.{field}",
                )


def _first_jump(values: Values, *, is_catch: bool) -> int | None:
    """A step between two levels that each hold, or one value far from the rest. A fishery may start from a trace."""
    for at in np.flatnonzero(np.abs(np.diff(np.log(values))) > np.log(_SLIP)) + 1:
        sides = values[max(at - _NEIGHBOURS, 0) : at], values[at : at + _NEIGHBOURS]
        is_trace = is_catch and at == 1 and values[0] < np.median(values) / _SLIP
        if not is_trace and any(side.size > 1 and side.max() < 10 * side.min() for side in sides):
            return int(at)
    return None


def _history(study: Study) -> Iterator[Problem]:
    peak, history = study.landings().sum(axis=1).max(), study.history
    masses = {"history.last_tac": history.last_tac}
    if history.releases:
        most = max((value or 0 for column in history.releases.columns.values() for value in column), default=0)
        masses["history.releases"] = most if most > peak else None  # they may well be few
    return _against_landings(study, masses)


def _against_landings(study: Study, masses: Mapping[str, float | None]) -> Iterator[Problem]:
    peak = study.landings().sum(axis=1).max()
    for field, mass in masses.items():
        if mass and peak and _outside(mass / peak, _BESIDE_LANDINGS):
            yield _slip(f"{mass:,.10g} t beside landings of up to {peak:,.10g} t", "that both are in tonnes", field)


def _scenarios(study: Study) -> Iterator[Problem]:
    peak, stock = study.landings().sum(axis=1).max(), study.stock
    scenarios = [(f"scenarios[{at}]", each) for at, each in enumerate(study.scenarios) if not each.based_on]
    for field, scenario in scenarios:
        if peak and _outside(peak / scenario.b0, _PEAK_LANDINGS_OVER_B0):
            sizes = f"{scenario.b0:,.10g} t beside landings of up to {peak:,.10g} t a year"
            yield _slip(sizes, "that b0 is in tonnes, and declare the landings' unit", f"{field}.b0")
            break
    for field, scenario in scenarios:
        spawning = scenario.start and float((stock.at_age(scenario.start.numbers) * stock.spawning_weight()).sum())
        if spawning and _outside(spawning / scenario.b0, _START_OVER_B0):
            sizes = f"a spawning biomass of {spawning:,.6g} t beside a b0 of {scenario.b0:,.10g} t"
            yield _slip(sizes, "that numbers are in thousands", f"{field}.start.numbers")
            break


def _weights(study: Study) -> Iterator[Problem]:
    stock = study.stock
    heaviest = stock.at_age(stock.weight).max()
    if stock.length is not None:
        longest = stock.at_age(stock.length).max()
        if _outside(1e5 * heaviest / longest**3, _CONDITION_FACTOR):
            sizes = f"{heaviest:,.4g} kg for a fish of {longest:,.4g} cm"
            yield _slip(sizes, "that weights are in kg and lengths in cm", "stock.weight")
    elif _outside(heaviest, (0.001, 700)):
        yield _slip(f"{heaviest:,.4g} kg for one grown fish", "that weights are in kg", "stock.weight")
    for position, gear in enumerate(study.gears):
        caught = None if gear.catch_weight is None else stock.at_age(gear.catch_weight).max()
        if caught and _outside(caught / heaviest, (1 / _SLIP, _SLIP)):
            sizes = f"{caught:,.4g} kg beside {heaviest:,.4g} kg in the stock"
            yield _slip(sizes, "that both are in kg", f"gears[{position}].catch_weight")


def _outside(value: float, usual: tuple[float, float]) -> bool:
    return not usual[0] <= value <= usual[1]


def _slip(sizes: str, check: str, field: str) -> Problem:
    return Problem(f"{sizes} looks wrong by 1,000; check {check}", field)
