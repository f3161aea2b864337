"""Stored cells are reused by engine version, so results may change only together with it.

After a deliberate change, raise ENGINE_VERSION and add its values here. Never edit an existing version's.
"""

import numpy as np
import pytest

from blackcod.population.operating_model import OperatingModel
from blackcod.simulation.loop import simulate
from blackcod.simulation.series import ENGINE_VERSION, SERIES
from blackcod.simulation.streams import standard_normal
from tests.studies import small_study

DRAWS = {1: [-0.7789693726058, 1.5266252473421, 1.7896040511922, 1.950005881321, -1.1416147570066]}
# Each of SERIES, averaged over the years and 20 replicates.
MEANS = {
    1: {
        "cautious": [
            3615.817, 3834.009, 5534.695, 0.1541891, 562.7372, 24.64679, 562.7372,
            5863.526, 7053.711, 0.1139551, 0.09782508, 0,
        ],
        "bold": [
            709.2411, 787.8551, 2042.308, 0.787619, 506.0369, 91.0671, 1235.893,
            1021.379, 6443.628, 0.1241692, 0.04973018, 0,
        ],
        "Fl0.00_HR5.5_ph5_frt": [
            19455.96, 48164.31, 2089.316, 0.04685474, 2455.554, 44.47743, 2458.433,
            43014.59, 43673.35, 0.06689288, 0.05324997, 0,
        ],
        "Perfect information": [
            17464, 43015.1, 2023.263, 0.05513236, 2301.961, 572.3105, 2303.632,
            41825.12, 54521.52, 0.04980414, 0.04980414, 0,
        ],
    },
}  # fmt: skip


def test_the_random_draws_are_pinned():
    recruitment = standard_normal(1, "recruitment", 2, range(99, 101))
    index = standard_normal(2**32 - 1, "index survey", 1, range(9999, 10_000))
    assert [*recruitment.ravel(), *index.ravel()] == pytest.approx(DRAWS[ENGINE_VERSION], abs=1e-12)


@pytest.mark.parametrize("label", MEANS[ENGINE_VERSION])
def test_the_results_are_pinned(sablefish, label):
    study = small_study() if label in ("cautious", "bold") else sablefish
    series = simulate(OperatingModel(study, study.scenarios[0]), study.procedure(label), 1, range(20))
    means = [series[name].mean(dtype=float) for name in SERIES]
    assert means == pytest.approx(MEANS[ENGINE_VERSION][label], rel=2e-6)


def test_a_draw_depends_on_neither_the_years_nor_the_replicates_asked_for():
    everything = standard_normal(7, "recruitment", 30, range(350))
    np.testing.assert_array_equal(standard_normal(7, "recruitment", 4, range(95, 301)), everything[:4, 95:301])


def test_seeds_purposes_and_replicates_have_independent_streams():
    keys = [(1, "recruitment", 0), (2, "recruitment", 0), (1, "index survey", 0), (1, "recruitment", 100)]
    draws = [standard_normal(seed, use, 100, range(first, first + 100)).ravel() for seed, use, first in keys]
    np.testing.assert_allclose(np.cov(draws), np.eye(4), atol=0.04)
