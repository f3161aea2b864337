"""The examples in the OpenAPI description, by operation. They work on the bundled study, given ids of your own."""

from typing import Any

from blackcod.files.studies import DEFAULT_STUDY
from blackcod.version import __version__

RUN_ID = "3f9c2a7be41d"
_OTHER_ID = "8d07b5c1a6e2"
_QUESTION_ID = "5b1e0c7d9a3f48e2b6d4c8a07f1e3952"
_CURRENT, _NO_FLOOR = "currMP", "Fl0.00_HR5.5"

_PROCEDURE = {
    "label": "Floor 1500",
    "assessment": {
        "method": "production",
        "u_msy_prior": {"mean": 0.07, "sd": 0.005},
        "msy_prior": {"mean": 3400, "sd": 1600},
    },
    "rule": {"max_harvest_rate": 0.055},
    "limits": {"floor": 1500, "min_increase": 200},
}
_OBJECTIVE = {
    "id": "good_years",
    "name": "Catch above 2,500 t",
    "quantity": "catch",
    "summary": "share_above",
    "threshold": 2500,
    "years": [2022, 2031],
    "direction": "higher",
    "priority": 7,
}
_STUDY_FILE = """\
name: whiting
title: A made-up whiting
stock: {name: Whiting, sexes: 1, plus_age: 4, weight: [0.1, 0.3, 0.5, 0.7], maturity: 1, recruitment: {sigma: 0.5}}
gears: [{name: trawl, share: 1, selectivity: [0.1, 0.5, 1, 1]}]
history: {landings: landings.csv}
projection: {last_year: 2040}
scenarios: [{name: base, steepness: 0.7, b0: 12000, natural_mortality: 0.25}]
procedures: [{label: Ten percent, assessment: {method: perfect-information}, rule: {max_harvest_rate: 0.1}}]
objectives:
  - {id: catch, name: Catch, quantity: catch, summary: mean, years: [2021, 2040], direction: higher, priority: 1}
"""
_STUDY_FILES = {
    "files": [
        {"name": "study.yaml", "text": _STUDY_FILE},
        {"name": "landings.csv", "text": "year,trawl (t)\n2018,900\n2019,1100\n2020,1000\n"},
    ],
    "options": {"name": "whiting"},
}
_FRAGMENT = {"fragment": {"stock": {"maturity": {"curve": "logistic-age", "a50": 6.5, "a95": 11.9}}}}
_PROFILE = {"name": "Harvesters", "weights": {"p_above_lrp": 1, "avg_catch": 3}}
_LOGIN = {"name": "Chair", "password": "a few words of your own"}
_SECRET = "what-follows-the-#-in-the-link"
_VIEW = {"run": RUN_ID, "tab": "projections", "query": {"quantity": "catch", "scenario": "loProd"}}

# By name, or as `operation.name` where one name has several meanings: what it is, and an example.
PARAMETERS: dict[str, tuple[str, Any]] = {
    "study": ("A study's name, from `GET /studies`.", DEFAULT_STUDY),
    "replace_study.study": ("The name of a study that was uploaded.", "whiting"),
    "remove_study.study": ("The name of a study that was uploaded.", "whiting"),
    "run_id": ("A run's `id`, from `POST /runs` or `GET /runs`.", RUN_ID),
    "scenario": ("The name of a scenario that was added through the API.", "poor_years"),
    "objective_id": ("An objective's `id`.", _OBJECTIVE["id"]),
    "profile_id": ("A profile's `id`.", _OTHER_ID),
    "view_id": ("A saved view's `id`.", _OTHER_ID),
    "comment_id": ("A comment's `id`.", _OTHER_ID),
    "decision_id": ("A decision record's `id`.", _OTHER_ID),
    "tuning_id": ("The `id` that starting the tuning gave.", _QUESTION_ID),
    "cross_test_id": ("The `id` that starting the cross-test gave.", _QUESTION_ID),
    "search_id": ("The `id` that starting the search gave.", _QUESTION_ID),
    "conditioning_id": ("The `id` that starting the conditioning gave.", "5f0c2b7e91a4d368"),
    "user_id": ("A user's `id`, from `GET /users`.", _OTHER_ID),
    "token_id": ("A token's `id`, which is not its secret.", _OTHER_ID),
    "invitation_id": ("An invitation's `id`.", _OTHER_ID),
    "link_id": ("A read-only link's `id`.", _OTHER_ID),
    "revision": ("The revision that was seen.", 1),
    "focus": ("A procedure's label.", _NO_FLOOR),
    "rival": ("The label of the procedure that it is compared with.", _CURRENT),
    "get_figure.name": ("Which figure.", "projection"),
    "get_search_figure.name": ("Which figure.", "standards"),
}

