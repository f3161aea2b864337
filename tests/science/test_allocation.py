"""No array is allocated inside the year loop, not even for a moment."""

import tracemalloc

import numpy as np
import pytest

from blackcod.population.operating_model import OperatingModel
from blackcod.population.state import Population
from blackcod.simulation.loop import simulate
from blackcod.study.procedure import Procedure
from tests.science.test_stress import STRESSES, study_with
from tests.science.test_tac_timing import PERFECT, PRODUCTION

# The smallest array over the replicates takes a byte for each, which is well above what Python's own objects take.
REPLICATES = 5000


def most_bytes_allocated_in_a_year(monkeypatch, assessment):
    study = study_with(STRESSES, early=True)
    model = OperatingModel(study, study.scenario("stressed"))
    procedure = Procedure.model_validate({"label": "p", "assessment": assessment, "limits": {"max_change": 0.2}})
    simulate(model, procedure, 1, range(8))  # so that no kernel is still to be loaded
    begin_year, marks = Population.begin_year, []

    def watched(self, deviation):
        marks.append(tracemalloc.get_traced_memory())
        tracemalloc.reset_peak()
        begin_year(self, deviation)

    monkeypatch.setattr(Population, "begin_year", watched)
    tracemalloc.start()
    try:
        simulate(model, procedure, 1, range(REPLICATES))
    finally:
        tracemalloc.stop()
    held, peaks = np.transpose(marks)
    assert len(marks) == len(model.years)
    return (peaks[1:] - held[:-1]).max()


@pytest.mark.parametrize("assessment", [PERFECT, PRODUCTION, PRODUCTION | {"interval": 2, "data_lag": 1}])
def test_a_year_allocates_no_array(monkeypatch, assessment):
    assert most_bytes_allocated_in_a_year(monkeypatch, assessment) < REPLICATES


def test_the_smallest_passing_array_would_be_noticed(monkeypatch):
    fish = Population.fish

    def wasteful(self, fleet, shares, quota):
        (quota > 0).any()
        fish(self, fleet, shares, quota)

    monkeypatch.setattr(Population, "fish", wasteful)
    assert most_bytes_allocated_in_a_year(monkeypatch, PERFECT) >= REPLICATES
