"""`blackcod study`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from blackcod.cli import scenarios, study_files
from blackcod.cli.common import StudyArgument, emit, emit_table, read_any_study, read_study, tell, warn_of_capped_years
from blackcod.errors import InputError, refuse

app = typer.Typer(no_args_is_help=True, help="Make, import, export or check a study, or work on its scenarios.")
app.command()(study_files.new)
app.command("import")(study_files.import_study)
app.command()(study_files.export)
app.command()(scenarios.scenarios)


@app.command()
def check(study: StudyArgument = None) -> None:
    """Check a study, replay its history and print each scenario's reference points."""
    inputs = read_any_study(study)

    from blackcod.population.operating_model import OperatingModel
    from blackcod.study.imported import ImportedStudy

    if isinstance(inputs, ImportedStudy):
        emit(f"{inputs.name} is valid: the imported results of {len(inputs.procedures)} procedures.")
        return

    years, rows = inputs.projected_years, []
    for scenario in inputs.scenarios:
        baseline = OperatingModel(inputs, scenario).baseline
        points, last = baseline.reference_points, baseline.history["spawning_biomass"][-1]
        masses = ["" if mass is None else f"{mass:,.0f}" for mass in (points.b0, points.b_msy, points.msy, last)]
        rows.append([scenario.name, scenario.set, f"{scenario.weight:g}", *masses, f"{points.u_msy:.3f}"])
        warn_of_capped_years(scenario.name, baseline)
    try:
        inputs.for_run()
    except InputError as error:
        tell(f"warning: the study is too large for one run: {error}")
    emit(
        f"{inputs.name} is valid: {len(inputs.scenarios)} scenarios, {len(inputs.procedures)} procedures and "
        f"{len(inputs.objectives)} objectives, projected from {years[0]} to {years[-1]}.\n\n"
    )
    emit_table(["Scenario", "Set", "Weight", "B0, t", "B_MSY, t", "MSY, t", f"B{years[0] - 1}, t", "U_MSY"], rows, 2)


@app.command()
def fit(
    study: StudyArgument = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the table here, and do not print it.")] = None,
) -> None:
    """Fit the recruitment deviations of each scenario that has `rebuild`, and print them as CSV."""
    inputs = read_study(study)

    from blackcod.estimation.rebuild import rebuild_recruitment
    from blackcod.files.delimited import csv_text

    fitted = {}
    for scenario in inputs.scenarios:
        if scenario.rebuild:
            try:
                found = rebuild_recruitment(inputs, scenario, scenario.rebuild)
            except InputError as error:
                raise InputError(*(replace(each, file=study or inputs.name) for each in error.problems)) from None
            tell(f"{scenario.name}: objective {found.objective:.3f}, depletion {found.depletion:.3f}")
            fitted[scenario.name] = found.deviations
    if not fitted:
        raise refuse("no scenario says how to fit it; add `rebuild` to one", "scenarios", study or inputs.name)
    years = sorted({year for deviations in fitted.values() for year in deviations})
    rows = [[year, *(round(each[year], 5) if year in each else None for each in fitted.values())] for year in years]
    table = csv_text(["year", *fitted], rows)
    if out is None:
        emit(table)
        return
    try:
        out.write_text(table, encoding="utf-8")
    except OSError as error:
        emit(table)
        raise refuse(f"cannot be written ({error.strerror}); the table is printed instead", file=str(out)) from None
