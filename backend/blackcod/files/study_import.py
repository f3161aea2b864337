"""A study's own files as something to import, and the archive that `study export` writes."""

import json
from collections.abc import Mapping, Sequence

from blackcod.files.archives import SourceFile, zipped
from blackcod.files.imported_studies import read_either
from blackcod.files.importing import Imported, ImportOptions
from blackcod.files.study_reader import StudyReader
from blackcod.files.study_sources import ARCHIVE_FORMAT, MANIFEST, source_among, studies_among
from blackcod.version import __version__


def recognises(files: Sequence[SourceFile]) -> bool:
    return bool(studies_among(files))


def read(files: Sequence[SourceFile], options: ImportOptions) -> Imported:
    reader = StudyReader(source_among(files))
    given = read_either(reader)
    study = given.model_copy(update=options.model_dump(include={"name", "title"}, exclude_none=True))
    as_given = reader.source.as_given() if study == given else None
    return Imported(study, warnings=reader.warnings, notes=reader.notes, as_given=as_given)


def archive_of(files: Mapping[str, bytes]) -> bytes:
    """A study's folder as one zip file."""
    manifest = json.dumps(ARCHIVE_FORMAT | {"written_by": f"blackcod {__version__}"}, indent=1)
    return zipped({MANIFEST: manifest.encode(), **files})
