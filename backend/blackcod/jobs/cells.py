"""Cells: how they are identified, split into blocks of replicates, and computed."""

import os
import threading
from collections import OrderedDict
from dataclasses import dataclass

from blackcod.population.baseline import Baseline
from blackcod.population.operating_model import OperatingModel
from blackcod.simulation.loop import simulate
from blackcod.simulation.series import ENGINE_VERSION, Values
from blackcod.study.fields import fingerprint
from blackcod.study.procedure import Procedure
from blackcod.study.scenario import Scenario
from blackcod.study.study import Study

# Large enough that the interpreter's share of the time is small, and small enough to stay in cache.
BLOCK_SIZE = 500
_MOST_MODELS = 128

_models: OrderedDict[str, OperatingModel] = OrderedDict()
_building = threading.Lock()


@dataclass(frozen=True)
class CellSpec:
    """One scenario × one procedure. The keys are hashes of all that bears on the results."""

    scenario: Scenario
    procedure: Procedure
    scenario_key: str
    key: str


def cells_of(study: Study) -> list[CellSpec]:
    """Procedure by procedure, so that the first ones are complete early."""
    facts = fingerprint(ENGINE_VERSION, study.facts())
    scenario_keys = [fingerprint(facts, scenario.facts()) for scenario in study.scenarios]
    kept = ["by fishery"] if study.by_fishery else []  # a cell stored without those series cannot stand in
    return [
        CellSpec(scenario, procedure, scenario_key, fingerprint(scenario_key, behaviour, study.seed, *kept))
        for procedure in map(study.completed, study.procedures)
        for behaviour in [procedure.behaviour()]
        for scenario, scenario_key in zip(study.scenarios, scenario_keys, strict=True)
    ]


def blocks_of(replicates: range) -> list[range]:
    return [range(first, min(first + BLOCK_SIZE, replicates.stop)) for first in replicates[::BLOCK_SIZE]]


def compute(study: Study, cell: CellSpec, replicates: range) -> tuple[Baseline, dict[str, Values]]:
    """One block of one cell. Every way of running a study comes here."""
    model = operating_model(study, cell)
    return model.baseline, simulate(model, cell.procedure, study.seed, replicates, by_fishery=study.by_fishery)


def operating_model(study: Study, cell: CellSpec) -> OperatingModel:
    with _building:
        if cell.scenario_key not in _models:
            _models[cell.scenario_key] = OperatingModel(study, cell.scenario)
        _models.move_to_end(cell.scenario_key)
        if len(_models) > _MOST_MODELS:
            _models.popitem(last=False)
        return _models[cell.scenario_key]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
