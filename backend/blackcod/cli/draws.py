"""What `study import` and `study scenarios` share: finding posterior draws, and telling of the study made."""

import os
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from blackcod.cli.common import emit_table, tell
from blackcod.errors import refuse

if TYPE_CHECKING:
    from blackcod.files.archives import SourceFile
    from blackcod.files.importing import Imported

CountOption = Annotated[
    int | None,
    typer.Option(metavar="N", help="Draws in each of the five scenarios: 1 for the nearest alone.", show_default="100"),
]
FigureOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Plot the draws and the chosen scenarios in this HTML file.")
]


def with_draws(files: "list[SourceFile]", paths: list[Path], draws: Path | None, *, use: bool) -> "list[SourceFile]":
    """The files with the table of draws that was named, or else the only one that lies beside an ADMB report."""
    from blackcod.files.archives import source_files, unpacked
    from blackcod.files.assessments.sources import draws_beside, is_admb_report, looks_like_draws

    if draws and not use:
        raise refuse("cannot go with --no-draws; leave one out", "--draws")
    if draws or not use:
        kept = [each for each in files if not looks_like_draws(each.content)]
        return [each for each in kept if not draws or each.name != draws.name] + source_files([draws] if draws else [])
    if len(paths) > 1 or len(files) > 1 or not any(map(is_admb_report, unpacked(files))):
        return files
    found = draws_beside(paths[0])
    if len(found) > 1:
        names = ", ".join(each.name for each in found)
        raise refuse(f"has {names} beside it; choose one with --draws, or add --no-draws", file=str(paths[0]))
    if found:
        tell(f"note: Using the posterior draws in {found[0]}, which lie beside the report. --no-draws leaves them out.")
    return files + source_files(found)


def write_imported(imported: "Imported", out: Path, figure: Path | None, *, replace: bool) -> None:
    """Write the study and its figure, and say what its user should know."""
    from blackcod.files.folders import write_file

    posterior = imported.posterior
    if figure and not posterior:
        raise refuse("plots posterior draws, and there are none; leave it out", "--figure")
    with ExitStack() as undo:
        if figure and posterior:
            from blackcod.figures.posterior import posterior_page

            if not os.path.lexists(figure):
                undo.callback(_remove, figure)
            write_file(posterior_page(posterior).encode(), figure, replace=replace)
        imported.write(out, replace=replace)
        undo.pop_all()
    for kind, lines in (("note", imported.notes), ("assumed", imported.assumptions), ("warning", imported.warnings)):
        for line in lines:
            tell(f"{kind}: {line}")
    if not posterior:
        return
    rows = [
        [
            each.name,
            f"{each.weight:.3f}",
            f"{each.steepness:.3f}",
            f"{each.spawning_biomass:,.0f}",
            str(len(each.draws)),
        ]
        for each in posterior.choice.centres
    ]
    emit_table(["Scenario", "Weight", "Steepness", f"B{posterior.year}, t", "Draws"], rows, 1)


def _remove(file: Path) -> None:
    with suppress(OSError):
        file.unlink()
