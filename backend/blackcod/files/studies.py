"""Finding a study by its path or bundled name, and reading it."""

import os
from dataclasses import replace
from importlib import resources
from pathlib import Path

from blackcod.errors import InputError, refuse
from blackcod.files.documents import read_document
from blackcod.files.imported_studies import read_either
from blackcod.files.study_reader import StudyReader
from blackcod.files.study_sources import STUDY_FILE, source_at
from blackcod.study.kinds import simulated
from blackcod.study.procedure import Procedure
from blackcod.study.study import Study
from blackcod.study.validation import validate

DEFAULT_STUDY = "bc-sablefish-2017"


def bundled_studies(kind: str = "studies") -> dict[str, Path]:
    """Every server loads the `studies`. The `examples` are only found by name."""
    folder = Path(str(resources.files("blackcod_data"))) / kind
    return {path.parent.name: path for path in sorted(folder.glob(f"*/{STUDY_FILE}"))}


def locate_study(study: str | os.PathLike[str]) -> Path:
    """The main file of a study that is given as a file, a folder or a bundled name."""
    path, bundled = Path(study), bundled_studies() | bundled_studies("examples")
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
    """Read and check a study, given as a folder, a YAML file, a workbook, an archive or a bundled name."""
    return simulated(read_either(reader_of(study)))


def reader_of(study: str | os.PathLike[str]) -> StudyReader:
    return StudyReader(source_at(locate_study(study)))


def add_procedure_file(study: Study, path: Path) -> Study:
    """The study with the procedure that a YAML or JSON file describes."""
    procedure = validate(Procedure, read_document(path), str(path))
    try:
        return study.with_procedure(procedure)
    except InputError as error:
        raise InputError(*(replace(problem, file=str(path)) for problem in error.problems)) from None
