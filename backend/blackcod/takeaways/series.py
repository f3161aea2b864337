"""Every replicate's series over the projected years, as tidy CSV that is made while it is sent."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, get_args

import numpy as np
from sqlalchemy import select

from blackcod.errors import ConflictError
from blackcod.figures.selection import Selection
from blackcod.files.delimited import csv_text
from blackcod.performance.cell import Cell
from blackcod.performance.imported import AnyCell
from blackcod.performance.results import Results
from blackcod.simulation.beliefs import beliefs_lacking
from blackcod.simulation.series import Values
from blackcod.store.database import Database
from blackcod.store.series import SeriesReader
from blackcod.store.tables import RunCellRow
from blackcod.study.objective import Quantity
from blackcod.study.scenario import WEIGHTED, WORST
from blackcod.study.system import check_known
from blackcod.takeaways.digits import numeric_lines
from blackcod.takeaways.provenance import Provenance

_Belief = Literal["estimated_biomass", "estimated_b_msy", "estimated_u_msy", "target_harvest_rate", "assessment_failed"]
SeriesName = Literal[Quantity, _Belief]
_Key = tuple[str, str]  # scenario, procedure

_KEYS = ("scenario", "procedure", "replicate", "year")
_ORIGIN = ("run", "seed", "replicates", "version", "engine_version", "format")
_ROWS_AT_ONCE = 5_000


def series_csv(
    selection: Selection, provenance: Provenance, database: Database, quantities: Sequence[SeriesName] = ()
) -> Iterator[bytes]:
    """No `quantities` means all. Any refusal comes now, before the first line is asked for."""
    keys, study = _chosen(selection), selection.study
    known = [*study.quantities, *(() if study.imported else get_args(_Belief))]
    if not known:
        raise ConflictError(f"{study.name} was imported as finished statistics, and has no yearly series")
    for name in quantities:
        check_known(name, known, "study's series", "quantity")
    if not keys:
        raise ConflictError("none of the chosen procedures has results in these scenarios; compute the rest of the run")
    cells = _cells(selection.results, keys, provenance.run, database)
    names = [each for name in dict.fromkeys(quantities or known) for each in study.series_with_parts(name)]
    return _lines(selection, provenance, cells, names)


def _chosen(selection: Selection) -> list[_Key]:
    """Scenarios with no weight are given too, unless the reader has chosen one scenario."""
    scope, results = selection.scope, selection.results
    return [
        (scenario.name, procedure.label)
        for scenario in results.study.scenarios
        if scope.scenario in (WEIGHTED, WORST, scenario.name)
        for procedure in results.complete({scenario.name: 1})
        if not scope.procedure or procedure.label in scope.procedure
    ]


def _cells(results: Results, keys: Sequence[_Key], run_id: str, database: Database) -> Iterator[tuple[_Key, AnyCell]]:
    """Each has a reader of its own, so that a download neither fills the server's cache nor displaces what is in it."""
    with database.reading() as session:
        rows = session.scalars(select(RunCellRow).filter_by(run_id=run_id))
        stored = {(row.scenario, row.procedure): row.cell_key for row in rows}
    for key in keys:
        cell = results.cells[key]
        if isinstance(cell, Cell):
            cell = replace(cell, read=partial(SeriesReader(database).read, stored[key], results.study.replicates))
        yield key, cell


def _lines(
    selection: Selection, provenance: Provenance, cells: Iterator[tuple[_Key, AnyCell]], names: Sequence[str]
) -> Iterator[bytes]:
    """The notice, which may be long, is in the first row alone."""
    origin = [getattr(provenance, name) for name in _ORIGIN]
    years, notice = selection.study.projected_years, provenance.notice
    yield _line(*_KEYS, *names, "weight", *_ORIGIN, "notice")
    for (scenario, procedure), cell in cells:
        before = _line(scenario, procedure).removesuffix(b"\n")
        after = partial(_line, None, selection.mixture.get(scenario, 0), *origin)
        lacking = () if selection.study.imported else beliefs_lacking(selection.simulated.procedure(procedure))
        for rows in _blocks(cell, names, years):
            rows[:, [2 + at for at, name in enumerate(names) if name in lacking]] = np.nan
            if notice:
                yield numeric_lines(before, rows[:1], after(notice))
                rows, notice = rows[1:], ""
            yield numeric_lines(before, rows, after(None))


def _line(*cells: object) -> bytes:
    return csv_text((), [cells]).removeprefix("\n").encode()


def _blocks(cell: AnyCell, names: Sequence[str], years: range) -> Iterator[Values]:
    """Rows of replicate, year and each series: replicate by replicate, some thousands at a time."""
    series = [cell.values(name, years[0], years[-1]).T for name in names]
    replicates = np.arange(1, len(series[0]) + 1, dtype=np.float32)[:, None]
    columns = np.broadcast_arrays(replicates, np.array(years, np.float32), *series)
    step = _ROWS_AT_ONCE // len(years)
    for first in range(0, len(replicates), step):
        yield np.stack([each[first : first + step] for each in columns], axis=-1).reshape(-1, len(columns))
