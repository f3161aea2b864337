"""How long tunings and a search take over HTTP, on the bundled study."""

import tempfile
import time
from pathlib import Path
from typing import Any

import httpx

from benchmarks._measure import peak_resident_megabytes, show
from tests.servers import as_command, ended

_PROCEDURE = "Fl0.00_HR5.5"
_TUNINGS = {
    "The highest floor that meets Objective 1": {"setting": "floor", "statistic": "p_above_lrp"},
    "The harvest rate for an even chance of B_MSY in 2052": {
        "setting": "max_harvest_rate",
        "statistic": "p_above_bmsy",
        "years": [2052, 2052],
    },
}
_GRID = {"x": {"setting": "max_harvest_rate", "steps": 15}, "y": {"setting": "floor", "steps": 15}}
_PAUSE = 0.2  # seconds between requests for progress, as on the page


def run() -> None:
    with tempfile.TemporaryDirectory() as folder, as_command(Path(folder)) as client:
        # The server's own first run loads the kernels, as it would have before a meeting's first question.
        address = f"/api/v1/runs/{ended(client, client.get('/api/v1/runs').json()[0]['id'])['id']}"
        print("  Tunings of 5 scenarios × 1,000 replicates, with their confirmation (target: under 5 s)")
        for title, goal in _TUNINGS.items():
            seconds, answer = _answered(client, f"{address}/tunings", goal | {"replicates": 1000})
            show(title, f"{seconds:.1f} s ({answer['value']:g}, from {len(answer['tried'])} values)")
        print("  A search of 5 scenarios × 100 replicates (target: under 30 s)")
        seconds, answer = _answered(client, f"{address}/searches", _GRID | {"replicates": 100})
        show("Harvest rate against floor, 15 × 15", f"{seconds:.1f} s ({len(answer['points'])} procedures)")
        show("Peak memory of the server", f"{peak_resident_megabytes(client.process.pid):.0f} MB")


def _answered(client: httpx.Client, address: str, question: dict[str, Any]) -> tuple[float, dict[str, Any]]:
    started = time.perf_counter()
    reply = client.post(address, json=question | {"procedure": _PROCEDURE}).raise_for_status()
    while (state := client.get(reply.headers["location"]).raise_for_status().json())["status"] == "running":
        time.sleep(_PAUSE)
    if state["status"] != "done":
        raise RuntimeError(f"it ended as {state['status']}: {state['error']}")
    return time.perf_counter() - started, state["answer"]
