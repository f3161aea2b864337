"""`blackcod advise`, and the same advice over HTTP."""

import json

import numpy as np
import pytest

from blackcod.advice.adopted import named
from blackcod.advice.entries import in_table
from blackcod.advice.example import example_table
from blackcod.advice.new_data import real_data
from blackcod.advice.working import worked_out
from blackcod.files.tables import parse_table
from blackcod.population.operating_model import OperatingModel
from blackcod.simulation.loop import simulate
from tests.methods import installed, procedure_of
from tests.servers import finished_run, in_process
from tests.studies import small_study

LIMITS = {"floor": 300, "cap": 2500, "min_increase": 40, "max_change": 0.25}
MARKS = "year,catch,marked,examined,recaptured,age_3,age_4\n"
TAGS = "year,catch,tags_released,tags_returned,sorted_catch\n"


def largest_miss(study, procedure, years):
    """Of the advice from a replicate's table against the TAC that the loop set, as a share."""
    adopted = named(study.with_procedure(procedure.model_copy(update={"label": "tested"})), "tested")
    scenario = study.scenario(max(adopted.weights, key=adopted.weights.get))
    tacs = simulate(OperatingModel(study, scenario), adopted.procedure, study.seed, range(20))["tac"]
    misses = []
    for replicate, known in zip((1, 7, 20), years, strict=True):
        table = parse_table(example_table(adopted, known, replicate).encode(), "data.csv")
        data = real_data(study, adopted.procedure, in_table(table, "data.csv"))
        tac = tacs[data.year - study.projected_years.stop, replicate - 1]
        assert data.year == study.projected_years[known]
        misses.append(abs(worked_out(study, adopted.procedure, data).tac - tac) / max(tac, 1))
    return max(misses)


@pytest.mark.parametrize(
    "label", ["currMP", "Fl0.00_HR5.5_ph5_frt", "MarkRecapture_F50", "TagReturns_HR7", "SurveyIndex", "Constant_1992"]
)
def test_a_replicates_data_give_the_loops_tac(sablefish, label):
    assert largest_miss(sablefish, sablefish.with_further().procedure(label), (0, 3, 35)) < 0.001


@pytest.mark.parametrize(
    "procedure",
    [
        procedure_of("production", limits=LIMITS, interval=2, data_lag=1, u_msy_prior={"mean": 0.18, "sd": 0.04}),
        procedure_of("mark-recapture", limits=LIMITS, interval=2, experiment_interval=3),
        procedure_of("mark-recapture", marks=200, examined=20_000).model_copy(update={"size_limit": 0}),
        procedure_of("tag-returns", rule={"phase_in": {"years": 8, "start_rate": 0.3}}, limits=LIMITS),
        procedure_of("survey-index", limits=LIMITS, data_lag=2, reference_years=[2003, 2008]),
        procedure_of("plug-in", limits=LIMITS, name="trend"),
    ],
)
def test_so_they_do_with_limits_gaps_and_plug_ins(procedure, tmp_path):
    with installed(tmp_path / "site"):
        assert largest_miss(small_study(), procedure, (1, 6, 11)) < 0.001


@pytest.fixture
def advise(blackcod, study, tmp_path):
    """The command on the small study, with a table's text, and a method's name or a procedure's label."""

    def run(procedure, table=None, *more):
        options = ["--procedure", procedure]
        if "-" in procedure:
            (tmp_path / "procedure.json").write_text(procedure_of(procedure).model_dump_json())
            options = ["--procedure-file", tmp_path / "procedure.json"]
        if table:
            (tmp_path / "new.csv").write_text(table)
            options += ["--data", tmp_path / "new.csv"]
        outcome = blackcod("advise", study, *options, "--format", "json", *more)
        return json.loads(outcome.out) if outcome.status == 0 else outcome

    return run


def test_each_step_of_the_index_rule_can_be_worked_by_hand(advise):
    advice = advise("survey-index", "year,catch,survey\n2021,800,\n", "--catch", 780, "--index", 3.9)
    status = np.mean([4.1, 4.6, 3.9]) / np.mean([4.4, 3.8, 4.5, 4.1, 4.6])
    assert (advice["year"], advice["tac"]) == (2023, pytest.approx(status * 1.25 * np.mean([750, 700, 650, 650, 600])))
    assert [step["result"] for step in advice["steps"][1:4]] == ["4.200", "4.280", "0.9813"]
    assert "“survey” has no value in 2021, so the procedure did without." in advice["notes"]
    assert advice["notes"][-1].startswith("The range of landings is widened by 5% each way")


def test_the_limits_are_shown_in_turn_from_the_tac_that_was_in_force(advise):
    first = advise("cautious", "year,catch,survey\n2021,500,4.5\n")
    given = first["figures"]["advice"] - 20
    held = advise("cautious", f"year,catch,survey,tac\n2021,500,4.5,{given}\n")
    figures = held["figures"]
    assert figures["advice"] == pytest.approx(figures["harvest_rate"] * figures["biomass"])
    assert held["tac"] == held["last_tac"] == figures["after_min_increase"] == pytest.approx(given)
    assert held["steps"][-2]["step"] == "After the smallest increase"


