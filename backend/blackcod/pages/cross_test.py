"""The page that tunes procedures on one set of scenarios and runs them on another."""

import json
from contextlib import suppress
from typing import Any

from blackcod.api.cross_tests import id_of
from blackcod.api.inquiry_requests import key_of
from blackcod.design.cross_test import CrossTest, CrossTested, sets_of
from blackcod.design.settings import main_setting
from blackcod.errors import NotFoundError
from blackcod.figures.cross_test import cross_table, set_title
from blackcod.figures.search import designer_link
from blackcod.jobs.cross_tests import CrossTestJob
from blackcod.pages.inquiries import aim_context, form_context, parsed, usual_aim
from blackcod.pages.tabs import Visit
from blackcod.study.validation import at_field, validate

_USUAL_REPLICATES = 200


def supply(visit: Visit) -> dict[str, Any]:
    selection, view = visit.selection, visit.view
    study, language = selection.simulated, selection.language
    if len(study.scenarios) < 2:
        return {"question": None}
    sets, leader = sets_of(study), study.procedure(selection.one(None).label)
    question = CrossTest(
        setting=main_setting(leader),
        statistic=usual_aim(selection).id,
        procedures=(leader.label,),
        sets=(sets[0], "robustness" if "robustness" in sets else sets[-1]),
        replicates=min(study.replicates, _USUAL_REPLICATES),
    )
    answer, identifier = None, None
    if view.question:
        with at_field("question"):
            question = validate(CrossTest, parsed(view.question))
            identifier = id_of(visit.run.id, CrossTestJob(study, question))
        with suppress(NotFoundError):
            answer = visit.service.live.inquiry(key_of(visit.run.id, "cross-tests", identifier)).answer
    return {
        **form_context(view, language, None),
        **aim_context(selection, question),
        "question": question,
        "inquiry_id": identifier,
        "request_body": json.dumps(question.written()),
        "ticked": [each.label for each in question.chosen(study)],
        "sets": [(name, set_title(name, study, language)) for name in sets],
        "table": cross_table(answer, study, language) if isinstance(answer, CrossTested) else None,
        "link_to": lambda procedure: designer_link(procedure, view),
    }
