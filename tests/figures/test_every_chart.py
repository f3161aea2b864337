"""What must hold for every registered figure, whatever the study."""

import json
import re
from functools import cache
from types import SimpleNamespace

import pytest
from plotly.graph_objects import Figure

from blackcod.figures.charts import CHARTS, chart
from blackcod.figures.templating import _templates
from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.results import Results
from tests.figures.made_up import bare_study, crowded_study, hostile_study, late_start_study, seen

CASES = {
    "hostile labels": (hostile_study, {}),
    "worst case, in French, on a phone": (hostile_study, {"scenario": "worst", "lang": "fr", "columns": 1}),
    "only a reference": (hostile_study, {"procedure": ["No fishing"], "weights": "harsh:1", "columns": 2}),
    "one of everything": (bare_study, {}),
    "unknown history": (late_start_study, {"history": "all", "columns": 3}),
    "forty long labels": (crowded_study, {"columns": 1}),
}


@cache
def results_of(study):
    results, failures = run_in_memory(study(), threads=1)
    assert not failures
    return results


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("name", CHARTS)
def test_a_chart_is_valid_plotly_and_json_with_tidy_rows(name, case):
    study, options = CASES[case]
    drawn = chart(name, *seen(results_of(study), **options))
    Figure(json.loads(json.dumps(drawn.figure, allow_nan=False)))
    assert all(len(row) == len(drawn.header) for row in drawn.rows)


@pytest.mark.parametrize("name", CHARTS)
def test_no_axis_shortens_thousands_to_k(name):
    """Recruits and revenue are in thousands already."""
    layout = chart(name, *seen(results_of(hostile_study))).figure["layout"]
    axes = [each for key, each in layout.items() if re.fullmatch(r"[xy]axis\d*", key) and each.get("visible", True)]
    assert all(each["exponentformat"] == "none" for each in axes)


def test_each_of_the_bundled_procedures_has_a_colour_of_its_own(sablefish):
    study = sablefish.with_further()
    selection, _ = seen(Results(study, {}))
    colours = [selection.colour(each) for each in study.procedures if not each.reference]
    assert len(set(colours)) == len(colours) == 14


@pytest.mark.parametrize("columns", [1, 4])
@pytest.mark.parametrize("name", CHARTS)
def test_hostile_labels_stay_text(name, columns):
    text = json.dumps(chart(name, *seen(results_of(hostile_study), columns=columns)).figure)
    assert "=&lt;a" in text
    assert not re.search(r"<a\b|</a|<img|;%\{y\}", text)


@pytest.mark.parametrize("name", CHARTS)
def test_a_chart_does_without_cells_that_failed(name):
    whole = results_of(hostile_study)
    cells = {key: cell for key, cell in whole.cells.items() if key[0] != "harsh" and key != ("low", "bold")}
    drawn = chart(name, *seen(Results(whole.study, cells)))
    rows = list(drawn.rows)
    assert rows
    assert not any("bold" in row or "harsh" in row for row in rows)


@pytest.mark.parametrize("study", [hostile_study, bare_study])
@pytest.mark.parametrize("name", ["tradeoff", "box", "kobe", "inside", "scenarios"])
def test_a_figure_macro_needs_little_and_has_no_controls(name, study):
    selection, view = seen(results_of(study))
    context = {"run": SimpleNamespace(id="r"), "view": view, "selection": selection, "study": selection.study}
    template = _templates.from_string(
        f'{{% from "figures/{name}.html" import {name} with context %}}{{{{ {name}() }}}}'
    )
    html = template.render(context, language=selection.language, _=selection.language.gettext)
    assert "How to read this" in html
    assert not re.search("<(form|input|select|img)", html)
