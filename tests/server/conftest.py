import pytest

from tests.services import Redis


@pytest.fixture
def broker(monkeypatch, postgres):
    """A fresh Redis and database, in the environment that servers and workers are started with."""
    with Redis() as server:
        monkeypatch.setenv("BLACKCOD_BROKER_URL", server.url)
        monkeypatch.setenv("BLACKCOD_DATABASE_URL", postgres.new_database())
        monkeypatch.setenv("BLACKCOD_LOG_LEVEL", "info")
        yield server


@pytest.fixture
def log(tmp_path):
    """Where workers write. It is printed, so that a failed test shows it."""
    path = tmp_path / "workers.log"
    path.touch()
    yield path
    print(path.read_text()[-4000:])
