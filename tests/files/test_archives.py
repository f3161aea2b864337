"""Archives of a study. Every one is made here, in memory."""

import gzip
import io
import json
import random
import stat
import zipfile
from functools import cache

import pytest

from blackcod.errors import InputError
from blackcod.files import archives
from blackcod.files.archives import SourceFile, unpacked, zipped
from blackcod.files.study_import import archive_of
from blackcod.files.study_writer import study_files
from tests.files.workbooks import imported
from tests.studies import small_document, small_study
from tests.study.documents import edited

_files = cache(lambda: study_files(small_study()))


def test_a_folder_as_a_desktop_zips_it_and_gzipped_tables_are_read():
    files = {f"My study/{name}": content for name, content in _files().items()}
    files |= {"__MACOSX/My study/._study.yaml": b"\0", "My study/.DS_Store": b"\0"}
    files["My study/landings.csv.gz"] = gzip.compress(files.pop("My study/landings.csv"))
    assert imported({"upload": zipped(files)}).study == small_study()


@pytest.mark.parametrize("name", ["../a.csv", "a/../../b.csv", "/a.csv", "..\\a.csv", "C:/a.csv", "a/../.hidden"])
def test_a_name_that_leads_outside_is_refused(name):
    with pytest.raises(InputError, match="leads outside the archive's folder"):
        imported({"a.zip": zipped({**_files(), name: b""})})


def test_an_option_for_another_kind_of_file_is_not_ignored():
    with pytest.raises(InputError, match="mass_unit: is only for another MSE's results"):
        imported(_files(), mass_unit="kg")


def test_a_link_is_refused():
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        link = zipfile.ZipInfo("landings.csv")
        link.external_attr = stat.S_IFLNK << 16
        archive.writestr(link, "elsewhere")
    with pytest.raises(InputError, match="leads outside"):
        imported({"a.zip": out.getvalue()})


def test_a_table_is_never_taken_from_the_disk(tmp_path, monkeypatch):
    (tmp_path / "catch.csv").write_bytes(_files()["landings.csv"])
    monkeypatch.chdir(tmp_path)
    for name in ("catch.csv", str(tmp_path / "catch.csv"), f"../{tmp_path.name}/catch.csv"):
        document = json.dumps(edited(small_document(), {"history.landings": name}))
        with pytest.raises(InputError, match="is not among the files"):
            imported({"study.json": document})


@pytest.mark.parametrize(
    "files",
    [
        lambda half: [zipped({"a": half, "b": half})],
        lambda half: [gzip.compress(2 * half)],
        lambda half: [zipped({"a.gz": gzip.compress(half), "b.gz": gzip.compress(half)})],
        lambda half: [zipped({"a": half}), zipped({"b": half})],
    ],
    ids=["zip", "gzip", "gzip in zip", "two zips"],
)
def test_the_limit_is_on_all_that_is_unpacked(monkeypatch, files):
    monkeypatch.setattr(archives, "MAX_UNPACKED_MB", 1)

    def unpack(half):
        return unpacked([SourceFile(str(n), each) for n, each in enumerate(files(bytes(half)))])

    assert sum(len(each.content) for each in unpack(500_000)) == 1_000_000
    with pytest.raises(InputError, match="is over the limit of"):
        unpack(500_001)


def test_a_member_that_understates_its_size_is_refused():
    content = zipped({"a": bytes(70_000)}).replace((70_000).to_bytes(4, "little"), (7).to_bytes(4, "little"))
    with pytest.raises(InputError, match="damaged"):
        unpacked([SourceFile("a.zip", content)])


@pytest.mark.parametrize(
    ("manifest", "words"),
    [({"format": "blackcod-study", "version": 2}, "reads archives of version 1, not 2"), ({"format": 1}, "restore")],
)
def test_a_later_version_or_a_backup_is_refused(manifest, words):
    with pytest.raises(InputError, match=words):
        imported({"a.zip": zipped({**_files(), "manifest.json": json.dumps(manifest).encode()})})


@pytest.mark.parametrize("packed", ["zip", "gzip"])
def test_a_damaged_archive_is_refused_or_gives_the_same_files(packed):
    whole = archive_of(_files()) if packed == "zip" else gzip.compress(_files()["study.yaml"], mtime=0)
    chance, refused = random.Random(1), 0
    for _ in range(400):
        content = bytearray(whole)
        content[chance.randrange(4, len(content))] = chance.randrange(256)
        try:
            found = unpacked([SourceFile("a", bytes(content))])
        except InputError:
            refused += 1
        else:
            assert {each.content for each in found if each.name != "manifest.json"} <= set(_files().values())
    assert 0 < refused < 400
