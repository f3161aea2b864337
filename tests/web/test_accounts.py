"""Signing in, invitations, tokens, read-only links, and the record of changes."""

import json
import zipfile
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from blackcod.accounts import attempts, users
from blackcod.errors import BusyError, InputError
from blackcod.server.serving import serve
from blackcod.store.account_tables import CredentialRow, UserRow
from blackcod.store.backup import back_up
from blackcod.store.tables import now
from tests.people import PASSWORD, bearer, guest, signed_in
from tests.servers import finished_run, in_process
from tests.studies import small_study

API = "/api/v1"
STUDY = f"{API}/studies/small"


@pytest.fixture
def admin(client):
    return signed_in(client, "administrator")


def sign_in(client, name, password=PASSWORD, **headers):
    reply = client.post(f"{API}/session", json={"name": name, "password": password}, headers=headers)
    client.cookies.clear()
    return reply


def invite(client, headers, role="member"):
    made = client.post(f"{API}/invitations", json={"label": "someone", "role": role}, headers=headers).json()
    return made["path"].partition("#")[2]


def accept(client, token, name="Newcomer", password=PASSWORD):
    reply = client.post(f"{API}/invitations/accept", json={"token": token, "name": name, "password": password})
    client.cookies.clear()
    return reply


def reads(client, headers, address=f"{API}/runs"):
    return client.get(address, headers=headers).status_code


def test_the_first_account_closes_a_running_server(client):
    assert reads(client, {}) == 200
    signed_in(client, "administrator")
    assert (reads(client, {}), reads(client, {}, f"{API}/health")) == (401, 200)
    visit = client.get("/studies?lang=fr", follow_redirects=False)
    assert visit.headers["location"] == "/login?next=%2Fstudies%3Flang%3Dfr&lang=fr"


def test_listening_beyond_this_computer_needs_an_administrator():
    with pytest.raises(InputError, match="blackcod user add"):
        serve("0.0.0.0", 0, [], print)


def test_the_cookie_is_safe(client, admin):
    plain = sign_in(client, "  ADMINISTRATOR ").headers["set-cookie"].lower()
    assert ("httponly" in plain, "samesite=lax" in plain, "secure" in plain) == (True, True, False)
    assert "secure" in sign_in(client, "administrator", Origin="https://127.0.0.1").headers["set-cookie"].lower()


def test_a_wrong_name_and_a_wrong_password_get_the_same_reply(client, admin):
    replies = [sign_in(client, "nobody"), sign_in(client, "administrator", "not the password")]
    assert [each.status_code for each in replies] == [401, 401]
    assert replies[0].json() == replies[1].json()


def test_after_too_many_wrong_passwords_even_the_right_one_waits(client, admin, monkeypatch):
    monkeypatch.setattr(attempts, "MAX_FAILURES_PER_NAME", 2)
    assert [sign_in(client, "administrator", "wrong").status_code for _ in range(3)] == [401, 401, 429]
    assert 0 < int(sign_in(client, "administrator").headers["Retry-After"]) <= attempts.WINDOW_SECONDS


def test_an_address_has_a_limit_across_names_which_ends_with_time():
    clock = [0.0]
    limits = attempts.Attempts(lambda: clock[0])
    for number in range(attempts.MAX_FAILURES_PER_ADDRESS):
        with pytest.raises(KeyError), limits.attempt(f"name {number}", f"2001:db8::{number + 1:x}"):
            raise KeyError
    with pytest.raises(BusyError), limits.attempt("another", "2001:db8::ffff"):
        pass
    with limits.attempt("another", "2001:db8:1::1"):
        clock[0] = attempts.WINDOW_SECONDS
    with limits.attempt("another", "2001:db8::ffff"):
        pass


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/studies?lang=fr", "/studies?lang=fr"), ("//a.invalid", "/"), ("/\\a.invalid", "/"), ("https://a.invalid", "/")],
)
def test_signing_in_leads_only_to_this_server(client, wanted, reached):
    assert client.get("/login", params={"next": wanted}, follow_redirects=False).headers["location"] == reached


def test_a_new_password_ends_the_sessions_but_not_the_tokens(client, admin):
    token, change = bearer(client, admin), {"password": PASSWORD, "new_password": "some other good words"}
    address = f"{API}/account/password"
    assert client.put(address, json=change, headers=token).status_code == 403
    assert client.put(address, json=change | {"password": "wrong"}, headers=admin).status_code == 422
    assert "at least 12" in client.put(address, json=change | {"new_password": "short"}, headers=admin).text
    assert client.put(address, json=change, headers=admin).status_code == 200
    assert (reads(client, admin), reads(client, token)) == (401, 200)
    assert [sign_in(client, "administrator", each).status_code for each in change.values()] == [401, 201]


def test_an_invitation_works_once_and_a_mistake_does_not_use_it_up(either_database, client, admin):
    token = invite(client, admin, "analyst")
    assert accept(client, token, password="short").status_code == 422
    assert "is taken" in accept(client, token, name="Administrator").text
    assert accept(client, token).json()["user"]["role"] == "analyst"
    assert accept(client, token, name="Second").status_code == 404


