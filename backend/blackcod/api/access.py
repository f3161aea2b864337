"""What every route asks first: who the visitor is, and whether they may use it."""

import hmac
from collections import OrderedDict
from typing import Annotated, Any

from fastapi import Depends, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from blackcod.accounts.credentials import Kind
from blackcod.accounts.guests import serving_guest
from blackcod.accounts.roles import GUEST_TABS, level_of
from blackcod.accounts.users import User
from blackcod.accounts.visitors import OWNER, STRANGER, Door, Visitor
from blackcod.api.errors import Failure
from blackcod.errors import ConflictError

SESSION_COOKIE = "blackcod_session"
READING_METHODS = ("GET", "HEAD")
REFUSALS: dict[int | str, dict[str, Any]] = {
    401: {"model": Failure, "description": "The server has accounts, and the request has no valid token or session"},
    403: {"model": Failure, "description": "The role does not allow this"},
}

# They must answer while the database is away.
_PROBES = ("health", "ready")
_QUESTIONS_REMEMBERED = 1000
_bearer = HTTPBearer(scheme_name="token", description="An API token, where the server has accounts.", auto_error=False)


class Askers:
    """Who has asked each recent tuning or search, by its address. Those who ask the same question share it."""

    def __init__(self) -> None:
        self._asked: OrderedDict[tuple[str, str], None] = OrderedDict()

    def add(self, user: User, address: str) -> None:
        self._asked[user.id, address] = None
        self._asked.move_to_end((user.id, address))
        if len(self._asked) > _QUESTIONS_REMEMBERED:
            self._asked.popitem(last=False)

    def has(self, user: User, address: str) -> bool:
        return (user.id, address) in self._asked


def link_cookie(run_id: str) -> str:
    """One for each run, so that a browser can hold several links."""
    return f"blackcod_link_{run_id}"


async def admit(request: Request, bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]) -> None:
    """A dependency of the whole application, so it runs before those of any route."""
    route: str = request.scope["route"].name
    if route in _PROBES:
        return
    door: Door = request.app.state.door
    visitor = await run_in_threadpool(door.identify, _secrets_in(request, bearer))
    request.state.visitor = visitor
    serving_guest.set(visitor.level == "guest")
    if level_of(route) != "anyone":
        _check_level(request, route, visitor)
        _check_csrf(request, visitor)
        _check_asker(request, route, visitor)


async def admit_early(request: Request) -> None:
    """The same, before the request's body has been read."""
    await admit(request, await _bearer(request))


def _secrets_in(request: Request, bearer: HTTPAuthorizationCredentials | None) -> dict[Kind, str]:
    if bearer:
        return {"token": bearer.credentials}
    names: dict[Kind, str] = {"session": SESSION_COOKIE, "link": link_cookie(request.path_params.get("run_id", ""))}
    return {kind: request.cookies[name] for kind, name in names.items() if name in request.cookies}


def _check_level(request: Request, route: str, visitor: Visitor) -> None:
    needed, asked = level_of(route), request.path_params
    if visitor is STRANGER:
        raise unknown(
            "You are not signed in, or your session, token or link has ended. Sign in (in another tab, to keep what "
            "you typed) or send an API token, then try again."
        )
    if visitor.level == "guest":
        if needed != "guest" or asked.get("run_id") != visitor.run_id or asked.get("tab", "summary") not in GUEST_TABS:
            raise HTTPException(403, "A read-only link shows only the results of its run. Sign in for anything else.")
    elif not visitor.may(needed):
        holder = "this token acts as" if visitor.via == "token" else "yours is"
        raise HTTPException(403, f"This needs the role {needed}, and {holder} {visitor.level}. Ask an administrator.")


def _check_csrf(request: Request, visitor: Visitor) -> None:
    if visitor.csrf_token is None or request.method in READING_METHODS:
        return
    if not hmac.compare_digest(request.headers.get("X-CSRF-Token", "").encode(), visitor.csrf_token.encode()):
        raise HTTPException(403, "The header X-CSRF-Token is missing or is another session’s. Reload the page.")


def _check_asker(request: Request, route: str, visitor: Visitor) -> None:
    if route in ("cancel_tuning", "cancel_search", "cancel_cross_test") and visitor.user and not visitor.may("analyst"):
        askers: Askers = request.app.state.askers
        if not askers.has(visitor.user, request.url.path.removesuffix("/cancel")):
            raise HTTPException(403, "Someone else asked this question. Only they or an analyst can cancel it.")


def unknown(message: str) -> HTTPException:
    return HTTPException(401, message, {"WWW-Authenticate": "Bearer"})


def visitor_of(request: Request) -> Visitor:
    """A request that matched no route, or failed before it was admitted, has not been identified."""
    unidentified = STRANGER if request.app.state.door.locked else OWNER
    return getattr(request.state, "visitor", unidentified)


async def _visitor(request: Request) -> Visitor:
    return visitor_of(request)


TheVisitor = Annotated[Visitor, Depends(_visitor)]


async def _user(visitor: TheVisitor) -> User:
    if visitor.user is None:
        raise ConflictError("this server has no accounts; make the first with `blackcod user add NAME`")
    return visitor.user


TheUser = Annotated[User, Depends(_user)]


def note_change(request: Request, **content: Any) -> None:
    """Add to the record of this change what its request does not say, such as what a deleted thing held."""
    request.state.noted = content


def set_cookie(request: Request, response: Response, name: str, secret: str, seconds: int) -> None:
    # Behind a proxy that adds https, the browser's own Origin tells what the connection does not.
    secure = request.url.scheme == "https" or request.headers.get("origin", "").startswith("https://")
    response.set_cookie(name, secret, max_age=seconds, httponly=True, samesite="lax", secure=secure)
