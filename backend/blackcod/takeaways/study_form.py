"""A study as a workbook to fill in, which `files/study_sheets.py` reads back."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, get_args

from blackcod.errors import refuse
from blackcod.files.sheet_values import KEY_HEADER, LIST_SHEETS, MAIN_SHEET, NOTE_HEADER, cells_of
from blackcod.files.study_guide import GUIDE, PARTS
from blackcod.files.study_sheets import READ_ME, TRANSLATIONS
from blackcod.files.study_tables import TableTaker, general
from blackcod.files.study_writer import brief_document
from blackcod.study.objective import Quantity, ReferencePoint, Summary
from blackcod.study.study import Study
from blackcod.takeaways.sheets import Content, Sheet, xlsx

_LONGEST_CELL = 32_767  # Excel's own limit
_HOW = (
    (
        "What this is",
        "A whole blackcod study. Upload it on the page “Add a study”, or give its file name to any command, as in "
        "“blackcod study check FILE”. Either says what was understood, and where any mistake is.",
    ),
    (
        "Settings",
        "On the sheets from “study” to “statistics”, each row is a key. Each column from C on is one gear, index, "
        "scenario, procedure or objective: copy a column to add one, and delete it to remove one. A blank cell takes "
        "its default. Add a row for any other key of the study format, with dots between its parts.",
    ),
    (
        "Tables",
        "The later sheets have a row for each year or age. Paste your own numbers over those that are there. "
        "Titles above a table and totals below it do no harm. If the years change, change the projection’s last "
        "year, the objectives’ years and each index’s simulate_from too.",
    ),
    (
        "Units",
        "Masses are in tonnes, weights of fish in kg, lengths in cm and numbers in thousands. Rates are proportions: "
        "0.055, not 5.5. A table’s column may have another unit, in brackets in its header: trawl (kg), "
        "trawl (lb), trawl (thousand t), weight (g), length (mm).",
    ),
    (
        "Inputs by age",
        "Give one of these, and leave the other rows blank: a number; a column of a table, as ages!weight; or a "
        "curve, in the rows below its key. For two sexes, add .female and .male to the key.",
    ),
)
_FLAG = ("true", "false")
_CHOICES: dict[str, Sequence[str]] = {
    "kind": ("fishery", "survey"),
    "set": ("reference", "robustness"),
    "direction": ("higher", "lower"),
    "over_replicates": ("mean", "median"),
    "reference": _FLAG,
    "minimum_standard": _FLAG,
    "quantity": get_args(Quantity),
    "summary": get_args(Summary),
    "of": get_args(ReferencePoint),
}


def study_workbook(study: Study) -> bytes:
    taker = TableTaker(study.stock.ages, "", taken=(READ_ME, MAIN_SHEET, TRANSLATIONS, *LIST_SHEETS))
    document = taker.take(brief_document(study))
    lists = [_settings(name, document.pop(name, [])) for name in LIST_SHEETS if name in document or name in GUIDE]
    words = [[code, *pair] for code, texts in document.pop(TRANSLATIONS, {}).items() for pair in texts.items()]
    sheets = [
        Sheet(READ_ME.replace("_", " "), ("topic", "how to fill in this workbook"), _HOW, choices={}),
        _settings(MAIN_SHEET, [document]),
        *lists,
        *(Sheet(name, table.header, table.rows, choices={}) for name, table in taker.tables.items()),
        *([Sheet(TRANSLATIONS, ("language", "text", "translation"), words)] if words else []),
    ]
    return xlsx(sheets, study.title)


def _settings(name: str, entries: list[dict[str, Any]]) -> Sheet:
    columns = [dict(cells_of(entry)) for entry in entries] or [{}]
    for key, cell in (each for column in columns for each in column.items()):
        if len(str(cell)) > _LONGEST_CELL:
            raise refuse("is too long for a cell of a workbook; export an archive instead", f"{name}: {key}")
    keys = list(_in_order([key for column in columns for key in column], guide := _guide_to(name)))
    rows: list[list[Content]] = [
        [key, guide.get(key) or PARTS.get(key.rpartition(".")[2]), *(column.get(key) for column in columns)]
        for key in keys
    ]
    headings = ["value"] if name == MAIN_SHEET else [f"{name}, {place}" for place in range(1, len(columns) + 1)]
    choices = {row: words for row, key in enumerate(keys, 1) if (words := _CHOICES.get(key.rpartition(".")[2]))}
    return Sheet(name, [KEY_HEADER, NOTE_HEADER, *headings], rows, frozen=2, choices=choices)


def _guide_to(sheet: str) -> dict[str, str]:
    if sheet == MAIN_SHEET:
        sections = (*LIST_SHEETS, "stock", "history")
        return {key: text for key, text in GUIDE.items() if key not in sections and not key.startswith(LIST_SHEETS)}
    prefix = "objectives." if sheet == "statistics" else f"{sheet.removeprefix('further_')}."
    guide = {key.removeprefix(prefix): text for key, text in GUIDE.items() if key.startswith(prefix)}
    ranking = ("priority", "required", "minimum_standard") if sheet == "statistics" else ()
    return {key: text for key, text in guide.items() if key not in ranking}


def _in_order(keys: list[str], guide: Mapping[str, str]) -> Iterator[str]:
    """Every key of the guide, blank or not, each followed by its parts. Then the rest."""
    left = dict.fromkeys(keys)
    for known in guide:
        parts = [key for key in left if key != known and f"{general(key)}.".startswith(f"{known}.")]
        for key in (known, *parts):
            left.pop(key, None)
            yield key
    yield from left