def test_an_observation_outside_the_foreseen_range_is_flagged(advise):
    catch = advise("cautious")["tac"]
    usual = advise("cautious", None, "--catch", 0.97 * catch, "--index", 4.4)
    assert (usual["exceptional"], usual["warnings"]) == (False, [])
    lower = usual["observations"][0]["lower"]
    for value, expected in ((1.01 * lower, False), (0.99 * lower, True)):
        assert advise("cautious", None, "--catch", catch, "--index", value)["exceptional"] == expected
    overfished = advise("cautious", None, "--catch", 1.2 * catch, "--index", 4.4)
    assert [each["series"] for each in overfished["observations"] if each["outside"]] == ["catch"]
    assert overfished["warnings"][0].startswith("Exceptional circumstances: “Landings, tonnes” was")


@pytest.mark.parametrize(
    ("method", "table"),
    [("mark-recapture", MARKS + "2020,,5000,70000,0,,"), ("tag-returns", TAGS + "2020,,9000,0,600")],
)
def test_with_no_recaptures_the_last_tac_is_kept_and_that_is_said(advise, method, table):
    advice = advise(method, table)
    assert (advice["tac"], advice["assessment_failed"], advice["exceptional"]) == (750, True, True)
    assert "no marks or tags" in advice["warnings"][-1]


def test_an_age_sample_of_fish_too_young_to_use_gives_no_estimate(advise):
    advice = advise("mark-recapture", "year,marked,examined,recaptured,age_1\n2020,5000,70000,40,300")
    assert (advice["tac"], advice["assessment_failed"]) == (750, True)


def test_a_collapsed_stock_closes_the_fishery(advise):
    rows = "".join(f"{year},3000,{10.0 ** (2020 - year)}\n" for year in range(2021, 2027))
    advice = advise("survey-index", f"year,catch,survey\n{rows}")
    assert (advice["tac"], advice["exceptional"]) == (0, True)
    assert 0 <= advise("cautious", f"year,catch,survey\n{rows}")["tac"] <= 750


@pytest.mark.parametrize(
    ("procedure", "table", "words"),
    [
        ("No fishing", None, "--procedure: No fishing knows the true stock"),
        ("cautious", "year,catch\n2022,500", "new.csv: catch in 2021: is missing"),
        ("cautious", "year,catch,survey\n2021,500,4\n2022,,4", "catch in 2022: is missing"),
        ("cautious", "year,catch\n2032,500", "tested only up to the TAC of 2032"),
        ("cautious", "year,cacth\n2021,500", "new.csv: cacth: is not a known column"),
        ("cautious", "year,catch,survey\n2021,500,0", "survey in 2021: is 0"),
        ("cautious", "year,catch\n2021,-5", "catch in 2021: is -5"),
        ("cautious", "year,survey\n2020,9", "survey in 2020: is 9, where the study has 4.6"),
        ("mark-recapture", None, "needs an experiment of 2020 or later"),
        ("mark-recapture", MARKS + "2020,,50,700,60,1,1", "recaptured in 2020: is 60, more than the 50 marked"),
        ("mark-recapture", MARKS + "2020,,500,700,6,0.5,0.3", "the proportions sum to 0.8"),
        ("mark-recapture", MARKS + "2020,,500,700,6,,", "needs the ages"),
        ("mark-recapture", MARKS + "2020,,500,,6,5,5", "needs all of marked, examined, recaptured"),
        ("tag-returns", TAGS + "2020,,90,91,600", "more than the 90 released"),
    ],
)
def test_bad_data_are_refused_with_their_place(advise, procedure, table, words):
    outcome = advise(procedure, table)
    assert (outcome.status, words in outcome.err) == (2, True), outcome.err


def test_the_default_is_the_procedure_of_the_decision_in_force(blackcod, study, tmp_path):
    assert "no decision has been recorded for small" in blackcod("advise", study).err
    rows = [{"year": 2021, "catch": 1200, "survey": 4.2}]
    with in_process(tmp_path / "home", small_study()) as client:
        address = "/api/v1/studies/small/advice"
        assert client.post(address, json={"rows": rows}).status_code == 422
        view = {"run": finished_run(client), "tab": "decision"}
        decision = {"procedure": "bold", "reasons": "Jobs.", "author": "Chair", "view": view}
        assert client.post("/api/v1/studies/small/decisions", json=decision).status_code == 201
        assert "/tools/advice?study=small" in client.get(f"/runs/{view['run']}/decision").text
        served = client.post(address, json={"rows": rows}).json()
        table = {"name": "new.csv", "text": "year,catch,survey\n2021,1200,4.2"}
        assert client.post(address, json={"data": [table]}).json() == served
        assert client.post(address, json={"rows": [{"year": 2021, "catch": "/etc"}]}).status_code == 422
    printed = json.loads(blackcod("advise", study, "--catch", 1200, "--index", "survey=4.2", "--format", "json").out)
    assert (printed["procedure"], printed["decision"]) == ("bold", 1)
    assert printed | {"plots": []} == served
