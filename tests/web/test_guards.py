"""What the server turns away. These requests are handed to the application in memory, and reach no network."""

import json

from fastapi.testclient import TestClient

from blackcod.server.guards import MAX_BODY_BYTES
from tests.study.mistakes import PROCEDURE

PROCEDURES = "/api/v1/studies/small/procedures"


def test_only_a_local_host_name_is_answered(client):
    def status(host):
        return client.get("/api/v1/health", headers={"Host": host}).status_code

    assert {status(host) for host in ("127.0.0.1:8000", "localhost", "LOCALHOST:1", "[::1]:8000")} == {200}
    assert {status(host) for host in ("other.invalid", "127.0.0.1.invalid", "localhost.invalid", "[", "")} == {403}


def test_another_sites_page_can_change_nothing(client):
    for origin in ("http://other.invalid", "http://127.0.0.1:9", "null", "http://["):
        assert client.post("/api/v1/runs", json={}, headers={"Origin": origin}).status_code == 403
    assert client.get("/api/v1/runs").json() == []
    assert client.post("/api/v1/runs", json={}, headers={"Origin": "http://127.0.0.1"}).status_code == 202


def test_a_body_may_reach_the_limit_and_not_pass_it(client):
    def status(content):
        return client.post(PROCEDURES, content=content, headers={"Content-Type": "application/json"}).status_code

    body = json.dumps(PROCEDURE).encode().ljust(MAX_BODY_BYTES)
    assert status(body + b" ") == 413
    assert status(iter([body, b" "])) == 413  # in chunks, with no length declared
    assert status(body) == 201


def test_pages_may_use_only_this_servers_scripts(client):
    headers = client.get("/studies").headers
    assert headers["Content-Security-Policy"].startswith("default-src 'self';")
    assert "script-src" not in headers["Content-Security-Policy"]
    assert headers["X-Content-Type-Options"] == "nosniff"


def test_static_files_end_at_their_folder(client):
    assert client.get("/static/js/main.js").status_code == 200
    assert client.get("/static/%2e%2e/templates/base.html").status_code == 404


def test_a_fault_of_the_server_shows_no_details(client, monkeypatch):
    monkeypatch.setattr(client.service.studies, "names", lambda: 1 / 0)
    tolerant = TestClient(client.app, base_url=str(client.base_url), raise_server_exceptions=False)
    for address in ("/api/v1/studies", "/studies"):
        reply = tolerant.get(address)
        assert (reply.status_code, "Its log has the details" in reply.text) == (500, True)
        assert "ZeroDivision" not in reply.text
