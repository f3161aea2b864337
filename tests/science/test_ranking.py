"""The order of procedures, from made-up values of the sablefish objectives."""

import numpy as np
import pytest

from blackcod.performance.estimate import Estimate
from blackcod.performance.ranking import rank
from blackcod.study.procedure import Procedure

GOOD = {"lrp": 0.99, "decline": -0.1, "target": 0.6, "healthy": 0.7, "above": 0.5, "catch": 1000}


@pytest.fixture
def ranked(sablefish):
    def standings(error=0.0, **changes):
        """Each keyword is a procedure, with its differences from `GOOD`. Their errors are independent."""
        procedures = [
            Procedure(label=label, reference=label == "reference", assessment={"method": "production"})
            for label in changes
        ]
        estimates = {
            label: [Estimate(value, errors) for value in (GOOD | change).values()]
            for errors, (label, change) in zip(error * np.eye(len(changes)), changes.items(), strict=True)
        }
        return rank(procedures, sablefish.objectives, estimates)

    return standings


def test_standards_come_first_then_objectives_met_in_priority_order_then_catch(ranked):
    best_first = {
        "meets_all": {"catch": 900},
        "meets_all_with_less_catch": {"catch": 800, "above": 0.9},
        "fails_3b": {"healthy": 0.4, "catch": 2000},
        "fails_3a": {"target": 0.4, "catch": 3000},
        "fails_both": {"target": 0.4, "healthy": 0.4, "catch": 4000},
        "just_fails_2": {"decline": 0.01, "catch": 5000},
        "fails_2": {"decline": 0.3, "catch": 6000},
        "just_fails_1": {"lrp": 0.94, "decline": 0.5, "catch": 7000},
        "fails_1": {"lrp": 0.5, "catch": 8000},
        "reference": {"catch": 9000},
    }
    standings = ranked(**dict(reversed(best_first.items())))
    assert [each.procedure.label for each in standings] == list(best_first)
    assert [each.rank for each in standings] == [*range(1, 10), None]
    assert [each.meets_standards for each in standings[:9]] == [True] * 5 + [False] * 4


def test_a_value_at_the_required_level_meets_it(ranked):
    (standing,) = ranked(only={"lrp": 0.95, "decline": 0, "target": 0.5, "healthy": 0.4999})
    assert [verdict.met for verdict in standing.verdicts] == [True, True, True, False, None, None]


def test_neighbours_within_two_standard_errors_of_their_difference_are_too_close(ranked):
    standings = ranked(error=0.001, a={"catch": 1000.0057}, b={"catch": 1000.0028}, c={})
    assert [each.too_close_to_next for each in standings] == [False, True, False]


@pytest.mark.parametrize(("value", "close"), [(0.931, True), (0.929, False)])
def test_an_order_that_rests_on_a_close_verdict_is_too_close(ranked, value, close):
    first, second = ranked(error=0.01, passes={}, fails={"lrp": value})
    assert first.too_close_to_next == second.verdicts[0].too_close == close
