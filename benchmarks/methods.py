"""What each way of setting the catch costs, beside the production model, on the bundled study."""

import time

from benchmarks._measure import show
from blackcod.files.studies import load_study
from blackcod.jobs.in_memory import run_in_memory
from blackcod.study.study import Study

_PRODUCTION = "Fl0.00_HR5.5"  # with no floor and tight priors, the quickest of its kind
_REPEATS = 5


def run() -> None:
    study = load_study()
    runs = {
        label: study.for_run([label]) for label in (_PRODUCTION, *(each.label for each in study.further_procedures))
    }
    # They take turns, so that a busy spell hits them alike. The first turn compiles the kernels.
    turns = [{label: _microseconds(each) for label, each in runs.items()} for _ in range(_REPEATS)]
    best = {label: min(turn[label] for turn in turns) for label in runs}
    for label, cost in best.items():
        share = cost / best[_PRODUCTION]
        verdict = "" if share <= 1 else ", which is OVER the limit"
        method = runs[label].procedures[0].assessment.method
        show(f"{method} ({label})", f"{cost:.2f} µs per replicate-year, {share:.0%} of the production model{verdict}")


def _microseconds(study: Study) -> float:
    """Of processor time, on one thread."""
    start = time.process_time()
    _, failures = run_in_memory(study, 1, keep=())
    if failures:
        raise ExceptionGroup("some cells failed", list(failures.values()))
    return 1e6 * (time.process_time() - start) / (len(study.scenarios) * study.replicates * len(study.projected_years))
