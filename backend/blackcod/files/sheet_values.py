"""How a workbook spells a study's keys and values, in both directions."""

import json
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from blackcod.errors import InputError, refuse
from blackcod.files.documents import MAX_DEPTH, parse_document
from blackcod.files.table_cells import Cell, as_text, column_name, quoted, trimmed
from blackcod.files.table_numbers import NumberReader, is_numeric
from blackcod.study.study import Study

MAIN_SHEET = "study"
LIST_SHEETS = ("gears", "indices", "scenarios", "procedures", "further_procedures", "objectives", "statistics")
KEY_HEADER, NOTE_HEADER = "key", "meaning"

# A number under one of these is a name, such as the scenario 2019.
_TEXT_KEYS = frozenset(
    {"name", "title", "label", "id", "number", "description", "notice", "source", "note", "author"}
    | {"gear", "based_on", "scenario", "index", "table", "column", "unit"}
)
_FLAGS = {"true": True, "false": False, "yes": True, "no": False}
_STEP = re.compile(r"([^.\[\]]+)((?:\[\d{1,6}\])*)")
_SPAN = re.compile(r"(\d{1,4}) *(?:to|-|–|,|;) *(\d{1,4})")
# Text that a cell cannot hold as it is: none at all, or with an invisible mark at an end.
_ESCAPED = re.compile(r'""|".*\\.*"')
_COLUMN = re.compile(r"([^!\[{\"][^!]*)!([^!]+)")


def steps_of(key: str) -> list[str | int]:
    """`Stock.Plus age` is stock, then plus_age. The names of gears and indices keep their spelling."""
    parts = [_STEP.fullmatch(part.strip()) for part in key.split(".")]
    if not all(parts) or key.count(".") + key.count("[") > MAX_DEPTH:
        raise refuse("has no key beside it" if not key else "is not a key; write one such as stock.plus_age")
    steps: list[str | int] = []
    known, named = _vocabulary()
    for part in filter(None, parts):
        is_name = bool(steps) and steps[-1] in named and steps[:-1] != ["history"]
        steps.append(column_name(part[1]) if column_name(part[1]) in known and not is_name else part[1].strip())
        steps += map(int, re.findall(r"\d+", part[2]))
    return steps


def value_of(cell: Cell, steps: list[str | int]) -> Any:
    text = as_text(cell)
    if steps[-1] in _TEXT_KEYS:
        return _written_out(text) if _ESCAPED.fullmatch(text) else text
    if steps[-1] == "years" and (span := _SPAN.fullmatch(text)):
        return [int(span[1]), int(span[2])]
    if is_numeric(cell):
        number = NumberReader([], "", "").read(cell, "")
        return int(number) if number.is_integer() and abs(number) < 1e15 else number
    if text.startswith(("[", "{", '"')):
        return _written_out(text)
    if column := _COLUMN.fullmatch(text):
        return {"table": column[1].strip("' "), "column": column[2]}
    return _FLAGS.get(text.casefold(), text)


def cells_of(value: Any, key: str = "") -> Iterator[tuple[str, str | float]]:
    """The keys and cells that spell a value."""
    if isinstance(value, dict) and value.keys() == {"table", "column"}:
        yield key, f"{value['table']}!{value['column']}"
    elif isinstance(value, dict) and value and all(re.fullmatch(r"[\w+-]+", str(inner)) for inner in value):
        for inner, each in value.items():
            yield from cells_of(each, f"{key}.{inner}".removeprefix("."))
    elif isinstance(value, list) and any(isinstance(each, dict) for each in value):
        for position, each in enumerate(value):
            yield from cells_of(each, f"{key}[{position}]")
    elif key.rpartition(".")[2] == "years" and isinstance(value, list) and len(value) == 2:
        yield key, "{} to {}".format(*value)
    elif type(value) in (int, float) or (isinstance(value, str) and _reads_back(value, key)):
        yield key, value
    else:
        yield key, "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in json.dumps(value, ensure_ascii=False))


def _reads_back(text: str, key: str) -> bool:
    try:
        return bool(text) and text == trimmed(text) and value_of(text, steps_of(key)) == text
    except InputError:
        return False


def _written_out(text: str) -> Any:
    try:
        (value,) = parse_document(f"value: {text}".encode(), Path("cell")).values()
    except ValueError:
        raise refuse(f"{quoted(text)} cannot be read; write a list as [1, 2.5], and keys as {{a: 1, b: 2}}") from None
    return value


@cache
def _vocabulary() -> tuple[set[str], set[str]]:
    """Every key of a study, and those under which the keys are the user's own names."""
    schema = Study.model_json_schema()
    fields = [each for model in (schema, *schema["$defs"].values()) for each in model.get("properties", {}).items()]
    named = {key for key, field in fields if field.get("type") == "object"}
    return {key for key, _ in fields} | {"table", "column", "unit"}, named
