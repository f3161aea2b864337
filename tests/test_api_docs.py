"""The curl and Python examples in docs/api.md, as they stand there, against a real server."""

import csv
import os
import re
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from blackcod.accounts import credentials, users
from blackcod.store.database import Database
from tests.servers import PATIENCE, as_command

_PAGE = Path(__file__).parent.parent / "docs" / "api.md"
_INTERPRETERS = {"sh": ["sh", "-e", "-c"], "python": [sys.executable, "-c"]}


def _example(language, address):
    (code,) = re.findall(rf"^```{language}\n(.*?)^```", _PAGE.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    assert "http://127.0.0.1:8000" in code
    return code.replace("http://127.0.0.1:8000", address)


def _members_token(home):
    with closing(Database(home)) as database:
        user = users.add_user(database, "Chair", "a few words of your own")
        with database.writing() as session:
            return credentials.issue(session, "token", user.id, 1, "Examples", role="member")[1]


@pytest.mark.skipif(shutil.which("curl") is None, reason="curl is not on the PATH")
@pytest.mark.parametrize("accounts", [False, True])
def test_the_examples_start_a_run_follow_it_and_fetch_its_table(tmp_path, accounts):
    token = _members_token(tmp_path / "home") if accounts else ""
    with as_command(tmp_path / "home") as client:
        if accounts:
            assert client.get("/api/v1/runs").status_code == 401
            client.headers["Authorization"] = f"Bearer {token}"
        for language, interpreter in _INTERPRETERS.items():
            (folder := tmp_path / language).mkdir()
            ran = subprocess.run(
                [*interpreter, _example(language, str(client.base_url).rstrip("/"))],
                cwd=folder,
                env=os.environ | {"TOKEN": token, "no_proxy": "127.0.0.1"},
                capture_output=True,
                text=True,
                timeout=PATIENCE,
            )
            assert ran.returncode == 0, ran.stderr
            assert "done" in ran.stdout

            run = client.get("/api/v1/runs").json()[0]
            assert (run["procedures"], run["replicates"]) == (["currMP", "Fl0.00_HR5.5"], 100)
            expected = client.get(f"/api/v1/runs/{run['id']}/performance").json()
            with (folder / "performance.csv").open(encoding="utf-8-sig") as file:
                assert [float(row["value"]) for row in csv.DictReader(file)] == [row["value"] for row in expected]
        assert len(client.get("/api/v1/runs").json()) == 3  # the server's own first run, and one for each example
