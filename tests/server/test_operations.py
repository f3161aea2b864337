"""What an operator relies on: backups, deletion, clear refusals, and a full disk."""

import json
import subprocess
import sys
import zipfile
from contextlib import closing

import pytest
from sqlalchemy import MetaData, event, func, select, text

from blackcod.errors import InputError, NotFoundError
from blackcod.jobs import runs
from blackcod.store.backup import back_up, restore
from blackcod.store.database import DATABASE_FILE, Database
from blackcod.store.tables import BaselineRow, BlockRow, SeriesRow
from tests.servers import ended, finished_run, in_process, until
from tests.services import free_port
from tests.studies import small_study
from tests.study.mistakes import PROCEDURE
from tests.watching import Watch

STUDY = "/api/v1/studies/small"


def blackcod(*arguments):
    return subprocess.run([sys.executable, "-m", "blackcod", *map(str, arguments)], capture_output=True, text=True)


def decide(client, run, **more):
    record = {"view": {"run": run}, "procedure": "cautious", "reasons": "Sûr.", "author": "Chair", **more}
    return client.post(f"{STUDY}/decisions", json=record).raise_for_status().json()


def hold_a_meeting(client):
    client.post(f"{STUDY}/procedures", json=PROCEDURE).raise_for_status()
    run = finished_run(client)
    client.post(f"{STUDY}/views", json={"title": "Start", "view": {"run": run}}).raise_for_status()
    client.post(
        f"{STUDY}/comments", json={"procedure": "bold", "text": "=1+1 🐟", "author": "Chair"}
    ).raise_for_status()
    client.post(f"{STUDY}/profiles", json={"name": "Fleet", "weights": {"avg_catch": 1}}).raise_for_status()
    latest = decide(client, run)
    for _ in range(3):
        latest = decide(client, run, supersedes=latest["id"])
    return run


def everything(client, run):
    parts = ("procedures", "objectives", "views", "comments", "profiles", "decisions")
    addresses = [*(f"{STUDY}/{part}" for part in parts), "/api/v1/runs", f"/api/v1/runs/{run}/series.csv"]
    return [client.get(each).raise_for_status().text for each in [*addresses, f"/api/v1/runs/{run}/scenarios"]]


def test_a_backup_restores_whole_into_the_other_kind_of_database_and_back(tmp_path, postgres, monkeypatch):
    with in_process(tmp_path / "home", small_study()) as client:
        run = hold_a_meeting(client)
        before = everything(client, run)
        assert blackcod("backup", tmp_path / "laptop.zip").returncode == 0
    monkeypatch.setenv("BLACKCOD_DATABASE_URL", postgres.new_database())
    assert blackcod("restore", tmp_path / "laptop.zip").returncode == 0
    with in_process(tmp_path / "unused") as client:
        assert everything(client, run) == before
        back_up(client.service.database, tmp_path / "server.zip")
    monkeypatch.delenv("BLACKCOD_DATABASE_URL")
    with closing(Database(tmp_path / "again")) as database:
        restore(database, tmp_path / "server.zip")
    with in_process(tmp_path / "again") as client:
        assert everything(client, run) == before


def rewritten(backup, name, change):
    copy = backup.with_name("changed.zip")
    with zipfile.ZipFile(backup) as old, zipfile.ZipFile(copy, "w") as new:
        for each in old.namelist():
            new.writestr(each, change(old.read(each)) if each == name else old.read(each))
    return copy


