"""What the commands share: options, and the two output streams."""

import io
import os
import sys
from enum import StrEnum
from itertools import starmap, zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TextIO

import typer

if TYPE_CHECKING:
    from blackcod.files.study_sources import Source
    from blackcod.population.baseline import Baseline
    from blackcod.study.kinds import AnyStudy
    from blackcod.study.study import Study


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="What to print.")]
StudyArgument = Annotated[
    str | None,
    typer.Argument(
        metavar="[STUDY]",
        help="A study's folder, YAML file, workbook or archive, or a bundled name. Absent: the bundled one.",
    ),
]


def read_study(name: str | None) -> "Study":
    """For a command that needs an operating model."""
    from blackcod.study.kinds import simulated

    return simulated(read_any_study(name))


def read_any_study(name: str | None) -> "AnyStudy":
    return read_with_source(name)[0]


def read_with_source(name: str | None) -> tuple["AnyStudy", "Source"]:
    from blackcod.files.imported_studies import read_either
    from blackcod.files.studies import DEFAULT_STUDY, reader_of
    from blackcod.study.cautions import cautions

    reader = reader_of(DEFAULT_STUDY if name is None else name)
    study = read_either(reader)
    for note in reader.notes:
        tell(f"note: {note}")
    for warning in (*reader.warnings, *cautions(study)):
        tell(f"warning: {warning}")
    return study, reader.source


def with_procedure_file(study: "Study", path: Path) -> "Study":
    """The study with that file's procedure last, and the warnings that one of its own would draw."""
    from blackcod.files.studies import add_procedure_file
    from blackcod.study.cautions import of_procedure

    study = add_procedure_file(study, path)
    for problem in of_procedure(study, study.procedures[-1]):
        tell(f"warning: {path}: {problem}")
    return study


def warn_of_capped_years(scenario: str, baseline: "Baseline") -> None:
    for warning in baseline.warnings(scenario):
        tell(f"warning: {warning}")


def tell(message: str) -> None:
    """Notes and progress go to standard error, so that standard output holds the result alone."""
    _write(sys.stderr, f"{message}\n")


def emit(text: str) -> None:
    """In UTF-8 whatever the platform's code page, since labels may be in any script."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    _write(sys.stdout, text if text.endswith("\n") else f"{text}\n")


def _write(stream: TextIO, text: str) -> None:
    """A reader that has left, as `head` does, must not stop a command before it has written its files."""
    try:
        print(text, end="", file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def emit_table(columns: list[str], rows: list[list[str]], text_columns: int = 1) -> None:
    """Numbers are never cut short to fit a narrow terminal. Rich's own table takes seconds for an age-length key."""
    from rich.cells import cell_len
    from rich.control import strip_control_codes

    def split(cell: str) -> list[str]:
        return strip_control_codes(cell).expandtabs(1).split("\n")

    # A heading of several lines stands on the rule, and a cell hangs from its row.
    header = [*zip_longest(*(split(name)[::-1] for name in columns), fillvalue="")][::-1]
    body = [line for row in rows for line in zip_longest(*map(split, row), fillvalue="")]
    widths = [max(map(cell_len, column)) for column in zip_longest(*header, *body, fillvalue="")]

    def padded(position: int, cell: str) -> str:
        room = " " * (widths[position] - cell_len(cell))
        return cell + room if position < text_columns else room + cell

    lines = ["  ".join(starmap(padded, enumerate(line))).rstrip() for line in (*header, *body)]
    lines.insert(len(header), "─" * (sum(widths) + 2 * len(widths) - 2))
    emit("\n".join(lines))
