"""The functions that `import blackcod` offers."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from numbers import Real
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from blackcod.errors import refuse
from blackcod.estimation.surplus_production import CatchAndIndices, assess, production_method
from blackcod.files.imported_studies import read_either
from blackcod.files.studies import DEFAULT_STUDY, reader_of
from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.results import Results
from blackcod.performance.weights import weights_from
from blackcod.settings import MAX_THREADS
from blackcod.study.fields import Document
from blackcod.study.kinds import simulated
from blackcod.study.procedure import Procedure
from blackcod.study.validation import validate


class _Options(Document):
    """Not strict, so that NumPy's integers are taken."""

    replicates: int | None
    seed: int | None
    threads: Annotated[int, Field(ge=1, le=MAX_THREADS)] | None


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

    def series(
        self, scenario: str, procedure: str, quantity: str, *, fishery: str | None = None
    ) -> NDArray[np.float64]:
        """A quantity such as "depletion" or "catch" over `years`, as an array (year, replicate)."""
        series = self._results.study.series_of(quantity, fishery)
        return self._results.cell(scenario, procedure).values(series, self.years[0], self.years[-1]).astype(float)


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
    inputs = read_either(reader_of(study))
    added = [validate(Procedure, document) for document in add_procedures]
    for procedure in added:
        inputs = simulated(inputs).with_procedure(procedure)
    if isinstance(procedures, str):
        raise refuse(f"should be a list of labels; write [{procedures!r}]", "procedures")
    labels = None if procedures is None else [*procedures, *(procedure.label for procedure in added)]
    options = validate(_Options, {"replicates": replicates, "seed": seed, "threads": threads})
    results, failures = run_in_memory(inputs.for_run(labels, options.replicates, options.seed), options.threads)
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
    if "catch" in indices:
        raise refuse("an index cannot be called catch; rename it", "indices")
    columns = {name: list(map(_plain, values)) for name, values in {**indices, "catch": catch}.items()}
    data = validate(CatchAndIndices, {"years": list(map(_plain, years)), "columns": columns})
    fit, warnings = assess(data, production_method(observation_share, u_msy_prior, msy_prior))
    return asdict(fit) | {"biomass": list(fit.biomass), "warnings": warnings}


def _plain(value: object) -> object:
    """A number as validation takes it: None for NaN, and an int where it is whole, as a year must be."""
    if not isinstance(value, Real):
        return value
    number = float(value)
    return None if np.isnan(number) else int(number) if number.is_integer() else number
