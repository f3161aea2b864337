"""Results that are written by hand, and studies that are awkward to draw."""

import numpy as np

from blackcod.figures.selection import Selection
from blackcod.figures.view import View
from blackcod.performance.cell import Cell
from blackcod.performance.results import Results
from blackcod.population.baseline import Baseline, ReferencePoints
from blackcod.simulation.series import SERIES
from tests.studies import small_document, small_study

YEARS = 12  # 2021 to 2032, after a history from 2001
HOSTILE = '=<a href="//x">%{y}</a><img src=x onerror=alert(1)>'
_POINTS = ReferencePoints(b0=1000, b_msy=400, msy=50, u_msy=0.1, legal_b_msy=500, f_msy=(0.1,))
_HISTORY = {"spawning_biomass": (800.0,) * 19 + (200.0,), "harvest_rate": (0.05,) * 19 + (0.3,), "catch": (9.0,) * 20}
_BASELINE = Baseline(
    reference_points=_POINTS, first_year=2001, history=_HISTORY, releases_by_gear={}, indices={}, capped_years=()
)


def procedure(label, rate=0.1, **more):
    return {"label": label, "assessment": {"method": "perfect-information"}, "rule": {"max_harvest_rate": rate}, **more}


def by_hand(given, references=(), **overrides):
    """Four replicates of the small study. B_MSY is 400, the limit 200 and U_MSY 0.1.

    `given` is {procedure: {series: values}}. Values are spread over (year, replicate), and may be given by
    scenario: `low` has the weight 0.4 and `high` 0.6. Other series are 0.
    """
    procedures = [procedure(label, reference=label in references) for label in given]
    study, cells = small_study(procedures=procedures, replicates=4, **overrides), {}
    for label, series in given.items():
        for scenario in ("low", "high"):
            values = {name: series.get(name, 0) for name in SERIES}
            values = {name: each[scenario] if isinstance(each, dict) else each for name, each in values.items()}
            stored = {name: np.broadcast_to(np.float32(each), (YEARS, 4)) for name, each in values.items()}
            cells[scenario, label] = Cell(_BASELINE, 2032, stored.__getitem__)
    return Results(study, cells)


def seen(results, **options):
    view = View(**options)
    return Selection(results, view), view


def crowded_study():
    """Forty procedures with long labels, in ten groups of four that do exactly the same."""
    label = "A procedure whose name goes on for much longer than any figure has room for, number {}".format
    return small_study(procedures=[procedure(label(each), 0.04 * (1 + each // 4)) for each in range(40)], replicates=4)


def hostile_study():
    document = small_document()
    document["procedures"][0]["label"] = HOSTILE
    document["objectives"][0]["name"] = document["objectives"][2]["name"] = HOSTILE
    document["scenarios"][1] |= {"label": HOSTILE, "description": HOSTILE}
    document["indices"][0]["label"] = document["gears"][0]["label"] = HOSTILE
    document["history"]["releases"] = {"years": [2018, 2019, 2020], "columns": {"trawl": [40.0, None, 30.0]}}
    document["scenarios"].append(document["scenarios"][0] | {"name": "harsh", "set": "robustness", "steepness": 0.4})
    return small_study(**document)


def bare_study():
    """One of everything, with no data, one projected year, and a start from given numbers in that year."""
    document = small_document()
    del document["history"]["indices"]
    return small_study(
        replicates=2,
        indices=[],
        history=document["history"],
        projection={"last_year": 2021},
        scenarios=[document["scenarios"][0] | {"start": {"year": 2021, "numbers": 3000}}],
        procedures=[procedure("only")],
        objectives=[document["objectives"][0] | {"years": [2021, 2021]}],
    )


def late_start_study():
    scenarios = small_document()["scenarios"]
    scenarios[1]["start"] = {"year": 2015, "numbers": 3000}
    return small_study(scenarios=scenarios)
