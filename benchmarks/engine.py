"""The closed loop's speed and memory on the bundled study, beside the plain NumPy and SciPy version."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from benchmarks._measure import allocated_megabytes, best_times, peak_resident_megabytes, show
from blackcod.files.studies import load_study
from blackcod.jobs.cells import available_cores
from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.results import Results
from blackcod.performance.weights import default_weights
from blackcod.simulation.series import SERIES
from blackcod.study.study import Study
from tests import plain

PLAIN_REPLICATES = 5


def run() -> None:
    bundled = load_study()
    study = bundled.for_run([each.label for each in bundled.procedures if not each.reference])
    _compute(study.for_run(replicates=2), 1)  # compiles the kernels and replays the histories
    _speed(study)
    (seconds,) = best_times(partial(_compute, study.for_run(replicates=100), 1))
    show("The paper's size (5 × 10 × 100), one core", f"{seconds:.2f} s")
    _scaling(study)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        show("Peak memory of the whole study, in a fresh process", f"{fresh.submit(_whole).result():.0f} MB")


def _speed(study: Study) -> None:
    stocks = [plain.Stock(study, scenario) for scenario in study.scenarios]

    def plainly() -> None:
        for stock in stocks:
            for procedure in study.procedures:
                plain.simulate(stock, procedure, study.seed, range(PLAIN_REPLICATES))

    slow, one, two = best_times(plainly, partial(_compute, study, 1), partial(_compute, study, 2))
    compiled = _microseconds(one, study)
    baseline = _microseconds(slow, study.for_run(replicates=PLAIN_REPLICATES))
    show("Compiled, one core", f"{compiled:.2f} µs per replicate-year ({one:.2f} s)")
    show("Plain NumPy and SciPy, one core", f"{baseline:.0f} µs per replicate-year")
    show("Plain / compiled", f"{baseline / compiled:.0f}×")
    show("Two cores / one", f"{one / two:.2f}× ({two:.2f} s)" if available_cores() > 1 else "needs two cores")


def _scaling(study: Study) -> None:
    for replicates in (100, 1000, 10_000):
        sized = study.for_run(["Fl0.00_HR5.5"], replicates)
        job = partial(_compute, sized, 1, keep=())
        (seconds,) = best_times(job)
        figures = f"{seconds:.2f} s, {_microseconds(seconds, sized):.2f} µs, {allocated_megabytes(job):.1f} MB"
        show(f"One procedure, {replicates:,} replicates: time, working memory", figures)


def _whole() -> float:
    study = load_study()
    _compute(study, None).rows(default_weights(study))
    return peak_resident_megabytes()


def _compute(study: Study, threads: int | None, keep: tuple[str, ...] = SERIES) -> Results:
    results, failures = run_in_memory(study, threads, keep)
    if failures:
        raise ExceptionGroup("some cells failed", list(failures.values()))
    return results


def _microseconds(seconds: float, study: Study) -> float:
    cells = len(study.scenarios) * len(study.procedures)
    return 1e6 * seconds / (cells * study.replicates * len(study.projected_years))
