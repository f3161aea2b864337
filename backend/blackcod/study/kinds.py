"""The two kinds of study: one that is simulated here, and the imported results of another MSE."""

from typing import Any

from blackcod.errors import ConflictError
from blackcod.study.imported import ImportedProcedure, ImportedStudy
from blackcod.study.procedure import Procedure
from blackcod.study.study import Study
from blackcod.study.validation import validate

AnyStudy = Study | ImportedStudy
AnyProcedure = Procedure | ImportedProcedure

NO_MODEL = "imported from another MSE, so there is no operating model here to simulate or to look into"


def study_from(document: dict[str, Any], file: str = "") -> AnyStudy:
    """A document as the kind of study that it is, or an `InputError`."""
    return validate(ImportedStudy, document, file) if "results" in document else validate(Study, document, file)


def simulated(study: AnyStudy) -> Study:
    """The study, for whatever needs its stock or its procedures' rules. Imported results are refused."""
    if isinstance(study, ImportedStudy):
        raise ConflictError(f"the results of {study.name} were {NO_MODEL}; do this in the program that made them")
    return study


def with_every_procedure(study: AnyStudy) -> AnyStudy:
    """With any further procedures switched on. Imported results have none."""
    return study if isinstance(study, ImportedStudy) else study.with_further()
