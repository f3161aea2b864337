"""Validation whose errors name the field and the mend."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from blackcod.errors import InputError, Problem

_Model = TypeVar("_Model", bound=BaseModel)
_MOST_PROBLEMS = 20

_MESSAGES = {
    "missing": "is required; add it",
    "extra_forbidden": "is not a known key; check its spelling and indentation, or remove it",
    "invalid_key": "{input} is read as a key; write numbers with a decimal point and no commas",
    "finite_number": "is not a finite number; give a number",
    "float_type": "{input} is not a number; write digits with a decimal point and no units or separators",
    "int_type": "{input} is not a whole number; give one",
    "bool_type": "{input} is not true or false; write one of those",
    "string_type": "{input} is not text; put it in quotes",
    "string_unicode": "holds half of a character, as an escape such as \\ud83d; write the character itself",
    "string_too_short": "is empty; give some text",
    "string_too_long": "is too long; keep it to {max_length} characters",
    "greater_than": "{input} is too small; give a number above {gt:g}",
    "greater_than_equal": "{input} is too small; give {ge:,.10g} or more",
    "less_than": "{input} is too large; give a number below {lt:g}",
    "less_than_equal": "{input} is beyond the limit; give {le:,.10g} or less",
    "too_short": "has too few entries; give at least {min_length}",
    "too_long": "has too many entries; the limit is {max_length}",
    "literal_error": "{input} is not allowed; choose {expected}",
    "union_tag_invalid": "{tag!r} is not a known {discriminator}; choose from {expected_tags}",
    "union_tag_not_found": "needs {discriminator}; add it",
    "model_type": "should be keys with values, not {input}",
    "model_attributes_type": "should be keys with values, not {input}",
    "dict_type": "should be keys with values, not {input}",
    "list_type": "should be a list, not {input}",
    "int_parsing": "{input} is not a whole number; give one",
    "float_parsing": "{input} is not a number; write digits with a decimal point",
    "tuple_type": "should be a list, not {input}",
}


def validate(model: type[_Model], document: object, file: str = "") -> _Model:
    """`document` as a `model`, or an `InputError` that lists what is wrong."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        problems = explain(error.errors(), document)
        raise InputError(*(replace(problem, file=file) for problem in problems)) from None


def explain(errors: Sequence[Mapping[str, Any]], document: object) -> list[Problem]:
    """Pydantic's errors about `document`, in the words and paths of the person who wrote it."""
    problems: list[Problem] = []
    for error in errors:
        field = _path(error["loc"], document, missing=error["type"] == "missing")
        cause = error.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            problems += within(field, cause.problems)
        elif error["type"] == "missing" and isinstance(error["loc"][-1], int):
            problems.append(Problem("has too few entries; add the missing one", field.rpartition(".")[0]))
        elif not _echoes_another(error, errors):
            problems.append(Problem(str(cause) if cause else _message(error), field))
    return list(dict.fromkeys(problems))[:_MOST_PROBLEMS]


def within(field: str, problems: Iterable[Problem]) -> list[Problem]:
    """Problems of a part, as problems of the whole that holds it at `field`."""
    return [replace(each, field=".".join(filter(None, (field, each.field)))) for each in problems]


@contextmanager
def at_field(field: str) -> Iterator[None]:
    """Report the problems of a part as problems of the whole that holds it at `field`."""
    try:
        yield
    except InputError as error:
        raise InputError(*within(field, error.problems)) from None


def _echoes_another(error: Mapping[str, Any], errors: Sequence[Mapping[str, Any]]) -> bool:
    """A list whose entries were refused is also reported as too short, which would mislead."""
    return error["type"] == "too_short" and any(
        other is not error and other["loc"][: len(error["loc"])] == error["loc"] for other in errors
    )


def _message(error: Mapping[str, Any]) -> str:
    value = error.get("input")
    if isinstance(value, float) and value != value:
        return _MESSAGES["finite_number"]
    shown = "an empty value" if value is None else repr(value)
    shown = shown if len(shown) <= 40 else f"{shown[:37]}..."
    template = _MESSAGES.get(error["type"])
    return template.format(input=shown, **error.get("ctx", {})) if template else str(error["msg"])


def _path(location: Sequence[str | int], document: Any, *, missing: bool) -> str:
    """The keys that lead to the value, without the names that Pydantic gives to a union's branches."""
    path = ""
    for position, step in enumerate(location):
        if isinstance(document, list | tuple) and isinstance(step, int) and step < len(document):
            path, document = f"{path}[{step}]", document[step]
        elif isinstance(document, Mapping) and step in document:
            path, document = f"{path}.{step}", document[step]
        elif missing and position == len(location) - 1:
            path = f"{path}.{step}"
    return path.removeprefix(".")
