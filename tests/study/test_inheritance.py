"""Scenarios that are based on others."""

import json

import pytest

from blackcod.errors import InputError
from blackcod.files.studies import load_study
from blackcod.jobs.cells import cells_of
from blackcod.performance.weights import default_weights
from blackcod.study.stress import Stress
from blackcod.study.study import Study
from blackcod.study.validation import validate
from tests.studies import small_document, small_study

POOR = {"years": [2021, 2025], "factor": 0.5}
LEAN = {"name": "lean", "based_on": "low", "stress": {"poor_recruitment": POOR, "overage": 0.1}}


def study_with(*scenarios):
    return small_study(scenarios=[*small_document()["scenarios"], *scenarios])


def test_a_scenario_in_a_file_takes_its_parents_facts_and_tables_but_not_its_words_or_weight(tmp_path):
    document = small_document()
    document["scenarios"][0] |= {
        "label": "Low",
        "description": "Slow to recover.",
        "recruitment_deviations": {"table": "recruits.csv", "column": "low"},
        "rebuild": {"first_year": 2005, "last_year": 2015},
    }
    document["scenarios"].append(LEAN)
    (tmp_path / "recruits.csv").write_text("year,low\n2010,0.4\n")
    (tmp_path / "study.yaml").write_text(json.dumps(document))
    study = load_study(tmp_path)
    lean = study.scenario("lean")
    assert (lean.steepness, lean.b0, lean.recruitment_deviations) == (0.6, 12_000, {2010: 0.4})
    assert (lean.label, lean.description, lean.rebuild, lean.weight, lean.set) == (None, None, None, 1, "robustness")
    assert default_weights(study) == {"low": 0.4, "high": 0.6}


def test_a_chain_gathers_stresses_and_the_nearest_value_holds():
    middle = {"name": "middle", "based_on": "lean", "steepness": 0.5, "stress": {"survey_noise": 2, "overage": 0.3}}
    last = {"name": "last", "based_on": "middle", "stress": {"survey_noise": 1}}
    study = study_with(LEAN, middle, last, {"name": "copy", "based_on": "last", "set": "reference"})
    assert study.scenario("lean").stress == Stress(poor_recruitment=POOR, overage=0.1)
    assert study.scenario("middle").stress == Stress(poor_recruitment=POOR, overage=0.3, survey_noise=2)
    assert study.scenario("last").stress == Stress(poor_recruitment=POOR, overage=0.3)
    assert (study.scenario("last").steepness, study.scenario("last").b0) == (0.5, 12_000)
    assert study.scenario("copy").set == "reference"
    assert study.scenario("copy").facts() == study.scenario("last").facts()
    assert validate(Study, study.written()) == study


def test_a_derived_scenario_has_cells_of_its_own_and_changes_no_other():
    before, after = ({cell.key for cell in cells_of(study)} for study in (small_study(), study_with(LEAN)))
    assert before < after
    assert len(after - before) == 3


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"based_on": "lo"}, "based_on", "choose from low, high, lean"),
        ({"based_on": "wrong"}, "based_on", "not a scenario listed before this one"),
        ({"based_on": "later"}, "based_on", "not a scenario listed before this one"),
        ({"stress": None}, "stress", "cannot undo what the parent gives"),
        ({"stress": {"poor_recruitment": None}}, "stress.poor_recruitment", "cannot undo what the parent gives"),
        ({"stress": "drought"}, "stress", "should be keys with values"),
        ({"stress": {"drought": 1}}, "stress.drought", "not a known key"),
        ({"stress": {"poor_recruitment": {"factor": 0.2}}}, "stress.poor_recruitment.years", "is required"),
        ({"stress": {"poor_recruitment": POOR | {"factor": 50}}}, "stress.poor_recruitment.factor", "write 0.5"),
        ({"stress": {"poor_recruitment": POOR | {"years": [2025, 2021]}}}, "stress.poor_recruitment.years", "first"),
        ({"stress": {"poor_recruitment": POOR | {"years": [2020, 2021]}}}, "stress.poor_recruitment.years", "2021 to"),
        (
            {"stress": {"natural_mortality": {"factor": 2, "from_year": 2033}}},
            "stress.natural_mortality.from_year",
            "2032",
        ),
        ({"stress": {"recruitment_autocorrelation": 1}}, "stress.recruitment_autocorrelation", "below 1"),
        ({"stress": {"survey_interval": 0}}, "stress.survey_interval", "1 or more"),
    ],
)
def test_a_mistake_is_named(changes, field, words):
    with pytest.raises(InputError) as refusal:
        study_with(LEAN, {"name": "wrong", "based_on": "lean"} | changes, {"name": "later", "based_on": "low"})
    (problem,) = refusal.value.problems
    assert problem.field == f"scenarios[3].{field}"
    assert words in problem.message
