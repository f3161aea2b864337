"""A study comes back the same from its folder, its archive and its workbook."""

import random
from pathlib import Path

import pytest

from blackcod.errors import InputError
from blackcod.files.folders import write_folder
from blackcod.files.studies import load_study
from blackcod.files.study_import import archive_of
from blackcod.files.study_writer import study_files, write_study
from blackcod.study.study import Study
from blackcod.study.template import Shape, template_study
from blackcod.study.validation import validate
from blackcod.takeaways.study_form import study_workbook
from tests.files.workbooks import imported
from tests.studies import small_study
from tests.study.documents import edited, full_document

_DRAW = {"steepness": 0.71, "b0": 11500.5, "natural_mortality": 0.27, "recruitment_deviations": {2005: -0.25}}
_AWKWARD = {
    "gears.0.name": "Year",
    "gears.1.name": "2019",
    "indices.0.name": "a.b",
    "history.landings.columns": {"Year": [100] * 20, "2019": [1.992] * 20},
    "history.indices.columns": {"a.b": [None, *range(1, 20)]},
    "scenarios.0.indices": {"a.b": {"sd": 0.2}},
    "scenarios.0.name": "1",
    "procedures.0.label": "=1+1",
    "procedures.1.label": "true",
    "objectives.0.name": "[x]: ages!weight # <r>é</r>",
    "objectives.0.number": "1",
    "description": "",
}


def _with_later_keys():
    document = edited(full_document(), {"scenarios.0.draws": [_DRAW, _DRAW | {"steepness": 0.5}]})
    document["scenarios"] += [
        {"name": "stressed", "based_on": "high", "stress": {"overage": 0.1}},
        {"name": "eased", "based_on": "stressed", "stress": {"overage": 0}, "set": "reference"},
    ]
    document["history"]["abundance"] = [
        {
            "name": "marks",
            "gear": "line",
            "estimates": {"years": [2010], "columns": {"estimate": [9], "std_error": [2]}},
        }
    ]
    matrix = {
        "ages": list(range(1, 11)),
        "columns": {str(n): [float(n == a) for a in range(1, 11)] for n in range(1, 11)},
    }
    document["conditioning"] = {
        "ageing_error": {"method": "matrix", "matrix": matrix},
        "indices": {"survey": {"weight": 2}},
    }
    return validate(Study, document)


STUDIES = {
    "bundled": load_study,
    "later keys": _with_later_keys,
    "awkward names": lambda: validate(Study, edited(full_document(), _AWKWARD)),
    "template": lambda: template_study(Shape(sexes=2, first_age=0, releases=True, age_compositions=True)),
    "two ages": lambda: template_study(Shape(plus_age=2, indices=[])),
}


def _to_15_digits(value):
    if isinstance(value, dict):
        return {key: _to_15_digits(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_to_15_digits, value))
    return float(f"{value:.15g}") if isinstance(value, float) else value


@pytest.mark.parametrize("name", STUDIES)
def test_nothing_is_lost(name):
    study = STUDIES[name]()
    again = imported({"a.zip": archive_of(study_files(study, guided=name != "bundled"))})
    assert (again.study.written(), again.notes, again.warnings) == (study.written(), [], [])
    again = imported({"a.xlsx": study_workbook(study)})
    assert (_to_15_digits(again.study.written()), again.notes) == (_to_15_digits(study.written()), [])


@pytest.mark.parametrize("seed", [0, 1, 6, 17, 20])
def test_any_prose_comes_back(seed):
    parts = [*" \n\t:#-'\"\\{[!&*|>%é1\u2028\ufeff", "  ", "\r\n", "null", "_x000D_", "word " * 12]
    text = "".join(random.Random(seed).choices(parts, k=8 * seed))
    study = small_study(description=text, translations={"fr": {text: text}})
    assert imported(study_files(study, {"": text, "gears[0].share": text})).study == study
    assert imported({"a.xlsx": study_workbook(study)}).study.description == study.description


def test_series_go_to_tables_with_their_units_and_comments_to_their_keys(tmp_path):
    write_study(_with_later_keys(), tmp_path, comments={"": "By a test.", "gears[1].share": "A guess."})
    text = (tmp_path / "study.yaml").read_text()
    assert text.startswith("# By a test.\n")
    assert "    # A guess.\n    share: 0.2\n" in text
    assert (tmp_path / "landings.csv").read_text().startswith("year,trawl (t),line (t)\n2001,200,50\n")
    assert "line_catch_weight (kg)" in (tmp_path / "ages.csv").read_text()


def _contents(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_someones_files_are_replaced_only_when_asked(tmp_path):
    write_folder({"a": b"mine", "notes": b"kept"}, tmp_path)
    with pytest.raises(InputError, match="already exists; choose another place, or add --replace"):
        write_folder({"b": b"new", "a": b"new"}, tmp_path)
    assert _contents(tmp_path) == {"a": b"mine", "notes": b"kept"}
    write_folder({"b": b"new", "a": b"new"}, tmp_path, replace=True)
    assert _contents(tmp_path) == {"a": b"new", "b": b"new", "notes": b"kept"}


@pytest.mark.parametrize("folder", [".", "new/deeper"])
def test_a_write_that_fails_part_way_changes_nothing(tmp_path, monkeypatch, folder):
    (tmp_path / "a").write_bytes(b"mine")
    move = Path.replace

    def failing(path, target):
        if target.name == "c":
            raise OSError(28, "No space left on device")
        return move(path, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(InputError, match=r"No space left on device\); nothing was changed"):
        write_folder({"a": b"new", "inner/b": b"new", "c": b"new"}, tmp_path / folder, replace=True)
    assert _contents(tmp_path) == {"a": b"mine"}


def test_nothing_is_written_through_a_link_or_outside_the_folder(tmp_path):
    (out := tmp_path / "out").mkdir()
    (out / "link").symlink_to(tmp_path)
    for name in ("link/a", "../a", str(tmp_path / "a")):
        with pytest.raises(InputError):
            write_folder({name: b""}, out, replace=True)
    assert not (tmp_path / "a").exists()
