"""What every request passes first: where it comes from, and how large it is."""

import ipaddress
from urllib.parse import urlsplit

from fastapi.responses import JSONResponse
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from blackcod.api.errors import Failure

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
    """There is no login, so a page from another site must not be able to use the server through a browser."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if not _is_local(Headers(scope=scope)):
            refusal = Failure(detail="This server answers only its own pages and programs on its own computer.")
            return await JSONResponse(refusal.model_dump(), 403)(scope, receive, send)
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > MAX_BODY_BYTES:
                raise HTTPException(413, f"The request is over the limit of {MAX_BODY_BYTES // 10**6} MB.")
            return message

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_SAFETY_HEADERS)
            await send(message)

        return await self._app(scope, receive_within_limit, send_with_headers)


def _is_local(headers: Headers) -> bool:
    host = headers.get("host", "")
    try:
        same_origin = "origin" not in headers or urlsplit(headers["origin"]).netloc == host
        return same_origin and is_loopback(urlsplit(f"//{host}").hostname)
    except ValueError:
        return False
