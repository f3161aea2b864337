"""Reading a YAML or JSON file as plain data."""

import codecs
import json
from collections import Counter
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from blackcod.errors import InputError, refuse

MAX_BYTES = 5_000_000
MAX_DEPTH = 30
MAX_VALUES = 1_000_000

_REPEATED = "the key {!r} is given twice; keep one"


def read_document(path: Path) -> dict[Any, Any]:
    """The keys and values in a file, which is JSON if its name ends in .json, and YAML otherwise."""
    return parse_document(document_content(path), path)


def parse_document(content: bytes, path: Path) -> dict[Any, Any]:
    """The same, for content that is at hand. `path` only names it."""
    text, is_json = _decoded(content, path), path.suffix.lower() == ".json"
    try:
        document = _parse_json(text, path) if is_json else _parse_yaml(text, path)
    except InputError:
        raise
    # The parsers let these out for an impossible date, a wrong tag, or nesting without end.
    except (YAMLError, ValueError, TypeError, LookupError, AssertionError, RecursionError) as error:
        cause = str(error).partition("\n")[0]
        raise refuse(f"cannot be read as {'JSON' if is_json else 'YAML'} ({cause}); mend it", file=str(path)) from None
    if not isinstance(document, dict):
        raise refuse("holds no keys and values; write lines such as `label: ...`", file=str(path))
    _check_size(document, path)
    return document


def _parse_json(text: str, path: Path) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        for key, count in Counter(key for key, _ in pairs).items():
            if count > 1:
                raise refuse(_REPEATED.format(key), file=str(path))
        return dict(pairs)

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise refuse(
            f"{error.msg}; mend the JSON there", f"line {error.lineno}, column {error.colno}", str(path)
        ) from None


def _parse_yaml(text: str, path: Path) -> Any:
    """YAML 1.2, which reads 1e-5 as a number and `no` as text."""
    yaml = YAML(typ="safe", pure=True)
    try:
        root = yaml.compose(text)
        _check_keys(root, path)
        return None if root is None else yaml.constructor.construct_document(root)
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        place = f"line {mark.line + 1}, column {mark.column + 1}" if mark else ""
        raise refuse(f"{error.problem or error.context}; mend the YAML there", place, str(path)) from None


def _check_keys(root: Node | None, path: Path) -> None:
    """The parser itself lets a repeated key pass beside a merge (`<<`), or when one of the two is quoted."""
    waiting, seen = [root], set()
    while waiting:
        node = waiting.pop()
        if id(node) in seen:
            continue
        seen.add(id(node))
        if isinstance(node, SequenceNode):
            waiting += node.value
        elif isinstance(node, MappingNode):
            keys = set()
            for key, value in node.value:
                if isinstance(key, ScalarNode):
                    if key.value in keys:
                        raise refuse(_REPEATED.format(key.value), f"line {key.start_mark.line + 1}", str(path))
                    keys.add(key.value)
                waiting.append(value)


def document_content(path: Path) -> bytes:
    """The file's bytes, or enough of them to see that it is too large."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise refuse(f"cannot be read ({error.strerror}); check the path", file=str(path)) from None


def _decoded(content: bytes, path: Path) -> str:
    if len(content) > MAX_BYTES:
        raise refuse(f"is over the limit of {MAX_BYTES // 10**6} MB; move tables to CSV", file=str(path))
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise refuse("is not UTF-8 text; save the file as UTF-8", f"line {line}", str(path)) from None


def _check_size(document: Any, path: Path) -> None:
    """Aliases let a small file stand for an endless or enormous document."""
    waiting, seen = [(document, 0)], 0
    while waiting:
        value, depth = waiting.pop()
        if isinstance(value, dict | list):
            seen += len(value)
            if depth > MAX_DEPTH or seen > MAX_VALUES:
                raise refuse(
                    f"is beyond the limit of {MAX_DEPTH} levels or {MAX_VALUES:,} values; check its aliases",
                    file=str(path),
                )
            waiting += [(each, depth + 1) for each in (value.values() if isinstance(value, dict) else value)]
