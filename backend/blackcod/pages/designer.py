"""The designer: a form for a draft procedure, and the results that follow it."""

from typing import Annotated, Any

from fastapi import APIRouter, Body
from fastapi.responses import JSONResponse
from pydantic_core import from_json

from blackcod.api.dependencies import TheService
from blackcod.api.errors import EXPECTED, failure_of
from blackcod.api.trials import NewTrial
from blackcod.errors import refuse
from blackcod.figures.control_rule import rule_figure
from blackcod.figures.dials import dials_of, switches_of
from blackcod.figures.overlay import overlay_figure
from blackcod.figures.templating import render
from blackcod.figures.trial import Trial, most_replicates
from blackcod.language.measures import Measure
from blackcod.language.methods import METHOD_TITLES
from blackcod.language.trial import trial_verdict
from blackcod.pages.tabs import Visit
from blackcod.performance.levels import levels_of
from blackcod.study.methods import PlugIn
from blackcod.study.plug_ins import installed
from blackcod.study.procedure import Procedure
from blackcod.study.study import Study
from blackcod.study.validation import at_field, validate

router = APIRouter()


def supply(visit: Visit) -> dict[str, Any]:
    """The form alone. Its script asks for the results, so that the page never waits for a simulation."""
    selection, view, study = visit.selection, visit.view, visit.selection.simulated
    focus = study.procedure(selection.one(None).label if view.focus is None else view.focus, "focus")
    rival = focus if view.rival is None else study.procedure(view.rival, "rival")
    draft = _draft_in(view.question, study) if view.question else focus
    dials = dials_of(study, draft)
    state = {
        "focus": focus.label,
        "scope": {"rival": rival.label, "scenario": view.scenario, "weights": view.weights, "lang": view.lang},
        "settings": {
            "dials": {path: dial.value for path, dial in dials.items()},
            "switches": switches_of(study, draft),
        },
    }
    in_use = (each.assessment for each in (*study.procedures, draft))
    plug_ins = sorted({*installed(), *(each.name for each in in_use if isinstance(each, PlugIn))})
    methods = {name: title for name, title in METHOD_TITLES.items() if plug_ins or name != "plug-in"}
    return {"focus": focus, "rival": rival, "dials": dials, "state": state, "methods": methods, "plug_ins": plug_ins}


@router.post("/runs/{run_id}/designer/results")
def designer_results(run_id: str, body: Annotated[Any, Body()], service: TheService) -> JSONResponse:
    """A trial as the page shows it. The request and any refusal are those of the API's trials."""
    try:
        wanted = validate(NewTrial, body)
        return JSONResponse(_shown(wanted.carried_out(service, service.runs.get(run_id), or_more=True)))
    except EXPECTED as error:
        status, failure = failure_of(error, service.database.name)
        return JSONResponse(failure.model_dump(), status)


def _draft_in(question: str, study: Study) -> Procedure:
    try:
        document = from_json(question)
    except ValueError as error:
        raise refuse(f"is not a procedure in JSON ({error}); check that the link is whole", "question") from None
    with at_field("question"):
        draft = validate(Procedure, {"label": "Draft"} | document if isinstance(document, dict) else document)
        study.check_procedure(draft)
    return draft


def _shown(trial: Trial) -> dict[str, Any]:
    draft, rival, selection = trial.draft, trial.rival, trial.draft.selection
    if rival is None:
        raise refuse("is required; add it", "rival")
    language, standing, count = selection.language, draft.standing(), len(selection.study.objectives)
    pairs = [
        (pair, Measure.of(pair.statistic, language, max(abs(pair.focus.value), abs(pair.rival.value))))
        for pair in trial.pairs(draft.results.statistics)
    ]
    most = most_replicates(selection)
    html = render(
        "parts/trial.html",
        language,
        trial=trial,
        selection=selection,
        standing=standing,
        verdict=trial_verdict(standing, (rival.procedure.label, pairs[count - 1][0]), language),
        objectives=pairs[:count],
        others=pairs[count:],
        most=most,
        catch_levels=levels_of(draft.results, "catch", selection.mixture),
    )
    figures = {
        "rule": rule_figure(draft, rival),
        "depletion": overlay_figure(draft, rival, "depletion"),
        "catch": overlay_figure(draft, rival, "catch"),
    }
    return {"html": html, "figures": figures, "replicates": trial.replicates, "most_replicates": most}
