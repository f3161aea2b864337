import sys
from typing import NamedTuple

import pytest

from blackcod.cli import main
from tests.study.documents import write_study


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def blackcod(monkeypatch, capsys):
    """The command, in this process. What would be a traceback is raised, and fails the test."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["blackcod", *map(str, arguments)])
        monkeypatch.setattr(sys, "excepthook", sys.excepthook)  # Typer replaces it
        with pytest.raises(SystemExit) as ending:
            main()
        return Outcome(ending.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def study(tmp_path):
    """The folder of the small study."""
    return write_study(tmp_path / "small")
