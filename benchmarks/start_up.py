"""How long a user waits at the start: with nothing compiled yet, and once the kernels are cached."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

from benchmarks._measure import best_times, show
from tests.servers import as_command, ended


def run() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with patch.dict(os.environ, NUMBA_CACHE_DIR=str(folder / "cache"), BLACKCOD_HOME=str(folder / "home")):
            _serve(folder / "home")
            if not any((folder / "cache").rglob("*.nbi")):
                raise RuntimeError("the kernels were not compiled into the fresh cache, so the start was not cold")
            command = [sys.executable, "-m", "blackcod", "run", "--replicates", "100"]
            (seconds,) = best_times(lambda: subprocess.run(command, check=True, capture_output=True))
            show("Warm cache: blackcod run --replicates 100", f"{seconds:.1f} s (target: under 4)")


def _serve(home: Path) -> None:
    started = time.perf_counter()
    with as_command(home) as client:
        if "data-progress" not in client.get("/").raise_for_status().text:
            raise RuntimeError("the front page showed no progress")
        show("Cold cache: blackcod serve shows progress", f"{time.perf_counter() - started:.1f} s")
        first_run = ended(client, client.get("/api/v1/runs").json()[0]["id"])
        if first_run["status"] != "done":
            raise RuntimeError(f"the first run ended as {first_run['status']}")
        client.get("/").raise_for_status()
        for quantity in ("depletion", "catch"):
            address = f"/api/v1/runs/{first_run['id']}/figures/projection"
            client.get(address, params={"quantity": quantity}).raise_for_status()
        seconds = time.perf_counter() - started
        show("Cold cache: the summary and its figures", f"{seconds:.1f} s (target: under 60)")