def test_whatever_is_revoked_or_has_expired_stops_at_once(client, run, admin):
    address = f"{API}/runs/{run}"
    holders = [bearer(client, admin), guest(client, admin, run)]
    invitation = invite(client, admin)
    assert [reads(client, each, address) for each in holders] == [200, 200]
    for listing in (f"{API}/account/tokens", f"{address}/links", f"{API}/invitations"):
        (only,) = client.get(listing, headers=admin).json()
        assert client.delete(f"{listing}/{only['id']}", headers=admin).status_code == 204
    assert [reads(client, each, address) for each in holders] == [401, 401]
    assert accept(client, invitation).status_code == 404

    holders = [admin, bearer(client, admin), guest(client, admin, run)]
    with client.service.database.writing() as session:
        session.execute(update(CredentialRow).values(expires_at=now() - timedelta(seconds=1)))
    assert [reads(client, each, address) for each in holders] == [401, 401, 401]


def test_a_secret_works_only_as_its_own_kind(client, admin):
    assert reads(client, {"Authorization": f"Bearer {invite(client, admin, 'administrator')}"}) == 401


def test_a_lower_role_or_a_removal_reaches_sessions_tokens_and_invitations(client, admin):
    second = signed_in(client, "administrator", "Second")
    holders, invitation = [second, bearer(client, second)], invite(client, second, "administrator")
    address = f"{API}/users/{users.find_user(client.service.database, 'Second').id}"
    client.patch(address, json={"role": "viewer"}, headers=admin)
    assert [reads(client, each, f"{API}/users") for each in holders] == [403, 403]
    assert accept(client, invitation).status_code == 404
    client.delete(address, headers=admin)
    assert [reads(client, each) for each in holders] == [401, 401]


def test_the_last_administrator_stays(client, admin):
    address = f"{API}/users/{client.get(f'{API}/session', headers=admin).json()['user']['id']}"
    assert client.patch(address, json={"role": "analyst"}, headers=admin).status_code == 409
    assert client.delete(address, headers=admin).status_code == 409


def test_authors_are_the_signed_in_users_and_a_member_controls_only_their_own(client, run, admin):
    one, other = signed_in(client, "member", "One"), signed_in(client, "member", "Other")
    said = {"text": "Noted", "procedure": "bold", "author": "Other"}
    comment = client.post(f"{STUDY}/comments", json=said, headers=one).json()
    assert comment["author"] == "One"
    address = f"{STUDY}/comments/{comment['id']}"
    assert [client.delete(address, headers=each).status_code for each in (other, one)] == [403, 204]
    assert client.post(f"{API}/runs/{run}/cancel", headers=one).status_code == 403


def test_a_guest_gets_nothing_of_the_meeting(client, run, admin):
    decision = {"procedure": "cautious", "reasons": "Unpublished reasons", "view": {"run": run}}
    assert client.post(f"{STUDY}/decisions", json=decision, headers=admin).status_code == 201
    client.post(f"{STUDY}/comments", json={"text": "Unpublished remark", "view": {"run": run}}, headers=admin)
    visitor = guest(client, admin, run)
    for address in (f"/runs/{run}/summary", f"{API}/runs/{run}/report.html"):
        shown = [client.get(address, headers=each).text for each in (admin, visitor, admin)]
        assert ["Unpublished" in each for each in shown] == [True, False, True], address


def test_changes_are_recorded_and_no_secret_is_stored(either_database, tmp_path):
    with in_process(tmp_path / "server", small_study()) as client:
        run, admin = finished_run(client), signed_in(client, "administrator")
        token, visitor, invitation = bearer(client, admin), guest(client, admin, run), invite(client, admin)
        accept(client, invitation)
        client.post(f"{STUDY}/comments", json={"text": "Noted", "procedure": "bold"}, headers=token)
        client.post(f"{STUDY}/comments", json={"text": "Refused", "procedure": "absent"}, headers=token)
        changes = client.get(f"{API}/changes", headers=admin).json()
        assert [(each["user_name"], each["via"], each["action"]) for each in reversed(changes)] == [
            ("administrator", "session", "add_token"),
            ("administrator", "session", "add_link"),
            ("administrator", "session", "add_invitation"),
            ("Newcomer", "session", "accept_invitation"),
            ("administrator", "token", "add_comment"),
        ]
        assert changes[0]["content"]["text"] == "Noted"
        with client.service.database.reading() as session:
            assert all(each.startswith("$argon2id$") for each in session.scalars(select(UserRow.password_hash)))
        back_up(client.service.database, tmp_path / "all.zip")
    with zipfile.ZipFile(tmp_path / "all.zip") as backup:
        stored = b"".join(map(backup.read, backup.namelist())).decode()
    secrets = [PASSWORD, invitation, *(json.dumps(each).rpartition("blackcod_")[2][:40] for each in (token, visitor))]
    assert "Newcomer" in stored
    assert [each for each in (*secrets, admin["Cookie"].partition("=")[2]) if each in stored] == []
