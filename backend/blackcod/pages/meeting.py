"""The pages of a meeting: its decision, its saved views and its comments."""

from dataclasses import dataclass
from typing import Any

from blackcod.figures.evidence import evidence_in
from blackcod.figures.view import View
from blackcod.jobs.service import Service
from blackcod.language.catalog import Language
from blackcod.language.evidence import evidence_in_words, scenarios_in_words
from blackcod.pages.tabs import Visit
from blackcod.performance.evidence import ScenarioChoice
from blackcod.performance.weights import weights_in
from blackcod.store.addresses import ViewAddress
from blackcod.store.comments import Comment, comments_of
from blackcod.store.decisions import decisions_of
from blackcod.store.views import views_of
from blackcod.study.kinds import with_every_procedure

# They list what belongs to the study, so they have something to show even for a run with no results.
STUDY_TABS = ("decision", "agenda", "comments")


@dataclass(frozen=True)
class _Thread:
    """The comments on one view. `title` is that of a saved view of it, if there is one."""

    address: ViewAddress
    title: str | None
    scenarios: str
    comments: list[Comment]


def scenarios_at(service: Service, address: ViewAddress, language: Language) -> str:
    """Which scenarios and weights a view shows, in words."""
    study, view = service.runs.inputs(address.run), View.model_validate(address.query)
    return scenarios_in_words(ScenarioChoice.of(study, view.scenario, weights_in(study, view.weights)), language)


def supply_decision(visit: Visit) -> dict[str, Any]:
    """No procedure is offered as a default: the reader chooses one, which the address holds as `focus`."""
    selection = visit.selection
    chosen = next((each for each in selection.procedures if each.label == visit.view.focus), None)
    evidence = chosen and evidence_in(selection, visit.run, chosen.label)
    return {
        "decisions": decisions_of(visit.service.database, visit.run.study),
        "chosen": chosen,
        "evidence": evidence and evidence_in_words(evidence, selection.language),
    }


def supply_agenda(visit: Visit) -> dict[str, Any]:
    service, language = visit.service, visit.selection.language
    views = views_of(service.database, visit.run.study)
    return {"saved_views": [(each, scenarios_at(service, each.view, language)) for each in views]}


def supply_comments(visit: Visit) -> dict[str, Any]:
    service, study, language = visit.service, visit.run.study, visit.selection.language
    titles = {each.view.key: each.title for each in reversed(views_of(service.database, study))}
    on_procedures: dict[str, list[Comment]] = {}
    on_views: dict[str, _Thread] = {}
    for comment in comments_of(service.database, study):
        if comment.procedure is not None:
            on_procedures.setdefault(comment.procedure, []).append(comment)
        elif address := comment.view:
            key = address.key
            if key not in on_views:
                on_views[key] = _Thread(address, titles.get(key), scenarios_at(service, address, language), [])
            on_views[key].comments.append(comment)
    labels = [procedure.label for procedure in with_every_procedure(service.studies.get(study)).procedures]
    return {"on_procedures": on_procedures, "on_views": list(on_views.values()), "labels": labels}
