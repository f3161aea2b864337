"""What a calculator takes, and how a command and a form read that from its model."""

from dataclasses import dataclass
from pathlib import PurePath
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, Field

from blackcod.study.fields import Document

if TYPE_CHECKING:
    from collections.abc import Sequence

    from blackcod.files.records import Column, Kind, Records
    from blackcod.files.tables import Table


class Options(Document):
    """A field is a number, text, flag, `Literal` or `InputFile`, a list of one of these, or a tuple of numbers.

    Describe each with `about`. The field called `file` is the command's argument, and the others are its flags.
    """


class InputFile(BaseModel):
    """A file from the command line. Over HTTP an upload stands in for it, and has only these two attributes too."""

    name: str
    content: bytes


def table_in(file: InputFile, key: str = "year") -> "Table":
    from blackcod.files.tables import parse_table

    return parse_table(file.content, PurePath(file.name).name, key)


def records_in(file: InputFile, columns: "Sequence[Column]", others: "Kind | None" = None) -> "Records":
    from blackcod.files.records import parse_records

    return parse_records(file.content, PurePath(file.name).name, columns, others)


def about(title: str, description: str | None = None) -> Any:
    """For `Annotated`: the label of an option, a value or a column, and the help that goes with it."""
    return Field(title=title, description=description)


class Parts:
    """For `Annotated`: the labels of a tuple's numbers."""

    def __init__(self, *titles: str) -> None:
        self.titles = titles


class OrStudy:
    """For `Annotated`: a file for which a command also takes a study's folder, YAML file or bundled name."""


class Seldom:
    """For `Annotated`: an option that the form folds away."""


@dataclass(frozen=True)
class Option:
    name: str
    title: str
    description: str
    kind: type  # float, int, str, bool or InputFile
    required: bool
    default: Any
    many: bool
    parts: tuple[str, ...]
    choices: tuple[str, ...]
    seldom: bool
    or_study: bool

    @property
    def is_file(self) -> bool:
        return self.kind is InputFile


def options_of(model: type[Options]) -> list[Option]:
    options = []
    for name, field in model.model_fields.items():
        kind = bare_type(field.annotation)
        parts = next((each.titles for each in field.metadata if isinstance(each, Parts)), ())
        many = get_origin(kind) in (list, tuple) and not parts
        if many or parts:
            kind = bare_type(get_args(kind)[0])
        choices = get_args(kind) if get_origin(kind) is Literal else ()
        option = Option(
            name=name,
            title=field.title or name,
            description=field.description or "",
            kind=type(choices[0]) if choices else kind,
            required=field.is_required(),
            default=None if field.is_required() else field.get_default(call_default_factory=True),
            many=many,
            parts=parts,
            choices=choices,
            seldom=Seldom in field.metadata,
            or_study=OrStudy in field.metadata,
        )
        options.append(option)
    return options


def bare_type(annotation: Any) -> Any:
    """Without its constraints, and without `| None`."""
    if get_origin(annotation) is Annotated:
        return bare_type(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return bare_type(next(each for each in get_args(annotation) if each is not NoneType))
    return annotation
