"""A quick form of `python -m validation.coverage`, whose figures are in docs/estimates.md."""

import numpy as np
import pytest
from scipy.stats import binom

from validation.coverage import measured
from validation.simulated_samples import CASES

QUICK = ("Length at age, constant", "Survey: 15", "Movement, rates known", "Two types")


@pytest.mark.parametrize("case", CASES)
def test_known_parameters_are_recovered(case):
    for name, (truth, found) in CASES[case](np.random.default_rng(0)).items():
        assert abs(found.value - truth) < found.upper - found.lower, name


@pytest.mark.parametrize("start", QUICK)
def test_intervals_cover_at_their_stated_rate(start):
    samples = 100
    records, refused = measured(next(case for case in CASES if case.startswith(start)), samples)
    assert not refused
    for name, record in records.items():
        assert binom.ppf(0.002, samples, 0.95) / samples <= record.covered < 1, name
