"""`blackcod advise`."""

import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from blackcod.cli.calculators import PlotOption, show
from blackcod.cli.common import Format, FormatOption, StudyArgument, emit, read_study, with_procedure_file
from blackcod.errors import InputError, refuse

if TYPE_CHECKING:
    from blackcod.advice.adopted import Adopted
    from blackcod.advice.entries import Entry
    from blackcod.study.study import Study


def advise(
    study: StudyArgument = None,
    procedure: Annotated[
        str | None, typer.Option(metavar="LABEL", help="Absent: that of the decision recorded in the dashboard.")
    ] = None,
    procedure_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Apply the procedure in this file.", readable=False)
    ] = None,
    data: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A table of the years since the history; may be repeated.", readable=False),
    ] = None,
    catch: Annotated[
        float | None, typer.Option(metavar="TONNES", help="All gears' landings in the year after the last known.")
    ] = None,
    index: Annotated[
        list[str] | None, typer.Option(metavar="[NAME=]VALUE", help="An index in the latest year; may be repeated.")
    ] = None,
    coverage: Annotated[float, typer.Option(help="The share of the futures that a foreseen range holds.")] = 0.95,
    example: Annotated[bool, typer.Option("--example", help="Print a simulated table for --data, and stop.")] = False,
    output: FormatOption = Format.TABLE,
    plot: PlotOption = None,
) -> None:
    """Apply the adopted procedure to the real data, and show each step to next year's TAC."""
    from blackcod.advice.entries import in_table
    from blackcod.advice.example import example_table
    from blackcod.advice.finding import advise as advice_from
    from blackcod.files.tables import read_table
    from blackcod.language.catalog import Language

    try:
        adopted = _adopted(read_study(study), procedure, procedure_file)
        if example:
            emit(example_table(adopted))
            return
        tables = [(read_table(path), path.name) for path in data or []]
        entries = [entry for table, name in tables for entry in in_table(table, name)]
        entries += _typed(adopted.study, entries, catch, index or [])
        advice = advice_from(adopted, entries, Language(), coverage)
    except InputError as error:
        flags = {"procedure": "--procedure", "coverage": "--coverage"}
        problems = (
            each if each.file else replace(each, field=flags.get(each.field, each.field)) for each in error.problems
        )
        raise InputError(*problems) from None
    notes = [*advice.notes, *(note for table, _name in tables for note in table.notes)]
    show(advice.model_copy(update={"notes": notes}), f"Advice for {advice.year}", output, plot)


def _adopted(study: "Study", label: str | None, file: Path | None) -> "Adopted":
    from blackcod.advice.adopted import adopted_in, named
    from blackcod.settings import read_settings
    from blackcod.store.database import Database

    if file is not None:
        if label is not None:
            raise refuse("give either this or --procedure-file, and not both", "procedure")
        study = with_procedure_file(study, file)
        return named(study, study.procedures[-1].label)
    if label is not None:
        return named(study, label)
    settings = read_settings()
    database = Database(settings.home, settings.database_url)
    try:
        return adopted_in(database, study, None)
    finally:
        database.close()


def _typed(study: "Study", entries: list["Entry"], catch: float | None, indices: list[str]) -> list["Entry"]:
    """With a catch they are of a new year, and without one they belong to the last year that has a catch."""
    from blackcod.advice.columns import CATCH, surveys_of
    from blackcod.advice.entries import in_row

    year = max([study.history.years[-1], *(each.year for each in entries if each.column == CATCH)])
    year += catch is not None
    typed, surveys = in_row(year, {CATCH: catch}), [each.name for each in surveys_of(study)]
    for given in indices:
        name, _, text = given.rpartition("=")
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise refuse(f"{text!r} is not a number; write digits with a decimal point", "--index")
        if not name and len(surveys) != 1:
            raise refuse(f"needs the index's name; write NAME={text}, with one of: {', '.join(surveys)}", "--index")
        typed += in_row(year, {name or surveys[0]: value})
    return typed
