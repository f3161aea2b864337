"""Studies over HTTP."""

import json

import pytest

from blackcod import __version__
from tests.study.documents import edited
from tests.study.mistakes import IN_A_PROCEDURE, PROCEDURE

PROCEDURES = "/api/v1/studies/small/procedures"
JSON = {"Content-Type": "application/json"}


def labels(client):
    return [procedure["label"] for procedure in client.get(PROCEDURES).json()]


def test_health_and_the_openapi_document(client):
    assert client.get("/api/v1/health").json() == {"status": "ok", "version": __version__}
    routes = client.get("/openapi.json").json()["paths"]
    assert {"get", "post"} <= routes["/api/v1/runs"].keys() & routes["/api/v1/studies/{study}/procedures"].keys()


def test_studies_and_their_parts(client):
    studies = {study["name"]: study for study in client.get("/api/v1/studies").json()}
    assert "not official advice" in studies["bc-sablefish-2017"]["notice"]
    assert studies["small"] == client.get("/api/v1/studies/small").json()
    assert (studies["small"]["first_projected_year"], studies["small"]["last_projected_year"]) == (2021, 2032)
    scenarios = client.get("/api/v1/studies/small/scenarios").json()
    assert [(each["name"], each["weight"]) for each in scenarios] == [("low", 0.4), ("high", 0.6)]
    objectives = client.get("/api/v1/studies/small/objectives").json()
    assert [each["id"] for each in objectives] == ["safe", "steady", "avg_catch"]
    assert "aav" in [each["id"] for each in client.get("/api/v1/studies/bc-sablefish-2017/statistics").json()]


def test_an_unknown_study_lists_the_known_ones(client):
    for reply in (client.get("/api/v1/studies/cod"), client.post("/api/v1/studies/cod/procedures", json=PROCEDURE)):
        assert reply.status_code == 404
        assert "small" in reply.json()["detail"]


def test_an_added_procedure_comes_back_with_its_defaults(client):
    reply = client.post(PROCEDURES, json=PROCEDURE)
    assert (reply.status_code, reply.json()["limits"]) == (201, {"floor": 100, "min_increase": 0})
    assert client.get(PROCEDURES).json()[-1] == reply.json()
    assert client.post(PROCEDURES, json=reply.json() | {"label": "copy"}).status_code == 201
    assert labels(client) == ["cautious", "bold", "No fishing", "modest", "copy"]


def test_each_wrong_procedure_is_refused_by_field_and_changes_nothing(client):
    for changes, field, mend in [*IN_A_PROCEDURE, ({"label": "\ud800"}, "label", "write the character itself")]:
        reply = client.post(PROCEDURES, content=json.dumps(edited(PROCEDURE, changes)), headers=JSON)
        assert reply.status_code == 422, changes
        (problem,) = reply.json()["problems"]
        assert (problem["field"], mend in problem["message"]) == (field, True), problem
    assert labels(client) == ["cautious", "bold", "No fishing"]


@pytest.mark.parametrize(
    ("content", "kind", "words"),
    [
        ('{"label": ', "application/json", "is not valid JSON"),
        ("[]", "application/json", "should be keys with values"),
        ("", "application/json", "is required"),
        (json.dumps(PROCEDURE), "application/x-www-form-urlencoded", "Content-Type: application/json"),
    ],
    ids=["cut short", "a list", "empty", "as curl sends it"],
)
def test_a_body_that_is_no_document(client, content, kind, words):
    reply = client.post(PROCEDURES, content=content, headers={"Content-Type": kind})
    assert reply.status_code == 422
    assert words in reply.json()["detail"]
