"""`blackcod assess`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from blackcod.cli.common import Format, FormatOption, emit, emit_table, tell
from blackcod.errors import InputError, Problem, refuse

app = typer.Typer(no_args_is_help=True, help="Fit an assessment to real data.")

_RESULTS = {
    "u_msy": "Harvest rate at MSY",
    "msy": "MSY",
    "b_msy": "Biomass at MSY",
    "forecast_biomass": "Biomass forecast for the next year",
    "objective": "Objective (E2.11)",
}
_Prior = tuple[float, float] | None


@app.command()
def production(
    file: Annotated[Path, typer.Argument(help="A table of year, catch and one or more index columns.")],
    observation_share: Annotated[
        float, typer.Option(help="The share of variance that is observation error; 1 means no process error.")
    ] = 0.95,
    u_msy_prior: Annotated[_Prior, typer.Option(metavar="MEAN SD", help="A normal prior on U_MSY.")] = None,
    msy_prior: Annotated[_Prior, typer.Option(metavar="MEAN SD", help="A normal prior on MSY.")] = None,
    no_priors: Annotated[bool, typer.Option("--no-priors", help="Fit by the likelihood alone.")] = False,
    output: FormatOption = Format.TABLE,
) -> None:
    """Fit the Schaefer production model. Masses are in the unit of the catch."""
    from blackcod.estimation.surplus_production import CatchAndIndices, assess, production_method
    from blackcod.files.delimited import csv_text
    from blackcod.files.tables import read_table
    from blackcod.study.validation import validate

    try:
        method = production_method(observation_share, u_msy_prior, msy_prior)
    except InputError as error:
        options = (
            Problem(each.message, "--" + each.field.replace("_", "-").replace(".", " ")) for each in error.problems
        )
        raise InputError(*options) from None
    table = read_table(file)
    data = validate(CatchAndIndices, {"years": table.keys, "columns": table.columns}, str(file))
    if no_priors == bool(u_msy_prior or msy_prior):
        raise refuse("give either priors (--u-msy-prior MEAN SD, --msy-prior MEAN SD) or --no-priors", "priors")
    for note in (*table.notes, f"the indices are {', '.join(data.index_names)}"):
        tell(f"note: {file}: {note}")

    fit, warnings = assess(data, method)
    for warning in warnings:
        tell(f"{'warning' if fit.converged else 'error'}: {warning}")
    if not fit.converged:
        raise typer.Exit(1)
    values = {name: getattr(fit, name) for name in _RESULTS}
    if output is Format.JSON:
        emit(json.dumps(values | {"warnings": warnings}, indent=1))
    elif output is Format.CSV:
        emit(csv_text(list(values), [list(values.values())]))
    else:
        emit_table(["Estimate", "Value"], [[_RESULTS[name], f"{value:,.6g}"] for name, value in values.items()])
