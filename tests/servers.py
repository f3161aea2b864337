"""Servers for tests: one in this process, and one as the command that a user would run."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager

import httpx
from fastapi.testclient import TestClient

from blackcod.jobs.service import Service
from blackcod.server.app import create_app
from blackcod.settings import Settings

# Only to end a test that would otherwise hang; a first run may have to compile the kernels.
PATIENCE = 180


@contextmanager
def in_process(home, *studies):
    """A client of a server with these studies, the first on its front page. `client.service` is its Service."""
    service = Service(Settings(home=home), studies)
    with TestClient(create_app(service), base_url="http://127.0.0.1") as client:
        client.service = service
        yield client


@contextmanager
def as_command(home, *arguments):
    """A client of `blackcod serve` on a free port. `client.process` is its process."""
    command = [sys.executable, "-m", "blackcod", "serve", "--port", "0", *map(str, arguments)]
    environment = os.environ | {"BLACKCOD_HOME": str(home)}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = re.search(r"http://\S+", process.stdout.readline())
            assert address, "the server did not print its address"
            with httpx.Client(base_url=address[0], timeout=PATIENCE, trust_env=False) as client:
                client.process = process
                yield client
        finally:
            process.kill()


def until(condition):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value


def ended(client, run_id):
    def run_if_ended():
        run = client.get(f"/api/v1/runs/{run_id}").json()
        return run if run["status"] not in ("queued", "running") else None

    return until(run_if_ended)


def finished_run(client, **wanted):
    """The id of a new run, once it is done."""
    reply = client.post("/api/v1/runs", json=wanted)
    assert reply.status_code == 202, reply.text
    run = ended(client, reply.json()["id"])
    assert run["status"] == "done", run
    return run["id"]
