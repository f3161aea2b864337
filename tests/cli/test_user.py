import io
import os
from contextlib import closing
from pathlib import Path

import pytest

from blackcod.accounts import users
from blackcod.accounts.changes import recent_changes
from blackcod.store.database import Database


@pytest.fixture
def user(blackcod, monkeypatch):
    def run(*arguments, password=None):
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{password}\r\n"))
        return blackcod("user", *arguments, *(["--password-stdin"] if password else []))

    return run


def test_users_are_added_changed_and_removed(user):
    assert user("add", "Chair", password="a first pass phrase").out == "Added Chair as administrator.\n"
    assert user("add", "Secrétaire", password="a second pass phrase").out == "Added Secrétaire as viewer.\n"
    user("role", "secrétaire", "administrator")
    user("password", "Secrétaire", password="a third pass phrase")
    user("remove", "Chair")
    assert user("list").out.splitlines()[-1].split()[:2] == ["Secrétaire", "administrator"]
    with closing(Database(Path(os.environ["BLACKCOD_HOME"]), None)) as database:
        assert users.knows_password(database, "Secrétaire", "a third pass phrase")
        actions = [each.action for each in reversed(recent_changes(database, 10))]
    assert actions == ["user add", "user add", "user role", "user password", "user remove"]


@pytest.mark.parametrize(
    ("arguments", "password", "cause"),
    [
        (["add", "Chair"], None, "--password-stdin"),
        (["add", "Chair"], "short", "at least 12"),
        (["add", " "], "a good pass phrase", "visible characters"),
        (["add", "Chair", "--role", "member"], "a good pass phrase", "must be an administrator"),
        (["remove", "Nobody"], None, "there is no user"),
    ],
)
def test_a_mistake_is_named_and_adds_no_one(user, arguments, password, cause):
    outcome = user(*arguments, password=password)
    assert (outcome.status, cause in outcome.err) == (2, True)
    assert "no users" in user("list").out
