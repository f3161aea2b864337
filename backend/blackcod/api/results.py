"""A run's results. All are computed on request from the stored series."""

import json
from dataclasses import astuple, fields
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

from blackcod.api.dependencies import TheResults
from blackcod.api.replies import ALSO_CSV, Format, csv_reply
from blackcod.errors import refuse
from blackcod.figures.charts import chart
from blackcod.figures.recent import Recent
from blackcod.figures.selection import Selection
from blackcod.figures.view import Scope, View
from blackcod.language.summary import summarise
from blackcod.performance.envelopes import CENTRAL_80, envelope
from blackcod.performance.results import Row
from blackcod.performance.weights import Weights, weights_in
from blackcod.population.baseline import Series, as_series
from blackcod.study.fields import Name
from blackcod.study.objective import Quantity

_figures = Recent[str](64)

router = APIRouter(prefix="/runs/{run_id}", tags=["results"])


class ObjectiveVerdict(BaseModel):
    """`met` is null for an objective with no required level."""

    objective: str
    value: float
    std_error: float | None
    met: bool | None
    too_close_to_call: bool


class Place(BaseModel):
    """A reference procedure has no rank."""

    procedure: str
    rank: int | None
    meets_minimum_standards: bool
    too_close_to_next: bool
    verdicts: list[ObjectiveVerdict]
    failed_assessments: int
    assessments: int


class Ranking(BaseModel):
    summary: list[str]
    weights: Weights
    procedures: list[Place]


class EnvelopeQuery(Scope, frozen=True):
    quantity: Quantity = "depletion"
    fishery: Name | None = Field(None, description=View.model_fields["fishery"].description)
    quantile: Annotated[list[Annotated[float, Field(ge=0, le=1)]], Field(max_length=21)] = list(CENTRAL_80)


class ProcedureEnvelope(BaseModel):
    """`values` has a series for each quantile. A year that is not known is null."""

    procedure: str
    values: list[Series]


class Envelopes(BaseModel):
    quantity: Quantity
    fishery: str | None = None
    weights: Weights
    quantiles: list[float]
    years: list[int]
    first_projected_year: int
    procedures: list[ProcedureEnvelope]


class FigureQuery(View, frozen=True):
    format: Format = "json"


@router.get("/performance", response_model=list[Row], responses=ALSO_CSV)
def get_performance(
    run_id: str,
    results: TheResults,
    weights: Annotated[str | None, Query(description=Scope.model_fields["weights"].description)] = None,
    format: Format = "json",
) -> list[Row] | Response:
    """Every statistic of every procedure: in each scenario, and then in the scenario `weighted`."""
    rows = results.rows(weights_in(results.study, weights))
    if format == "json":
        return rows
    return csv_reply([field.name for field in fields(Row)], map(astuple, rows), "performance", run_id)


@router.get("/ranking")
def get_ranking(results: TheResults, scope: Annotated[Scope, Query()]) -> Ranking:
    """The objective table: the procedures in order of rank, with their verdicts."""
    selection = Selection(results, scope)
    places = []
    for standing in selection.standings:
        failed, assessments = results.failed_assessments(standing.procedure, selection.mixture)
        verdicts = [
            ObjectiveVerdict(
                objective=each.objective.id,
                value=each.estimate.value,
                std_error=each.estimate.known_error,
                met=each.met,
                too_close_to_call=each.too_close,
            )
            for each in standing.verdicts
        ]
        places.append(
            Place(
                procedure=standing.procedure.label,
                rank=standing.rank,
                meets_minimum_standards=standing.meets_standards,
                too_close_to_next=standing.too_close_to_next,
                verdicts=verdicts,
                failed_assessments=failed,
                assessments=assessments,
            )
        )
    summary = summarise(selection.standings, selection.language)
    return Ranking(summary=summary, weights=selection.mixture, procedures=places)


@router.get("/envelopes")
def get_envelopes(results: TheResults, query: Annotated[EnvelopeQuery, Query()]) -> Envelopes:
    """Quantiles by year of the weighted mixture of the scenarios' replicates, history included."""
    selection, study = Selection(results, query), results.study
    quantity = selection.quantity(query.quantity)
    series = study.series_of(quantity, query.fishery)
    if selection.worst:
        raise refuse("`worst` applies to statistics, not to series; give `weighted` or a scenario", "scenario")
    found = {
        procedure.label: envelope(results, procedure.label, series, selection.mixture, query.quantile)
        for procedure in selection.procedures
    }
    return Envelopes(
        quantity=quantity,
        fishery=query.fishery,
        weights=selection.mixture,
        quantiles=query.quantile,
        years=list(range(study.past_years.start, study.projected_years.stop)),
        first_projected_year=study.projected_years.start,
        procedures=[
            ProcedureEnvelope(procedure=label, values=[as_series(row.astype(float)) for row in each.quantiles])
            for label, each in found.items()
        ],
    )


@router.get("/figures/{name}", responses=ALSO_CSV)
def get_figure(run_id: str, name: str, results: TheResults, query: Annotated[FigureQuery, Query()]) -> Response:
    """A figure of the dashboard as Plotly's JSON, or the data in it as CSV."""

    def as_json() -> str:
        figure = chart(name, Selection(results, query), query).figure
        return json.dumps(figure, allow_nan=False, separators=(",", ":"))

    if query.format == "json":
        return Response(_figures.get(results, (name, query.model_dump_json()), as_json), media_type="application/json")
    drawn = chart(name, Selection(results, query), query)
    return csv_reply(drawn.header, drawn.rows, name, run_id)
