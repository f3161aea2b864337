"""Finding the readers' columns in a file of repeated age readings."""

import re
from typing import TYPE_CHECKING, Annotated

from blackcod.calculators.estimate.common import SampleOptions, Several
from blackcod.calculators.options import InputFile, about
from blackcod.errors import refuse
from blackcod.language.catalog import N_, Language

if TYPE_CHECKING:
    from blackcod.calculators.estimate.reading import Samples
    from blackcod.files.records import Records
    from blackcod.study.curves import Values

_READER = re.compile(r"read|lect|^[aâ]ge|_age$|^r_?\d+$")
_NOT_A_READER = re.compile(
    r"(^|_)(id|no|num|number|fish|specimen|sample|row|year|month|day|date|sex|length|len|tl|fl|weight|wt|trip|set)(_|$)"
    r"|(fish|specimen|sample|otolith)(id|no)|^x$|^unnamed"
)


class ReaderOptions(SampleOptions):
    file: Annotated[
        InputFile,
        about(
            N_("Age readings"),
            N_("A row for each fish, a column of ages for each reader and, if rows stand for several fish, count."),
        ),
    ]
    reader: Annotated[
        Several, about(N_("Readers"), N_("The header of a reader's column, if the file has other columns of numbers."))
    ] = []


def read_ages(options: ReaderOptions, language: Language) -> tuple["Samples", dict[str, "Values"]]:
    """With each reader's column. Unless they are named, the headers tell which columns are readers'."""
    from blackcod.calculators.estimate.reading import Samples, columns
    from blackcod.files.records import Column
    from blackcod.files.table_cells import column_name

    own, notes = columns("", "count final"), list[str]()
    named = list(dict.fromkeys(map(column_name, options.reader)))
    if not named:
        # With no tests, since a column that one tests may be a reader's too.
        samples = Samples(options.model_copy(update={"where": []}), own, language, others="either")
        named, notes = _readers_among(samples.records, language)
    if options.reader or options.where:
        samples = Samples(options, [*map(Column, named), *own], language)
    samples.notes += notes
    return samples, {name: samples.numbers(name) for name in named}


def _readers_among(records: "Records", language: Language) -> tuple[list[str], list[str]]:
    """With a note on the columns passed over."""
    others = [name for name in records.headers if name not in ("count", "final")]
    found = [name for name in others if not _NOT_A_READER.search(name)]
    likely = [name for name in found if _READER.search(name)]
    named = [name for name in (likely if len(likely) > 1 else found) if name in records.numbers]
    unused = ", ".join([records.headers[name] for name in others if name not in named][:20])
    if len(named) < 2:
        cause = "has fewer than two columns of ages" + (f" (and not {unused})" if unused else "")
        raise refuse(f"{cause}; give one for each reader, or name them with `reader`", file=records.file)
    readers = ", ".join(records.headers[name] for name in named)
    note = language.gettext(
        "The readers are {readers}. These columns were not used: {others}.", readers=readers, others=unused
    )
    return named, [note] if unused else []
