"""Runs on real Celery workers, Redis and PostgreSQL, through the failure of each."""

import json
import os
import re
import signal
from contextlib import closing

import pytest
import redis
from sqlalchemy import func, select, update

from blackcod import run_study
from blackcod.jobs import worker as workers
from blackcod.jobs.broker import Broker
from blackcod.store.database import Database
from blackcod.store.tables import BlockRow, RunRow, SeriesRow
from tests.servers import as_command, ended, finished_run, in_process, until
from tests.services import worker
from tests.studies import small_study

PROCEDURES = ["currMP", "Fl0.00_HR5.5_ph5_frt"]
WANTED = {"study": "bc-sablefish-2017", "procedures": PROCEDURES, "replicates": 1500, "seed": 7}


@pytest.fixture(scope="module")
def by_default():
    """The same run, on threads and with no database."""
    return run_study(procedures=PROCEDURES, replicates=1500, seed=7).performance()


@pytest.fixture
def client(broker, tmp_path):
    with in_process(tmp_path, small_study()) as client:
        yield client


def under_way(client):
    """A run that is part of the way through."""
    run = client.post("/api/v1/runs", json=WANTED).json()["id"]
    until(lambda: client.get(f"/api/v1/runs/{run}").json()["progress"] > 0.1)
    return run


def assert_unfinished(client, run):
    assert client.get(f"/api/v1/runs/{run}").json()["status"] == "running"


def numbers(client, run):
    assert ended(client, run)["status"] == "done"
    return client.get(f"/api/v1/runs/{run}/performance").json()


def freeze_in_mid_block(database, process_id):
    """Stop a worker's process at a moment when it has claimed a block and not stored it."""

    def frozen():
        os.kill(process_id, signal.SIGSTOP)
        with database.reading() as session:
            claimed = session.scalar(select(func.count()).where(BlockRow.status == "pending", BlockRow.attempts > 0))
        if not claimed:
            os.kill(process_id, signal.SIGCONT)
        return claimed

    until(frozen)


def computing_process(log):
    return int(re.findall(r"\[(\d+)\].*computing", log.read_text())[-1])


def test_workers_give_the_same_numbers_and_the_page_says_when_there_is_none(client, log, by_default):
    run = client.post("/api/v1/runs", json=WANTED).json()
    assert (run["status"], run["waiting_for"]) == ("queued", "worker")
    assert re.search(r'data-waiting-for="worker"\s*>No worker is alive', client.get(f"/runs/{run['id']}").text)
    assert client.get("/api/v1/ready").status_code == 503
    with worker(log), worker(log):
        assert numbers(client, run["id"]) == by_default
        assert client.get("/api/v1/ready").status_code == 200
    assert f"Run {run['id']}, cell 'currMP' in hiProd, replicates 501 to 1000" in log.read_text()


@pytest.mark.parametrize("whole", [True, False], ids=["the whole worker", "one process"])
def test_a_worker_killed_in_mid_cell(client, log, by_default, whole):
    with worker(log) as first:
        run = under_way(client)
        freeze_in_mid_block(client.service.database, process_id := computing_process(log))
        if whole:
            first.kill()
            with worker(log):
                assert numbers(client, run) == by_default
        else:
            os.kill(process_id, signal.SIGKILL)
            assert numbers(client, run) == by_default
    with client.service.database.reading() as session:
        assert session.scalar(select(func.max(BlockRow.attempts))) > 1


def test_redis_restarted_empty(client, broker, log, by_default):
    with worker(log):
        run = under_way(client)
        # At the worst moment: the block ends while Redis is away, so it cannot be acknowledged.
        freeze_in_mid_block(client.service.database, process_id := computing_process(log))
        broker.stop()
        os.kill(process_id, signal.SIGCONT)
        until(lambda: "Couldn't ack" in log.read_text())
        until(lambda: client.get(f"/api/v1/runs/{run}").json()["waiting_for"] == "broker")
        refusal = client.get("/api/v1/ready").json()["detail"]
        assert f"redis://127.0.0.1:{broker.port}/0" in refusal
        broker.start()
        assert numbers(client, run) == by_default
    assert broker.password not in refusal + log.read_text()


