"""Adding, changing and removing objectives through the API."""

import pytest
from sqlalchemy import func, select

from blackcod.store.tables import BlockRow

ADDRESS = "/api/v1/studies/small/objectives"
FLOOR = {
    "name": "Pêche above 1,100 t",
    "quantity": "catch",
    "summary": "share_above",
    "threshold": 1100,
    "years": [2021, 2021],
    "direction": "higher",
    "required": 0.5,
    "priority": 2,
}


def listed(client):
    return {each["id"]: each for each in client.get(ADDRESS).json()}


def test_an_id_is_made_from_the_name_and_is_never_one_in_use(client):
    names = [FLOOR["name"], FLOOR["name"], "Safe", "漁獲", "<b>/..</b>"]
    made = [client.post(ADDRESS, json=FLOOR | {"name": name}).json()["id"] for name in names]
    assert made == ["peche_above_1_100_t", "peche_above_1_100_t_2", "safe_2", "objective", "b_b"]
    assert list(listed(client))[3:] == made
    assert client.post(ADDRESS, json=FLOOR | {"id": "safe"}).status_code == 409


def test_a_new_objective_is_judged_from_the_stored_series_and_the_old_run_stays_as_it_was(client, run):
    def blocks():
        with client.service.database.reading() as session:
            return session.scalar(select(func.count()).select_from(BlockRow))

    before, stored = client.get(f"/api/v1/runs/{run}/performance").json(), blocks()
    assert client.post(ADDRESS, json=FLOOR | {"id": "floor"}).status_code == 201
    assert "objectives have changed" in client.get(f"/runs/{run}/objectives").text
    derived = client.post(f"/api/v1/runs/{run}/derive", json={"from_study": ["objectives"]}).json()
    assert (derived["status"], blocks()) == ("done", stored)
    rows = client.get(f"/api/v1/runs/{derived['id']}/performance").json()
    floor = {row["procedure"]: row["value"] for row in rows if (row["statistic"], row["scenario"]) == ("floor", "high")}
    assert floor == {"cautious": 0, "bold": 1, "No fishing": 0}  # bold never sets less than 1,200 t
    assert client.get(f"/api/v1/runs/{run}/performance").json() == before
    assert "objectives have changed" not in client.get(f"/runs/{derived['id']}/objectives").text


def test_the_second_of_two_editors_is_refused_until_it_names_the_new_revision(client):
    opened = listed(client)["safe"]
    first = client.put(f"{ADDRESS}/safe", json=opened | {"required": 0.8})
    assert (opened["revision"], first.json()["revision"]) == (0, 1)
    second = client.put(f"{ADDRESS}/safe", json=opened | {"required": 0.7})
    assert (second.status_code, listed(client)["safe"]["required"]) == (409, 0.8)
    assert client.delete(f"{ADDRESS}/safe?revision=0").status_code == 409
    client.put(f"{ADDRESS}/safe", json=opened | {"required": 0.7, "revision": 1})
    assert listed(client)["safe"] == opened | {"required": 0.7, "revision": 2}


def test_all_but_the_last_objective_can_be_removed(client):
    opened = listed(client)
    assert [client.delete(f"{ADDRESS}/{name}?revision=0").status_code for name in opened] == [204, 204, 422]
    assert "at least one objective" in client.delete(f"{ADDRESS}/avg_catch?revision=0").json()["detail"]
    gone = client.put(f"{ADDRESS}/safe", json=opened["safe"])
    assert (gone.status_code, list(listed(client))) == (404, ["avg_catch"])
    assert "removed" in gone.json()["detail"]


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"years": [2021, 2040]}, "years", "keep within 2021 to 2032"),
        ({"years": [2030, 2025]}, "years", "give the first year, then the last"),
        ({"required": 95}, "required", "write 0.95"),
        ({"scale": [1, 0]}, "scale", "low end first"),
        ({"id": "other"}, "id", "keeps its id"),
    ],
)
def test_a_wrong_objective_is_refused_by_field_and_changes_nothing(client, change, field, words):
    before = listed(client)
    reply = client.put(f"{ADDRESS}/safe", json=before["safe"] | change)
    (problem,) = reply.json()["problems"]
    assert (reply.status_code, problem["field"].split(".")[-1]) == (422, field)
    assert words in problem["message"]
    assert listed(client) == before
