"""The functions that `import blackcod` offers."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from blackcod.errors import refuse
from blackcod.estimation.surplus_production import CatchAndIndices, assess, production_method
from blackcod.files.studies import DEFAULT_STUDY, load_study
from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.results import Results
from blackcod.performance.weights import weights_from
from blackcod.study.objective import Quantity
from blackcod.study.procedure import Procedure
from blackcod.study.system import check_known
from blackcod.study.validation import validate


class StudyRun:
    """The results of `run_study`."""

    def __init__(self, results: Results) -> None:
        self._results = results

    @property
    def years(self) -> range:
        """The projected years."""
        return self._results.study.projected_years

    def performance(self, weights: Mapping[str, float] | None = None) -> list[dict[str, Any]]:
        """Rows of `scenario`, `procedure`, `statistic`, `value` and `std_error`, the weighted ones last."""
        return [asdict(row) for row in self._results.rows(weights_from(self._results.study, weights))]

    def series(self, scenario: str, procedure: str, quantity: str) -> NDArray[np.float64]:
        """A quantity such as "depletion" or "catch" over `years`, as an array (year, replicate)."""
        check_known(quantity, get_args(Quantity), "quantities", "quantity")
        return self._results.cell(scenario, procedure).values(quantity, self.years[0], self.years[-1]).astype(float)


def run_study(
    study: str | os.PathLike[str] = DEFAULT_STUDY,
    *,
    procedures: Sequence[str] | None = None,
    add_procedures: Sequence[Mapping[str, Any]] = (),
    replicates: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> StudyRun:
    """Simulate a study, given as a path or a bundled name, in memory.

    `procedures` picks among the study's own by label, and `add_procedures` holds further procedure documents.
    """
    inputs = load_study(study)
    added = [validate(Procedure, document) for document in add_procedures]
    for procedure in added:
        inputs = inputs.with_procedure(procedure)
    labels = None if procedures is None else [*procedures, *(procedure.label for procedure in added)]
    if threads is not None and threads < 1:
        raise refuse("give 1 or more", "threads")
    results, failures = run_in_memory(inputs.for_run(labels, replicates, seed), threads)
    if failures:
        raise ExceptionGroup(f"these cells failed: {list(failures)}", list(failures.values()))
    return StudyRun(results)


def assess_production(
    years: Sequence[int],
    catch: Sequence[float],
    indices: Mapping[str, Sequence[float | None]],
    *,
    observation_share: float = 0.95,
    u_msy_prior: tuple[float, float] | None = None,
    msy_prior: tuple[float, float] | None = None,
) -> dict[str, Any]:
    """Fit the production model. A missing index value is None or NaN, and a prior is (mean, sd).

    Gives `u_msy`, `msy`, `b_msy`, `forecast_biomass`, `objective`, `converged`, `warnings` and yearly `biomass`.
    """
    given = {name: [None if x is None or np.isnan(x) else float(x) for x in each] for name, each in indices.items()}
    columns = given | {"catch": list(map(float, catch))}
    data = validate(CatchAndIndices, {"years": list(map(int, years)), "columns": columns})
    fit, warnings = assess(data, production_method(observation_share, u_msy_prior, msy_prior))
    return asdict(fit) | {"biomass": list(fit.biomass), "warnings": warnings}
