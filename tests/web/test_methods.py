"""Every method in a run: switched on with one request, tuned, drawn, and described for what it is."""

import csv
import io

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from tests.methods import BY_DEFAULT
from tests.servers import ended, finished_run, in_process, until
from tests.studies import small_study

FURTHER = [
    *({"label": method, "assessment": {"method": method}} for method in BY_DEFAULT),
    {"label": "constant-catch", "assessment": {"method": "constant-catch", "catch": 600}},
]
LABELS, OWN = [each["label"] for each in FURTHER], ["cautious", "bold", "No fishing"]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with in_process(tmp_path_factory.mktemp("server"), small_study(further_procedures=FURTHER)) as client:
        yield client


def derived(client, run, **changes):
    return ended(client, client.post(f"/api/v1/runs/{run}/derive", json=changes).json()["id"])


@pytest.fixture(scope="module")
def run(client):
    return derived(client, finished_run(client), further_procedures=LABELS)["id"]


def test_the_bundled_ones_are_off_until_they_are_named(sablefish):
    assert len(sablefish.for_run().procedures) == 12
    assert [each.assessment.method for each in sablefish.further_procedures] == LABELS
    assert [each.label for each in sablefish.for_run(["SurveyIndex", "currMP"]).procedures] == ["SurveyIndex", "currMP"]


def test_further_procedures_are_offered_once_and_stay_on(client, run):
    plain = finished_run(client)
    assert client.get(f"/api/v1/runs/{plain}").json()["procedures"] == OWN
    assert "Compare 4 more ways" in client.get(f"/runs/{plain}").text
    assert "more ways" not in client.get(f"/runs/{run}").text
    assert derived(client, run, from_study=["procedures"])["procedures"] == OWN + LABELS
    assert [
        each["label"] for each in client.get("/api/v1/studies/small/procedures?further=true").json()
    ] == OWN + LABELS
    assert client.post("/api/v1/studies/small/procedures", json=FURTHER[0]).status_code == 422
    comment = {"procedure": "tag-returns", "text": "Who pays for the tags?", "author": "Chair"}
    assert client.post("/api/v1/studies/small/comments", json=comment).status_code == 201


@pytest.mark.parametrize(
    ("label", "held"),
    [
        ("cautious", {"estimated_biomass", "estimated_b_msy", "estimated_u_msy", "target_harvest_rate"}),
        ("mark-recapture", {"estimated_biomass", "target_harvest_rate"}),
        ("tag-returns", {"estimated_biomass", "target_harvest_rate"}),
        ("survey-index", set()),
        ("constant-catch", set()),
    ],
)
def test_only_the_beliefs_that_are_held_are_shown(client, run, label, held):
    def rows(address):
        return list(csv.DictReader(io.StringIO(client.get(f"/api/v1/runs/{run}/{address}").text)))

    beliefs = {"estimated_biomass", "estimated_b_msy", "estimated_u_msy", "target_harvest_rate"}
    inside = {row["series"] for row in rows(f"figures/inside?focus={label}&format=csv")}
    assert inside & beliefs == held
    assert ("lower_control_point" in inside) == (label in ("cautious", "survey-index"))
    exported = rows(f"series.csv?procedure={label}")[0]
    assert {name for name in beliefs if exported[name]} == held


def test_the_workbook_and_the_report_describe_each_method(client, run):
    content = client.get(f"/api/v1/runs/{run}/workbook.xlsx").content
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name("Procedures").to_python()
    header = next(row for row in sheet if row[0] == "Procedure")
    rows = {row[0]: dict(zip(header, row, strict=True)) for row in sheet}
    assert [rows[label]["Lower control point (× B_MSY)"] for label in ("cautious", *LABELS)] == [0.4, "", "", "", ""]
    assert "natural_mortality: 0.25" in rows["mark-recapture"]["The method’s own settings"]
    assert rows["mark-recapture"]["Description"] == "Mark-recapture, F50%, 5,000 marks a year"
    report = client.get(f"/api/v1/runs/{run}/report.html?procedure=tag-returns").text
    assert "Tag returns, F50%, 10,000 tags a year" in report
    assert "The method estimates no B_MSY" in report
    assert "Estimated B_MSY" not in report


@pytest.mark.parametrize("draft", FURTHER, ids=LABELS)
def test_the_drawn_rule_passes_through_the_first_tac(client, run, draft):
    body = {"procedure": draft, "rival": "cautious", "scenario": "high"}
    traces = client.post(f"/runs/{run}/designer/results", json=body).json()["figures"]["rule"]["data"]
    results = client.service.runs.results(client.service.runs.get(run))
    tac = np.quantile(results.cell("high", draft["label"]).read("tac")[0], 0.5, method="inverted_cdf")
    assert np.interp(1, traces[4]["x"], traces[4]["y"]) == pytest.approx(tac, rel=0.01)
    assert bool(traces[3]["x"]) == (draft["label"] in BY_DEFAULT[:2])


def answer_to(client, run, kind, **question):
    reply = client.post(f"/api/v1/runs/{run}/{kind}", json=question)
    assert reply.status_code == 202, reply.text
    return until(lambda: (now := client.get(reply.headers["Location"]).json())["status"] != "running" and now)["answer"]


@pytest.mark.parametrize(("label", "setting"), list(zip(LABELS, ["spr", "spr", "multiplier", "catch"], strict=True)))
def test_each_is_tuned_by_its_own_setting(client, run, label, setting):
    answer = answer_to(client, run, "tunings", procedure=label, setting=setting, statistic="avg_catch", target=550)
    assert answer["procedure"]["assessment"][setting] == answer["value"]
    trial = client.post(f"/api/v1/runs/{run}/trials", json={"procedure": answer["procedure"]}).json()
    assert 550 <= trial["statistics"][2]["value"] < 565


def test_a_search_varies_the_experiment_and_a_foreign_setting_is_refused(client, run):
    axes = {"x": {"setting": "marks", "steps": 2}, "y": {"setting": "experiment_interval", "steps": 2}}
    assert len(answer_to(client, run, "searches", procedure="mark-recapture", **axes)["points"]) == 4
    refusal = client.post(f"/api/v1/runs/{run}/searches", json={"procedure": "constant-catch", **axes})
    assert (refusal.status_code, "has no use for marks" in refusal.text) == (422, True)
