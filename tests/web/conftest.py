import pytest

from tests.servers import finished_run, in_process
from tests.studies import small_study


@pytest.fixture
def client(tmp_path):
    """A fresh server whose front page is the small study."""
    with in_process(tmp_path / "server", small_study()) as client:
        yield client


@pytest.fixture
def run(client):
    """The id of a finished run of the small study."""
    return finished_run(client)
