"""`blackcod study new`, `import` and `export`."""

from pathlib import Path
from typing import Annotated

import typer

from blackcod.cli.common import emit, tell

ReplaceOption = Annotated[bool, typer.Option("--replace", help="Write over files of the same names.")]


def import_study(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="The files, or a folder or zip of them. Their content tells their kind."
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write the study to.")],
    name: Annotated[str | None, typer.Option(help="The study's name, used in addresses.")] = None,
    title: Annotated[str | None, typer.Option(help="The study's title.")] = None,
    replace: ReplaceOption = False,
) -> None:
    """Write a study's folder from an exported study or a workbook. If it fails, nothing is changed."""
    from blackcod.files.archives import source_files
    from blackcod.files.importing import ImportOptions, import_files
    from blackcod.study.validation import validate

    options = validate(ImportOptions, {"name": name, "title": title})
    _, imported = import_files(source_files(files), options)
    imported.write(out, replace=replace)
    for kind, lines in (("note", imported.notes), ("assumed", imported.assumptions), ("warning", imported.warnings)):
        for line in lines:
            tell(f"{kind}: {line}")
    emit(f"Wrote the study {imported.study.name} to {out}. See it with: blackcod serve --study {out}")
