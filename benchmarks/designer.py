"""How fast the designer answers over HTTP, for the bundled study."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from itertools import count
from pathlib import Path

import httpx

from benchmarks._measure import show
from blackcod.files.studies import load_study
from tests.servers import as_command, ended

_START = "Fl1.80_HR5.5"
_PAUSE = 0.08  # seconds between requests, which is the least that the page leaves


def run() -> None:
    drafts = _drafts()
    with tempfile.TemporaryDirectory() as folder, as_command(Path(folder)) as client:
        stored = ended(client, client.get("/api/v1/runs").json()[0]["id"])
        client.get(f"/runs/{stored['id']}/designer").raise_for_status()

        def measure(label: str, repeats: int, replicates: int | None = None) -> None:
            times = [_seconds(client, stored["id"], next(drafts), replicates) for _ in range(repeats)]
            show(label, f"{1000 * statistics.median(times):.0f} ms (slowest of {repeats}: {1000 * max(times):.0f} ms)")

        show("The very first answer", f"{1000 * _seconds(client, stored['id'], next(drafts), None):.0f} ms")
        measure("First answer: 5 scenarios × 100 replicates", 20)
        measure(f"Refined answer: {stored['replicates']:,} replicates", 5, stored["replicates"])
        long = client.post("/api/v1/runs", json={"replicates": 10_000, "seed": 2}).raise_for_status().json()
        measure("First answer, while a long run is computing", 20)
        if client.get(f"/api/v1/runs/{long['id']}").json()["status"] != "running":
            raise RuntimeError("the long run was not computing throughout, so the last figure does not count")


def _drafts() -> Iterator[dict[str, object]]:
    """Another floor each time, so that nothing is answered from memory."""
    start = load_study().procedure(_START).written()
    return (start | {"limits": start["limits"] | {"floor": floor}} for floor in count(1001, 10))


def _seconds(client: httpx.Client, run_id: str, draft: dict[str, object], replicates: int | None) -> float:
    """The page's own request, whose reply holds its tables and figures."""
    time.sleep(_PAUSE)
    body = {"procedure": draft, "rival": _START, "replicates": replicates, "channel": "benchmark"}
    started = time.perf_counter()
    client.post(f"/runs/{run_id}/designer/results", json=body).raise_for_status()
    return time.perf_counter() - started
