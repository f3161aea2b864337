"""Install a wheel or a git URL in a new environment outside the checkout, and use it as a user would.

Usage: python .ci/check_install.py dist/blackcod-*.whl
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
import venv
from pathlib import Path

LOCK = Path(__file__).resolve().parent.parent / "requirements" / "run.txt"
PATIENCE = 300

_direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def fetch(address, body=None):
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(address, data, {"Content-Type": "application/json"})
    with _direct.open(request, timeout=PATIENCE) as reply:
        return reply.read().decode()


def check_run(blackcod):
    options = ["--replicates", "10", "--procedure", "currMP", "--format", "json"]
    rows = json.loads(subprocess.check_output([blackcod, "run", *options], timeout=PATIENCE))
    assert any(row["statistic"] == "avg_catch" and row["value"] > 0 for row in rows), rows
    return rows


def check_server(address, printed_rows):
    runs = f"{address}/api/v1/runs"
    assert "not official advice" in fetch(address)
    assert "import" in fetch(f"{address}/static/js/main.js")
    assert "plotly.js" in fetch(f"{address}/static/plotly/plotly.min.js")[:200]

    # The smaller run is computed first, so there is no wait for the front page's.
    run = json.loads(fetch(runs, {"replicates": 10, "procedures": ["currMP"]}))
    deadline = time.monotonic() + PATIENCE
    while run["status"] in ("queued", "running") and time.monotonic() < deadline:
        time.sleep(0.2)
        run = json.loads(fetch(f"{runs}/{run['id']}"))
    assert run["status"] == "done", run
    assert json.loads(fetch(f"{runs}/{run['id']}/performance")) == printed_rows
    assert 'data-procedure="currMP"' in fetch(f"{address}/runs/{run['id']}/summary")
    assert json.loads(fetch(f"{runs}/{run['id']}/figures/projection"))["data"]


def check_install(source, folder):
    venv.create(folder / "venv", with_pip=True)
    pip, blackcod = (folder / "venv" / "bin" / name for name in ("pip", "blackcod"))
    subprocess.check_call([pip, "install", "--quiet", "--no-compile", "--constraint", LOCK, source])
    rows = check_run(blackcod)
    subprocess.check_call([blackcod, "study", "export", "tutorial-sprat", "--out", "sprat.xlsx"], timeout=PATIENCE)
    with subprocess.Popen([blackcod, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://\S+", server.stdout.readline())
            assert address, "the server did not print its address"
            check_server(address[0], rows)
        finally:
            server.kill()


def main(source):
    source = source if "://" in source else Path(source).resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ.pop("PYTHONPATH", None)
        os.environ["BLACKCOD_HOME"] = str(Path(folder) / "home")
        check_install(source, Path(folder))
    print(f"Installed from {source}, `blackcod run` and `blackcod serve` work.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
