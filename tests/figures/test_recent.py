"""What readers share is never another view's, and goes with its run."""

import gc
import weakref
from itertools import product

import pytest

from blackcod.figures.recent import Recent
from blackcod.figures.selection import Selection
from blackcod.figures.table import table_of
from blackcod.figures.view import Scope
from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.results import Results
from tests.studies import small_study


@pytest.fixture(scope="module")
def results():
    return run_in_memory(small_study())[0]


def seen(results, scope):
    selection = Selection(results, scope)
    tables = [table_of(selection, each) for each in (results.objectives, results.objectives[:1])]
    lines = [(line.standing.procedure.label, [each.text for each in line.entries]) for t in tables for line in t.lines]
    return lines, selection.weighting.tipping


def test_each_view_is_as_if_nobody_had_looked_before(results):
    choices = product(("weighted", "worst", "low"), (None, "low:9,high:1"), ([], ["bold"]), ("en", "fr"))
    for scenario, weights, procedure, lang in choices:
        scope = Scope(scenario=scenario, weights=weights, procedure=procedure, lang=lang)
        assert seen(results, scope) == seen(Results(results.study, results.cells), scope)


def test_only_the_latest_are_kept_and_no_failure_is(results):
    recent = Recent(2)
    with pytest.raises(ZeroDivisionError):
        recent.get(results, "a", lambda: 1 / 0)
    assert [recent.get(results, key, lambda turn=turn: turn) for turn, key in enumerate("abacab")] == [0, 1, 0, 3, 0, 5]


def test_results_that_were_looked_at_are_freed(results):
    own = Results(results.study, results.cells)
    seen(own, Scope())
    left = weakref.ref(own)
    del own
    gc.collect()
    assert left() is None
