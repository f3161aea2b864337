"""Tuning and search: the method on curves whose answers are known, and the jobs against ordinary runs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackcod.design.questions import Axis, Goal, Grid
from blackcod.design.settings import SETTINGS, has_setting, usual_range, with_settings
from blackcod.design.tuning import tune
from blackcod.figures.contours import contour_levels, labelled_levels
from blackcod.jobs.in_memory import run_in_memory
from blackcod.jobs.trials import SearchJob, TuningJob
from blackcod.language.catalog import Language
from blackcod.language.measures import Measure
from blackcod.performance.estimate import Estimate
from blackcod.performance.weights import default_weights
from tests.studies import small_study

STUDY = small_study()
CAUTIOUS = STUDY.procedure("cautious")
WEIGHTS = default_weights(STUDY)


def tuned_on(curve, low, high, target, sign=1, whole=False):
    return tune(lambda value, fresh: Estimate(curve(value), np.array([0.01])), low, high, target, sign, whole=whole)


def by_a_run(procedure, statistic, seed=1, worst=False):
    results, _ = run_in_memory(STUDY.model_copy(update={"procedures": (procedure,), "seed": seed}), 1)
    return results.estimate(statistic, procedure.label, WEIGHTS, worst=worst)


@pytest.mark.parametrize(
    ("curve", "target", "sign", "outcome", "value"),
    [
        (lambda x: 1 - x / 1000, 0.6215, 1, "highest", 375),  # crosses at 378.5, and the step is 5
        (lambda x: x / 1000, 0.3785, 1, "lowest", 380),
        (lambda x: x / 1000, 0.3785, -1, "highest", 375),
        (lambda x: 1 - x / 1000, 0.3785, -1, "lowest", 625),
        (lambda x: min(1, 2 - x / 420), 1, 1, "highest", 420),  # level at the target itself
        (lambda x: 1 - x / 1000, 1.5, 1, "never_met", 0),
        (lambda x: 1 - x / 1000, -1, 1, "always_met", 1000),
    ],
)
def test_the_answer_is_the_last_round_value_that_meets_the_target(curve, target, sign, outcome, value):
    tuning = tuned_on(curve, 0, 1000, target, sign)
    assert (tuning.outcome, tuning.value, tuning.step, tuning.other_crossings) == (outcome, value, 5, False)


def test_a_peak_between_the_scanned_values_is_not_taken_for_no_answer():
    tuning = tuned_on(lambda x: -abs(x - 380), 0, 1000, -32)
    assert (tuning.outcome, tuning.value, tuning.other_crossings) == ("lowest", 350, True)


def test_the_nearest_value_may_be_inside_the_range():
    tuning = tuned_on(lambda x: -abs(x - 375), 0, 1000, 10)
    assert (tuning.outcome, tuning.value) == ("never_met", 375)


def test_whole_settings_are_tried_only_at_whole_values():
    tuning = tuned_on(lambda x: -x, 1, 10, -6.5, whole=True)
    assert tuning.value == 6
    assert all(float(each).is_integer() for each in tuning.tried)


@given(st.floats(0.001, 0.999), st.floats(0.1, 30))
def test_any_falling_curve_is_bracketed_to_one_step_in_few_trials(crossing, power):
    tuning = tuned_on(lambda x: -(x**power), 0, 1, -(crossing**power))
    assert tuning.value - 1e-9 <= crossing <= tuning.value + tuning.step + 1e-9
    assert len(tuning.tried) <= 17


@pytest.mark.parametrize("worst", [False, True])
def test_a_tuned_floor_passes_in_an_ordinary_run_and_the_next_step_fails(worst):
    shares, safe = [], STUDY.statistic("safe")
    goal = Goal(setting="floor", statistic="safe", range=(0, 2000))
    tuned = TuningJob(STUDY, CAUTIOUS, goal, WEIGHTS, worst=worst).compute(1, shares.append)
    tuning = tuned.tuning
    assert (tuning.outcome, tuned.procedure.limits.floor) == ("highest", tuning.value)
    beyond = with_settings(STUDY, CAUTIOUS, {"floor": tuning.value + tuning.step})
    assert by_a_run(tuned.procedure, safe, worst=worst).value == tuning.estimate.value >= 0.9
    assert by_a_run(beyond, safe, worst=worst).value < 0.9
    assert by_a_run(tuned.procedure, safe, 2, worst).value == tuning.confirmation.value != tuning.estimate.value
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)


def test_other_years_replace_the_statistics_own():
    goal = Goal(setting="max_harvest_rate", statistic="safe", years=(2032, 2032), target=0.5)
    tuned = TuningJob(STUDY, STUDY.procedure("bold"), goal, WEIGHTS, worst=False).compute(1, lambda share: None)
    last_year = STUDY.statistic("safe").model_copy(update={"years": (2032, 2032)})
    assert tuned.tuning.estimate.value == by_a_run(tuned.procedure, last_year).value


@pytest.mark.parametrize("name", SETTINGS)
def test_both_ends_of_every_usual_range_make_a_procedure(sablefish, name):
    offered = (sablefish.procedure("Fl0.00_HR5.5_ph3"), *sablefish.further_procedures)
    procedure = next(each for each in offered if has_setting(each, name))
    low, high = (with_settings(sablefish, procedure, {name: end}) for end in usual_range(name, sablefish, procedure))
    assert low.behaviour() != high.behaviour()


def test_a_long_label_is_cut_to_leave_room_for_the_change():
    changed = with_settings(STUDY, CAUTIOUS.model_copy(update={"label": "a" * 120}), {"floor": 250})
    assert changed.label == "a" * 108 + " (floor 250)"


@pytest.mark.parametrize(
    ("axis", "values"),
    [
        (Axis(setting="floor", range=(0, 1000), steps=4), [0, 330, 670, 1000]),
        (Axis(setting="max_harvest_rate", range=(0, 0.05), steps=5), [0, 0.0125, 0.025, 0.0375, 0.05]),
        (Axis(setting="interval", range=(1, 3), steps=9), [1, 2, 3]),
    ],
)
def test_a_grid_has_round_values(axis, values):
    assert axis.values(STUDY, CAUTIOUS) == values


def test_a_search_agrees_with_ordinary_runs_and_leaves_out_what_is_no_procedure():
    grid = Grid(x=Axis(setting="floor", range=(0, 1200), steps=3), y=Axis(setting="cap", range=(600, 1200), steps=2))
    searched = SearchJob(STUDY, CAUTIOUS, grid, WEIGHTS, worst=False).compute(1, lambda share: None)
    assert [(each.x, each.y) for each in searched.points] == [
        (0, 600),
        (0, 1200),
        (600, 600),
        (600, 1200),
        (1200, 1200),
    ]
    assert searched.points[2].estimates["avg_catch"].value == pytest.approx(600, rel=1e-4)
    for point in searched.points:
        assert (point.procedure.limits.floor, point.procedure.limits.cap) == (point.x, point.y)
        expected, found = by_a_run(point.procedure, STUDY.statistic("safe")), point.estimates["safe"]
        assert (found.value, found.std_error) == pytest.approx((expected.value, expected.std_error))
        assert point.standing.meets_standards == (expected.value >= 0.9)


def test_contours_are_round_and_their_labels_lie_on_them():
    xs, ys = np.linspace(0, 10, 11), np.linspace(0, 4, 5)
    plane = 100 * xs + 30 * ys[:, None]
    labels = labelled_levels(xs, ys, plane, Measure(Language(), "tonnes", 0), (700, 330))
    assert list(labels) == [200, 400, 600, 800, 1000]
    assert [100 * x + 30 * y for x, y in labels.values()] == pytest.approx(list(labels))
    assert contour_levels(np.zeros((2, 2)), 6) == []
