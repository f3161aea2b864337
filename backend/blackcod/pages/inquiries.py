"""The pages that tune a setting and search two. Showing one computes nothing: its script asks the API."""

import json
from collections.abc import Sequence
from typing import Any, TypeVar

from blackcod.api.inquiry_requests import SearchQuestion, TuningQuestion, asked
from blackcod.design.answers import Searched, Tuned
from blackcod.design.questions import MAX_GRID_POINTS, MAX_GRID_SIDE, Axis, Goal, Sweep
from blackcod.design.settings import SETTINGS, main_setting, tidy
from blackcod.errors import NotFoundError, refuse
from blackcod.figures.search import contour_statistic, designer_link, efficient_table, mapped_objectives
from blackcod.figures.selection import Selection
from blackcod.figures.view import View
from blackcod.language.catalog import Language
from blackcod.language.inquiries import SettingWords, search_sentences, tuning_words
from blackcod.language.measures import Measure
from blackcod.pages.tabs import Visit
from blackcod.performance.ranking import Verdict
from blackcod.study.fields import fingerprint
from blackcod.study.limits import MAX_REPLICATES, MIN_REPLICATES
from blackcod.study.objective import Objective, Statistic
from blackcod.study.procedure import Procedure
from blackcod.study.validation import at_field, validate

_Question = TypeVar("_Question", TuningQuestion, SearchQuestion)


def supply_tuning(visit: Visit) -> dict[str, Any]:
    selection, language = visit.selection, visit.selection.language
    usual = TuningQuestion(procedure=selection.one(None).label, setting="floor", statistic=usual_aim(selection).id)
    question, answer, context = _inquiry(visit, usual)
    context |= aim_context(selection, question)
    if isinstance(answer, Tuned):
        context |= {
            "words": tuning_words(answer, language),
            "fresh": Verdict(answer.aim, answer.tuning.confirmation),
            "link": designer_link(answer.procedure, visit.view),
        }
    return context


def supply_search(visit: Visit) -> dict[str, Any]:
    selection, view, language = visit.selection, visit.view, visit.selection.language
    leader = selection.simulated.procedure(selection.one(None).label)
    usual = SearchQuestion(procedure=leader.label, x=Axis(setting=main_setting(leader)), y=Axis(setting="floor"))
    question, answer, context = _inquiry(visit, usual)
    context |= {
        "ends": {"x": _ends(question.x, language), "y": _ends(question.y, language)},
        "most_steps": MAX_GRID_SIDE,
        "most_points": MAX_GRID_POINTS,
    }
    if isinstance(answer, Searched):
        statistic = contour_statistic(selection.simulated, view)
        best = answer.best(statistic)
        context |= {
            "statistic": statistic,
            "sentences": search_sentences(answer, statistic, language),
            "link": best and designer_link(best.procedure, view),
            "mapped": mapped_objectives(selection.simulated),
            "table": efficient_table(answer, selection, view),
        }
    return context


def usual_aim(selection: Selection) -> Objective:
    return min(selection.results.objectives, key=lambda each: (not each.minimum_standard, each.required is None))


def aim_context(selection: Selection, goal: Goal) -> dict[str, Any]:
    """What the fields of a tuning's range and aim show."""
    options = [_statistic_option(each, selection.language) for each in selection.results.statistics]
    chosen = next(each for each in options if each["id"] == goal.statistic)
    target = chosen["target"] if goal.target is None else _shown(goal.target, chosen["scale"])
    return {"statistics": options, "chosen": chosen, "target": target, "ends": _ends(goal, selection.language)}


def form_context(view: View, language: Language, start: Procedure | None) -> dict[str, Any]:
    return {
        # What has been typed is kept for as long as the address holds the same question.
        "form_id": f"question-{fingerprint(view.question)}",
        "settings": {name: SettingWords(name, language, start) for name in SETTINGS},
        "replicate_limits": (MIN_REPLICATES, MAX_REPLICATES),
    }


def _inquiry(visit: Visit, usual: _Question) -> tuple[_Question, object, dict[str, Any]]:
    """The question in the address or else the usual one, its answer if that is at hand, and what both pages need."""
    view, study, language = visit.view, visit.selection.simulated, visit.selection.language
    question, answer, identifier = usual, None, None
    if view.question:
        with at_field("question"):
            question = validate(type(usual), parsed(view.question))
            wanted = asked(visit.run.id, study, question, view)
        identifier = wanted.id
        try:
            answer = visit.service.live.inquiry(wanted.key).answer
        except NotFoundError:
            answer = None
    procedures = [(json.dumps(each.label), each.label) for each in study.procedures]
    written = question.written()
    start = study.procedure(question.procedure) if isinstance(question.procedure, str) else question.procedure
    if not isinstance(question.procedure, str):
        procedures.insert(0, (json.dumps(written["procedure"]), question.procedure.label))
    context = {
        "question": question,
        "answer": answer,
        "inquiry_id": identifier,
        "request_body": json.dumps(written | {"scenario": view.scenario, "weights": view.weights}),
        "procedures": procedures,
        "procedure": json.dumps(written["procedure"]),
        **form_context(view, language, start),
    }
    return question, answer, context


def parsed(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise refuse("is not valid JSON; copy the whole link, or ask again with the form") from None


def _statistic_option(statistic: Statistic, language: Language) -> dict[str, Any]:
    """What the form shows when this statistic is chosen."""
    measure, _ = Measure.of(statistic, language, 0), language.gettext
    required = statistic.required if isinstance(statistic, Objective) else None
    return {
        "id": statistic.id,
        "name": language.own(statistic.name),
        "aim": _("Target: at least") if statistic.sign > 0 else _("Target: at most"),
        "target": "" if required is None else _shown(required, measure.scale),
        "unit": measure.unit_name,
        "scale": measure.scale,
        "limits": (0, 100) if statistic.is_probability else ("", ""),
        "years": statistic.years,
    }


def _ends(sweep: Sweep, language: Language) -> Sequence[str]:
    scale = SettingWords(sweep.setting, language).scale
    return [_shown(end, scale) for end in sweep.range] if sweep.range else ["", ""]


def _shown(value: float, scale: int) -> str:
    return f"{tidy(value * scale):.10g}"
