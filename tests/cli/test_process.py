"""The command as a process of its own, and what `serve` refuses."""

import os
import socket
import subprocess
import sys

import pytest

from blackcod import __version__
from tests.study.documents import write_study


def python(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=os.environ | environment, check=False)


@pytest.mark.parametrize("command", [[], ["run"], ["assess", "production"]])
def test_help_imports_no_heavy_library(command):
    done = python("-X", "importtime", "-m", "blackcod", *command, "--help")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "scipy", "sqlalchemy", "fastapi", "plotly"}


def test_a_refusal_is_one_line_with_no_traceback(tmp_path):
    done = python("-m", "blackcod", "run", write_study(tmp_path, {"scenarios.0.weight": -1}))
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == f"error: {tmp_path / 'study.yaml'}: scenarios[0].weight: -1 is too small; give 0 or more\n"


def test_output_is_utf8_whatever_the_locale(tmp_path):
    folder = write_study(tmp_path, {"procedures.2.label": "Pêche fermée 禁漁"})
    done = python("-m", "blackcod", "run", folder, "--replicates", 2, PYTHONIOENCODING="ascii")
    assert done.returncode == 0, done.stderr
    assert "Pêche fermée 禁漁" in done.stdout


def test_version(blackcod):
    assert blackcod("--version") == (0, f"blackcod {__version__}\n", "")


def test_serve_refuses_a_port_in_use(blackcod):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, err = blackcod("serve", "--port", taken.getsockname()[1])
    assert status == 2
    assert "choose another port" in err


def test_serve_refuses_to_be_open_to_other_computers(blackcod, monkeypatch):
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("it tried to listen"))
    status, _, err = blackcod("serve", "--host", "0.0.0.0")
    assert status == 2
    assert "no login" in err
