"""Write what this release stores and offers into tests/released/NAME, for later releases to be tested against.

Usage: python -m tools.release_samples NAME
"""

import gzip
import json
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from blackcod.store.backup import back_up
from blackcod.store.database import DATABASE_FILE
from tests.interface import interface_of
from tests.people import signed_in
from tests.results import imported
from tests.servers import finished_run, in_process
from tests.studies import small_study

RELEASED = Path(__file__).parent.parent / "tests" / "released"
_STUDY = "/api/v1/studies/small"
_LISTS = ("scenarios", "procedures", "objectives", "profiles", "views", "comments", "decisions")


def _filled(client):
    """Store one of everything. Returns the addresses that show it."""
    client.service.studies.save(other := imported().study)
    client.headers.update(signed_in(client, "administrator"))
    runs = [finished_run(client), finished_run(client, study=other.name)]
    for what, body in {
        "procedures": {"label": "Added", "assessment": {"method": "survey-index"}},
        "scenarios": {"name": "over", "based_on": "low", "stress": {"overage": 0.2}},
        "profiles": {"name": "Harvesters", "weights": {"avg_catch": 1}},
        "views": {"title": "Catch", "view": {"run": runs[0], "tab": "projections", "query": {"quantity": "catch"}}},
        "comments": {"text": "Pêché trop fort", "procedure": "bold"},
        "decisions": {"procedure": "cautious", "reasons": "It is safe.", "view": {"run": runs[0]}},
    }.items():
        client.post(f"{_STUDY}/{what}", json=body).raise_for_status()
    of_runs = [f"/api/v1/runs/{run}{part}" for run in runs for part in ("", "/inputs", "/performance")]
    return [*(f"{_STUDY}/{what}" for what in _LISTS), *of_runs, "/api/v1/users"], other.name


def main(folder: Path) -> None:
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as home, in_process(Path(home), small_study()) as client:
        addresses, other = _filled(client)
        replies = {address: client.get(address).raise_for_status().json() for address in addresses}
        for name, address in {
            "study.zip": f"{_STUDY}/export?format=zip",
            "study.xlsx": f"{_STUDY}/export?format=xlsx",
            "results.zip": f"/api/v1/studies/{other}/export?format=zip",
        }.items():
            (folder / name).write_bytes(client.get(address).raise_for_status().content)
        back_up(client.service.database, folder / "backup.zip")
        with closing(sqlite3.connect(Path(home) / DATABASE_FILE)) as database:
            database.execute("VACUUM INTO ?", [str(copy := Path(home) / "copy")])
        (folder / f"{DATABASE_FILE}.gz").write_bytes(gzip.compress(copy.read_bytes()))
        (folder / "replies.json.gz").write_bytes(gzip.compress(json.dumps(replies).encode()))
        (folder / "interface.txt").write_text("\n".join(sorted(interface_of(client))) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(RELEASED / sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
