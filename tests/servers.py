"""Servers for tests: in this process, with or without a port, and as the command that a user would run."""

import os
import re
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import httpx
import uvicorn
from fastapi.testclient import TestClient

from blackcod.jobs.service import Service
from blackcod.server.app import create_app
from blackcod.settings import Settings

# Only to end a test that would otherwise hang; a first run may have to compile the kernels.
PATIENCE = 180

_routes = []


def _app(service):
    """All share the first one's routes, which hold no state, since FastAPI takes longer to prepare them than a test."""
    app = create_app(service)
    if not _routes:
        _routes.extend(app.router.routes)
    app.router.routes[:] = _routes
    return app


@contextmanager
def in_process(home, *studies):
    """A client of a server with these studies, the first on its front page. `client.service` is its Service."""
    service = Service(Settings(home=home), studies)
    with TestClient(_app(service), base_url="http://127.0.0.1") as client:
        client.service = service
        yield client


@contextmanager
def listening(home, *studies, threads=None):
    """As `in_process`, but on a free port, for a browser. It starts no run by itself."""
    service = Service(Settings(home=home, threads=threads), studies)
    server = uvicorn.Server(uvicorn.Config(_app(service), log_config=None, timeout_graceful_shutdown=1))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            until(lambda: server.started)
            with httpx.Client(base_url=address, timeout=PATIENCE, trust_env=False) as client:
                client.service = service
                yield client
        finally:
            server.should_exit = True
            thread.join()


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
    started = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - started
        assert waited < PATIENCE, "gave up waiting"
        time.sleep(min(0.02 + waited / 10, 0.2))  # asking often would take a core from what is waited for
    return value


def ended(client, run_id):
    def run_if_ended():
        run = client.get(f"/api/v1/runs/{run_id}").json()
        return run if run["status"] not in ("queued", "running") else None

    return until(run_if_ended)


def follow(client, run_id):
    """Wait on a run's events until it is done, however long that takes."""
    with client.stream("GET", f"/api/v1/runs/{run_id}/events") as events:
        assert "event: end" in events.iter_lines()
    assert ended(client, run_id)["status"] == "done"


def finished_run(client, **wanted):
    """The id of a new run, once it is done."""
    reply = client.post("/api/v1/runs", json=wanted)
    assert reply.status_code == 202, reply.text
    run = ended(client, reply.json()["id"])
    assert run["status"] == "done", run
    return run["id"]
