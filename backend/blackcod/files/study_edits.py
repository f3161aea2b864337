"""Applying a fragment to a study's own files, whose comments and other lines stay as they are."""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq

from blackcod.errors import InputError, refuse
from blackcod.files.delimited import csv_text
from blackcod.files.documents import document_content
from blackcod.files.folders import write_folder
from blackcod.files.studies import bundled_studies, load_study, locate_study
from blackcod.files.study_reader import StudyReader
from blackcod.files.study_sources import FolderSource
from blackcod.files.study_tables import TableTaker
from blackcod.files.tables import MAX_MB
from blackcod.study.fragments import Amended, Edit, amended


@dataclass(frozen=True)
class Rewrite:
    """New tables get names of their own, and the old study file is kept beside the new, so nothing is lost."""

    amended: Amended
    folder: Path
    files: dict[str, bytes]

    def write(self) -> None:
        write_folder(self.files, self.folder, replace=True)


class _Draft(FolderSource):
    """The folder as it would be."""

    def __init__(self, path: Path, files: Mapping[str, bytes]) -> None:
        super().__init__(path, files[path.name])
        self._files = files

    def content(self, name: str, most_mb: int = MAX_MB) -> bytes:
        return self._files[name] if name in self._files else super().content(name, most_mb)


def rewrite_of(study: str, fragment: Mapping[str, Any]) -> Rewrite:
    """What would be written. It is read back first, and must give the amended study."""
    path = locate_study(study)
    if path.resolve() in {each.resolve() for each in bundled_studies().values()}:
        raise refuse("is bundled, and cannot be changed; copy it with `blackcod study export`", file=study)
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise refuse("is not a YAML file; make a folder of it with `blackcod study import`", file=study)
    current = load_study(path)
    try:
        result = amended(current, fragment)
    except InputError as error:
        raise refuse(f"cannot take this estimate: {error}", file=str(path)) from None
    if not result.edits:
        return Rewrite(result, path.parent, {})
    content = document_content(path)
    yaml, out = YAML(typ="rt", pure=True), io.BytesIO()
    yaml.width, yaml.preserve_quotes = 4096, True
    yaml.indent(mapping=2, sequence=4, offset=2)
    document, files = yaml.load(content), dict[str, bytes]()
    for edit in result.edits:
        taker = TableTaker(result.study.stock.ages, ".csv")
        value = taker.take(edit.after, edit.field, _words(edit, result))
        for name, table in taker.tables.items():
            free = _free_name(name, path.parent, files)
            files[free], value = csv_text(table.header, table.rows).encode(), _renamed(value, name, free)
        _set(document, edit, _styled(value))
    yaml.dump(document, out)
    files |= {_free_name(f"{path.stem}.bak", path.parent, files): content, path.name: out.getvalue()}
    try:
        is_same = StudyReader(_Draft(path, files)).read() == result.study
    except InputError:
        is_same = False
    if not is_same:
        raise refuse("shares values through YAML anchors, so it was not changed; paste in `--fragment`", file=str(path))
    return Rewrite(result, path.parent, files)


def _words(edit: Edit, result: Amended) -> tuple[str, ...]:
    """What a new table is called after."""
    section, *steps = edit.path
    if steps[:1] == ["ages"] and isinstance(at := steps[1] if steps[1:] else None, int):
        entry = result.study.history.ages[at]
        return "ages", entry.gear, entry.sex, *map(str, steps[2:])
    return tuple(map(str, steps or [section]))


def _free_name(name: str, folder: Path, taken: Mapping[str, bytes]) -> str:
    stem, _, suffix = name.rpartition(".")
    used = {each.casefold() for each in (*taken, *(file.name for file in folder.iterdir()))}
    names = (name, *(f"{stem}_{number}.{suffix}" for number in range(2, len(used) + 3)))
    return next(each for each in names if each.casefold() not in used)


def _renamed(value: Any, old: str, new: str) -> Any:
    if isinstance(value, dict):
        return {key: _renamed(each, old, new) for key, each in value.items()}
    return new if value == old else value


def _styled(value: Any) -> Any:
    """A curve on one line, and a year as a number."""
    if not isinstance(value, dict):
        return int(value) if isinstance(value, float) and value.is_integer() else value
    node = CommentedMap((int(key) if key.isdigit() else key, _styled(each)) for key, each in value.items())
    if not any(isinstance(each, dict) for each in value.values()):
        node.fa.set_flow_style()
    return node


def _set(document: Any, edit: Edit, value: Any) -> None:
    *steps, last = edit.path
    holder = document
    for step, following in zip(steps, edit.path[1:], strict=True):
        if isinstance(step, str) and not holder.get(step):
            holder[step] = CommentedSeq() if isinstance(following, int) else CommentedMap()
        holder = holder[step]
    if isinstance(last, int) and last == len(holder):
        holder.append(value)
    elif edit.after is None:
        holder.pop(last, None)
    else:
        _replace(holder, last, value)


def _replace(holder: Any, key: str | int, value: Any) -> None:
    """The comments that follow a block belong to its last line, and would go with it."""
    old, trailing = holder.get(key) if isinstance(key, str) else holder[key], None
    while isinstance(old, CommentedMap | CommentedSeq) and old and not old.fa.flow_style():
        end = next(reversed(old)) if isinstance(old, CommentedMap) else len(old) - 1
        trailing = next(filter(None, old.ca.items.get(end, [])[::-1]), trailing)
        old = old[end]
    holder[key] = value
    while isinstance(value, CommentedMap) and not value.fa.flow_style():
        holder, key = value, next(reversed(value))
        value = holder[key]
    if trailing and isinstance(key, str) and not isinstance(trailing, list):
        holder.ca.items.setdefault(key, [None] * 4)[2] = trailing
