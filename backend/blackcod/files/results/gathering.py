"""Reading every file of an import, and noting what was understood of each."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from blackcod.errors import refuse
from blackcod.files.archives import SourceFile, listed
from blackcod.files.records import Column, Records
from blackcod.files.results.grid import ONLY_SCENARIO
from blackcod.files.results.indicators import is_mass
from blackcod.files.results.labels import Labels, labels_in, weights_in
from blackcod.files.results.names import Vocabulary
from blackcod.files.results.tables import AXES, Block, Heading, Kind, Names, blocks_of, heading_of, only, records_of
from blackcod.files.units import MASS, NUMBERS, SHARE, Dimension, split_header

MASSES = ("spawning_biomass", "total_biomass", "legal_biomass", "catch", "tac", "removals", "releases")
DIMENSIONS = dict.fromkeys(MASSES, MASS) | {"recruitment": NUMBERS, "depletion": SHARE, "harvest_rate": SHARE}

# The most telling first. An import is of one kind, since the others are computed from it.
_RESULTS: tuple[Kind, ...] = ("series", "replicates", "statistics")
_TITLES: dict[Kind, str] = {
    "series": "yearly results",
    "history": "the history",
    "replicates": "statistics by replicate",
    "statistics": "finished statistics",
    "scenarios": "labels of scenarios",
    "procedures": "labels of procedures",
    "indicators": "labels of statistics",
}
_LABELLED = {"scenarios": "scenario", "procedures": "procedure", "indicators": "quantity"}
_NOT_TABLES = (".md", ".pdf", ".html", ".docx", ".png", ".r", ".rmd", ".rda", ".rdata", ".rds", ".slick")


def may_be_table(file: SourceFile) -> bool:
    return not file.name.casefold().endswith(_NOT_TABLES)


class Gathered:
    """All that the files hold. `undeclared` are the quantities with a unit that nothing declares."""

    def __init__(self, files: Sequence[SourceFile], vocabulary: Vocabulary, mass_unit: str | None) -> None:
        self._vocabulary, self._mass_unit = vocabulary, mass_unit
        self.names = {axis: Names() for axis in AXES}
        self.blocks: list[Block] = []
        self.history: list[Block] = []
        self.labels: dict[str, Labels] = {kind: {} for kind in _LABELLED}
        self.factors: dict[str, str] = {}
        self.notice: str | None = None
        self.undeclared: set[str] = set()
        self.warnings: list[str] = []
        self.notes = [f"{each.name}: Left out, as it is not a table." for each in files if not may_be_table(each)]
        tables = [(heading_of(each.name, each.content, vocabulary), each) for each in files if may_be_table(each)]
        kinds = [kind for kind in _RESULTS if any(heading.kind == kind for heading, _ in tables)]
        if not kinds:
            raise refuse(
                "No table has results by procedure. Head their column procedure or mp, or say which it is, as in "
                "Rule=procedure.",
                file=listed(files),
            )
        self.kind = kinds[0]
        wanted = (self.kind, "scenarios", "procedures", "history" if self.kind == "series" else "indicators")
        # The results go first, so that their order is the study's.
        for heading, file in sorted(tables, key=lambda table: table[0].kind != self.kind):
            if heading.kind not in wanted:
                self.notes.append(
                    f"{file.name}: Left out, as it holds {_TITLES[heading.kind]}, and this study is of "
                    f"{_TITLES[self.kind]}." + " It can be imported on its own." * (heading.kind in _RESULTS)
                )
            elif heading.kind in _LABELLED:
                self._read_labels(heading, file.content)
            else:
                self._read_values(heading, file.content)
        vocabulary.check_used()

    def _read_labels(self, heading: Heading, content: bytes) -> None:
        others = [each for each in heading.others if heading.kind == "scenarios" and not self._vocabulary.ignores(each)]
        records = records_of(heading, content, [Column(f"factor {each}", "text", header=each) for each in others])
        factors = {f"factor {each}": each for each in others if len(set(records.texts[f"factor {each}"])) > 1}
        self.factors |= factors
        if heading.kind == "indicators":  # Slick lists them once for each chart
            records = _first_of_each(records, "quantity")
        for name, said in labels_in(records, _LABELLED[heading.kind]).items():
            self.labels[heading.kind].setdefault(name, {}).update(said)
        understood = dict.fromkeys(factors.values(), "part of the label")
        self._note(heading, records, understood, [each for each in heading.others if each not in understood])

    def _read_values(self, heading: Heading, content: bytes) -> None:
        if ("value" in heading.keys) != ("quantity" in heading.keys):
            has, lacks = sorted(("value", "quantity"), key=lambda key: key not in heading.keys)
            cause = f"Column {heading.keys[has]} holds the {has}, but no column is known to hold the {lacks}."
            raise refuse(
                f"{cause} Say which does, as in NAME={lacks}, or NAME=ignore to leave it out.", file=heading.file
            )
        if "value" in heading.keys:
            records = records_of(heading, content)
            given = list(filter(None, dict.fromkeys(records.texts["quantity"])))
            columns = self._columns(heading, given)
        else:
            given, columns = [], self._columns(heading, heading.others)
            records = records_of(heading, content, self._wanted(heading, columns))
            columns = {name: header for name, header in columns.items() if header in records.numbers}
        blocks = blocks_of(records, self.names, columns)
        # A quantity with no value at all is one that the file lacks.
        filled = {name for block in blocks for name, (_, values) in block.values.items() if not np.isnan(values).all()}
        columns = {name: text for name, text in columns.items() if name in filled}
        if not columns:
            raise refuse(
                f"No quantity with values is known among {', '.join((given or heading.others)[:30]) or 'its columns'}. "
                "Say what each is, as in SpawnBio=spawning_biomass.",
                file=heading.file,
            )
        scales = {name: self._scale(name, text, records, heading) for name, text in columns.items()}
        for block in blocks:
            values = {name: (each[0], each[1] * scales[name]) for name, each in block.values.items() if name in scales}
            if values:
                (self.history if heading.kind == "history" else self.blocks).append(replace(block, values=values))
        if "weight" in records.numbers:
            for name, weight in weights_in(records, ONLY_SCENARIO).items():
                self.labels["scenarios"].setdefault(name, {})["weight"] = weight
        self.notice = self.notice or next(filter(None, records.texts.get("notice", ())), None)
        understood = {text: name if name != text or heading.yearly else "a statistic" for name, text in columns.items()}
        self._note(heading, records, understood, [each for each in (*heading.others, *given) if each not in understood])

    def _columns(self, heading: Heading, given: Sequence[str]) -> dict[str, str]:
        known = self._vocabulary.quantities(given)
        return known if heading.yearly else {each: each for each in given if not self._vocabulary.ignores(each)}

    @staticmethod
    def _wanted(heading: Heading, columns: Mapping[str, str]) -> list[Column]:
        return [Column(each, "number" if heading.yearly else "either", header=each) for each in columns.values()]

    def _scale(self, name: str, text: str, records: Records, heading: Heading) -> float:
        """What turns a quantity into the study's unit, from the one that the file or else the options declare."""
        if heading.yearly:
            dimension, own = DIMENSIONS.get(name), split_header(text)[1]
        else:  # Brackets after a statistic's name may hold its period instead.
            dimension = MASS if is_mass(name, self._vocabulary) else None
            own = split_header(text)[1] * MASS.is_meant(split_header(text)[1])
        if dimension is None:
            return 1
        declared = [*filter(None, [own]), *_units_beside(text, records, dimension)]
        declared = declared or ([self._mass_unit] if self._mass_unit and dimension is MASS else [])
        if not declared:
            self.undeclared.add(name)
            if dimension is MASS and (unit := MASS.mentioned(records.title)) and MASS.factor(unit) != 1:
                self.warnings.append(
                    f"{heading.file}: its title speaks of {unit}, but {text} declares no unit and was read in t; put "
                    f"the unit after its name, as in {text} ({unit})"
                )
            return 1
        factor = dimension.one_factor(declared, text, heading.file)
        if factor != 1:
            self.notes.append(f"{heading.file}: {text} was converted from {declared[0]} to {dimension.own}.")
        return float(factor)

    def _note(self, heading: Heading, records: Records, understood: Mapping[str, str], unused: Sequence[str]) -> None:
        meanings = {header: key for key, header in heading.keys.items()} | dict(understood)
        words = ", ".join(text if text == meaning else f"{text} as {meaning}" for text, meaning in meanings.items())
        self.notes.append(f"{heading.file}: Read as {_TITLES[heading.kind]}, {len(records):,} rows: {words}.")
        if unused:
            more = f" and {len(unused) - 30:,} more" if unused[30:] else ""
            self.notes.append(
                f"{heading.file}: Left out, as not known, empty or unused: {', '.join(unused[:30])}{more}."
            )
        self.notes += [f"{heading.file}: {note}" for note in records.notes]


def _units_beside(text: str, records: Records, dimension: Dimension) -> list[str]:
    """What a row below the header, or a column of units, says of the quantity that the file calls `text`."""
    long, units = "value" in records.numbers, records.texts.get("units", [])
    if long and units:
        units = [unit for unit, quantity in zip(units, records.texts["quantity"], strict=True) if quantity == text]
    return [*records.units("value" if long else text, dimension), *filter(dimension.is_meant, dict.fromkeys(units))]


def _first_of_each(records: Records, key: str) -> Records:
    return only(records, sorted({text: at for at, text in reversed(list(enumerate(records.texts[key])))}.values()))
