"""What the OpenAPI description says beyond what FastAPI reads from the routes."""

from functools import cache
from typing import Any

from fastapi import FastAPI

from blackcod.accounts.roles import level_of
from blackcod.api import calculators, examples
from blackcod.figures.charts import CHARTS

_Json = dict[str, Any]

_INTRODUCTION = """\
Start a run with `POST /runs`, follow it at `/runs/{run_id}/events`, then read `/runs/{run_id}/performance`.

The examples of requests work on the bundled study, once you put in the ids that your own requests gave.
Those of replies show the form alone: their numbers are made up.

Where the server has accounts, each route needs at least the role in its brackets. Send an API token as
`Authorization: Bearer ...`.
"""

_TAGS = {
    "studies": "A stock, its scenarios and the procedures to compare.",
    "runs": "Simulations of a study. Each keeps a frozen copy of its inputs.",
    "results": "Computed on request from a run that has ended. Changing weights simulates nothing.",
    "takeaways": "A run as files: the report, the workbook and every series.",
    "objectives": "What procedures are judged on. A change applies to later runs.",
    "preferences": "Each group's weights over the objectives, and the rankings that follow.",
    "meeting": "Saved views, comments and decision records.",
    "advice": "The adopted procedure, applied to the real data. Nothing is stored.",
    "trials": "A procedure tried on a run's random draws, and not stored.",
    "tunings and searches": "The setting that just meets a target, grids over two settings, and cross-tests.",
    "conditioning": "Fitting a study's operating model to its history, as a job, and keeping the result.",
    "calculators": "Assessments and estimates from your own data. Nothing is stored. The examples' data are made up.",
    "account": "Signing in, and one's own password and API tokens.",
    "people": "Users and their roles, invitations, and the record of who changed what.",
    "read-only links": "Links that show one run to people who have no account.",
    "server": "Whether the server is up, and can do its work.",
}

# For the routes that have no docstring.
_DESCRIPTIONS = {
    "list_studies": "Every study that the server has loaded, by name.",
    "get_study": "A study's title and projected years, and the defaults of its runs.",
    "list_scenarios": "The study's scenarios, as its format writes them.",
    "list_procedures": "The study's procedures: those of its files, then those that were added.",
    "list_objectives": "The study's objectives, each with the revision that a change must name.",
    "get_run": "A run's status, progress and settings.",
    "add_profile": "Add a group's weights over the study's objectives.",
    "remove_profile": "Remove a profile. 409 where someone else has changed it since `revision`.",
    "get_view": "One saved view, with the address of its page.",
    "add_comment": "Comment on a procedure or on a view.",
    "delete_comment": "Delete a comment for good.",
    "get_decision": "One decision record, with the evidence as it stood.",
    "get_tuning": "A tuning's status and progress and, once it is done, its answer.",
    "get_search": "A search's status and progress and, once it is done, its answer.",
    "sign_out": "End the session of this cookie.",
    "add_token": "Make an API token. Its secret is shown only in this reply.",
    "revoke_token": "Revoke one of your own tokens. It stops at once.",
    "add_invitation": "Make a link with which one person can open an account in this role.",
    "revoke_invitation": "Revoke an invitation that has not been accepted.",
}

_ERRORS = {
    400: "The body cannot be decoded",
    404: "There is no such thing",
    409: "Its present state does not allow this",
    413: "The body is too large",
    422: "The request is wrong, and nothing was changed",
    429: "Too much is under way; try again later",
    503: "The database, the broker or every worker is away; try again later",
}
_OPENED_BY_SECRET = {"accept_invitation", "open_link"}
_QUEUEING = {"start_run", "derive_run", "resume_run"}
# Every other reading of a run needs it to have ended.
_READ_AT_ANY_TIME = {"get_run", "get_inputs", "follow_run", "get_tuning", "get_search", "get_cross_test", "list_links"}
_NEED_ACCOUNTS = {"get_session", "list_tokens"}
_LOCATED = {"start_conditioning", "start_run", "start_tuning", "start_search", "start_cross_test"}

