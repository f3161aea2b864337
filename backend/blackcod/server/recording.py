"""Recording every change that a signed-in user makes, whatever its route."""

import json
import logging
from typing import Any
from urllib.parse import quote

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from sqlalchemy.exc import DBAPIError
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from blackcod.accounts.changes import record_change
from blackcod.api import calculators
from blackcod.api.access import READING_METHODS, visitor_of
from blackcod.api.uploads import takes_uploads, without_contents
from blackcod.store.database import cause_of

_QUESTIONS = ("start_tuning", "start_search", "start_cross_test")
# They are sent as changes are, but store nothing.
UNRECORDED = frozenset(
    {
        "try_procedure",
        "designer_results",
        *_QUESTIONS,
        "cancel_tuning",
        "cancel_search",
        "cancel_cross_test",
        "open_link",
    }
    | {"start_conditioning", "cancel_conditioning"}
    | {"give_advice", "advice_results"}
    | {"preview_study", "import_results"}
    | {"preview_fragment", "calculator_results", *calculators.ROUTE_NAMES}
)

_log = logging.getLogger(__name__)


class Recorder:
    """The reply waits for its record, so whoever has seen a change succeed can find it listed."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] in READING_METHODS:
            return await self._app(scope, receive, send)
        request, body = Request(scope), bytearray()
        held: list[Message] = []

        async def receive_and_keep() -> Message:
            message = await receive()
            body.extend(message.get("body", b""))
            return message

        async def send_once_recorded(message: Message) -> None:
            if message["type"] == "http.response.start" and _is_change(request, message):
                held.append(message)
                return
            if held:
                await run_in_threadpool(_record, request, bytes(body), message.get("body", b""))
                await send(held.pop())
            await send(message)

        return await self._app(scope, receive_and_keep, send_once_recorded)


def _is_change(request: Request, start: Message) -> bool:
    user = visitor_of(request).user
    if user is None or start["status"] >= 300:
        return False
    route = request.scope["route"].name
    if route in _QUESTIONS:
        request.app.state.askers.add(user, Headers(raw=start["headers"])["location"])
    return route not in UNRECORDED


def _record(request: Request, body: bytes, reply: bytes) -> None:
    visitor, route, target = visitor_of(request), request.scope["route"].name, quote(request.scope["path"])
    user = visitor.user
    assert user is not None
    content = without_contents(_fields_of(body)) if takes_uploads(request.scope) else _fields_of(body)
    content.pop("author", None)  # the user is the author, whatever was sent
    # Of the reply only the id, since the reply is where a new secret is shown.
    content |= {key: value for key, value in _fields_of(reply).items() if key == "id"}
    content |= getattr(request.state, "noted", {})
    try:
        record_change(request.app.state.service.database, user.id, user.name, str(visitor.via), route, target, content)
    except DBAPIError as error:
        # The change is made, so to report a failure would mislead.
        _log.error("%s of %s by %s could not be recorded: %s", route, target, user.name, cause_of(error))


def _fields_of(body: bytes) -> dict[str, Any]:
    try:
        parsed = json.loads(body, parse_constant=str)
    except (ValueError, RecursionError):
        return {}
    return parsed if isinstance(parsed, dict) else {}
