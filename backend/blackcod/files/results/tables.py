"""One file of results or labels: which kind of table it is, and its rows as blocks of values."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from blackcod.errors import InputError, refuse
from blackcod.files.plain_records import parse_many_records
from blackcod.files.record_layout import find_records
from blackcod.files.records import MAX_MB, Column, Records
from blackcod.files.results.names import Vocabulary
from blackcod.files.table_cells import as_text, column_name, quoted
from blackcod.files.table_layout import bare_key, is_key
from blackcod.files.table_numbers import readings
from blackcod.files.table_source import grids
from blackcod.study.fields import composed

Kind = Literal["series", "history", "replicates", "statistics", "scenarios", "procedures", "indicators"]
Codes = NDArray[np.int64]

AXES = ("scenario", "procedure", "replicate")
ABSENT = -1
_HEAD_BYTES = 200_000
_USED: dict[Kind, tuple[str, ...]] = {
    "series": (*AXES, "year", "quantity", "value", "units", "period", "weight", "notice"),
    "history": (*AXES, "year", "quantity", "value", "units"),
    "replicates": (*AXES, "quantity", "value", "units", "weight"),
    "statistics": (*AXES, "quantity", "value", "units", "weight"),
    "scenarios": ("scenario", "label", "description", "weight", "set"),
    "procedures": ("procedure", "label", "description"),
    "indicators": ("quantity", "label", "description"),
}


@dataclass(frozen=True)
class Heading:
    """What a file's header says. `keys` gives the header of each key column that is used."""

    file: str
    kind: Kind
    keys: dict[str, str]
    others: list[str]

    @property
    def yearly(self) -> bool:
        return "year" in self.keys


class Names:
    """The names on one axis, numbered in the order in which the files first give them."""

    def __init__(self) -> None:
        self._codes: dict[str, int] = {}

    def codes(self, texts: list[str]) -> Codes:
        known = self._codes
        found = {text: known.setdefault(unescaped(text), len(known)) for text in dict.fromkeys(texts) if text}
        return np.fromiter(map((found | {"": ABSENT}).__getitem__, texts), np.int64, len(texts))

    def __getitem__(self, code: int) -> str:
        return list(self._codes)[code]


@dataclass(frozen=True)
class Block:
    """Rows of a file. `keys` has each axis and the year, and `values` has the header and numbers of each quantity."""

    file: str
    rows: Codes
    keys: Mapping[str, Codes]
    values: Mapping[str, tuple[str, NDArray[np.float64]]]

    def where(self, wanted: NDArray[np.bool_]) -> Self:
        if wanted.all():
            return self
        keys = {name: codes[wanted] for name, codes in self.keys.items()}
        values = {name: (header, each[wanted]) for name, (header, each) in self.values.items()}
        return replace(self, rows=self.rows[wanted], keys=keys, values=values)


def unescaped(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking a label for a formula."""
    return composed(text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text)


def heading_of(file: str, content: bytes, vocabulary: Vocabulary) -> Heading:
    # The top of a text file is enough. A workbook or UTF-16 has zero bytes, and cannot be cut so simply.
    head = content[: content.rfind(b"\n", 0, _HEAD_BYTES) + 1] if len(content) > _HEAD_BYTES else content
    head = head if head and 0 not in head else content
    try:
        layout = find_records(grids(head, file, MAX_MB), [list(map(column_name, vocabulary.key_names))], file)
    except InputError:
        layout = find_records(grids(head, file, MAX_MB), [], file)
    headers = [as_text(cell) for cell in layout.header.cells if cell != ""]
    keys = vocabulary.keys(headers)
    kind = _kind(keys)
    if kind is None:
        raise refuse(
            f"No column is known to hold procedures, scenarios or years; the header has {quoted(*headers)}. Rename "
            "the columns, or say what they hold, as in Rule=procedure.",
            f"row {layout.header.number}",
            file,
        )
    keys = {key: header for key, header in keys.items() if key in _USED[kind]}
    return Heading(file, kind, keys, [each for each in headers if each not in keys.values()])


def _kind(keys: Mapping[str, str]) -> Kind | None:
    if "year" in keys:
        return "series" if "procedure" in keys else "history"
    if "procedure" not in keys:
        return "scenarios" if "scenario" in keys else "indicators" if "quantity" in keys else None
    if "replicate" in keys:
        return "replicates"
    describes = ("label" in keys or "description" in keys) and not ("scenario" in keys or "value" in keys)
    return "procedures" if describes else "statistics"


def records_of(heading: Heading, content: bytes, others: Iterable[Column] = ()) -> Records:
    keys = [
        Column(key, "number" if key in ("value", "weight") else "text", header=header)
        for key, header in heading.keys.items()
    ]
    records = parse_many_records(content, heading.file, [*keys, *others])
    # Such as a row of units that are all dashes.
    empty = np.logical_and.reduce([np.ones(len(records), bool), *map(np.isnan, records.numbers.values())])
    unused = {at for at in np.flatnonzero(empty).tolist() if not any(each[at] for each in records.texts.values())}
    return only(records, [at for at in range(len(records)) if at not in unused]) if unused else records


def only(records: Records, rows: list[int]) -> Records:
    texts = {name: [column[at] for at in rows] for name, column in records.texts.items()}
    numbers = {name: column[rows] for name, column in records.numbers.items()}
    return replace(records, rows=records.rows[rows], texts=texts, numbers=numbers)


def blocks_of(records: Records, names: Mapping[str, Names], columns: Mapping[str, str]) -> list[Block]:
    """`columns` gives, for each quantity, its column or else its name in the column of quantities."""
    absent = np.full(len(records), ABSENT)
    keys = {axis: names[axis].codes(records.texts[axis]) if axis in records.texts else absent for axis in AXES}
    keys["year"] = _years(records) if "year" in records.texts else np.zeros(len(records), np.int64)
    if "period" in records.texts:
        past = {text for text in set(records.texts["period"]) if text.casefold().startswith(("hist", "past"))}
        keys["past"] = np.fromiter((text in past for text in records.texts["period"]), np.int64, len(records))
    for key in ("scenario", "quantity"):
        if "" in records.texts.get(key, ()):
            raise records.refuse(f"The {key} is blank. Give it in every row.", records.texts[key].index(""), key)
    if "value" not in records.numbers:
        values = {name: (header, records.numbers[header]) for name, header in columns.items()}
        return [Block(records.file, records.rows, keys, values)]
    given, value = np.array(records.texts["quantity"], object), (records.headers["value"], records.numbers["value"])
    return [
        Block(records.file, records.rows, keys, {name: value}).where(given == text) for name, text in columns.items()
    ]


def _years(records: Records) -> Codes:
    texts, years = records.texts["year"], {}
    for text in dict.fromkeys(texts):
        whole = {value for value in readings(bare_key(text)).values() if is_key(value) and value > 0}
        if len(whole) != 1:
            cause = f"{quoted(text)} is not a whole year from 1 to 9999" if text else "The year is blank"
            raise records.refuse(f"{cause}. Give a row for each year, and none for seasons.", texts.index(text), "year")
        years[text] = int(whole.pop())
    return np.fromiter(map(years.__getitem__, texts), np.int64, len(texts))
