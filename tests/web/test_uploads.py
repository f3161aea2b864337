"""Files inside a JSON body. These requests are handed to the application in memory, and reach no network."""

import base64

import pytest
from pydantic import BaseModel

from blackcod.accounts.changes import recent_changes
from blackcod.accounts.users import add_user
from blackcod.api.uploads import MAX_UPLOAD_BYTES, Upload
from blackcod.errors import InputError
from blackcod.server.guards import MAX_BODY_BYTES
from blackcod.study.validation import validate

PASSWORD = "a long enough password"
LARGE = {"files": [{"name": "a.csv", "text": "é" * MAX_BODY_BYTES}]}


class Files(BaseModel):
    files: list[Upload] | None = None


@pytest.fixture
def read(client):
    """The sizes of the files that reached a route made for the test."""
    sizes = []

    @client.app.post("/api/v1/files")
    def take_files(sent: Files) -> None:
        sizes.extend(len(each.content) for each in sent.files)

    return sizes


def test_text_and_base64_give_bytes():
    assert Upload(name="a", text="é").content == Upload(name="a", base64="w6\nk=").content == "é".encode()


@pytest.mark.parametrize(
    ("given", "safe"),
    [
        ("../../a b.csv", "a b.csv"),
        ("C:\\data\\é.csv", "é.csv"),
        ("..", "file"),
        ("a\n<b>\0", "a__b__"),
        ("x/", "file"),
    ],
)
def test_a_name_is_made_safe(given, safe):
    assert Upload(name=given, text="").name == safe


@pytest.mark.parametrize("content", [{}, {"text": "", "base64": ""}, {"base64": "a,b"}, {"text": "\ud83d"}])
def test_a_file_that_cannot_be_read_is_refused(content):
    with pytest.raises(InputError):
        validate(Upload, {"name": "a"} | content)


def test_only_a_route_that_takes_files_has_the_larger_limit(client, read):
    assert client.post("/api/v1/files", json=LARGE).status_code == 200
    assert read == [2 * MAX_BODY_BYTES]
    assert client.post("/api/v1/runs", json=LARGE).status_code == 413
    reply = client.post("/api/v1/files", content=b" " * (MAX_UPLOAD_BYTES + 1))
    assert (reply.status_code, reply.json()["detail"]) == (413, "The request is over the limit of 50 MB.")


def test_a_strangers_large_body_is_not_read_and_a_users_is_recorded_by_name_and_size(client, read):
    add_user(client.service.database, "Ana", PASSWORD)
    # Had it been read to its end, it would be refused as bad JSON.
    reply = client.post(
        "/api/v1/files", content=b"{" * 2 * MAX_BODY_BYTES, headers={"Content-Type": "application/json"}
    )
    assert reply.status_code == 401

    session = client.post("/api/v1/session", json={"name": "Ana", "password": PASSWORD}).json()
    files = [*LARGE["files"], {"name": "b", "base64": base64.b64encode(b"abc").decode()}]
    client.post("/api/v1/files", json={"files": files}, headers={"X-CSRF-Token": session["csrf_token"]})
    assert recent_changes(client.service.database, 1)[0].content == {
        "files": [{"name": "a.csv", "bytes": 2 * MAX_BODY_BYTES}, {"name": "b", "bytes": 3}]
    }
