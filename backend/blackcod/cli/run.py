"""`blackcod run`."""

import json
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, astuple, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from blackcod.cli.common import (
    Format,
    FormatOption,
    StudyArgument,
    emit,
    emit_table,
    read_any_study,
    tell,
    warn_of_capped_years,
    with_procedure_file,
)

if TYPE_CHECKING:
    from blackcod.performance.results import Results


def run(
    study: StudyArgument = None,
    replicates: Annotated[
        int | None, typer.Option(help="Futures to simulate in each cell. Absent: the study's.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="Of the random draws. Absent: the study's.")] = None,
    procedure: Annotated[
        list[str] | None, typer.Option(metavar="LABEL", help="Run only this procedure; may be repeated.")
    ] = None,
    add_procedure: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Also run the procedure in this file; may be repeated.")
    ] = None,
    threads: Annotated[int | None, typer.Option(min=1, max=256, help="Absent: one for each core.")] = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """Simulate a study and print how its procedures perform."""
    from blackcod.study.kinds import simulated

    inputs = read_any_study(study)
    own = len(inputs.procedures)
    for path in add_procedure or []:
        inputs = with_procedure_file(simulated(inputs), path)
    added = [each.label for each in inputs.procedures[own:]]
    inputs = inputs.for_run([*procedure, *added] if procedure else None, replicates, seed)

    from blackcod.jobs.in_memory import run_in_memory
    from blackcod.performance.statistics import series_needed
    from blackcod.settings import read_settings

    if inputs.imported:
        _print_results(run_in_memory(inputs)[0], output)
        return
    threads = threads or read_settings().threads
    keep = series_needed([*inputs.objectives, *inputs.statistics])
    with _progress(len(inputs.scenarios) * len(inputs.procedures), inputs.replicates) as report:
        results, failures = run_in_memory(inputs, threads, keep, report)
    _print_results(results, output)
    for scenario in dict.fromkeys(scenario for scenario, _ in results.cells):
        warn_of_capped_years(scenario, results.baseline(scenario))
    if (draws := simulated(inputs).most_draws) > inputs.replicates:
        tell(
            f"note: only the first {inputs.replicates:,} of a scenario's {draws:,} draws were used; "
            f"give --replicates {draws} or more to use all"
        )
    for (scenario, label), error in failures.items():
        tell(f"error: {label} in the scenario {scenario} could not be computed: {error}")
    if failures:
        raise typer.Exit(1)


@contextmanager
def _progress(cells: int, replicates: int) -> Iterator[Callable[[int, int], None]]:
    from rich.console import Console
    from rich.progress import Progress

    tell(f"Simulating {cells:,} cells of {replicates:,} replicates")
    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("", total=cells)
        yield lambda done, total: bar.update(task, completed=done)


def _print_results(results: "Results", output: Format) -> None:
    from blackcod.files.delimited import csv_text
    from blackcod.performance.results import Row
    from blackcod.performance.weights import default_weights
    from blackcod.study.methods import Tagging
    from blackcod.study.procedure import Procedure

    weights = default_weights(results.study)
    if output is Format.TABLE:
        _print_objective_table(results)
    elif output is Format.CSV:
        emit(csv_text([field.name for field in fields(Row)], map(astuple, results.rows(weights))))
    else:
        emit(json.dumps([asdict(row) for row in results.rows(weights)], indent=1))
    everywhere = dict.fromkeys((scenario.name for scenario in results.study.scenarios), 1.0)
    for procedure in results.complete(everywhere):
        failed, total = results.failed_assessments(procedure, everywhere)
        if failed:
            marks = isinstance(procedure, Procedure) and isinstance(procedure.assessment, Tagging)
            cause = "had no recaptures to go by" if marks else "did not converge"
            tell(f"note: {procedure.label}: {failed:,} of {total:,} assessments {cause}, and kept the last TAC")


def _print_objective_table(results: "Results") -> None:
    from blackcod.figures.selection import Selection
    from blackcod.figures.table import table_of
    from blackcod.figures.view import Scope
    from blackcod.language.summary import summarise

    selection, study = Selection(results, Scope()), results.study
    if not selection.procedures:
        return
    table = table_of(selection, results.objectives)
    emit(" ".join(filter(None, [f"{study.title}.", study.notice])))
    origin = "imported" if study.imported else f"seed {study.seed}"
    count = f" {study.replicates:,} replicates;" if study.replicates > 1 else ""
    emit(f"{selection.title};{count} {origin}.\n\n")
    marks = {True: " pass", False: " FAIL", None: ""}
    rows = [
        [
            f"{line.standing.rank or '':>2}{'?' if line.standing.too_close_to_next else ''}",
            line.standing.procedure.label,
            *(f"{'? ' if each.too_close else ''}{each.text}{marks[each.met]}" for each in line.entries),
        ]
        for line in table.lines
    ]
    headings = [f"{textwrap.fill(column.name, 14)}\n{column.aim}" for column in table.columns]
    emit_table(["", "Procedure", *headings], rows, text_columns=2)
    emit("\n" + textwrap.fill(" ".join(summarise(selection.standings, selection.language)), 100))
    if any(line.standing.too_close_to_next or any(each.too_close for each in line.entries) for line in table.lines):
        emit("? Too close to call: more {}replicates may settle it.".format("" if study.imported else "--"))
