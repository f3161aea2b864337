"""Profiles, the rankings that they give, and the radar chart, through the API and the pages."""

import csv
import io

import pytest

from blackcod.study.profile import MAX_PROFILES
from tests.servers import finished_run, in_process
from tests.studies import small_document, small_study

pytestmark = pytest.mark.usefixtures("either_database")

PROFILES = "/api/v1/studies/small/profiles"
HARVESTERS = {"name": "Harvesters", "weights": {"safe": 1, "avg_catch": 3}}
PROCESSORS = {"name": "Processors", "weights": {"steady": 1}}


@pytest.fixture
def client(tmp_path):
    """The small study with a third procedure to rank, and a stated scale for catch."""
    document = small_document()
    gentle = document["procedures"][0] | {"label": "gentle", "rule": {"max_harvest_rate": 0.05}}
    document["objectives"][2]["scale"] = [0, 2000]
    study = small_study(procedures=[*document["procedures"], gentle], objectives=document["objectives"])
    with in_process(tmp_path / "server", study) as client:
        yield client


def preferences(client, run, **scope):
    reply = client.get(f"/api/v1/runs/{run}/preferences", params=scope)
    assert reply.status_code == 200, reply.text
    return reply.json()


def scores(reply):
    return {each["procedure"]: each["score"] for each in reply["profiles"][0]["procedures"]}


def derived(client, run):
    return client.post(f"/api/v1/runs/{run}/derive", json={"from_study": ["objectives"]}).json()["id"]


@pytest.mark.parametrize("scope", [{}, {"scenario": "low"}, {"scenario": "worst"}, {"weights": "low:3,high:1"}])
def test_scores_follow_from_the_objective_table_and_are_those_on_the_page(client, run, scope):
    client.post(PROFILES, json=HARVESTERS)
    table = client.get(f"/api/v1/runs/{run}/ranking", params=scope).json()["procedures"]
    values = {each["procedure"]: [verdict["value"] for verdict in each["verdicts"]] for each in table if each["rank"]}
    found = scores(preferences(client, run, **scope))
    assert found == pytest.approx({label: safe / 4 + 0.75 * catch / 2000 for label, (safe, _, catch) in values.items()})
    page = client.get(f"/runs/{run}/preferences", params=scope).text
    assert all(f'data-value="{score}"' in page and f"{score:.3f}" in page for score in found.values())


def test_ranges_and_scores_do_not_depend_on_the_procedures_run_or_shown(client, run):
    objective = client.get("/api/v1/studies/small/objectives").json()[2]
    client.put("/api/v1/studies/small/objectives/avg_catch", json=objective | {"scale": None})
    client.post(PROFILES, json=HARVESTERS)
    pair, run = ["cautious", "bold"], derived(client, run)
    everyone = preferences(client, run)
    for fewer in (preferences(client, run, procedure=pair), preferences(client, finished_run(client, procedures=pair))):
        assert list(scores(fewer).items()) == [each for each in scores(everyone).items() if each[0] in pair]
        assert fewer["ranges"] == everyone["ranges"]
    assert preferences(client, run, weights="low:1")["ranges"] == everyone["ranges"]


def test_a_procedure_that_fails_is_last_and_no_compromise_though_it_scores_most(client, run):
    safe = client.get("/api/v1/studies/small/objectives").json()[0]
    below_bolds_floor = {"quantity": "catch", "summary": "share_below", "threshold": 1100, "years": [2021, 2021]}
    client.put("/api/v1/studies/small/objectives/safe", json=safe | below_bolds_floor)
    harvesters = client.post(PROFILES, json={"name": "Harvesters", "weights": {"avg_catch": 1}}).json()["id"]
    reply = preferences(client, derived(client, run))
    found = scores(reply)
    assert list(found) == ["cautious", "gentle", "bold"]
    assert max(found, key=found.get) == "bold"
    assert (reply["agreed"], reply["shortlisted"]) == (["cautious"], ["cautious", "gentle"])
    assert [(each["procedure"], each["by_profile"]) for each in reply["regrets"]] == [
        ("cautious", {harvesters: 0}),
        ("gentle", {harvesters: found["cautious"] - found["gentle"]}),
    ]


