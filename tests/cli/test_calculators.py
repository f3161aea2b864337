"""The commands that are made from calculators."""

import json
from typing import Annotated

import pytest

from blackcod.calculators import catalog
from blackcod.calculators.assess import CALCULATORS
from blackcod.calculators.calculator import Calculator
from blackcod.calculators.finding import FindingForStudy
from blackcod.calculators.options import Options, about
from blackcod.files.documents import read_document

COUNTS = ["assess", "mark-recapture", "--marked", 5070, "--examined", 70_031, "--recaptured", 242]


def test_the_simplest_call_in_each_format(blackcod):
    found = json.loads(blackcod(*COUNTS, "--format", "json").out)
    assert (round(found["abundance"]), round(found["std_error"])) == (1_461_449, 91_132)
    header, row = blackcod(*COUNTS, "--format", "csv").out.splitlines()
    assert header.startswith("abundance,std_error,lower,upper,")
    assert float(row.split(",")[0]) == found["abundance"]
    line = " ".join(blackcod(*COUNTS).out.splitlines()[2].split())
    assert line == "Abundance 1,461,449 91,132 1,301,259 to 1,663,479"


@pytest.mark.parametrize("calculator", CALCULATORS, ids=lambda each: each.name)
def test_each_example_runs_as_a_command(blackcod, tmp_path, calculator):
    arguments, options = [], {each.name: each for each in calculator.inputs}
    for name, value in calculator.example().items():
        flag = f"--{name.replace('_', '-')}"
        if name == "file":
            (tmp_path / value["name"]).write_text(value["text"])
            arguments.append(tmp_path / value["name"])
        elif options[name].many:
            arguments += [part for each in value for part in (flag, each)]
        else:
            arguments += [flag, *value] if options[name].parts else [flag, value]
    status, out, err = blackcod("assess", calculator.name, *arguments)
    assert (status, "warning" in err, "`" in err) == (0, False, False), err
    assert len(out.splitlines()) > 5


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ([*COUNTS[:-1], 6000], "--recaptured: 6,000 is more than the 5,070 fish marked"),
        ([*COUNTS[:-1], 0], "--recaptured: with no recaptures there is no estimate"),
        (COUNTS[:-2], "--recaptured: is needed; give --marked, --examined and --recaptured"),
        ([*COUNTS, "--table", "ages"], "--table: 'ages' is not one of its tables"),
        ([*COUNTS, "--plot", "data.csv"], "--plot: the plots are a web page"),
        ([*COUNTS, "--plot", "absent/plot.html"], "absent/plot.html: cannot be written"),
        (["assess", "tag-bias", "--lost", 0.1, "--lost", 15], "--lost: 15 is above 1; for 15%, write 0.15"),
        (["assess", "abc", "absent.csv"], "absent.csv: There is no such file"),
    ],
)
def test_a_refusal_names_the_flag(blackcod, monkeypatch, tmp_path, arguments, error):
    monkeypatch.chdir(tmp_path)
    status, out, err = blackcod(*arguments)
    assert (status, out) == (2, "")
    assert err.startswith(f"error: {error}")


def test_a_fragment_replaces_an_earlier_one_and_nothing_else(blackcod, monkeypatch, tmp_path):
    class Doubling(Options):
        length: Annotated[float, about("Length")]

    def double(options, language):
        return FindingForStudy(fragment={"stock": {"size_limit": 2 * options.length}})

    made = Calculator("estimate", "double", "Double", "Doubles.", Doubling, FindingForStudy, double, dict)
    monkeypatch.setattr(catalog, "CALCULATORS", (made,))
    path = tmp_path / "part.yaml"
    for length in (10, 20):
        assert blackcod("estimate", "double", "--length", length, "--fragment", path).status == 0
        assert read_document(path) == {"stock": {"size_limit": 2 * length}}
    path.write_text("name: mine\n")
    assert "would be lost" in blackcod("estimate", "double", "--length", 1, "--fragment", path).err
    assert path.read_text() == "name: mine\n"
