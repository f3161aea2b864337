"""`blackcod study import` of an assessment, and `blackcod study scenarios`."""

import gzip

import numpy as np
import pytest

from blackcod.files.studies import load_study
from blackcod.files.study_writer import write_study
from blackcod.population.replay import Past
from tests.assessments import DRAWS_2016, REPORT_2016, SIMPLE_SSO, content_of
from tests.studies import small_study


@pytest.fixture
def report(shared, tmp_path):
    """A report with a short chain and a note beside it."""
    (tmp_path / "fit.rep").write_bytes(content_of(shared, REPORT_2016))
    (tmp_path / "chain.dat").write_bytes(b"\n".join(content_of(shared, DRAWS_2016).splitlines()[:200]))
    (tmp_path / "notes.txt").write_text("The draws are in chain.dat.")
    return tmp_path / "fit.rep"


def test_the_draws_beside_a_report_are_found(blackcod, report, tmp_path):
    options = ("--draws-per-scenario", 3, "--figure", tmp_path / "plot.html", "--gear-names", "a, b,c,d,e")
    done = blackcod("study", "import", report, "--out", tmp_path / "out", *options)
    assert (done.status, "chain.dat, which lie beside the report" in done.err) == (0, True)
    assert "warning: In 15 of the 15 chosen draws" in done.err
    study = load_study(tmp_path / "out")
    assert ([len(each.draws) for each in study.scenarios], study.gear_names) == ([3] * 5, list("abcde"))
    assert "Spawning biomass in 2016" in (tmp_path / "plot.html").read_text()


def test_two_tables_beside_a_report_need_a_choice(blackcod, report, tmp_path):
    (tmp_path / "other.dat").write_bytes((tmp_path / "chain.dat").read_bytes())
    command = ("study", "import", report, "--out", tmp_path / "out")
    for options, message in (
        ((), "has chain.dat, other.dat beside it; choose one with --draws"),
        (("--draws", tmp_path / "notes.txt"), "notes.txt: is not a table of draws"),
        (("--no-draws", "--figure", tmp_path / "plot.html"), "--figure: plots posterior draws, and there are none"),
        (("--draws", tmp_path / "chain.dat", "--figure", report), "fit.rep: already exists"),
        (("--no-draws", "--gear-names", "a,b"), "2 names are given for the report's 5 gears"),
    ):
        done = blackcod(*command, *options)
        assert (done.status != 0, message in done.err, (tmp_path / "out").exists()) == (True, True, False), done.err
    assert blackcod(*command, "--no-draws").status == 0
    assert len(load_study(tmp_path / "out").scenarios) == 1
    assert "draws in other.dat" in blackcod(*command, "--draws", tmp_path / "other.dat", "--replace").err


def test_a_gzipped_report_and_one_that_is_cut_short(blackcod, shared, tmp_path):
    packed, file = gzip.compress(content_of(shared, SIMPLE_SSO), 1), tmp_path / "Report.sso.gz"
    file.write_bytes(packed[:-5000])
    assert "is a damaged gzip file" in blackcod("study", "import", file, "--out", tmp_path / "out").err
    file.write_bytes(packed)
    refused = blackcod("study", "import", file, "--out", tmp_path / "out", "--draws-per-scenario", 5)
    assert "is only for an ADMB report" in refused.err
    done = blackcod("study", "import", file, "--out", tmp_path / "out", "--name", "example")
    assert "assumed: There is one scenario" in done.err
    assert load_study(tmp_path / "out").name == "example"


def test_scenarios_are_chosen_afresh_and_stress_tests_follow(blackcod, tmp_path):
    before = small_study()
    first = before.scenarios[0]
    stressed = {"name": "overfished", "based_on": first.name, "stress": {"overage": 0.2}}
    before = small_study(scenarios=[first.written(), stressed])
    write_study(before, tmp_path / "before")
    draws = np.random.default_rng(1).normal([0.7, first.b0], [0.04, 0.05 * first.b0], (200, 2))
    (tmp_path / "draws.csv").write_text("Chain,Steepness,B0\n" + "".join(f"1,{h},{b0}\n" for h, b0 in draws))
    options = ("--draws", tmp_path / "draws.csv", "--out", tmp_path / "after", "--draws-per-scenario", 1)
    done = blackcod("study", "scenarios", tmp_path / "before", *options)
    assert "The draws lack natural mortality" in done.err
    after = load_study(tmp_path / "after")
    assert (after.procedures, after.facts()) == (before.procedures, before.facts())
    biomass = {each.name: Past(after, each).replay().spawning_biomass[-1, 0] for each in after.scenarios}
    assert biomass["loSSB"] < biomass["base"] == biomass["overfished"] < biomass["hiSSB"]
    assert after.scenario("loProd").steepness < 0.67 < 0.73 < after.scenario("hiProd").steepness
    assert (after.scenario("overfished").stress.overage, after.scenario("overfished").set) == (0.2, "robustness")
