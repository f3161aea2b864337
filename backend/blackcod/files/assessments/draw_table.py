"""A table of posterior draws, under blackcod's names for parameters whichever program wrote it."""

import re
from dataclasses import dataclass

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.files.admb import parse_draws
from blackcod.files.archives import SourceFile
from blackcod.files.assessments.admb_stock import TONNES
from blackcod.files.program_output import opening
from blackcod.files.records import Column, parse_records
from blackcod.study.draws import Draw

SPAWNING_BIOMASS = "spawning_biomass"  # in the last year of the history
DEVIATIONS = "recruitment_deviations"
_ADMB = {
    "h": ("steepness", 1),
    "ssb0": ("b0", TONNES),
    "m_f": ("natural_mortality.female", 1),
    "m_m": ("natural_mortality.male", 1),
    "msy": ("msy", TONNES),
}


@dataclass(frozen=True)
class DrawTable:
    """Names are in lower case, and masses in tonnes."""

    file: str
    columns: dict[str, Floats]
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return self.columns["steepness"].size


def is_parameter(column: str) -> bool:
    return column.split(".")[0] in Draw.model_fields


def read_draws(file: SourceFile, years: range) -> DrawTable:
    """`years` are those of the history, which ADMB's columns count from 1."""
    lines = [line for line in opening(file.content).splitlines() if line.strip() and line[0] != "#"]
    notes: tuple[str, ...] = ()
    if file.is_workbook or any(re.search(r"[,;|]|\t\s*(\t|$)", line) for line in lines[:10]):
        records = parse_records(file.content, file.name, [Column("steepness", also=("h",))], others="either")
        columns, notes = dict(records.numbers), tuple(records.notes)
        for name, values in columns.items():
            if (odd := ~(abs(values) < 1e100)).any() and not np.isnan(values).all():
                raise records.refuse("The value is missing or too large. Correct it.", int(odd.argmax()), name)
        columns = {name: values for name, values in columns.items() if not np.isnan(values).all()}
    else:
        columns = {name.lower(): values for name, values in parse_draws(file.content, file.name).items()}
    if "ssb0" in columns or any(re.fullmatch(r"(spawnb|recdev)\d+", name) for name in columns):
        columns = _from_admb(columns, years, file.name)
    else:
        renamed = {_ADMB[name][0]: columns.pop(name) for name in ("h", "m_f", "m_m") if name in columns}
        columns = renamed | columns
    if "steepness" not in columns:
        raise refuse("has no column headed steepness or h, so it is no table of posterior draws", file=file.name)
    return DrawTable(file.name, columns, notes)


def _from_admb(columns: dict[str, Floats], years: range, file: str) -> dict[str, Floats]:
    steps = [int(found[1]) for name in columns if (found := re.fullmatch(r"spawnb(\d{1,4})", name))]
    # The model writes one more year than it fits.
    if steps and (f"spawnb{len(years)}" not in columns or max(steps) > len(years) + 1):
        raise refuse(
            f"has spawning biomass up to spawnB{max(steps)}, but the history has {len(years)} years, {years[0]} to "
            f"{years[-1]}; give the draws of the same fit",
            file=file,
        )
    names = _ADMB | {f"spawnb{len(years)}": (SPAWNING_BIOMASS, TONNES)}
    names |= {f"recdev{step}": (f"{DEVIATIONS}.{year}", 1) for step, year in enumerate(years, 1) if step > 1}
    # Columns may have been added under blackcod's names, such as the selectivities that ADMB's draws lack.
    added = {name: each for name, each in columns.items() if is_parameter(name) or name == SPAWNING_BIOMASS}
    return {own: columns[name] * unit for name, (own, unit) in names.items() if name in columns} | added