@pytest.mark.usefixtures("either_database")
def test_a_restore_is_all_or_nothing(tmp_path):
    backup = tmp_path / "backup.zip"
    with in_process(tmp_path, small_study()) as client:
        database, run = client.service.database, hold_a_meeting(client)
        back_up(database, backup)
        later = finished_run(client, seed=2)
        before = everything(client, run)
        with pytest.raises(InputError, match=r"not empty.*--replace"):
            restore(database, backup)
        for name, change, cause in (
            ("series.jsonl", lambda content: content[:-500], "cannot be restored"),
            ("series.jsonl", lambda content: content.partition(b"\n")[2], "manifest"),
            ("manifest.json", lambda content: json.dumps(json.loads(content) | {"revision": "9999"}), "newer release"),
            ("manifest.json", lambda content: json.dumps(json.loads(content) | {"format": 2}), "upgrade"),
        ):
            with pytest.raises(InputError, match=cause):
                restore(database, rewritten(backup, name, change), replace=True)
            assert everything(client, run) == before
        restore(database, backup, replace=True)
        assert [client.get(f"/api/v1/runs/{each}").status_code for each in (run, later)] == [200, 404]


@pytest.mark.usefixtures("either_database")
def test_deleting_a_run_frees_only_what_no_other_run_uses(tmp_path):
    def counts():
        with client.service.database.reading() as session:
            tables = (BlockRow, SeriesRow, BaselineRow)
            return [session.scalar(select(func.count()).select_from(table)) for table in tables]

    with in_process(tmp_path, small_study()) as client:
        kept = finished_run(client, procedures=["cautious"])
        before, needed = client.get(f"/api/v1/runs/{kept}/series.csv").text, counts()
        whole = finished_run(client, replicates=50)
        held = client.service.runs.results(client.service.runs.get(whole))
        view = {"run": whole}
        client.post(f"{STUDY}/views", json={"title": "Gone", "view": view}).raise_for_status()
        client.post(f"{STUDY}/comments", json={"view": view, "text": "Kept", "author": "Chair"}).raise_for_status()
        assert client.delete(f"/api/v1/runs/{whole}").status_code == 204
        assert counts() == needed
        assert client.get(f"/api/v1/runs/{kept}/series.csv").text == before
        with pytest.raises(NotFoundError, match="deleted"):
            held.cell("low", "cautious").read("catch")
        assert "may have been deleted" in client.get(f"/runs/{whole}").text
        assert "Kept" in client.get(f"/runs/{kept}/comments").text
        assert "Gone" in client.get(f"/runs/{kept}/agenda").text
        decide(client, kept)
        refusal = client.delete(f"/api/v1/runs/{kept}")
        assert (refusal.status_code, "decision record 1 rests" in refusal.text) == (409, True)
        assert counts() == needed


def test_deleting_a_run_gives_its_space_back_to_the_disk(tmp_path):
    with in_process(tmp_path, small_study()) as client:
        run = finished_run(client, replicates=2000)
        client.service.database.release_space()
        full = (tmp_path / DATABASE_FILE).stat().st_size
        client.delete(f"/api/v1/runs/{run}")
    assert (tmp_path / DATABASE_FILE).stat().st_size < full / 10


def test_a_full_disk_fails_the_run_and_damages_nothing(tmp_path):
    with in_process(tmp_path, small_study()) as client:
        engine, first = client.service.database.engine, finished_run(client)
        before = client.get(f"/api/v1/runs/{first}/series.csv").text
        with engine.connect() as connection:
            room = {"pages": connection.scalar(text("PRAGMA page_count")) + 150}
        # SQLite then fails as it does when a write meets a full disk.
        event.listen(engine, "checkout", lambda link, *_: link.execute(f"PRAGMA max_page_count = {room['pages']}"))
        run = ended(client, client.post("/api/v1/runs", json={"replicates": 1000}).json()["id"])
        assert run["status"] == "failed"
        assert "disk is full" in run["failed_cells"][0]["error"]
        assert client.get(f"/api/v1/runs/{first}/series.csv").text == before
        with engine.connect() as connection:
            assert connection.scalar(text("PRAGMA integrity_check")) == "ok"
        room["pages"] = 10**8
        client.post(f"/api/v1/runs/{run['id']}/resume")
        assert ended(client, run["id"])["status"] == "done"


