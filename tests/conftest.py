import gc
import os
from pathlib import Path

import pytest

from blackcod.files.studies import load_study
from tests.services import Postgres

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "realdata").is_dir():
        pytest.skip("the reference data in ../shared are missing")
    return folder


@pytest.fixture(scope="session")
def sablefish():
    return load_study()


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def either_database(request, monkeypatch):
    """Runs a test on each kind of database. It gives the URL, which is None for SQLite."""
    if request.param == "sqlite":
        return None
    url = request.getfixturevalue("postgres").new_database()
    monkeypatch.setenv("BLACKCOD_DATABASE_URL", url)
    return url


def pytest_configure():
    """No test reads or writes the data of the person who runs it."""
    for name in [name for name in os.environ if name.startswith("BLACKCOD_") and name != "BLACKCOD_CHROMIUM"]:
        del os.environ[name]
    # The matrices are tiny, and the library's idle threads would take cores from the other tests.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_modifyitems(items):
    """The slowest files start first, so that no process is left to finish one alone."""
    slowest = ("tests/server/", "tests/web/test_schemathesis", "tests/web/test_jobs", "tests/browser/")
    items.sort(key=lambda item: not item.nodeid.startswith(slowest))
    # All that has been imported stays, so the collector need not look through it again and again.
    gc.freeze()


@pytest.fixture(autouse=True)
def _own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("BLACKCOD_HOME", str(tmp_path / "home"))


def _fail_skip_in_ci(report):
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skip fails in CI: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_skip_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_skip_in_ci((yield))
