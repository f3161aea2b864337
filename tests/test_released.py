"""What each release stored still opens whole, and what it offered is still there."""

import gzip
import json
from contextlib import closing
from pathlib import Path

import pytest

from blackcod.files.studies import read_either, reader_of
from blackcod.store.backup import restore
from blackcod.store.database import DATABASE_FILE, Database
from tests.interface import interface_of
from tests.people import PASSWORD
from tests.servers import in_process


@pytest.fixture(params=sorted((Path(__file__).parent / "released").iterdir()), ids=lambda folder: folder.name)
def release(request):
    return request.param


def replies_of(release):
    return json.loads(gzip.decompress((release / "replies.json.gz").read_bytes()))


def assert_holds(found, stored, place=""):
    """A later release may add keys, and its arithmetic may round differently."""
    if isinstance(stored, dict):
        for key, value in stored.items():
            assert_holds(found[key], value, f"{place}.{key}")
    elif isinstance(stored, list):
        for position, pair in enumerate(zip(found, stored, strict=True)):
            assert_holds(*pair, f"{place}[{position}]")
    else:
        assert found == (pytest.approx(stored, rel=1e-6, abs=1e-9) if isinstance(stored, float) else stored), place


def assert_serves_as_before(home, release):
    with in_process(home) as client:
        client.post("/api/v1/session", json={"name": "administrator", "password": PASSWORD}).raise_for_status()
        for address, stored in replies_of(release).items():
            assert_holds(client.get(address).raise_for_status().json(), stored, address)


def test_its_database_opens(release, tmp_path):
    (tmp_path / DATABASE_FILE).write_bytes(gzip.decompress((release / f"{DATABASE_FILE}.gz").read_bytes()))
    assert_serves_as_before(tmp_path, release)


def test_its_backup_restores(release, either_database, tmp_path):
    with closing(Database(tmp_path, either_database)) as database:
        restore(database, release / "backup.zip")
    assert_serves_as_before(tmp_path, release)


@pytest.mark.parametrize(("file", "position"), [("study.zip", 0), ("study.xlsx", 0), ("results.zip", 1)])
def test_its_exports_open(release, file, position):
    stored = [reply for address, reply in replies_of(release).items() if address.endswith("/inputs")][position]
    study = read_either(reader_of(release / file)).model_dump(mode="json")
    # The export also has the parts that were added after the run.
    assert_holds(study | {kind: study[kind][: len(stored[kind])] for kind in ("procedures", "scenarios")}, stored)


def test_its_routes_commands_and_functions_remain(release, tmp_path):
    with in_process(tmp_path) as client:
        assert set((release / "interface.txt").read_text(encoding="utf-8").splitlines()) - interface_of(client) == set()
