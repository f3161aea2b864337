"""Where a study's document and tables come from: a folder, files in memory, or the sheets of a workbook."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import Any

from blackcod.errors import refuse
from blackcod.files.archives import SourceFile, is_packed, listed, source_files, unpacked
from blackcod.files.documents import document_content, parse_document
from blackcod.files.folders import is_inner
from blackcod.files.study_sheets import StudySheets, is_study_workbook
from blackcod.files.table_source import file_content
from blackcod.files.tables import MAX_MB, Table, parse_table

STUDY_FILE = "study.yaml"
MANIFEST = "manifest.json"
ARCHIVE_FORMAT = {"format": "blackcod-study", "version": 1}

_STUDY_KEYS = (re.compile(rb"\bscenarios[\"']? *:"), re.compile(rb"\b(stock|procedures)[\"']? *:"))


class Source(ABC):
    notes: Sequence[str] = ()

    @abstractmethod
    def document(self) -> dict[Any, Any]: ...

    @abstractmethod
    def table(self, name: str, key: str) -> Table: ...

    @abstractmethod
    def label(self, name: str) -> str:
        """A table, as a message names it."""

    @abstractmethod
    def place_of(self, field: str) -> str:
        """Where a field of the document is written."""

    def beside(self, name: str, most_mb: int) -> bytes:
        """A file that is not a table."""
        raise refuse(f"cannot hold {name}; give the study's folder or archive", file=self.place_of(""))

    def as_given(self) -> dict[str, bytes] | None:
        """The files that were read, if they can stand as a folder of their own."""
        return None


class FolderSource(Source):
    """A YAML or JSON file, whose tables are named by paths from its folder."""

    def __init__(self, path: Path, content: bytes) -> None:
        self._path, self._content = path, content
        self._read: dict[str, bytes] = {}

    def document(self) -> dict[Any, Any]:
        return parse_document(self._content, self._path)

    def content(self, name: str, most_mb: int = MAX_MB) -> bytes:
        return file_content(self._path.parent / name, most_mb)

    def beside(self, name: str, most_mb: int) -> bytes:
        self._read[name] = self.content(name, most_mb)
        return self._read[name]

    def table(self, name: str, key: str) -> Table:
        self._read[name] = self.content(name)
        return parse_table(self._read[name], Path(name).name, key)

    def label(self, name: str) -> str:
        return str(self._path.parent / name)

    def place_of(self, field: str) -> str:
        return str(self._path)

    def as_given(self) -> dict[str, bytes] | None:
        names = {name.casefold() for name in (*self._read, STUDY_FILE, MANIFEST)}
        if self._path.suffix.lower() == ".json" or len(names) < len(self._read) + 2 or not all(map(is_inner, names)):
            return None
        return {STUDY_FILE: self._content, **self._read}


class MemorySource(FolderSource):
    """The same among files that were uploaded or unpacked. Whatever it names, the disk is never read."""

    def __init__(self, main: SourceFile, files: Sequence[SourceFile]) -> None:
        super().__init__(Path(main.name), main.content)
        self._files = files

    def content(self, name: str, most_mb: int = MAX_MB) -> bytes:
        wanted = PurePosixPath(self._path.parent.as_posix(), name.replace("\\", "/"))
        # A browser sends names without their folders.
        found = [each for each in self._files if each.name == str(wanted)] or [
            each for each in self._files if each.name.casefold() == wanted.name.casefold()
        ]
        if not found:
            raise refuse(f"is named by {self._path}, but is not among the files; give it too", file=name)
        return found[0].content


class WorkbookSource(Source):
    def __init__(self, file: SourceFile) -> None:
        self._sheets = StudySheets(file)
        self.notes = self._sheets.notes

    def document(self) -> dict[Any, Any]:
        return self._sheets.document

    def table(self, name: str, key: str) -> Table:
        return parse_table(self._sheets.grid(name), self.label(name), key)

    def label(self, name: str) -> str:
        return self._sheets.label(name)

    def place_of(self, field: str) -> str:
        return self._sheets.place_of(field)


def source_at(path: Path) -> Source:
    """Of a study's YAML or JSON file, workbook or archive."""
    content = document_content(path)
    if not is_packed(content):
        return FolderSource(path, content)
    return source_among(unpacked(source_files([path])))


def source_among(files: Sequence[SourceFile]) -> Source:
    for manifest in (each for each in files if each.name == MANIFEST):
        _check_manifest(manifest)
    found = studies_among(files)
    if len(found) != 1:
        cause = (
            "are each a study; give one at a time" if found else f"is not a study; give its {STUDY_FILE} or workbook"
        )
        raise refuse(cause, file=listed(found or files))
    return WorkbookSource(found[0]) if found[0].is_workbook else MemorySource(found[0], files)


def studies_among(files: Sequence[SourceFile]) -> list[SourceFile]:
    named = [each for each in files if each.name.casefold() == STUDY_FILE]
    return named or [each for each in files if (is_study_workbook if each.is_workbook else _is_document)(each)]


def _is_document(file: SourceFile) -> bool:
    text = file.content.replace(b"\0", b"")  # which is enough to find plain words in UTF-16
    return all(key.search(text) for key in _STUDY_KEYS)


def _check_manifest(file: SourceFile) -> None:
    manifest = parse_document(file.content, Path(file.name))
    if manifest.get("format") != ARCHIVE_FORMAT["format"]:
        raise refuse("is not that of a study; a backup is opened by `blackcod restore`", file=file.name)
    if manifest.get("version") != ARCHIVE_FORMAT["version"]:
        raise refuse(
            f"this release reads archives of version {ARCHIVE_FORMAT['version']}, not {manifest.get('version')}; "
            "upgrade blackcod",
            "version",
            file.name,
        )