def test_the_database_restarted(client, postgres, log, by_default):
    with worker(log):
        run = under_way(client)
        assert_unfinished(client, run)
        postgres.stop()
        try:
            refusal = client.get(f"/api/v1/runs/{run}")
            until(lambda: "heartbeat failed" in log.read_text())
        finally:
            postgres.start()
        assert refusal.status_code == 503
        assert f"postgresql://blackcod@127.0.0.1:{postgres.port}/" in refusal.text
        assert numbers(client, run) == by_default
    assert postgres.password not in refusal.text + log.read_text()


def test_the_web_process_killed(broker, tmp_path, log, by_default):
    with worker(log), closing(Database(tmp_path, os.environ["BLACKCOD_DATABASE_URL"])) as database:

        def status():
            with database.reading() as session:
                return session.get(RunRow, run).status

        with as_command(tmp_path) as client:
            client.post(f"/api/v1/runs/{client.get('/api/v1/runs').json()[0]['id']}/cancel")
            run = under_way(client)
            client.process.kill()
        assert status() == "running"
        until(lambda: status() == "done")
    with in_process(tmp_path) as client:
        assert numbers(client, run) == by_default


def test_a_small_run_does_not_wait_behind_a_large_one(client, log):
    with worker(log):
        large = client.post("/api/v1/runs", json={"study": "bc-sablefish-2017", "replicates": 5000}).json()["id"]
        until(lambda: client.get(f"/api/v1/runs/{large}").json()["progress"] > 0)
        finished_run(client)
        assert client.get(f"/api/v1/runs/{large}").json()["progress"] < 0.5


@pytest.fixture
def own_worker(client, broker):
    """A worker's logic in this process, to be handed messages by the test."""
    return workers.Worker(client.service.database, Broker(broker.url))


def test_a_message_is_ids_as_json_and_one_delivered_twice_is_stored_once(client, broker, own_worker):
    run = client.post("/api/v1/runs", json={"procedures": ["bold"]}).json()["id"]
    Broker(broker.url).send(run, 0, 0)
    with redis.Redis.from_url(broker.url) as queue:
        message = json.loads(queue.lindex("blackcod", 0))
    assert (message["content-type"], message["headers"]["argsrepr"]) == ("application/json", repr((run, 0, 0)))
    # A repeat is dropped while the first worker lives. One that is thought lost may still finish after its successor.
    tasks = [own_worker._claim(run, 0, 0)]
    assert own_worker._claim(run, 0, 0) is None
    with client.service.database.writing() as session:
        session.execute(update(BlockRow).values(leased_until=None))
    tasks.append(own_worker._claim(run, 0, 0))
    for task in tasks:
        workers.carry_out(client.service.database, client.service.runs, task)
    own_worker.compute(run, 0, 0)
    with client.service.database.reading() as session:
        assert session.scalar(select(func.count()).where(SeriesRow.name == "catch")) == 1
    assert client.get(f"/api/v1/runs/{run}").json()["cells_done"] == 1


def test_a_block_that_kills_every_worker_fails_alone(client, own_worker):
    run = client.post("/api/v1/runs", json={"procedures": ["bold"]}).json()["id"]
    own_worker.compute(run, 0, 0)
    with client.service.database.writing() as session:
        session.execute(update(BlockRow).values(attempts=workers.MOST_ATTEMPTS))
    own_worker.compute(run, 1, 0)
    state = ended(client, run)
    assert (state["status"], state["cells_done"]) == ("failed", 1)
    assert "workers were lost" in state["failed_cells"][0]["error"]


def test_a_worker_of_another_engine_computes_nothing(client, own_worker, monkeypatch):
    run = client.post("/api/v1/runs", json={"procedures": ["bold"]}).json()["id"]
    monkeypatch.setattr(workers, "ENGINE_VERSION", workers.ENGINE_VERSION - 1)
    own_worker.compute(run, 0, 0)
    assert client.get(f"/api/v1/runs/{run}").json()["progress"] == 0
