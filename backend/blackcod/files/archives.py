"""Files in memory, and the zip and gzip archives that may hold them. Nothing is ever unpacked to disk."""

import gzip
import io
import posixpath
import stat
import zipfile
import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from blackcod.errors import InputError, refuse
from blackcod.files.folders import is_inner
from blackcod.files.table_source import file_content

MAX_UNPACKED_MB = 100
MAX_FILES = 500

_ZIP_START = b"PK\x03\x04"
_GZIP_START = b"\x1f\x8b"
_DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError, OverflowError)
_TOO_LARGE = (
    f"is over the limit of {MAX_UNPACKED_MB} MB, unpacked and with any files before it; send only what is needed"
)
_TOO_MANY = f"holds over {MAX_FILES} files; send only what is needed"


@dataclass(frozen=True)
class SourceFile:
    """`name` may have folders in it, if it came from an archive."""

    name: str
    content: bytes = field(repr=False)

    @property
    def is_workbook(self) -> bool:
        return self.content.startswith(_ZIP_START) and b"xl/workbook." in self.content


def source_files(paths: Sequence[Path]) -> list[SourceFile]:
    """These files, and the files directly inside these folders."""
    files, room = [], MAX_UNPACKED_MB * 1_000_000
    for given in paths:
        try:
            inside = sorted(each for each in given.iterdir() if each.is_file() and not _is_litter(each.name))
        except (OSError, ValueError):
            inside = [given]  # not a folder, or one that reading will complain of
        if not inside or len(inside) > MAX_FILES:
            raise refuse(_TOO_MANY if inside else "is a folder with no files; check the path", file=str(given))
        for path in inside:
            files.append(SourceFile(path.name, file_content(path, MAX_UNPACKED_MB)))
            if (room := room - len(files[-1].content)) < 0:
                raise refuse(_TOO_LARGE, file=str(path))
    return files


def is_packed(content: bytes) -> bool:
    return content.startswith((_ZIP_START, _GZIP_START))


def listed(files: Sequence[SourceFile]) -> str:
    """The files' names, for a message."""
    return ", ".join(each.name for each in files[:3]) + (f" and {len(files) - 3} more" if files[3:] else "")


def unpacked(files: Sequence[SourceFile]) -> list[SourceFile]:
    """The files with each archive's contents in its place. An archive inside a zip is left packed, unless gzip."""
    found: list[SourceFile] = []
    room = MAX_UNPACKED_MB * 1_000_000
    for given in files:
        is_zip = given.content.startswith(_ZIP_START) and not given.is_workbook
        for each in _members(given, room) if is_zip else [given]:
            found.append(_gunzipped(each, room) if each.content.startswith(_GZIP_START) else each)
            if (room := room - len(found[-1].content)) < 0:
                raise refuse(_TOO_LARGE, file=given.name)
    for name, count in Counter(each.name.casefold() for each in found).items():
        if count > 1:
            raise refuse("is given twice; keep one, or rename the other", file=name)
    return found


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same bytes for the same files, whenever they are packed."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = (stat.S_IFREG | 0o644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def _members(file: SourceFile, room: int) -> list[SourceFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            members = {each.filename.replace("\\", "/"): each for each in archive.infolist()}
            if len(members) < len(archive.infolist()):
                raise refuse("holds two files of one name; pack it again", file=file.name)
            members = {name: each for name, each in members.items() if name[-1:] != "/" and not _is_litter(name)}
            _check_members(members, room, file.name)
            # Reading stops at the stated size, so a member cannot be larger than it says.
            contents = {name: archive.open(each).read(each.file_size) for name, each in members.items()}
    except InputError:
        raise
    except _DAMAGE:
        raise refuse("is a damaged archive, or has a password; pack it again", file=file.name) from None
    # People zip the folder as often as its files.
    shared = posixpath.commonpath([posixpath.dirname(name) for name in contents])
    return [SourceFile(name.removeprefix(shared).lstrip("/"), content) for name, content in contents.items()]


def _check_members(members: Mapping[str, zipfile.ZipInfo], room: int, file: str) -> None:
    if not members or len(members) > MAX_FILES:
        raise refuse(_TOO_MANY if members else "is an archive with no files; pack it again", file=file)
    if sum(each.file_size for each in members.values()) > room:
        raise refuse(_TOO_LARGE, file=file)
    for name, member in members.items():
        if not is_inner(name) or stat.S_ISLNK(member.external_attr >> 16):
            raise refuse(f"holds {name!r}, which leads outside the archive's folder; pack it without that", file=file)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise refuse("is packed in an unusual way; pack it again as an ordinary zip file", file=file)


def _gunzipped(file: SourceFile, room: int) -> SourceFile:
    try:
        with gzip.open(io.BytesIO(file.content)) as stream:
            return SourceFile(file.name.removesuffix(".gz") or file.name, stream.read(room + 1))
    except _DAMAGE:
        raise refuse("is a damaged gzip file; pack it again", file=file.name) from None


def _is_litter(name: str) -> bool:
    """What a desktop or a spreadsheet leaves beside people's files."""
    parts = name.split("/")
    return parts[0] == "__MACOSX" or (parts[-1].startswith((".", "~$")) and is_inner(name))
