"""Writing a study as a folder: study.yaml, with comments, and CSV tables."""

import io
import textwrap
from collections.abc import Mapping
from itertools import accumulate
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.scalarstring import FoldedScalarString

from blackcod.errors import InputError
from blackcod.files.delimited import csv_text
from blackcod.files.folders import write_folder
from blackcod.files.imported_studies import COMMENTS, document_and_values
from blackcod.files.study_guide import ALWAYS_WRITTEN, GUIDE
from blackcod.files.study_sources import STUDY_FILE
from blackcod.files.study_tables import TableTaker, general
from blackcod.study.imported import ImportedStudy
from blackcod.study.kinds import AnyStudy
from blackcod.study.study import Study
from blackcod.study.validation import validate

_WIDTH = 110
_UNITS = "Masses are in tonnes, weights of fish in kg, lengths in cm and numbers in thousands. Rates are proportions."
_ORDER = list(dict.fromkeys(field.partition(".")[0] for field in GUIDE))


def write_study(
    study: Study,
    folder: Path,
    *,
    comments: Mapping[str, str] | None = None,
    beside: Mapping[str, bytes] | None = None,
    replace: bool = False,
) -> None:
    """Write the study, and any files that go `beside` it, whole or not at all."""
    write_folder({**(beside or {}), **study_files(study, comments)}, folder, replace=replace)


def study_files(
    study: AnyStudy, comments: Mapping[str, str] | None = None, *, guided: bool = False
) -> dict[str, bytes]:
    """A study's files by name. `comments` go above their fields, such as `gears[0].share`, and "" heads the file.

    With `guided`, the main keys are explained too.
    """
    if isinstance(study, ImportedStudy):
        written, values = document_and_values(study)
        return values | {STUDY_FILE: _Layout({**COMMENTS, **(comments or {})}, False).text(written).encode()}
    taker = TableTaker(study.stock.ages, ".csv")
    document = taker.take(brief_document(study))
    tables = {name: csv_text(table.header, table.rows).encode() for name, table in taker.tables.items()}
    return tables | {STUDY_FILE: _Layout(comments or {}, guided).text(document).encode()}


def brief_document(study: Study) -> dict[str, Any]:
    """The study as plain data, in the order of the guide, and without the defaults that need no saying."""
    whole = study.written()
    brief = _pruned(whole, study.model_dump(mode="json", exclude_defaults=True), "")
    try:
        document = brief if validate(Study, brief).written() == whole else whole
    except InputError:
        document = whole
    return {key: document[key] for key in (*_ORDER, *document) if key in document}


def _pruned(whole: Any, changed: Any, field: str) -> Any:
    if isinstance(whole, list) and isinstance(changed, list):
        return [_pruned(*pair, field) for pair in zip(whole, changed, strict=True)]
    # A default that a derived scenario left out would be taken from its parent.
    if not isinstance(whole, dict) or not isinstance(changed, dict) or "based_on" in whole:
        return whole
    fields = {key: f"{field}.{key}".removeprefix(".") for key in whole}
    return {
        key: _pruned(each, changed.get(key, {}), fields[key])
        for key, each in whole.items()
        if key in changed or fields[key] in ALWAYS_WRITTEN or (key in ("method", "curve") and changed)
    }


class _Layout:
    """What fits on a line is written on one, unless a comment belongs inside it."""

    def __init__(self, comments: Mapping[str, str], guided: bool) -> None:
        self._comments = dict(comments)
        self._guide = dict(GUIDE) if guided else {}

    def text(self, document: dict[str, Any]) -> str:
        heading = _wrapped("\n".join(filter(None, (self._comments.pop("", ""), _UNITS))), 0)
        yaml, out = YAML(typ="rt", pure=True), io.StringIO()
        yaml.width = 10**9  # its own breaks in quoted text can come back as spaces
        yaml.indent(mapping=2, sequence=4, offset=2)
        yaml.dump(self._styled(document, "", 0), out)
        return "".join(f"# {line}\n" for line in heading.splitlines()) + "\n" + out.getvalue()

    def _styled(self, value: Any, field: str, indent: int) -> Any:
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
            return int(value)
        if isinstance(value, str) and len(value) > _WIDTH and value.isprintable() and "  " not in value:
            return _folded(value, indent)
        if not isinstance(value, dict | list):
            return value
        entries = value.values() if isinstance(value, dict) else value
        numbers = all(each is None or isinstance(each, int | float) for each in entries)
        short = len(str(value)) + indent < _WIDTH or (numbers and len(value) > 8)
        flow = short and indent > 0 and not self._explains_within(field, value)
        node = self._list(value, field, indent) if isinstance(value, list) else self._keys(value, field, indent, flow)
        if flow and (indent > 2 or isinstance(value, dict)):
            node.fa.set_flow_style()
        return node

    def _list(self, entries: list[Any], field: str, indent: int) -> CommentedSeq:
        node = CommentedSeq(self._styled(each, f"{field}[{at}]", indent + 2) for at, each in enumerate(entries))
        for at in range(len(entries)):
            if comment := self._comments.get(f"{field}[{at}]"):
                node.yaml_set_comment_before_after_key(at, _wrapped(comment, indent), indent)
        return node

    def _keys(self, mapping: dict[str, Any], field: str, indent: int, flow: bool) -> CommentedMap:
        node = CommentedMap()
        years = field != "" and not field.startswith("translations") and all(map(_is_year, mapping))
        for position, (key, each) in enumerate(mapping.items()):
            inner, written = f"{field}.{key}".removeprefix("."), int(key) if years and _by_year(field) else key
            explained = self._guide.pop(general(inner), "")
            node[written] = self._styled(each, inner, indent + 2)
            comment = _wrapped(self._comments.get(inner, explained), indent)
            gap = "\n" if not field and isinstance(each, dict | list) else ""
            if comment and position == 0 and field.endswith("]"):
                node.yaml_add_eol_comment(" ".join(comment.split()), written, column=0)
            elif (comment or gap) and not flow:
                node.yaml_set_comment_before_after_key(written, gap + comment, indent)
        return node

    def _explains_within(self, field: str, value: Any) -> bool:
        present = {f"{general(field)}.{key}" for key in value} if isinstance(value, dict) else set()
        entries = value.items() if isinstance(value, dict) else ()
        return (
            any(each.startswith((f"{field}.", f"{field}[")) for each in self._comments)
            or bool(present & self._guide.keys())
            or any(self._explains_within(f"{field}.{key}", each) for key, each in entries if isinstance(each, dict))
        )


def _folded(text: str, indent: int) -> Any:
    folded: Any = FoldedScalarString(text)
    lines = textwrap.wrap(text, _WIDTH - indent, break_long_words=False, break_on_hyphens=False)
    folded.fold_pos = [end - 1 for end in accumulate(len(line) + 1 for line in lines[:-1])]
    return folded


def _is_year(key: str) -> bool:
    return key.isascii() and key.isdigit() and not key.startswith("0")


def _by_year(field: str) -> bool:
    """Elsewhere a key of digits is a name, and must stay text."""
    return field.endswith(("_deviations", "_from", "_biomass"))


def _wrapped(comment: str, indent: int) -> str:
    lines = ("".join(each if each.isprintable() else " " for each in line) for line in comment.splitlines())
    return "\n".join(
        textwrap.fill(line, _WIDTH - indent, subsequent_indent="  " * line.startswith("- ")) for line in lines
    )
