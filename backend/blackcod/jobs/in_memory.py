"""A run that is computed on threads and kept in memory, for the command line and the library."""

from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from blackcod.jobs.cells import CellSpec, available_cores, blocks_of, cells_of, compute
from blackcod.performance.cell import Cell
from blackcod.performance.imported import imported_cells
from blackcod.performance.results import Results
from blackcod.population.baseline import Baseline
from blackcod.simulation.series import Values
from blackcod.study.imported import ImportedStudy
from blackcod.study.kinds import AnyStudy

Failures = dict[tuple[str, str], Exception]


def run_in_memory(
    study: AnyStudy,
    threads: int | None = None,
    keep: Collection[str] | None = None,
    report: Callable[[int, int], None] = lambda done, total: None,
) -> tuple[Results, Failures]:
    """The cells that were computed, with the series in `keep` or else all, and the errors of any that failed."""
    if isinstance(study, ImportedStudy):
        assert study.values is not None, "a study that was read from files has its values"
        return Results(study, imported_cells(study, study.values)), {}
    specs, blocks = cells_of(study), blocks_of(range(study.replicates))

    def one_block(spec: CellSpec, replicates: range) -> tuple[Baseline, dict[str, Values]]:
        baseline, series = compute(study, spec, replicates)
        return baseline, {name: series[name].copy() for name in (series if keep is None else keep)}

    cells: dict[tuple[str, str], Cell] = {}
    failures: Failures = {}
    pool = ThreadPoolExecutor(threads or available_cores())
    try:
        waiting = [[pool.submit(one_block, spec, block) for block in blocks] for spec in specs]
        for done, spec in enumerate(specs, 1):
            name = (spec.scenario.name, spec.procedure.label)
            try:
                baselines, parts = zip(*(future.result() for future in waiting.pop(0)), strict=True)
            except Exception as error:
                failures[name] = error
            else:
                series = {each: np.hstack([part[each] for part in parts]) for each in parts[0]}
                cells[name] = Cell(baselines[0], study.projection.last_year, series.__getitem__)
            report(done, len(specs))
    finally:
        pool.shutdown(cancel_futures=True)
    return Results(study, cells), failures