def test_the_second_editor_of_a_profile_is_refused_and_a_deleted_one_is_said_to_be(client):
    address = f"{PROFILES}/{client.post(PROFILES, json=HARVESTERS).json()['id']}"
    assert client.put(address, json=PROCESSORS | {"revision": 1}).json()["revision"] == 2
    assert client.put(address, json=HARVESTERS | {"revision": 1}).status_code == 409
    assert client.delete(address, params={"revision": 1}).status_code == 409
    assert [each["name"] for each in client.get(PROFILES).json()] == ["Processors"]
    assert client.delete(address.replace("small", "bc-sablefish-2017"), params={"revision": 2}).status_code == 404
    assert client.delete(address, params={"revision": 2}).status_code == 204
    assert "deleted" in client.put(address, json=HARVESTERS | {"revision": 2}).json()["detail"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"weights": {"safe": 0, "steady": 0}}, "all are zero"),
        ({"weights": {}}, "all are zero"),
        ({"weights": {"safe": -1}}, "give 0 or more"),
        ({"weights": {"profit": 1}}, "choose from safe, steady, avg_catch"),
        ({"name": "harvesters"}, "already has a profile"),
    ],
)
def test_a_wrong_profile_is_refused(client, change, words):
    kept = client.post(PROFILES, json=HARVESTERS).json()
    reply = client.post(PROFILES, json=PROCESSORS | change)
    assert (reply.status_code, client.get(PROFILES).json()) == (422, [kept])
    assert words in reply.json()["detail"]


def test_profiles_are_limited(client):
    replies = [client.post(PROFILES, json=HARVESTERS | {"name": f"Area {n}"}) for n in range(MAX_PROFILES + 1)]
    assert [each.status_code for each in replies] == [201] * MAX_PROFILES + [422]


def test_weight_on_a_removed_objective_is_left_out_and_said_to_be(client, run):
    client.post(PROFILES, json={"name": "Chair", "weights": {"safe": 1, "steady": 4, "avg_catch": 3}})
    client.post(PROFILES, json=PROCESSORS)
    before = preferences(client, run)
    client.delete("/api/v1/studies/small/objectives/steady?revision=0")
    assert preferences(client, run) == before
    later = derived(client, run)
    chair, processors = preferences(client, later)["profiles"]
    assert (chair["weights"], chair["missing_objectives"]) == ({"safe": 0.25, "avg_catch": 0.75}, ["steady"])
    assert (processors["weights"], processors["procedures"]) == ({}, [])
    page = client.get(f"/runs/{later}/preferences").text
    assert "the others share the whole" in page
    assert "this group has no ranking" in page
    assert "That leaves out 1 group with no ranking." in page


def test_references_alone_are_drawn_but_not_ranked(client, run):
    client.post(PROFILES, json=HARVESTERS)
    assert scores(preferences(client, run, procedure="No fishing")) == {}
    assert "Only references" in client.get(f"/runs/{run}/preferences?procedure=No fishing").text
    # Closing the fishery is safe, but neither steady nor a catch.
    assert client.get(f"/api/v1/runs/{run}/figures/radar?procedure=No fishing").json()["data"][-1]["r"] == [1, 0, 0, 1]


def test_the_radar_draws_the_scores_with_outward_better(client, run):
    address = f"/api/v1/runs/{run}/figures/radar"
    rows = list(csv.DictReader(io.StringIO(client.get(address, params={"format": "csv"}).text)))
    safe, steady, catch = (float(row["value"]) for row in rows if row["procedure"] == "cautious")
    expected = [safe, 1 - steady / 50, catch / 2000]
    assert [float(row["score"]) for row in rows if row["procedure"] == "cautious"] == pytest.approx(expected)
    figure = client.get(address, params={"procedure": "cautious", "rival": "No fishing"}).json()
    outline, required, shape = figure["data"]
    assert shape["r"] == pytest.approx([*expected, safe], rel=1e-4)
    assert (outline["r"], required["r"]) == ([1, 0, 0, 1], [0.9, 0.6])
    assert figure["layout"]["polar"]["radialaxis"]["range"] == [0, 1]


def test_names_stay_text(client, run):
    objective = client.get("/api/v1/studies/small/objectives").json()[0]
    client.put("/api/v1/studies/small/objectives/safe", json=objective | {"name": '<i>"x" %{y}</i>'})
    client.post(PROFILES, json=HARVESTERS | {"name": "<i>{group}</i>"})
    run = derived(client, run)
    for address in (f"/runs/{run}/objectives", f"/runs/{run}/preferences", f"/api/v1/runs/{run}/figures/radar"):
        text = client.get(address).text
        assert "&lt;i&gt;" in text
        assert "<i>" not in text
