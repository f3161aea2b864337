"""The folder of imported results: study.yaml, which may be edited, and their values in a file beside it."""

from typing import Any

from blackcod.errors import refuse
from blackcod.files.study_reader import StudyReader
from blackcod.study.imported import MAX_VALUES, STORED, ImportedStudy
from blackcod.study.kinds import AnyStudy
from blackcod.study.validation import validate

VALUES_FILE = "results.bin"

_MOST_MB = MAX_VALUES * STORED.itemsize // 10**6
_ORDER = ("version", "name", "title", "description", "notice", "source", "replicates")
COMMENTS = {
    "scenarios": "Their labels, weights and sets may be changed, and any may be removed.",
    "procedures": "Their titles and notes may be changed, and any may be removed or marked `reference: true`.",
    "results": f"What {VALUES_FILE} holds. Leave it as it is.",
}


def read_either(reader: StudyReader) -> AnyStudy:
    """A study to simulate or, where its document has `results`, imported results with their values."""
    if "results" not in reader.document:
        return reader.read()
    file = reader.source.place_of("results")
    if "values" in reader.document:
        raise refuse(f"is not a known key; the values are in {VALUES_FILE}", "values", file)
    validate(ImportedStudy, reader.document, file)
    return validate(ImportedStudy, reader.document | {"values": reader.source.beside(VALUES_FILE, _MOST_MB)}, file)


def document_and_values(study: ImportedStudy) -> tuple[dict[str, Any], dict[str, bytes]]:
    assert study.values is not None, "the store gives a study with its values only when asked"
    document = study.model_dump(mode="json", exclude_none=True, exclude_defaults=True)
    document["version"] = study.version
    for written, scenario in zip(document["scenarios"], study.scenarios, strict=True):
        written["weight"] = scenario.weight
    return {key: document[key] for key in (*_ORDER, *document) if key in document}, {VALUES_FILE: study.values}