BODIES: dict[str, dict[str, Any]] = {
    "preview_study": _STUDY_FILES,
    "add_study": _STUDY_FILES,
    "replace_study": _STUDY_FILES | {"revision": 1},
    "preview_fragment": _FRAGMENT,
    "apply_fragment": _FRAGMENT | {"save_as": "later-maturity"},
    "add_procedure": _PROCEDURE,
    "give_advice": {"procedure": _NO_FLOOR, "rows": [], "coverage": 0.95},
    "add_scenario": {
        "name": "poor_years",
        "label": "Five poor years",
        "based_on": "base",
        "stress": {"poor_recruitment": {"years": [2022, 2026], "factor": 0.5}},
    },
    "add_objective": _OBJECTIVE,
    "replace_objective": {key: each for key, each in _OBJECTIVE.items() if key != "id"}
    | {"required": 0.5, "revision": 1},
    "start_conditioning": {"study": DEFAULT_STUDY, "posterior": "none", "peels": 0},
    "save_conditioned_study": {"name": "refitted"},
    "start_run": {"study": DEFAULT_STUDY, "procedures": [_CURRENT, _NO_FLOOR], "replicates": 20, "seed": 1},
    "derive_run": {"replicates": 40, "from_study": ["objectives"]},
    "add_profile": _PROFILE,
    "replace_profile": _PROFILE | {"weights": {"p_above_lrp": 1, "avg_catch": 2}, "revision": 1},
    "save_view": {"title": "Catch if productivity is low", "view": _VIEW},
    "rename_view": {"title": "Catch in a poor future", "revision": 1},
    "move_view": {"position": 1},
    "add_comment": {"author": "Chair", "text": "The floor matters most to small boats.", "procedure": _CURRENT},
    "record_decision": {
        "author": "Chair",
        "procedure": _NO_FLOOR,
        "reasons": "It keeps the stock above the limit more often.",
        "view": {"run": RUN_ID},
    },
    "try_procedure": {"procedure": _PROCEDURE, "rival": _CURRENT, "replicates": 20, "envelopes": ["catch"]},
    "start_tuning": {
        "procedure": _NO_FLOOR,
        "setting": "floor",
        "range": [0, 2000],
        "statistic": "p_above_lrp",
        "target": 0.95,
    },
    "start_cross_test": {
        "procedures": [_NO_FLOOR],
        "sets": ["base", "loProd"],
        "setting": "floor",
        "statistic": "p_above_lrp",
        "replicates": 20,
    },
    "start_search": {
        "procedure": _NO_FLOOR,
        "x": {"setting": "max_harvest_rate", "range": [0.04, 0.08], "steps": 3},
        "y": {"setting": "floor", "range": [0, 2000], "steps": 2},
        "replicates": 20,
    },
    "sign_in": _LOGIN,
    "change_password": {"password": _LOGIN["password"], "new_password": "some other words of your own"},
    "add_token": {"label": "Weekly report", "role": "viewer", "days": 90},
    "change_role": {"role": "analyst"},
    "add_invitation": {"label": "Secretary", "role": "member", "days": 7},
    "accept_invitation": {"token": _SECRET, "name": "Secretary", "password": _LOGIN["password"]},
    "add_link": {"label": "Spring meeting", "days": 14},
    "open_link": {"token": _SECRET},
}

_STUDY = {
    "name": DEFAULT_STUDY,
    "title": "British Columbia sablefish",
    "description": None,
    "notice": None,
    "source": None,
    "first_projected_year": 2017,
    "last_projected_year": 2052,
    "replicates": 1000,
    "seed": 1,
    "imported": False,
    "quantities": ["spawning_biomass", "depletion", "catch", "tac"],
}
_RUN: dict[str, Any] = BODIES["start_run"] | {
    "id": RUN_ID,
    "status": "running",
    "progress": 0.4,
    "cells": 10,
    "cells_done": 4,
    "failed_cells": [],
    "error": None,
    "waiting_for": None,
    "started_by": None,
    "version": __version__,
    "engine_version": 1,
    "created_at": "2026-12-01T09:30:00Z",
    "finished_at": None,
}
_DONE = _RUN | {"status": "done", "progress": 1, "cells_done": 10, "finished_at": "2026-12-01T09:30:02Z"}
_HEALTH = {"status": "ok", "version": __version__}
_ESTIMATE = {"value": 0.97, "std_error": 0.008}

# These show the form of a reply. Their lists are cut short, and their numbers are made up.
REPLIES: dict[str, Any] = {
    "health": _HEALTH,
    "ready": _HEALTH,
    "list_studies": [_STUDY],
    "get_study": _STUDY,
    "start_run": _RUN | {"status": "queued", "progress": 0, "cells_done": 0},
    "get_run": _RUN,
    "list_runs": [_DONE],
    "get_performance": [{"scenario": "weighted", "procedure": _NO_FLOOR, "statistic": "p_above_lrp", **_ESTIMATE}],
    "get_ranking": {
        "summary": [f"{_NO_FLOOR} meets every minimum standard."],
        "weights": {"base": 1},
        "procedures": [
            {
                "procedure": _NO_FLOOR,
                "rank": 1,
                "meets_minimum_standards": True,
                "too_close_to_next": False,
                "verdicts": [{"objective": "p_above_lrp", **_ESTIMATE, "met": True, "too_close_to_call": False}],
                "failed_assessments": 0,
                "assessments": 720,
            }
        ],
    },
    "get_envelopes": {
        "quantity": "depletion",
        "weights": {"base": 1},
        "quantiles": [0.1, 0.5, 0.9],
        "years": [2016, 2017, 2018],
        "first_projected_year": 2017,
        "procedures": [{"procedure": _CURRENT, "values": [[0.18, 0.18, 0.17], [0.18, 0.18, 0.19], [0.18, 0.19, 0.21]]}],
    },
    "get_comparison": [
        {
            "statistic": "p_above_lrp",
            "focus": 0.97,
            "rival": 0.92,
            "difference": 0.05,
            "std_error": 0.01,
            "outcome": "better",
            "share_better": 0.3,
            "share_worse": 0.05,
        }
    ],
}

REFUSAL = {
    "detail": "rule.max_harvest_rate: 5.5 is above 1; for 5.5%, write 0.055",
    "problems": [{"field": "rule.max_harvest_rate", "message": "5.5 is above 1; for 5.5%, write 0.055"}],
}