def test_a_run_that_cannot_even_record_its_failure_says_so_and_goes_on_later(tmp_path, monkeypatch):
    watch = Watch(monkeypatch)
    watch.held.add("cautious")
    with in_process(tmp_path, small_study()) as client:
        run, writes = client.post("/api/v1/runs", json={}).json()["id"], {"barred": 1}
        engine = client.service.database.engine
        event.listen(engine, "checkout", lambda link, *_: link.execute(f"PRAGMA query_only = {writes['barred']}"))
        watch.release()
        until(lambda: client.get(f"/api/v1/runs/{run}").json()["waiting_for"] == "database")
        writes["barred"] = 0
        assert ended(client, run)["status"] == "done"


@pytest.mark.parametrize("command", ["serve --port 0", "worker"])
@pytest.mark.parametrize(
    ("setting", "url"),
    [
        ("BLACKCOD_DATABASE_URL", "postgresql://fish:{}127.0.0.1:{}/cod"),
        ("BLACKCOD_BROKER_URL", "redis://:{}127.0.0.1:{}/0"),
    ],
)
def test_what_cannot_be_reached_is_named_without_its_password(broker, monkeypatch, command, setting, url):
    monkeypatch.setenv(setting, url.format("not-to-be-shown@", port := free_port()))
    ended = blackcod(*command.split())
    assert ended.returncode == 2
    assert f"127.0.0.1:{port}" in ended.stderr
    assert setting in ended.stderr
    assert "not-to-be-shown" not in ended.stderr
    assert "Traceback" not in ended.stderr


def test_a_newer_postgresql_database_is_refused_untouched(tmp_path, postgres):
    url = postgres.new_database()
    with closing(Database(tmp_path, url)) as database:
        with database.writing() as session:
            session.execute(text("UPDATE alembic_version SET version_num = '9999'; DROP TABLE workers"))
        with pytest.raises(InputError, match="newer release") as refusal:
            Database(tmp_path, url)
        assert postgres.password not in str(refusal.value)
        (tables := MetaData()).reflect(database.engine)
        assert "workers" not in tables.tables


@pytest.mark.usefixtures("either_database")
def test_a_repeated_idempotency_key_starts_one_run(tmp_path):
    with in_process(tmp_path, small_study()) as client:

        def start(key, **wanted):
            return client.post("/api/v1/runs", json=wanted, headers={"Idempotency-Key": key})

        assert start("a").json()["id"] == start("a").json()["id"] != start("b").json()["id"]
        assert start("a", seed=2).json()["problems"][0]["field"] == "Idempotency-Key"
        assert len(client.get("/api/v1/runs").json()) == 2


def test_each_user_has_a_limit_on_runs_under_way(tmp_path, monkeypatch):
    watch = Watch(monkeypatch)
    watch.held.add("cautious")
    with in_process(tmp_path, small_study()) as client:

        def start(user):
            return client.service.start_run(small_study(), runs.Origin(user))

        for _ in range(runs.MAX_ACTIVE_RUNS_PER_USER):
            start("Analyst")
        with pytest.raises(runs.BusyError, match="you have 5 runs under way"):
            start("Analyst")
        assert start("Chair").started_by == "Chair"
        watch.release()


def test_progress_comes_as_events_that_end_with_the_run(tmp_path):
    with in_process(tmp_path) as client:
        run = client.post("/api/v1/runs", json={"replicates": 500}).json()["id"]
        with client.stream("GET", f"/api/v1/runs/{run}/events") as reply:
            assert reply.headers["content-type"].startswith("text/event-stream")
            lines = list(reply.iter_lines())
    names = [line.removeprefix("event: ") for line in lines if line.startswith("event: ")]
    progress = [json.loads(line.removeprefix("data: "))["progress"] for line in lines if line.startswith("data: ")]
    assert names == ["progress"] * (len(names) - 1) + ["end"]
    assert progress == sorted(progress)
    assert progress[0] < progress[-1] == 1
