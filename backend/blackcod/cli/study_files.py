"""`blackcod study new`, `import` and `export`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from blackcod.cli.common import StudyArgument, emit, read_with_source
from blackcod.cli.draws import CountOption, FigureOption, with_draws, write_imported
from blackcod.errors import refuse

ReplaceOption = Annotated[bool, typer.Option("--replace", help="Write over files of the same names.")]

# Names that promise a kind of file which a study is never written as.
_OTHER_KINDS = (".xls", ".xlsm", ".ods", ".csv", ".yaml", ".yml", ".json")


def _meanings(pairs: list[str]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair:
            raise refuse(f"{pair!r} has no meaning; write NAME=MEANING, as in SB=spawning_biomass", "--column")
    return {name: meaning for name, _, meaning in (pair.rpartition("=") for pair in pairs)}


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
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=MEANING", help="Of results: what a column or quantity is; may be repeated."),
    ] = None,
    first_year: Annotated[
        int | None, typer.Option(help="Of results: the first projected year. Earlier rows are history.")
    ] = None,
    mass_unit: Annotated[
        str | None, typer.Option(help="Of results: the unit of masses whose names declare none. Absent: t.")
    ] = None,
    gear_names: Annotated[
        str | None, typer.Option(metavar="NAMES", help="Of an ADMB report: its gears' names, with commas between.")
    ] = None,
    draws: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Of an ADMB report: its posterior draws. Absent: those that lie beside it."),
    ] = None,
    no_draws: Annotated[bool, typer.Option("--no-draws", help="Make one scenario, from the report alone.")] = False,
    draws_per_scenario: CountOption = None,
    figure: FigureOption = None,
    replace: ReplaceOption = False,
) -> None:
    """Write a study's folder from a study, an assessment or another MSE's results. If it fails, nothing is changed."""
    from blackcod.files.archives import source_files
    from blackcod.files.importing import ImportOptions, import_files
    from blackcod.study.validation import validate

    of_results = {"columns": _meanings(column or []), "first_year": first_year, "mass_unit": mass_unit}
    gears = None if gear_names is None else gear_names.split(",")
    of_admb = {"gear_names": gears, "draws": draws and draws.name, "draws_per_scenario": draws_per_scenario}
    options = validate(ImportOptions, of_results | of_admb | {"name": name, "title": title})
    _, imported = import_files(with_draws(source_files(files), files, draws, use=not no_draws), options)
    write_imported(imported, out, figure, replace=replace)
    emit(f"Wrote the study {imported.study.name} to {out}. See it with: blackcod serve --study {out}")


def new(
    out: Annotated[Path, typer.Argument(metavar="PLACE", help="A folder, or a file name that ends in .xlsx.")],
    name: Annotated[str | None, typer.Option(help="The study's name. Absent: that of PLACE.")] = None,
    sexes: Annotated[int, typer.Option(help="1 or 2.")] = 1,
    first_age: Annotated[int, typer.Option(help="The age of recruits.")] = 1,
    plus_age: Annotated[int, typer.Option(help="The last age, which holds all older fish.")] = 15,
    first_year: Annotated[int, typer.Option(help="Of the landings.")] = 2000,
    last_year: Annotated[int, typer.Option(help="Of the landings.")] = 2025,
    gears: Annotated[str, typer.Option(metavar="NAMES", help="The fisheries, with commas between.")] = "trawl",
    indices: Annotated[
        str, typer.Option(metavar="NAMES", help="A fishery's name for its catch rate, any other for a survey, or ''.")
    ] = "survey",
    releases: Annotated[bool, typer.Option("--releases", help="With a size limit and a table of releases.")] = False,
    age_compositions: Annotated[
        bool, typer.Option("--age-compositions", help="With tables of aged fish, for conditioning.")
    ] = False,
    replace: ReplaceOption = False,
) -> None:
    """Write a commented template, as files or as one workbook. Its numbers are made up, and it runs as it stands."""
    from blackcod.files.folders import write_file, write_folder
    from blackcod.files.study_writer import study_files
    from blackcod.study.template import NOTICE, Shape, names_in, template_study
    from blackcod.study.validation import validate
    from blackcod.takeaways.study_form import study_workbook

    if out.suffix.lower() in (*_OTHER_KINDS, ".zip"):
        raise refuse(f"a template is not written as {out.suffix}; name a folder, or a file that ends in .xlsx", "PLACE")
    wanted = {
        "name": name or re.sub(r"[\W_]+", "-", out.resolve().stem)[:64].strip("-") or Shape().name,
        "sexes": sexes,
        "first_age": first_age,
        "plus_age": plus_age,
        "first_year": first_year,
        "last_year": last_year,
        "gears": names_in(gears),
        "indices": names_in(indices),
        "releases": releases,
        "age_compositions": age_compositions,
    }
    study = template_study(validate(Shape, wanted))
    if _is_workbook(out):
        write_file(study_workbook(study), out, replace=replace)
    else:
        write_folder(study_files(study, {"": NOTICE}, guided=True), out, replace=replace)
    emit(f"Wrote a template to {out}. Put your own numbers in it, and then run: blackcod study check {out}")


def export(
    out: Annotated[Path, typer.Option(metavar="FILE", help="A zip archive or, if it ends in .xlsx, a workbook.")],
    study: StudyArgument = None,
    replace: ReplaceOption = False,
) -> None:
    """Write a whole study as one file. An archive loses nothing, and keeps the files as you wrote them."""
    from blackcod.files.folders import write_file
    from blackcod.files.study_import import archive_of
    from blackcod.files.study_writer import study_files
    from blackcod.study.imported import ImportedStudy
    from blackcod.takeaways.study_form import study_workbook

    if out.suffix.lower() in _OTHER_KINDS:
        raise refuse(f"a study is not written as {out.suffix}; give a name that ends in .zip or .xlsx", "--out")
    inputs, source = read_with_source(study)
    if not _is_workbook(out):
        content = archive_of(source.as_given() or study_files(inputs))
    elif isinstance(inputs, ImportedStudy):
        raise refuse("a workbook cannot hold imported results; give a name that ends in .zip", "--out")
    else:
        content = study_workbook(inputs)
    write_file(content, out, replace=replace)
    emit(f"Wrote the study {inputs.name} to {out}.")


def _is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"
