"""The small tables that assessments read: each row is checked by a model, and a refusal names its cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any, Generic, Literal, TypeVar

from pydantic import BeforeValidator, Field

from blackcod.calculators.options import InputFile, bare_type, records_in
from blackcod.errors import InputError, refuse
from blackcod.study.fields import Document
from blackcod.study.validation import validate

if TYPE_CHECKING:
    from blackcod.files.records import Records
    from blackcod.files.units import Dimension

_MOST_ROWS = 2000
_Row = TypeVar("_Row", bound=Document)


def _sex(text: str) -> str:
    from blackcod.estimation.samples.by_sex import SEX_SPELLINGS

    if sex := SEX_SPELLINGS.get(text.casefold()):
        return sex
    raise ValueError(f"{text[:30]!r} is not a sex; write female or male")


SexName = Literal["female", "male"]
Sex = Annotated[SexName, BeforeValidator(_sex)]
Age = Annotated[int, Field(ge=0, le=200)]


class Also:
    """For `Annotated`: other headers under which a column is found."""

    def __init__(self, *headers: str) -> None:
        self.headers = headers


@dataclass(frozen=True)
class Rows(Generic[_Row]):
    rows: list[_Row]
    records: "Records"
    positions: list[int]  # of the rows, among the records
    unused: list[str]  # headers. One may be an optional column under a name that is not known

    @property
    def notes(self) -> list[str]:
        empty = [str(self.records.rows[at]) for at in sorted(set(range(len(self.records))) - set(self.positions))]
        left_out = [f"Rows with a year and no data were left out: {', '.join(empty)}."] if empty else []
        left_out += [f"These columns were not used: {', '.join(self.unused)}."] if self.unused else []
        return [f"{self.records.file}: {note}" for note in (*self.records.notes, *left_out)]

    def has(self, column: str) -> bool:
        return column in self.records.headers

    def factor(self, column: str, dimension: "Dimension") -> float:
        """What turns a column into the dimension's own unit, from any that it declares."""
        declared = self.records.units(column, dimension)
        return float(dimension.one_factor(declared, f"column {self.records.headers[column]}", self.records.file))

    def refuse(self, message: str, row: _Row | None = None, column: str = "") -> InputError:
        """An error about a cell or, with no row, about a column or the file."""
        if row is None:
            return refuse(message, column and f"column {self.records.headers.get(column, column)}", self.records.file)
        at = next(at for at, each in zip(self.positions, self.rows, strict=True) if each is row)
        return self.records.refuse(message, at, column)

    def check_filled(self, *columns: str, rows: Sequence[_Row] | None = None) -> None:
        """Those of these columns that the file has may have no blank, which would otherwise pass for a default."""
        for column in filter(self.has, columns):
            for row in self.rows if rows is None else rows:
                if column not in row.model_fields_set:
                    raise self.refuse("is blank; fill it in", row, column)


def rows_in(
    file: InputFile, model: type[_Row], needed: Sequence[str] = (), headers: Mapping[str, str | None] | None = None
) -> Rows[_Row]:
    """A field with a default is a column that may be absent, unless `needed`. `headers` are the user's own choices."""
    from blackcod.files.records import Column

    columns = []
    for name, field in model.model_fields.items():
        header = (headers or {}).get(name) or ""
        also = next((each.headers for each in field.metadata if isinstance(each, Also)), ())
        optional = not (field.is_required() or header or name in needed)
        is_number = bare_type(field.annotation) in (int, float)
        columns.append(Column(name, "number" if is_number else "text", also, optional, header))
    records = records_in(file, columns, "text")
    unused = [header for name, header in records.headers.items() if name not in model.model_fields]
    records = replace(records, texts={name: each for name, each in records.texts.items() if name in model.model_fields})
    if len(records) > _MOST_ROWS:
        raise refuse(f"has {len(records):,} rows, and the limit is {_MOST_ROWS:,}; sum them first", file=records.file)
    cells = [_cells(records, at) for at in range(len(records))]
    kept = [at for at, row in enumerate(cells) if "year" not in row or row.keys() - {"year", "sex", "period"}]
    if not kept:
        raise refuse("has years and no data; fill in its other columns", file=records.file)
    return Rows([_row(records, at, cells[at], model) for at in kept], records, kept, unused)


def _cells(records: "Records", at: int) -> dict[str, Any]:
    """Those that are not blank."""
    cells: dict[str, Any] = {name: column[at] for name, column in records.texts.items() if column[at]}
    for name, column in records.numbers.items():
        if (number := float(column[at])) == number:
            cells[name] = int(number) if number.is_integer() else number
    return cells


def _row(records: "Records", at: int, cells: dict[str, Any], model: type[_Row]) -> _Row:
    try:
        return validate(model, cells)
    except InputError as error:
        first = error.problems[0]
        first = first if first.field in cells else replace(first, message="is blank; fill it in")
        raise records.refuse(first.message, at, first.field) from None
