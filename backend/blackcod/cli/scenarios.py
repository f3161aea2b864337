"""`blackcod study scenarios`."""

from pathlib import Path
from typing import Annotated

import typer

from blackcod.cli.common import StudyArgument, emit, read_study
from blackcod.cli.draws import CountOption, FigureOption, write_imported
from blackcod.cli.study_files import ReplaceOption
from blackcod.errors import refuse


def scenarios(
    study: StudyArgument = None,
    *,
    draws: Annotated[Path, typer.Option(metavar="FILE", help="A table of posterior draws, with a row for each.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write the new study to.")],
    draws_per_scenario: CountOption = None,
    figure: FigureOption = None,
    replace: ReplaceOption = False,
) -> None:
    """Write a study again, with five weighted scenarios from posterior draws as its reference set."""
    inputs = read_study(study)

    from blackcod.files.archives import source_files, unpacked
    from blackcod.files.assessments.rechoosing import with_new_scenarios
    from blackcod.files.importing import ImportOptions
    from blackcod.study.validation import validate

    options = validate(ImportOptions, {"draws_per_scenario": draws_per_scenario})
    table, *others = unpacked(source_files([draws]))
    if others:
        raise refuse("holds several files; give the one table of draws", file=str(draws))
    imported = with_new_scenarios(inputs, table, options)
    write_imported(imported, out, figure, replace=replace)
    emit(f"Wrote the study {inputs.name} to {out}.")
