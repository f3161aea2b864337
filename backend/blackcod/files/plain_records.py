"""A quick way through a large table of records, where it is plain CSV as a program writes it.

The ordinary reader settles what the table is from its first and last rows. Anything unusual in between is left to it
too, so that the result and every refusal are its own.
"""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from blackcod.errors import InputError
from blackcod.files.records import Column, Records, parse_records
from blackcod.files.table_cells import trimmed
from blackcod.files.table_numbers import is_missing

_WORTHWHILE_BYTES = 1_000_000
_SAMPLE_BYTES = 20_000


def parse_many_records(content: bytes, name: str, columns: Sequence[Column]) -> Records:
    """As `parse_records`, whose limits on size hold only for a file that is not plain."""
    plain = parse_plain(content, name, columns) if len(content) > _WORTHWHILE_BYTES else None
    return parse_records(content, name, columns) if plain is None else plain


def parse_plain(content: bytes, name: str, columns: Sequence[Column]) -> Records | None:
    """None unless it is UTF-8 with commas, a header on the first line, and a whole record on each of the others."""
    head = content[: content.find(b"\n", _SAMPLE_BYTES) + 1]
    tail = content[max(content.rfind(b"\n", 0, -_SAMPLE_BYTES) + 1, len(head)) :]
    if not head or b"\0" in content:
        return None
    try:
        sample = parse_records(head + tail, name, columns)
        headers = [trimmed(cell) for cell in next(csv.reader([head.partition(b"\n")[0].decode("utf-8-sig")]))]
        return None if sample.notes or sample.rows[0] != 2 else _like(sample, content, headers)
    except (InputError, ValueError, csv.Error):
        return None


def _like(sample: Records, content: bytes, headers: list[str]) -> Records | None:
    import pandas as pd

    places = {column: headers.index(header) for column, header in sample.headers.items()}
    numeric = [places[column] for column in sample.numbers]
    table = pd.read_csv(
        io.BytesIO(content),
        header=None,
        skiprows=1,
        dtype={at: "float64" if at in numeric else object for at in range(len(headers))},
        keep_default_na=False,
        na_values=dict.fromkeys(numeric, ("", "NA")),
        skipinitialspace=True,
    )
    words = {at: pd.factorize(table[at].fillna("")) for at in table.columns[: len(headers)] if at not in numeric}
    quoted_commas = sum(np.array([cell.count(",") for cell in cells])[codes].sum() for codes, cells in words.values())
    lines = content.count(b"\n") + (not content.endswith(b"\n"))
    if table.shape != (lines - 1, len(headers)) or content.count(b",") - quoted_commas != lines * (len(headers) - 1):
        return None
    numbers = {column: table[places[column]].to_numpy() for column in sample.numbers}
    if not numbers or any(np.isinf(each).any() for each in numbers.values()) or table[numeric].isna().all(axis=1).any():
        return None
    texts = {}
    for column in sample.texts:
        codes, cells = words[places[column]]
        spellings = ["" if is_missing(cell) else cell for cell in map(trimmed, cells)]
        texts[column] = np.array(spellings, object)[codes].tolist()
    return replace(sample, rows=np.arange(2, lines + 1), numbers=numbers, texts=texts)
