"""A server with PostgreSQL, Redis and workers: what a second worker adds, and readers during a run."""

import asyncio
import os
import random
import statistics
import tempfile
import time
from pathlib import Path
from unittest import mock

import httpx
import psycopg

from benchmarks._measure import show
from tests.servers import as_command, ended, finished_run, follow
from tests.services import Postgres, Redis, worker

_READERS, _SECONDS = 50, 20
_PAUSE_SECONDS = (1, 3)  # between one reader's pages


def run() -> None:
    with Postgres() as postgres, Redis() as broker, tempfile.TemporaryDirectory() as folder:
        url, log = postgres.new_database(), Path(folder) / "log"
        settings = {"BLACKCOD_DATABASE_URL": url, "BLACKCOD_BROKER_URL": broker.url}
        with mock.patch.dict(os.environ, settings), as_command(folder) as client, worker(log):
            shown = ended(client, client.get("/api/v1/runs").json()[0]["id"])
            with psycopg.connect(url) as connection:
                ((size,),) = connection.execute("SELECT pg_total_relation_size('series')")
            one = _seconds_to_run(client, seed=2)
            show("One worker process: 60 cells × 1,000 replicates", f"{one:.1f} s; {1000 * one / 60:.0f} ms a cell")
            show("Stored for each cell", f"{size / 60e6:.2f} MB")
            with worker(log):
                finished_run(client, seed=3, replicates=200)
                two = _seconds_to_run(client, seed=4)
            show("Two workers / one", f"{one / two:.2f}×; {two:.1f} s")
            large = client.post("/api/v1/runs", json={"seed": 5, "replicates": 10_000}).json()["id"]
            for title, pauses in (("1 to 3 s between pages", _PAUSE_SECONDS), ("no pause", (0, 0))):
                times, errors = asyncio.run(_read(str(client.base_url), shown["id"], large, pauses))
                slow = 1000 * statistics.quantiles(times, n=20)[-1]
                figures = f"{len(times):,} requests, {errors} errors, 95% within {slow:.0f} ms"
                show(f"{_READERS} readers during a run, {title}", figures)
            assert client.get(f"/api/v1/runs/{large}").json()["status"] == "running"


def _seconds_to_run(client: httpx.Client, seed: int) -> float:
    started = time.perf_counter()
    follow(client, client.post("/api/v1/runs", json={"seed": seed}).json()["id"])
    return time.perf_counter() - started


async def _read(address: str, shown: str, running: str, pauses: tuple[float, float]) -> tuple[list[float], int]:
    """Each reader opens pages at random, with the figures on them."""
    figures = f"/api/v1/runs/{shown}/figures"
    visits = [
        [f"/runs/{shown}/summary", f"{figures}/projection", f"{figures}/projection?quantity=catch"],
        [f"/runs/{shown}/summary?scenario=loProd", f"{figures}/projection?scenario=loProd"],
        [f"/runs/{shown}/tradeoffs", f"{figures}/tradeoff"],
        [f"/api/v1/runs/{shown}/ranking"],
        [f"/api/v1/runs/{running}"],
    ]
    times, errors, end = [], 0, time.perf_counter() + _SECONDS

    async def reader(chance: random.Random) -> None:
        nonlocal errors
        async with httpx.AsyncClient(base_url=address, timeout=60, trust_env=False, verify=False) as client:
            await asyncio.sleep(chance.uniform(0, pauses[1]))
            while time.perf_counter() < end:
                for path in chance.choice(visits):
                    started = time.perf_counter()
                    errors += (await client.get(path)).is_error
                    times.append(time.perf_counter() - started)
                await asyncio.sleep(chance.uniform(*pauses))

    await asyncio.gather(*(reader(random.Random(seed)) for seed in range(_READERS)))
    return times, errors
