"""Every route refuses the roles below its own. These tests walk the application's route table."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from blackcod.accounts.roles import GUEST_TABS, ROLES, ROUTE_LEVELS
from blackcod.pages.contents import TABS
from tests.people import bearer, guest, signed_in
from tests.servers import finished_run, in_process
from tests.studies import small_study

_ORDER = ["anyone", "guest", *ROLES]
# Stated apart from the product's table, so that opening or lowering a route takes two edits.
_OPEN = {"health", "ready", "login_page", "invitation_page", "shared_page", "sign_in", "accept_invitation", "open_link"}
_VIEWERS_CHANGE = {"sign_out", "change_password", "add_token", "revoke_token"}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with in_process(tmp_path_factory.mktemp("home"), small_study()) as client:
        client.follow_redirects = False
        client.run, client.other_run = finished_run(client), finished_run(client, seed=7)
        client.people = {role: signed_in(client, role) for role in reversed(ROLES)} | {"anyone": {}}
        client.people["guest"] = guest(client, client.people["analyst"], client.run)
        yield client


def _routes(client, run=None):
    """(name, method, address) of every route but the static files. Only the run in an address is real."""
    for route in iter_route_contexts(client.app.routes):
        for method in (route.methods or set()) - {"HEAD"}:
            path = route.path.replace("{run_id}", run or client.run).replace("{tab}", "summary")
            yield route.name, method, re.sub(r"\{\w+\}", "1", path)


def _is_refusal(reply):
    return reply.status_code in (401, 403) or reply.headers.get("location", "").startswith("/login?")


def test_the_table_names_every_route_and_no_other(site):
    assert {name for name, _, _ in _routes(site)} == ROUTE_LEVELS.keys()


def test_only_the_ways_in_are_open_and_readers_change_nothing(site):
    assert {name for name, level in ROUTE_LEVELS.items() if level == "anyone"} == _OPEN | {"openapi"}
    changing = {name: ROUTE_LEVELS[name] for name, method, _ in _routes(site) if method != "GET" and name not in _OPEN}
    assert {name for name, level in changing.items() if level in ("guest", "viewer")} == _VIEWERS_CHANGE
    assert [changing[name] for name in ("add_comment", "add_profile", "add_procedure")] == ["member"] * 3
    assert [changing[name] for name in ("add_objective", "add_scenario", "record_decision")] == ["analyst"] * 3
    assert [changing[name] for name in ("add_invitation", "change_role", "remove_user")] == ["administrator"] * 3


def test_every_route_refuses_every_level_below_its_own(site):
    admitted = [
        (name, level)
        for name, method, address in _routes(site)
        for level in _ORDER[: _ORDER.index(ROUTE_LEVELS[name])]
        if not _is_refusal(site.request(method, address, headers=site.people[level]))
    ]
    assert admitted == []


def test_every_route_admits_its_own_level(site):
    harmful = {"sign_out", "delete_run"}
    ownership = {
        "cancel_run",
        "resume_run",
        "cancel_tuning",
        "cancel_search",
        "cancel_cross_test",
    }  # a member's own only
    refused = [
        name
        for name, method, address in _routes(site)
        for level in ["analyst" if name in ownership else ROUTE_LEVELS[name]]
        if name not in harmful and _is_refusal(site.request(method, address, headers=site.people[level]))
    ]
    assert refused == []


def test_a_token_is_held_to_its_own_role(site):
    token = bearer(site, site.people["administrator"], role="viewer")
    above = [route for route in _routes(site) if ROUTE_LEVELS[route[0]] in ROLES[1:]]
    assert {site.request(method, address, headers=token).status_code for _, method, address in above} == {403}
    assert site.get("/api/v1/runs", headers=token).status_code == 200


def test_every_change_by_a_session_needs_its_csrf_token(site):
    cookie = {"Cookie": site.people["administrator"]["Cookie"]}
    for headers in (cookie, cookie | {"X-CSRF-Token": site.people["viewer"]["X-CSRF-Token"]}):
        for name, method, address in _routes(site):
            if method != "GET" and name not in _OPEN:
                assert "X-CSRF-Token" in site.request(method, address, headers=headers).json()["detail"], name


def test_a_guest_sees_only_the_results_of_one_run(site):
    headers = site.people["guest"]
    shown = {tab for tab in TABS if site.get(f"/runs/{site.run}/{tab}", headers=headers).status_code == 200}
    assert shown == GUEST_TABS
    # Also with the link's secret under the name of the other run's cookie.
    for cookie in (headers, {"Cookie": headers["Cookie"].replace(site.run, site.other_run)}):
        for name, method, address in _routes(site, site.other_run):
            if ROUTE_LEVELS[name] == "guest":
                assert _is_refusal(site.request(method, address, headers=cookie)), name
