"""The procedures with release caps of the 2019 cycle, against their published average catch."""

import re

import numpy as np
import pytest

from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.statistics import series_needed
from blackcod.performance.weights import default_weights
from blackcod.study.prices import Prices
from tests.assessments import GEARS, procedure_2019, published_2019, study_2019

SHARES = {"rctAl": (0.23, 0.18, 0.59), "hstAl": (0.30, 0.37, 0.33), None: (0.23, 0.18, 0.59)}  # None: a cap of 0


def capped_2019(shared):
    """Each at its published harvest rate. A label gives the cap as a multiple of 464 t, its shares, and its years."""
    procedures = []
    for label, row in published_2019(shared).items():
        if found := re.fullmatch(r"cap([\d.]+)_(?:(\w+Al)_)?am(\d+)", label):
            shares = dict(zip(GEARS, SHARES[found[2]], strict=False))
            cap = {"tonnes": 464 * float(found[1]), "shares": shares, "years": int(found[3])}
            procedures.append(procedure_2019(label, float(row["inputF"]), release_cap=cap))
    return procedures


def test_the_capped_procedures_catch_within_6_percent_of_what_was_published(shared):
    study = study_2019(shared, capped_2019(shared))
    results, failures = run_in_memory(study, keep=series_needed(study.objectives))
    assert (len(study.procedures), failures) == (14, {})
    for label in (each.label for each in study.procedures):
        catch = results.estimate(study.statistic("avg_catch"), label, default_weights(study)).value
        assert catch == pytest.approx(1000 * float(published_2019(shared)[label]["medAvgCatch"]), rel=0.06), label


def test_the_published_value_of_a_tonne_is_more_than_the_dearest_fish_would_fetch(shared):
    dearest = float((shared / "realdata/bc-2018/sableValue.csv").read_text().rpartition(",")[2])
    prices = Prices(unit="lb", dressed_share=0.68, classes=[{"from_weight": 0, "price": dearest}])
    most = 1000 * prices.per_kg(np.array([5.0])).item()
    assert most == pytest.approx(17_990, abs=1)
    assert most < float(published_2019(shared)["noCap"]["vptC_trap"])
