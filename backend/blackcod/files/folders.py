"""Writing files whole or not at all, and never over someone's own unless asked."""

import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath

from blackcod.errors import refuse


def is_inner(name: str) -> bool:
    """Whether a relative path stays inside its folder on every system."""
    parts = name.split("/")
    return all(part.strip(" .") and part.isprintable() and not set(part) & set("\\:") for part in parts)


def write_folder(files: Mapping[str, bytes], folder: Path, *, replace: bool = False) -> None:
    """Put files in a folder, which is made if need be. Its other files stay, and on failure nothing has changed."""
    for name in files:
        if not is_inner(name):
            raise refuse(f"{name!r} would be outside it; rename that file", file=str(folder))
    with _reporting(folder), ExitStack() as undo:
        check_free(list(files), folder, replace)
        _make_folder(folder, undo)
        staging = folder / f".writing-{secrets.token_hex(4)}"
        staging.mkdir()
        undo.callback(shutil.rmtree, staging, ignore_errors=True)
        for position, content in enumerate(files.values()):
            (staging / str(position)).write_bytes(content)
        for position, name in enumerate(files):
            target = folder / name
            _make_folder(target.parent, undo)
            if os.path.lexists(target):
                undo.callback(target.replace(staging / f"{position}.old").replace, target)
            undo.callback((staging / str(position)).replace(target).unlink)
        undo.pop_all()
    shutil.rmtree(staging, ignore_errors=True)


def write_file(content: bytes, path: Path, *, replace: bool = False) -> None:
    write_folder({path.name: content}, path.parent, replace=replace)


def check_free(names: list[str], folder: Path, replace: bool) -> None:
    if os.path.exists(folder) and not os.path.isdir(folder):  # noqa: PTH110, PTH112 (they never raise)
        raise refuse("is a file; give a folder", file=str(folder))
    for name in names:
        if (folder / name).is_dir():
            raise refuse("is a folder, where a file is to go; choose another place", file=str(folder / name))
        if any((folder / part).is_symlink() for part in PurePosixPath(name).parents[:-1]):
            raise refuse("would be written through a link; choose another place", file=str(folder / name))
    if not replace and (clashes := [name for name in names if os.path.lexists(folder / name)]):
        others = f" (as do {', '.join(clashes[1:])})" if clashes[1:] else ""
        raise refuse(f"already exists{others}; choose another place, or add --replace", file=str(folder / clashes[0]))


def _make_folder(folder: Path, undo: ExitStack) -> None:
    for each in (*reversed(folder.parents), folder):
        if not each.is_dir():
            each.mkdir()
            undo.callback(_remove_if_empty, each)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


@contextmanager
def _reporting(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise refuse(f"cannot be written ({error.strerror}); nothing was changed", file=str(folder)) from None
