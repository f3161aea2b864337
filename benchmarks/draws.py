"""What a scenario of many draws costs, beside one of a single draw. Set-up is included."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks._measure import best_times, show
from blackcod.files.studies import load_study
from blackcod.jobs.cells import blocks_of
from blackcod.population.operating_model import OperatingModel
from blackcod.simulation.loop import simulate
from blackcod.study.scenario import Scenario
from blackcod.study.study import Study

DRAWS = 100


def run() -> None:
    study = load_study().for_run(["Fl0.00_HR5.5"], 1000)
    scenarios = (study.scenarios[0], _drawn(study, selectivity=False), _drawn(study, selectivity=True))
    jobs = [partial(_cell, study, each) for each in scenarios]
    for job in jobs:
        job()  # compiles the kernels
    one, many, selective = best_times(*jobs)
    show("One cell of 1,000 replicates, from a single draw", f"{1000 * one:.0f} ms")
    show(f"From {DRAWS} draws", f"{1000 * many:.0f} ms, {many / one:.2f}×")
    show("Each with its own selectivity too", f"{1000 * selective:.0f} ms, {selective / one:.2f}×")


def _cell(study: Study, scenario: Scenario) -> None:
    model = OperatingModel(study, scenario)
    for block in blocks_of(range(study.replicates)):
        simulate(model, study.procedures[0], study.seed, block)


def _drawn(study: Study, *, selectivity: bool) -> Scenario:
    """The first scenario, with every parameter moved by about 2%."""
    random, given = np.random.default_rng(1), study.scenarios[0].written(without={"rebuild"})
    varied = {key: given[key] for key in ("steepness", "b0", "natural_mortality", "recruitment_deviations")}
    if selectivity:
        varied["gears"] = {gear.name: {"selectivity": gear.written()["selectivity"]} for gear in study.gears}

    def moved(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: moved(each) for key, each in value.items()}
        return value * float(random.normal(1, 0.02)) if isinstance(value, float) else value

    return Scenario.model_validate(given | {"draws": [moved(varied) for _ in range(DRAWS)]})