_FIGURE = {
    "title": "Figure",
    "description": "A figure as Plotly.js takes it.",
    "type": "object",
    "required": ["data", "layout"],
    "properties": {"data": {"type": "array", "items": {"type": "object"}}, "layout": {"type": "object"}},
}
_EVENT = {
    "title": "Event",
    "type": "object",
    "required": ["data"],
    "properties": {"event": {"type": "string"}, "data": {"type": "string", "description": "The run, as JSON."}},
}


def describe(app: FastAPI) -> None:
    """Have the application complete its description, which is slow to make, when it is first asked for."""
    app.openapi = cache(lambda: _completed(FastAPI.openapi(app)))  # type: ignore[method-assign]


def _completed(schema: _Json) -> _Json:
    schema["info"]["description"] = _INTRODUCTION
    schema["components"]["schemas"]["Figure"] = _FIGURE
    used = set()
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            used.update(operation.get("tags", []))
            _add_words(operation)
            _add_types(operation)
            _add_errors(operation, method, path)
            _add_examples(operation)
    schema["tags"] = [{"name": name, "description": text} for name, text in _TAGS.items() if name in used]
    return schema


def _add_words(operation: _Json) -> None:
    name = operation["operationId"]
    operation["summary"] = operation["summary"].capitalize()
    if name in _DESCRIPTIONS:
        operation.setdefault("description", _DESCRIPTIONS[name])
    if (level := level_of(name)) == "anyone":
        operation["security"] = []
    else:
        operation["summary"] += f" ({'viewer, or a read-only link' if level == 'guest' else level})"


def _add_types(operation: _Json) -> None:
    """Of the replies and parameters that no model describes."""
    name, reply = operation["operationId"], _success(operation)
    for media_type, content in reply.get("content", {}).items():
        if content.get("schema"):
            continue
        if media_type == "text/event-stream":
            content["schema"] = _EVENT
        elif media_type.startswith("text/"):
            content["schema"] = {"type": "string"}
        elif media_type != "application/json":
            content["schema"] = {"type": "string", "format": "binary"}
        elif name.endswith("_figure"):
            content["schema"] = {"$ref": "#/components/schemas/Figure"}
    if name in _LOCATED:
        reply["headers"] = {"Location": {"description": "Where to follow it.", "schema": {"type": "string"}}}
    if name == "get_figure":
        next(each for each in operation["parameters"] if each["name"] == "name")["schema"]["enum"] = list(CHARTS)


def _add_errors(operation: _Json, method: str, path: str) -> None:
    name, has_body = operation["operationId"], "requestBody" in operation
    possible = {
        400: has_body,
        404: "{" in path or name in _OPENED_BY_SECRET,
        409: method != "get" or name in _NEED_ACCOUNTS or ("{run_id}" in path and name not in _READ_AT_ANY_TIME),
        413: has_body,
        422: has_body or "parameters" in operation,
        429: name in _QUEUEING,
        503: name != "health",
    }
    replies = operation["responses"]
    del replies["422"]  # the router's, which only keeps FastAPI from describing an error format of its own
    if level_of(name) == "anyone" and name != "sign_in":
        del replies["401"]
    for status in filter(possible.get, _ERRORS):
        content: _Json = {"schema": {"$ref": "#/components/schemas/Failure"}}
        if status == 422:
            content["example"] = examples.REFUSAL
        replies.setdefault(str(status), {"description": _ERRORS[status], "content": {"application/json": content}})
    operation["responses"] = dict(sorted(replies.items()))


def _add_examples(operation: _Json) -> None:
    name = operation["operationId"]
    for parameter in operation.get("parameters", []):
        known = examples.PARAMETERS.get(f"{name}.{parameter['name']}") or examples.PARAMETERS.get(parameter["name"])
        if known and parameter["required"]:
            parameter.setdefault("description", known[0])
            parameter["example"] = known[1]
    if (body := examples.BODIES.get(name, calculators.example_of(name))) is not None:
        operation["requestBody"]["content"]["application/json"]["example"] = body
    if name in examples.REPLIES:
        _success(operation)["content"]["application/json"]["example"] = examples.REPLIES[name]


def _success(operation: _Json) -> _Json:
    reply: _Json = operation["responses"][min(operation["responses"])]
    return reply
