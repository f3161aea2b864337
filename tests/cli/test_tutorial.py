"""The commands of docs/tutorial.md, as they stand there, and the figures that it quotes."""

import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from blackcod.files.studies import load_study
from tests.servers import PATIENCE, as_command
from tools import tutorial_data

_PAGE = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8")


def _quoted(label):
    """The numbers in the page's row of this label."""
    (cells,) = re.findall(rf"^\| {re.escape(label)} \|(.*)", _PAGE, re.MULTILINE)
    return _numbers(cells)


def _numbers(text):
    return [float(each.replace(",", "")) for each in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


def _printed(out, label):
    return _numbers(re.search(rf"{re.escape(label)}  +(.*)", out)[1])


def test_the_bundled_tables_are_those_that_the_script_simulates():
    tables, last_biomass = tutorial_data.simulate()
    assert tables == {path.name: path.read_text() for path in tutorial_data.FOLDER.glob("*.csv")}
    assert _quoted("Spawning biomass in 2025, t")[-1] == round(last_biomass)
    assert _quoted("Unfished spawning biomass, t")[-1] == tutorial_data.TRUTH["b0"]


@pytest.mark.skipif(shutil.which("curl") is None, reason="curl is not on the PATH")
def test_the_commands_go_from_a_spreadsheet_to_a_decision(blackcod, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    *blocks, serve, requests = re.findall(r"^```sh\n(.*?)^```", _PAGE, re.DOTALL | re.MULTILINE)
    outputs = {}
    for line in "".join(blocks).splitlines():
        program, *arguments = shlex.split(line)
        done = blackcod(*arguments)
        assert (program, done.status, "warning" in done.err) == ("blackcod", 0, False), done.err
        outputs[arguments[0]] = done.out

    labels = {each: each for each in ("Unfished spawning biomass, t", "Steepness", "Natural mortality")}
    for ours, theirs in (labels | {"Spawning biomass in 2025, t": "Spawning biomass in that year, t"}).items():
        _, *quoted, truth = _quoted(ours)
        estimate, error = _printed(outputs["condition"], theirs)
        assert [estimate, error] == pytest.approx(quoted, rel=0.02)
        assert abs(estimate - truth) < 2 * error
    for procedure in load_study("chosen").procedures:
        assert _printed(outputs["run"], procedure.label) == pytest.approx(_quoted(procedure.label), rel=0.02)
    assert "Rate 25% ranks first" in outputs["run"]

    assert serve.startswith("blackcod serve ")
    with as_command(tmp_path / "home", *shlex.split(serve)[2:]) as client:
        script = requests.replace("http://127.0.0.1:8000", str(client.base_url).rstrip("/"))
        subprocess.run(["sh", "-ec", script], env=os.environ | {"no_proxy": "127.0.0.1"}, check=True, timeout=PATIENCE)
    assert json.loads(Path("decision.json").read_text())["procedure"] == "Rate 25%"
    assert "Simulated data" in Path("report.html").read_text()
    assert load_study("sprat.zip") == load_study("chosen")
