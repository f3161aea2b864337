"""What every request passes first: where it comes from, and how large it is."""

import ipaddress
from urllib.parse import urlsplit

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from sqlalchemy.exc import DBAPIError
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from blackcod.accounts.visitors import Door
from blackcod.api.access import admit_early
from blackcod.api.errors import Failure
from blackcod.api.uploads import MAX_UPLOAD_BYTES, takes_uploads

MAX_BODY_BYTES = 1_000_000

_SAFETY_HEADERS = {
    # Plotly writes inline styles, and makes a download's image from a blob.
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


class Guard:
    """A page from another site must not be able to use the server through a browser.

    Without a login that also takes a local Host, since any site can point its own name at this computer.
    """

    def __init__(self, app: ASGIApp, door: Door) -> None:
        self._app = app
        self._door = door

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if refusal := await self._refusal(Headers(scope=scope)):
            return await JSONResponse(Failure(detail=refusal).model_dump(), 403)(scope, receive, send)
        received, limit = 0, MAX_BODY_BYTES

        async def receive_within_limit() -> Message:
            nonlocal received, limit
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit and limit < MAX_UPLOAD_BYTES and takes_uploads(scope):
                # A body is read before its route's dependencies run, and a stranger's must not be read further.
                await admit_early(Request(scope))
                limit = MAX_UPLOAD_BYTES
            if received > limit:
                raise HTTPException(413, f"The request is over the limit of {limit // 10**6} MB.")
            return message

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_SAFETY_HEADERS)
                # A cache on the way must not hand one reader's reply to another.
                headers.setdefault("Cache-Control", "no-store")
            await send(message)

        return await self._app(scope, receive_within_limit, send_with_headers)

    async def _refusal(self, headers: Headers) -> str | None:
        host = headers.get("host", "")
        try:
            same_origin = "origin" not in headers or urlsplit(headers["origin"]).netloc == host
            local = is_loopback(urlsplit(f"//{host}").hostname)
        except ValueError:
            same_origin = local = False
        if same_origin and (local or self._door.locked or await run_in_threadpool(self._has_login)):
            return None
        if self._door.locked:
            return "This server answers only its own pages. A proxy before it must pass on the Host header unchanged."
        return "This server answers only its own pages and programs on its own computer."

    def _has_login(self) -> bool:
        try:
            return self._door.needs_login()
        except DBAPIError:
            return False
