"""How fast the pages and figures answer over HTTP, for the bundled study and for a large one."""

import json
import statistics
import tempfile
import time
from pathlib import Path

import httpx

from benchmarks._measure import peak_resident_megabytes, show
from blackcod.figures.charts import CHARTS
from blackcod.files.studies import load_study
from blackcod.pages.contents import TABS
from tests.servers import as_command, follow

_REPEATS = 5


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        small = _measure("Bundled study: 12 procedures × 5 scenarios × 1,000 replicates", Path(folder) / "bundled")
        study = Path(folder) / "large.json"
        study.write_text(json.dumps(_large_study()))
        large = _measure("40 procedures × 20 scenarios × 1,000 replicates", Path(folder) / "large", "--study", study)
    # A view that takes a few milliseconds is all overhead, and its ratio is noise.
    growth = {view: large[view] / small[view] for view in small if large[view] > 0.02}
    worst = max(growth, key=growth.__getitem__)
    show("Largest growth in a view's time, for 13.3× the cells", f"{growth[worst]:.1f}× ({worst})")


def _measure(title: str, home: Path, *arguments: object) -> dict[str, float]:
    print(f"  {title}")
    with as_command(home, *arguments) as client:
        started = time.perf_counter()
        run = client.get("/api/v1/runs").json()[0]
        follow(client, run["id"])
        show("Computed and stored in", f"{time.perf_counter() - started:.1f} s")
        scenarios = [each["name"] for each in client.get(f"/api/v1/studies/{run['study']}/scenarios").json()]
        views = {f"page {tab}": f"/runs/{run['id']}/{tab}" for tab in TABS}
        views |= {f"figure {name}": f"/api/v1/runs/{run['id']}/figures/{name}" for name in CHARTS}
        views |= {
            f"figure projection of {quantity}": f"/api/v1/runs/{run['id']}/figures/projection?quantity={quantity}"
            for quantity in ("catch", "harvest_rate", "releases", "recruitment")
        }
        first = {view: _request(client, address, scenarios, 1) for view, address in views.items()}
        # Other weights each time, so that nothing is answered from memory of the same question.
        times = {
            view: statistics.median(_request(client, address, scenarios, 2 + each)[0] for each in range(_REPEATS))
            for view, address in views.items()
        }
        show("A change of weights: the summary page", f"{1000 * times['page summary']:.0f} ms")
        show("A change of weights: a projection", f"{1000 * times['figure projection']:.0f} ms")
        for label, figures, unit in (
            ("Slowest view", times, "ms"),
            ("Slowest first sight of a view", {view: seconds for view, (seconds, _) in first.items()}, "ms"),
            ("Largest view", {view: size / 1e6 for view, (_, size) in first.items()}, "kB"),
        ):
            worst = max(figures, key=figures.__getitem__)
            show(label, f"{1000 * figures[worst]:.0f} {unit} ({worst})")
        show("Peak memory of the server", f"{peak_resident_megabytes(client.process.pid):.0f} MB")
    return times


def _request(client: httpx.Client, address: str, scenarios: list[str], first_weight: int) -> tuple[float, int]:
    weights = ",".join(f"{name}:{1 if position else first_weight}" for position, name in enumerate(scenarios))
    started = time.perf_counter()
    reply = client.get(httpx.URL(address).copy_add_param("weights", weights)).raise_for_status()
    return time.perf_counter() - started, len(reply.content)


def _large_study() -> dict[str, object]:
    """The bundled scenarios at four steepnesses each, and its ten procedures at four harvest rates each."""
    study = load_study().written()
    scenarios = [
        each | {"name": f"{each['name']}{step}", "steepness": each["steepness"] + 0.01 * step}
        for step in range(4)
        for each in study["scenarios"]
    ]
    procedures = [
        each | {"label": f"{each['label']} at {rate}", "rule": each["rule"] | {"max_harvest_rate": rate}}
        for rate in (0.045, 0.05, 0.055, 0.06)
        for each in study["procedures"][:10]
    ]
    return study | {"name": "large", "scenarios": scenarios, "procedures": procedures}
