"""`blackcod condition`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace as changed
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from blackcod.cli.calculators import show
from blackcod.cli.common import Format, FormatOption, StudyArgument, read_study, tell
from blackcod.errors import InputError

if TYPE_CHECKING:
    from blackcod.jobs.conditioning import Progress

_STAGES = {"fit": "Fitting", "retrospective": "Refitting without the last years", "posterior": "Drawing the posterior"}
_LONG_TABLES = {"mixing", "years", "deviations", "residuals"}


class Posterior(StrEnum):
    NONE = "none"
    NORMAL = "normal"
    MCMC = "mcmc"


def condition(
    study: StudyArgument = None,
    *,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the conditioned study and its report.")],
    posterior: Annotated[
        Posterior, typer.Option(help="none: one scenario, the best fit. normal (quick) or mcmc: five, from draws.")
    ] = Posterior.NONE,
    draws: Annotated[int, typer.Option(help="How many to take from the posterior.")] = 1000,
    draws_per_scenario: Annotated[int, typer.Option(help="1 is the draw nearest to each scenario's centre.")] = 100,
    peels: Annotated[int, typer.Option(help="Years that the retrospective analysis removes; 0 for none.")] = 5,
    ageing_error: Annotated[bool, typer.Option(help="Whether to use the study's ageing error.")] = True,
    scenario: Annotated[str | None, typer.Option(help="The scenario that gives the starting values.")] = None,
    seed: Annotated[int | None, typer.Option(help="Of the draws. Absent: the study's.")] = None,
    name: Annotated[
        str | None, typer.Option(help="Of the new study. Absent: the old one's, with -conditioned.")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Write over files of the same names.")] = False,
    output: FormatOption = Format.TABLE,
) -> None:
    """Fit the operating model to a study's history, and write the study with the fitted scenarios."""
    from blackcod.study.conditioning_options import ConditioningOptions
    from blackcod.study.validation import validate

    given: dict[str, object] = {
        "posterior": posterior.value,
        "draws": draws,
        "draws_per_scenario": draws_per_scenario,
        "peels": peels,
    }
    given |= {"ageing_error": ageing_error, "scenario": scenario, "seed": seed, "name": name}
    try:
        options = validate(ConditioningOptions, given)
    except InputError as error:
        raise InputError(
            *(changed(each, field=f"--{each.field.replace('_', '-')}") for each in error.problems)
        ) from None
    inputs = read_study(study)

    from blackcod.calculators.conditioning.files import FIT_JSON, FIT_PAGE, files_of
    from blackcod.calculators.conditioning.report import finding_of
    from blackcod.files.folders import check_free, write_folder
    from blackcod.files.study_sources import STUDY_FILE
    from blackcod.jobs import conditioning
    from blackcod.language.catalog import Language

    # A fit may take minutes, so a folder that is taken is refused first.
    check_free([STUDY_FILE, FIT_JSON, FIT_PAGE], out, replace)
    with _progress() as progress:
        done = conditioning.condition(inputs, options, progress)
    finding = finding_of(done, Language())
    keys = None if output is Format.JSON else frozenset(type(finding).model_fields.keys() - _LONG_TABLES)
    show(finding, "", output, keys=keys)
    write_folder(files_of(done, finding, Language()), out, replace=replace)
    tell(f"Wrote the study {done.study.name} to {out}. Its fit and plots are in {out / FIT_PAGE}.")
    # Last, where it is not lost above the tables.
    for warning in finding.warnings[: (not finding.converged) + (finding.chains_mixed is False)]:
        tell(f"\n{'*' * 79}\n{warning}\n{'*' * 79}")
    if not finding.converged:
        raise typer.Exit(1)


@contextmanager
def _progress() -> Iterator["Progress"]:
    """A bar in a terminal, and elsewhere a line for each stage and each tenth."""
    from rich import progress
    from rich.console import Console

    terminal, last = sys.stderr.isatty(), ("", 0)
    with progress.Progress(console=Console(stderr=True), transient=True, disable=not terminal) as bar:
        task = bar.add_task("", total=1)

        def report(stage: str, done: float) -> None:
            nonlocal last
            bar.update(task, description=_STAGES[stage], completed=done)
            if not terminal and last != (last := (stage, int(10 * done))):
                tell(f"{_STAGES[stage]}: {done:.0%} of the work is done")

        yield report
