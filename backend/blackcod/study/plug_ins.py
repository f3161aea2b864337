"""Users' own procedures: functions that an installed package offers as entry points."""

import hashlib
import threading
from collections.abc import Callable
from dataclasses import dataclass
from importlib import metadata, util
from pathlib import Path
from typing import Any

from blackcod.errors import InputError, Problem

GROUP = "blackcod.procedures"


class PlugInError(InputError):
    """A user's own procedure that cannot be loaded, or gives no TAC."""

    def __init__(self, name: str, what: str) -> None:
        super().__init__(Problem(f"the plug-in {name!r} {what}"))


@dataclass(frozen=True)
class Loaded:
    function: Callable[..., Any]
    code_hash: str


# Python imports a module once, so its hash is taken once too: an edit on disk changes neither until a restart.
_loaded: dict[str, Loaded] = {}
_loading = threading.RLock()


def installed() -> list[str]:
    return sorted(metadata.entry_points(group=GROUP).names)


def load(name: str) -> Loaded:
    with _loading:
        if name not in _loaded:
            _loaded[name] = _load(name)
        return _loaded[name]


def code_hash(name: str) -> str | None:
    """None for one that cannot be loaded. Its own cells then fail, and say why."""
    try:
        return load(name).code_hash
    except PlugInError:
        return None


def _load(name: str) -> Loaded:
    points = {point.value: point for point in metadata.entry_points(group=GROUP, name=name)}
    if not points:
        raise PlugInError(name, f"is not installed here; those that are: {', '.join(installed()) or 'none'}")
    if len(points) > 1:
        raise PlugInError(name, f"is offered twice, as {' and '.join(sorted(points))}; rename or uninstall one")
    (point,) = points.values()
    try:
        digest, function = _hash(point), point.load()
    except (Exception, SystemExit) as error:
        raise PlugInError(name, f"cannot be imported ({type(error).__name__}: {error})") from error
    if not callable(function):
        raise PlugInError(name, f"points to {point.value}, which is not a function")
    return Loaded(function, digest)


def _hash(point: metadata.EntryPoint) -> str:
    """Of its version, its whole package with any data, and the other modules that were installed with it."""
    spec, files = util.find_spec(point.module.partition(".")[0]), set()
    if spec is not None:
        folders = map(Path, spec.submodule_search_locations or ())
        files = {Path(spec.origin or ""), *(file for folder in folders for file in folder.rglob("*"))}
    if point.dist is not None:
        files |= {Path(each.locate()) for each in point.dist.files or () if each.suffix == ".py"}
    # By content alone, so that machines with the same code in different folders agree.
    contents = sorted(
        hashlib.sha256(file.read_bytes()).hexdigest()
        for file in {each.resolve() for each in files}
        if file.is_file() and "__pycache__" not in file.parts
    )
    version = point.dist.version if point.dist else ""
    return hashlib.sha256(" ".join([point.value, version, *contents]).encode()).hexdigest()[:32]
