"""Studies as files, over HTTP."""

import base64

import pytest

from blackcod.files.study_writer import study_files
from tests.files.workbooks import imported
from tests.servers import finished_run, in_process
from tests.studies import small_document, small_study
from tests.study.documents import edited
from tests.study.mistakes import PROCEDURE

STUDIES = "/api/v1/studies"


def _sent(files, **rest):
    return {
        "files": [{"name": name, "base64": base64.b64encode(each).decode()} for name, each in files.items()],
        **rest,
    }


def _mine(changes=None, **rest):
    return _sent(study_files(small_study(**edited(small_document(), {"name": "mine", **(changes or {})}))), **rest)


def _names(client):
    return [each["name"] for each in client.get(STUDIES).json()]


def test_a_preview_tells_what_was_understood_and_stores_nothing(client):
    preview = client.post("/api/v1/study-previews", json=_mine({"scenarios.0.b0": 12})).json()
    assert (preview["kind"], preview["existing"], "mine" in _names(client)) == ("study", None, False)
    survey = {"table": "indices", "column": "survey", "first_year": 2003, "last_year": 2020, "count": 17}
    assert preview["tables"][-1] == survey | {"least": 3.8, "greatest": 9.6}
    assert ["looks wrong by 1,000" in each for each in preview["warnings"]] == [True, False]
    assert "in the scenario low the stock cannot yield" in preview["warnings"][1]
    high = client.service.runs.results(client.service.runs.get(finished_run(client))).baseline("high")
    assert preview["scenarios"][1]["msy"] == high.reference_points.msy


@pytest.mark.parametrize("kind", ["xlsx", "zip"])
def test_a_template_is_downloaded_uploaded_and_exported(client, kind):
    wanted = {"format": kind, "name": "hake", "gears": ["trawl", "pot"], "indices": "", "releases": True}
    reply = client.get("/api/v1/study-template", params=wanted)
    assert reply.headers["Content-Disposition"] == f'attachment; filename="hake.{kind}"'
    assert client.post(STUDIES, json=_sent({"misnamed.txt": reply.content})).status_code == 201
    procedure = {"label": "Added", "assessment": {"method": "perfect-information"}}
    client.post(f"{STUDIES}/hake/procedures", json=procedure)
    study = imported({"a": client.get(f"{STUDIES}/hake/export?format={kind}").content}).study
    assert (study.gear_names, study.indices, study.procedures[-1].label) == (["trawl", "pot"], (), "Added")
    assert study == client.service.studies.get("hake")


def test_a_study_outlasts_a_restart_and_is_replaced_only_at_its_revision(tmp_path):
    with in_process(tmp_path, small_study()) as client:
        assert client.post(STUDIES, json=_mine()).json()["existing"]["revision"] == 1
        assert client.post(STUDIES, json=_mine()).status_code == 409
        client.post(f"{STUDIES}/mine/procedures", json=PROCEDURE)
        client.delete(f"{STUDIES}/mine/objectives/steady?revision=0")
        assert client.put(f"{STUDIES}/mine", json=_mine({"title": "Lost"}, revision=1)).status_code == 409
        revision = client.get(f"{STUDIES}/mine/revision").json()["revision"]
        assert client.put(f"{STUDIES}/mine", json=_mine({"name": "other"}, revision=revision)).status_code == 422
        assert client.put(f"{STUDIES}/mine", json=_mine({"title": "New"}, revision=revision)).status_code == 200
    with in_process(tmp_path, small_study()) as client:
        study = client.service.studies.get("mine")
        assert (study.title, study.procedures[-1].label) == ("New", PROCEDURE["label"])
        assert study.objectives == small_study().objectives


def test_a_study_that_is_read_from_files_is_neither_replaced_nor_removed(client):
    same = _mine({"name": "small"})
    assert client.post("/api/v1/study-previews", json=same).json()["existing"]["from_files"]
    for reply in (
        client.put(f"{STUDIES}/small", json=same | {"revision": 1}),
        client.delete(f"{STUDIES}/small?revision=1"),
    ):
        assert (reply.status_code, "is read from its files" in reply.text) == (409, True)


def test_only_a_study_that_nothing_rests_on_is_removed(client):
    client.post(STUDIES, json=_mine())
    run = finished_run(client, study="mine", replicates=2)
    assert "still has runs (1)" in client.delete(f"{STUDIES}/mine?revision=1").json()["detail"]
    client.delete(f"/api/v1/runs/{run}")
    assert client.delete(f"{STUDIES}/mine?revision=2").status_code == 409
    assert (client.delete(f"{STUDIES}/mine?revision=1").status_code, "mine" in _names(client)) == (204, False)
    client.post(STUDIES, json=_mine({"title": "Another"}))
    assert client.get(f"{STUDIES}/mine").json()["title"] == "Another"


def test_a_failed_upload_names_its_cell_and_changes_nothing(client):
    files = study_files(small_study(name="mine"))
    files["landings.csv"] += b"2020,1,1\n"
    reply = client.post(STUDIES, json=_sent(files))
    assert reply.json()["detail"].startswith("landings.csv: row 22, column year: 2020 is given twice")
    assert (reply.status_code, "mine" in _names(client)) == (422, False)


def _real(shared, *names, **options):
    return _sent({name: (shared / "realdata" / name).read_bytes() for name in names}, options=options)


def test_an_assessment_is_shown_with_its_assumptions_warning_and_draws(client, shared):
    sent = _real(shared, "bc-2016/sableopmod.rep", "bc-2016/mcoutMSY_2016.dat", draws_per_scenario=1)
    html = client.post("/tools/import", json=sent).json()["html"]
    assert all(words in html for words in ("had to be assumed", "more than 10%", "Draws and the chosen scenarios"))


def test_results_are_shown_stored_and_exported_without_loss(client):
    rows = "".join(f"{mp},{sim},{year},{sim + year}\n" for mp in "AB" for sim in (1, 2) for year in (2030, 2031))
    sent = _sent({"mse.csv": f"mp,sim,year,catch\n{rows}".encode()}, options={"name": "mine"})
    assert client.post("/tools/import", json=sent).json()["html"].count("data-plot=") == 1
    assert client.post(STUDIES, json=sent).json()["kind"] == "results"
    assert imported({"a": client.get(f"{STUDIES}/mine/export").content}).study == client.service.studies.whole("mine")
    assert client.get(f"{STUDIES}/mine/export?format=xlsx").status_code == 422
