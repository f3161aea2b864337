"""Reading a study from its folder of YAML and tables."""

import os
import re
from dataclasses import replace
from importlib import resources
from pathlib import Path
from typing import Any

from blackcod.errors import InputError, Problem, refuse
from blackcod.files.documents import read_document
from blackcod.files.tables import Table, column_name, read_table
from blackcod.study.procedure import Procedure
from blackcod.study.study import Study
from blackcod.study.validation import validate

DEFAULT_STUDY = "bc-sablefish-2017"
STUDY_FILE = "study.yaml"

_BY_YEAR = ("recruitment_deviations", "fixed_deviations", "earlier_spawning_biomass")
_SAMPLES = re.compile(r"history\.(ages\[\d+\]\.proportions|abundance\[\d+\]\.estimates)")


def bundled_studies() -> dict[str, Path]:
    folder = Path(str(resources.files("blackcod_data"))) / "studies"
    return {path.parent.name: path for path in sorted(folder.glob(f"*/{STUDY_FILE}"))}


def locate_study(study: str | os.PathLike[str]) -> Path:
    """The YAML file of a study that is given as a file, a folder or a bundled name."""
    path, bundled = Path(study), bundled_studies()
    if os.path.isfile(path / STUDY_FILE):  # noqa: PTH113 (unlike Path.is_file, it never raises)
        return path / STUDY_FILE
    if os.path.isfile(path):  # noqa: PTH113
        return path
    if str(study) in bundled:
        return bundled[str(study)]
    raise refuse(
        f"is not a study file, a folder with {STUDY_FILE}, or a bundled study ({', '.join(bundled)})",
        file=str(study),
    )


def load_study(study: str | os.PathLike[str] = DEFAULT_STUDY) -> Study:
    """Read and check a study, given as a YAML file, a folder that holds `study.yaml`, or a bundled name."""
    return StudyReader(locate_study(study)).read()


def add_procedure_file(study: Study, path: Path) -> Study:
    """The study with the procedure that a YAML or JSON file describes."""
    procedure = validate(Procedure, read_document(path), str(path))
    try:
        return study.with_procedure(procedure)
    except InputError as error:
        raise InputError(*(replace(problem, file=str(path)) for problem in error.problems)) from None


class StudyReader:
    """Reads a study's tables in where it refers to them, and remembers which file each came from."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.document = read_document(path)
        self.notes: list[str] = []
        self._tables: dict[tuple[Path, str], Table] = {}
        self._sources: dict[str, Path] = {}

    def read(self) -> Study:
        document = self._resolve(self.document, "")
        try:
            return validate(Study, document)
        except InputError as error:
            raise InputError(*map(self._with_file, error.problems)) from None

    def _with_file(self, problem: Problem) -> Problem:
        sources = [
            path
            for field, path in self._sources.items()
            if problem.field == field or problem.field.startswith((f"{field}.", f"{field}["))
        ]
        return replace(problem, file=str(sources[0] if sources else self.path))

    def _resolve(self, value: Any, field: str) -> Any:
        if field in ("history.landings", "history.releases", "history.indices") and isinstance(value, str):
            return self._whole_table(value, field)
        if _SAMPLES.fullmatch(field) and isinstance(value, str):
            table = self._table(value, "year", field)
            return {"years": table.keys, "columns": table.columns}
        if field == "conditioning.ageing_error.matrix" and isinstance(value, str):
            table = self._table(value, "age", field)
            return {"ages": table.keys, "columns": table.columns}
        if isinstance(value, list):
            return [self._resolve(each, f"{field}[{position}]") for position, each in enumerate(value)]
        if not isinstance(value, dict) or field == "translations":
            return value
        if isinstance(value.get("table"), str):
            return self._column(value, field)
        return {key: self._resolve(each, f"{field}.{key}".removeprefix(".")) for key, each in value.items()}

    def _table(self, name: str, key: str, field: str) -> Table:
        path = self._sources[field] = self.path.parent / name
        if (path, key) not in self._tables:
            self._tables[path, key] = read_table(path, key)
            self.notes += [f"{path}: {note}" for note in self._tables[path, key].notes]
        return self._tables[path, key]

    def _whole_table(self, name: str, field: str) -> dict[str, Any]:
        """Headers are matched to the study's names whatever their case and spacing."""
        table = self._table(name, "year", field)
        parts = self.document.get("indices" if field == "history.indices" else "gears")
        names = [part.get("name") for part in parts if isinstance(part, dict)] if type(parts) is list else []
        spelling = {column_name(name): name for name in names if isinstance(name, str)}
        columns = {spelling.get(header, header): values for header, values in table.columns.items()}
        return {"years": table.keys, "columns": columns}

    def _column(self, reference: dict[Any, Any], field: str) -> list[float] | dict[int, float]:
        if set(reference) != {"table", "column"} or not all(type(each) is str for each in reference.values()):
            raise refuse("write a column as {table: FILE, column: NAME}", field, str(self.path))
        by_year = field.rpartition(".")[2] in _BY_YEAR
        table = self._table(reference["table"], "year" if by_year else "age", field)
        file, header = str(self._sources[field]), column_name(reference["column"])
        if header not in table.columns:
            raise refuse(f"has no column {header}; choose from {', '.join(table.columns)}", field, file)
        pairs = zip(table.keys, table.columns[header], strict=True)
        given = {key: value for key, value in pairs if value is not None}
        if by_year:
            return given
        ages = self._ages() or table.keys
        if odd := sorted(set(ages) ^ set(given)):
            fault = "lacks" if odd[0] in ages else "has a value for"
            raise refuse(f"column {header} {fault} age {odd[0]}; give {ages[0]} to {ages[-1]}", field, file)
        return list(given.values())

    def _ages(self) -> range | None:
        """The stock's ages. Where they are wrong, validation says so."""
        stock = self.document.get("stock")
        first, last = (stock.get("first_age", 1), stock.get("plus_age")) if type(stock) is dict else (0, None)
        return range(first, last + 1) if type(first) is type(last) is int and 0 < last - first < 999 else None
