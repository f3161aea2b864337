"""The vector arithmetic under the kernels, on this processor and on the plainest one."""

import json
import os
import platform
import re
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from blackcod.compiled import WIDTH, as_lanes, exp, load, log, solve, store, workspace
from blackcod.jobs.in_memory import run_in_memory
from blackcod.population import renewal
from blackcod.simulation.series import SERIES
from tests.studies import small_study

ARM = platform.machine().lower() in ("arm64", "aarch64")
VECTOR_PRODUCT = r"fm(?:ul|la)(?:\.2d|\s+v\d+\.2d)" if ARM else r"(?:mul|madd\d+)pd"
SCALAR_PRODUCT = r"fm(?:ul|add)\s+d\d+" if ARM else r"(?:mul|madd\d+)sd"

ELSEWHERE = """
import json, sys
import numpy as np
from blackcod.jobs.in_memory import run_in_memory
from blackcod.management.production import _refit
from blackcod.population.fishing import fish
from blackcod.simulation.series import SERIES
from tests.studies import small_study

results, _ = run_in_memory(small_study())
np.save(sys.argv[1], [[cell.read(name) for name in SERIES] for cell in results.cells.values()])
print(json.dumps({each.__name__: each.inspect_asm(each.signatures[0]) for each in (fish, _refit)}))
"""


@numba.njit
def exp_and_log(values, exponentials, logarithms):
    for first in range(0, values.size, WIDTH):
        store(exponentials, first, exp(load(values, first)))
        store(logarithms, first, log(load(values, first)))


def elementary(values):
    out = np.zeros((2, len(values)))
    exp_and_log(np.array(values, float), *out)
    return out


def assert_vectorised(assembly):
    vector, scalar = (len(re.findall(each, assembly)) for each in (VECTOR_PRODUCT, SCALAR_PRODUCT))
    assert vector > 10 * max(scalar, 1)


@pytest.fixture(scope="module")
def on_a_generic_processor(tmp_path_factory):
    folder = tmp_path_factory.mktemp("generic")
    numba_settings = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": str(folder)}
    done = subprocess.run(
        [sys.executable, "-c", ELSEWHERE, folder / "series.npy"],
        env=os.environ | numba_settings,
        cwd=Path(__file__).parents[2],
        stdout=subprocess.PIPE,
        check=True,
    )
    return np.load(folder / "series.npy"), json.loads(done.stdout)


def test_exp_is_within_1e_14_of_numpys():
    x = np.concatenate([np.linspace(-700, 700, 200_001), np.linspace(-1, 1, 100_001), [1e-300, -1e-17]])
    np.testing.assert_allclose(elementary(x)[0], np.exp(x), rtol=1e-14)


def test_log_is_within_1e_14_of_numpys():
    near_one = 1 + np.outer([-1, 1], np.geomspace(1e-16, 0.5, 1000)).ravel()
    x = np.concatenate([np.geomspace(1e-300, 1e308, 200_001), np.linspace(0.5, 2, 100_001), near_one])
    np.testing.assert_allclose(elementary(x)[1], np.log(x), rtol=1e-14)


def test_arguments_beyond_the_range_are_held_at_its_ends():
    assert elementary([-np.inf, -1e4, 1e4])[0] == pytest.approx(np.exp([-700, -700, 700]), rel=1e-14, abs=0)
    assert elementary([0, -1, 5e-324])[1] == pytest.approx([np.log(1e-300)] * 3)


@pytest.mark.parametrize("size", [1, WIDTH - 1, WIDTH, WIDTH + 1])
def test_nothing_is_written_past_the_last_replicate(size):
    out = np.full((2, 3 * WIDTH), -1.0)
    exp_and_log(np.zeros(size), out[0, :size], out[1, :size])
    assert out[0].tolist() == [1] * size + [-1] * (3 * WIDTH - size)


def test_each_lane_solves_its_own_system_and_reports_one_that_is_not_positive_definite():
    @numba.njit
    def solve_all(system, solution, least):
        store(least, 0, solve(as_lanes(system), 4, as_lanes(solution)))

    random = np.random.default_rng(1)
    roots, right = random.normal(size=(WIDTH, 4, 8)), random.normal(size=(WIDTH, 4, 1))
    matrices = roots @ roots.transpose(0, 2, 1)
    matrices[3, 2, 2] = -1
    system, solution, least = workspace(5, 5), workspace(4), np.zeros(WIDTH)
    system[:4] = np.dstack([matrices, right]).transpose(1, 2, 0)
    solve_all(system, solution, least)
    np.testing.assert_allclose(solution.T, np.linalg.solve(matrices, right)[..., 0], rtol=1e-10)
    assert np.flatnonzero(least <= 0).tolist() == [3]


def test_a_kernel_uses_this_processors_vector_instructions():
    # Code loaded from Numba's cache cannot be inspected.
    fresh = numba.jit(**renewal.weigh_during.targetoptions)(renewal.weigh_during.py_func)
    fresh(np.ones((2, 3)), np.ones((2, 3)), 0.5, np.ones((2, 1)), np.zeros(3))
    assert_vectorised(fresh.inspect_asm(fresh.signatures[0]))


@pytest.mark.parametrize("kernel", ["fish", "_refit"])
def test_the_hot_kernels_use_vector_instructions_even_on_a_generic_processor(on_a_generic_processor, kernel):
    assembly = on_a_generic_processor[1][kernel]
    assert_vectorised(assembly)
    assert not re.search(r"%[yz]mm|vfmadd", assembly)


def test_a_generic_processor_gives_the_same_results_to_rounding(on_a_generic_processor):
    results, _ = run_in_memory(small_study())
    here = [[cell.read(name) for name in SERIES] for cell in results.cells.values()]
    np.testing.assert_allclose(on_a_generic_processor[0], here, rtol=1e-6)
