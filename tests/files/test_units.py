"""Declared units, and the warning for a magnitude that looks wrong by 1,000."""

import json

import pytest

from blackcod.errors import InputError
from blackcod.study.cautions import cautions
from blackcod.study.study import Study
from blackcod.study.validation import validate
from tests.files.workbooks import imported
from tests.studies import small_document, small_study
from tests.study.documents import edited, full_document

_LANDINGS = small_document()["history"]["landings"]
_TRAWL, _LINE = _LANDINGS["columns"].values()


def _with_landings(head, per_tonne, reference="landings.csv"):
    """The trawl's column is in another unit, and the line's in tonnes."""
    rows = zip(_LANDINGS["years"], _TRAWL, _LINE, strict=True)
    table = head + "".join(f"\n{year},{trawl * per_tonne:.12g},{line}" for year, trawl, line in rows)
    document = json.dumps(edited(small_document(), {"history.landings": reference}))
    return imported({"study.json": document, "landings.csv": table})


@pytest.mark.parametrize(
    ("head", "per_tonne"),
    [
        ("year,trawl (t),line (tonnes)", 1),
        ("year,Trawl (KG),line", 1000),
        ("year,trawl[kt],line", 0.001),
        ("year,trawl (thousands of tonnes),line", 0.001),
        ("year,trawl ('000 t),line", 0.001),
        ("year,trawl (x 1000 kg),line", 1),
        ("year,trawl (lb),line", 2204.622621849),
        ("year,trawl (million lbs),line", 0.002204622621849),
        ("year,trawl,line\n,kg,t", 1000),
        ("Landings in kg\nyear,trawl (kg),line (t)", 1000),
    ],
)
def test_declared_units_give_the_clean_file(head, per_tonne):
    found = _with_landings(head, per_tonne)
    assert found.study.landings() == pytest.approx(small_study().landings(), rel=1e-11 if "lb" in head else 0, abs=0)
    assert (found.warnings, any("trawl was converted" in note for note in found.notes)) == ([], per_tonne != 1)


def test_the_study_may_declare_a_tables_unit():
    found = _with_landings("year,trawl,line", 1000, {"table": "landings.csv", "unit": "kg"})
    assert found.study.landings()[0].tolist() == [200, 0.05, 0]


def test_inputs_by_age_have_units_too():
    changes = {f"stock.{key}": {"table": "ages.csv", "column": key} for key in ("weight", "length", "maturity")}
    changes["scenarios.1.start.numbers"] = {"table": "ages.csv", "column": "n", "unit": "millions"}
    table = "age,Weight (g),length (mm),maturity (%),n\n" + "".join(f"{age},500,400,30,2\n" for age in range(1, 11))
    study = imported({"study.json": json.dumps(edited(full_document(), changes)), "ages.csv": table}).study
    found = (study.stock.weight, study.stock.length, study.stock.maturity, study.scenarios[1].start.numbers)
    assert [each[0] for each in found] == [0.5, 40, 0.3, 2000]


@pytest.mark.parametrize(
    ("head", "reference", "words"),
    [
        ("year,trawl (tons),line", "landings.csv", "landings.csv: column trawl: 'tons' could be metric, short or long"),
        ("year,trawl,line\n,tons,t", "landings.csv", "'tons' could be metric, short or long"),
        ("year,trawl,line\n,kg/year,t", "landings.csv", "'kg/year' is not a known unit"),
        ("year,trawl (boxes),line", "landings.csv", "column trawl: 'boxes' is not a known unit"),
        ("year,trawl (thousands),line", "landings.csv", "'thousands' is not a known unit"),
        ("year,trawl,line\n,thousands,t", "landings.csv", "'thousands' is not a known unit"),
        ("year,trawl (kg),line", {"table": "landings.csv", "unit": "lb"}, "is declared to be in both lb and kg"),
        ("year,trawl (kg),trawl (t)", "landings.csv", "keep one column trawl"),
    ],
)
def test_an_unclear_unit_is_refused(head, reference, words):
    with pytest.raises(InputError, match=words):
        _with_landings(head, 1, reference)


def test_a_unit_in_a_title_is_warned_of_and_not_guessed():
    found = _with_landings("Landings in thousands of lb by gear\nyear,trawl,line (t)", 2.2)
    assert found.study.landings()[0, 0] == 440
    assert [each for each in found.warnings if "speaks of thousands of lb, but column trawl" in each] == found.warnings
    assert found.warnings


def _scaled(values, times, part=slice(None)):
    return [each and each * times if at in range(len(values))[part] else each for at, each in enumerate(values)]


_SURVEY = small_document()["history"]["indices"]["columns"]["survey"]
_SLIPS = {
    "history.landings: trawl goes from 1,150 in 2010": {
        "history.landings.columns.trawl": _scaled(_TRAWL, 1e3, slice(10, 20))
    },
    "history.landings: line goes from 112.5 in 2003": {
        "history.landings.columns.line": _scaled(_LINE, 1e-3, slice(3, 4))
    },
    "history.landings: line goes from 162.5 in 2019": {
        "history.landings.columns.line": _scaled(_LINE, 1e3, slice(19, 20))
    },
    "history.landings: trawl goes from 650 in 2019": {
        "history.landings.columns.trawl": _scaled(_TRAWL, 1e-3, slice(19, 20))
    },
    "history.indices: survey": {"history.indices.columns.survey": _scaled(_SURVEY, 1e-3, slice(2, 3))},
    "scenarios[0].b0: 12,000 t beside landings of up to 1,150,": {
        "history.landings.columns.trawl": _scaled(_TRAWL, 1e3)
    },
    "scenarios[0].b0: 12 t": {"scenarios.0.b0": 12},
    "scenarios[0].b0: 12,000,000 t": {"scenarios.0.b0": 12e6},
    "scenarios[1].start.numbers": {"scenarios.1.start.numbers": [9e6 * 0.6**age for age in range(10)]},
    "history.last_tac: 0.75 t": {"history.last_tac": 0.75},
    "history.releases": {"history.releases": {"years": [2020], "columns": {"trawl": [200_000]}}},
    "procedures[1].limits.floor": {"procedures.1.limits.floor": 1.2e6},
    "stock.weight": {"stock.weight.a": 8e-3},
    "gears[1].catch_weight": {"gears.1.catch_weight": 500},
}


@pytest.mark.parametrize("start", _SLIPS)
def test_a_slip_of_a_thousand_is_warned_of(start):
    found = cautions(validate(Study, edited(full_document(), _SLIPS[start])))
    assert any(each.startswith(start) and "looks wrong by 1,000" in each for each in found), found


def test_real_data_and_a_fishery_that_starts_from_a_trace_are_not(sablefish):
    trace = edited(full_document(), {"history.landings.columns.line": [0, 0.1, *_LINE[2:]]})
    assert cautions(sablefish) == cautions(validate(Study, trace)) == []
