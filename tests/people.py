"""People on a test server, and the headers with which each is known."""

from blackcod.accounts import credentials, users
from blackcod.accounts.visitors import in_session
from blackcod.api.access import SESSION_COOKIE

PASSWORD = "a few words of my own"


def signed_in(client, role, name=None):
    """The headers of a new user's session. The first user must be an administrator."""
    database = client.service.database
    user = users.add_user(database, name or role, PASSWORD, role)
    with database.writing() as session:
        _, secret = credentials.issue(session, "session", user.id, 1)
    return {"Cookie": f"{SESSION_COOKIE}={secret}", "X-CSRF-Token": in_session(user, secret).csrf_token}


def bearer(client, session, **wanted):
    """The headers of a new API token."""
    reply = client.post("/api/v1/account/tokens", json={"label": "script", **wanted}, headers=session)
    assert reply.status_code == 201, reply.text
    return {"Authorization": f"Bearer {reply.json()['token']}"}


def guest(client, session, run):
    """The headers of someone who has opened a new read-only link."""
    link = client.post(f"/api/v1/runs/{run}/links", json={"label": "meeting"}, headers=session).json()
    opened = client.post("/api/v1/links/open", json={"token": link["path"].partition("#")[2]})
    client.cookies.clear()
    return {"Cookie": opened.headers["set-cookie"].partition(";")[0]}
