"""This year's advice. Nothing is stored."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import ConfigDict, Field

from blackcod.advice.adopted import adopted_in
from blackcod.advice.entries import in_row, in_table
from blackcod.advice.finding import COVERAGE, Advice, advise
from blackcod.api.dependencies import TheService, TheStudy
from blackcod.api.uploads import Upload
from blackcod.files.tables import parse_table
from blackcod.jobs.service import Service
from blackcod.language.catalog import Language
from blackcod.study.fields import Document, Label, LanguageCode, NonNegative, Proportion, Year
from blackcod.study.kinds import AnyStudy, simulated
from blackcod.study.limits import MAX_PROJECTION_YEARS

router = APIRouter(prefix="/studies", tags=["advice"])
_MOST_FILES = 10


class NewYear(Document):
    """A year, and its numbers under the names of the table's columns: `catch`, `tac`, an index's name, and so on."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, NonNegative | None] = Field(init=False)

    year: Year


class AdviceRequest(Document):
    """The data since the study's history, as rows or as tables. With none, the advice is for the first year."""

    procedure: Label | None = Field(None, description="Absent: that of the decision in force, as it was adopted.")
    rows: Annotated[list[NewYear], Field(max_length=2 * MAX_PROJECTION_YEARS)] = []
    data: Annotated[list[Upload], Field(max_length=_MOST_FILES)] = []
    coverage: Proportion = Field(COVERAGE, description="The share of the simulated futures that a range holds.")

    def answered(self, service: Service, study: AnyStudy, code: LanguageCode) -> Advice:
        adopted = adopted_in(service.database, simulated(study), self.procedure)
        tables = [(parse_table(each.content, each.name), each.name) for each in self.data]
        entries = [entry for table, name in tables for entry in in_table(table, name)]
        entries += [entry for row in self.rows for entry in in_row(row.year, row.model_extra or {})]
        with service.live.trial(None):
            advice = advise(adopted, entries, Language.of(code, adopted.study), self.coverage)
        notes = [*advice.notes, *(note for table, _name in tables for note in table.notes)]
        return advice.model_copy(update={"notes": notes})


@router.post("/{study}/advice")
def give_advice(
    current: TheStudy,
    wanted: AdviceRequest,
    service: TheService,
    plots: Annotated[bool, Query(description="Whether to give the figures too.")] = False,
    lang: LanguageCode = "en",
) -> Advice:
    """Apply a procedure to the real data: next year's TAC, each step to it, and any exceptional circumstances."""
    advice = wanted.answered(service, current, lang)
    return advice if plots else advice.model_copy(update={"plots": []})
