"""Making a study from files of any kind that blackcod knows, which it tells apart by their content."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import Annotated, Protocol, cast

from pydantic import Field

from blackcod.errors import refuse
from blackcod.estimation.scenario_choice import Posterior
from blackcod.files.archives import SourceFile, listed, unpacked
from blackcod.files.folders import write_folder
from blackcod.files.study_writer import study_files
from blackcod.study.cautions import cautions
from blackcod.study.fields import Document, Label, Name, Whole, Year
from blackcod.study.kinds import AnyStudy
from blackcod.study.limits import MAX_DRAWS

__all__ = ["ImportOptions", "Imported", "SourceFile", "import_files"]

# Each kind of file: the module of this package that is its `Reader`, and what it is called. The first to
# recognise the files reads them.
KINDS = {
    "study": ("study_import", "a study (its workbook, its archive, or its YAML or JSON with the tables)"),
    "stock-synthesis": ("assessments.sso_import", "a Stock Synthesis Report.sso"),
    "admb": ("assessments.admb_import", "an ADMB report with blocks such as # SSB0, and any posterior draws"),
    "results": ("results.reader", "another MSE's results (tables with a column headed procedure or mp)"),
}
_OWN_OPTIONS = {
    "admb": ("an ADMB report", ("gear_names", "draws", "draws_per_scenario")),
    "results": ("another MSE's results", ("columns", "first_year", "mass_unit")),
}


class ImportOptions(Document):
    """What the files do not say."""

    name: Name | None = Field(None, description="The study's name. Absent: its own, or one made from the file's.")
    title: Label | None = Field(None, description="The study's title.")
    columns: dict[Label, Name] = Field(
        {},
        max_length=100,
        description='Of results: what a column or quantity is, such as `{"SB": "spawning_biomass"}`.',
    )
    first_year: Year | None = Field(None, description="Of results: the first projected year. Earlier rows are history.")
    mass_unit: Label | None = Field(None, description="Of results: the unit of masses whose names declare none.")
    gear_names: tuple[Name, ...] | None = Field(None, description="Of an ADMB report: its gears' names, in order.")
    draws: Label | None = Field(None, description="Of an ADMB report: the name of the file of posterior draws.")
    draws_per_scenario: Annotated[Whole, Field(ge=1, le=MAX_DRAWS)] | None = Field(
        None, description="Of posterior draws: how many each of the five scenarios has. Absent: 100."
    )


@dataclass(frozen=True)
class Imported:
    """A study, and what its user should know of how it was made."""

    study: AnyStudy
    assumptions: Sequence[str] = ()  # what the files did not say
    warnings: Sequence[str] = ()  # what may well be wrong
    notes: Sequence[str] = ()  # what was left out of a table
    comments: Mapping[str, str] = field(default_factory=dict)  # for study.yaml, by field
    beside: Mapping[str, bytes] = field(default_factory=dict)  # more files for its folder
    as_given: Mapping[str, bytes] | None = None  # the whole folder, where it is not to be written afresh
    posterior: Posterior | None = None  # where the scenarios were chosen from draws

    def write(self, folder: Path, *, replace: bool = False) -> None:
        listed = [f"{title}:\n" + "\n".join(f"- {each}" for each in lines) for title, lines in self._lists() if lines]
        heading = "\n".join(filter(None, (self.comments.get("", ""), *listed)))
        files = self.as_given or study_files(self.study, {**self.comments, "": heading})
        write_folder({**self.beside, **files}, folder, replace=replace)

    def _lists(self) -> list[tuple[str, Sequence[str]]]:
        return [("Assumed on import", self.assumptions), ("Warnings on import", self.warnings)]


class Reader(Protocol):
    """A module with these two functions. Archives and gzip files have been unpacked, and no path is on disk."""

    def recognises(self, files: Sequence[SourceFile]) -> bool:
        """Quickly, and without raising."""

    def read(self, files: Sequence[SourceFile], options: ImportOptions) -> Imported:
        """Or raise `InputError`. The name and title in `options` are the reader's to apply."""


def import_files(files: Sequence[SourceFile], options: ImportOptions) -> tuple[str, Imported]:
    """The kind of the files, and the study that they make. Nothing is written."""
    files = unpacked(files)
    for kind, (module, _) in KINDS.items():
        reader = cast(Reader, import_module(f"blackcod.files.{module}"))
        if reader.recognises(files) or (kind == "results" and options.columns):
            _check_options(options, kind, files)
            imported = reader.read(files, options)
            warnings = dict.fromkeys((*imported.warnings, *cautions(imported.study)))
            return kind, replace(imported, warnings=list(warnings))
    known = "; ".join(title for _, title in KINDS.values())
    raise refuse(f"is not a kind of file that can be imported; give one of these: {known}", file=listed(files))


def _check_options(options: ImportOptions, kind: str, files: Sequence[SourceFile]) -> None:
    """A unit that was given and then ignored would be a silent guess."""
    for owner, (title, names) in _OWN_OPTIONS.items():
        for name in names:
            if getattr(options, name) and kind != owner:
                raise refuse(f"is only for {title}; leave it out", name, listed(files))
