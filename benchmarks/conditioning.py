"""How long conditioning takes, and what its MCMC yields, on the B.C. data of 2016 and on a small simulated stock."""

import time
from pathlib import Path

import numpy as np

from benchmarks._measure import best_times, show
from blackcod.estimation.conditioning.fit import Fit, retrospective
from blackcod.estimation.conditioning.sampling import hamiltonian_draws, mixing_of, normal_draws
from blackcod.study.study import Study
from tests.conditioning.simulated import simulated_study
from tests.files.workbooks import imported

_REPORT = Path(__file__).parent.parent.parent / "shared" / "realdata" / "bc-2016" / "sableopmod.rep"
_FAR_AWAY = {"b0": 80_000, "steepness": 0.67, "natural_mortality": 0.1, "recruitment_deviations": {}}


def run() -> None:
    if _REPORT.exists():
        study = imported({_REPORT.name: _REPORT.read_bytes()}).study
        scenarios = (study.scenarios[0].model_copy(update=_FAR_AWAY),)
        _measure("B.C. sablefish (target: a fit in under 15 s)", study.model_copy(update={"scenarios": scenarios}), 400)
    else:
        show("B.C. sablefish", "skipped: the reference data in ../shared are missing")
    _measure("A simulated stock of 8 ages and 25 years", simulated_study(), 1000)


def _quiet(share: float = 0) -> None:
    pass


def _measure(title: str, study: Study, count: int) -> None:
    fit = Fit(study, _quiet, _quiet)
    print(f"  {title}: {len(fit.estimates)} parameters, one core")
    jobs = {
        "A fit, with standard errors": lambda: Fit(study, _quiet, _quiet),
        "Five retrospective fits": lambda: retrospective(study, fit, 5, _quiet, _quiet),
        "1,000 draws of the normal approximation": lambda: normal_draws(fit.objective, fit.optimum, 1000, 1),
    }
    for label, seconds in zip(jobs, best_times(*jobs.values(), repeats=1), strict=True):
        show(label, f"{seconds:.1f} s")
    started = time.perf_counter()
    draws = hamiltonian_draws(fit.objective, fit.optimum, count, 1, _quiet)
    minutes, mixing = (time.perf_counter() - started) / 60, mixing_of(draws.points, draws.chains)
    show(f"{count:,} draws by MCMC, with the warm-up", f"{60 * minutes:.0f} s; largest R-hat {mixing.r_hat.max():.2f}")
    least, middle = np.quantile(mixing.effective_size, [0, 0.5]) / minutes
    show("Effective samples a minute", f"{middle:,.0f} for the median parameter; {least:,.0f} for the worst")
