"""Reading a YAML or JSON file as plain data."""

import codecs
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from blackcod.errors import refuse

MAX_BYTES = 5_000_000
MAX_DEPTH = 30
MAX_VALUES = 1_000_000


def read_document(path: Path) -> dict[Any, Any]:
    """The keys and values in a file. YAML 1.2 includes JSON, reads 1e-5 as a number and `no` as text."""
    text = _read_text(path)
    try:
        document = YAML(typ="safe", pure=True).load(text)
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        place = f"line {mark.line + 1}, column {mark.column + 1}" if mark else ""
        raise refuse(f"{error.problem or error.context}; mend the YAML there", place, str(path)) from None
    except (YAMLError, ValueError, TypeError, AssertionError, RecursionError) as error:
        raise refuse(f"cannot be read as YAML ({str(error).splitlines()[0]})", file=str(path)) from None
    if not isinstance(document, dict):
        raise refuse("holds no keys and values; write lines such as `label: ...`", file=str(path))
    _check_size(document, path)
    return document


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise refuse(f"cannot be read ({error.strerror}); check the path", file=str(path)) from None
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
