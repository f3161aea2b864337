"""What an import had to assume or warn of, and the small parts of a study's document that importers share."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import refuse

RECENT_YEARS = 5
_RUNNING = 3  # years


@dataclass
class Findings:
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def assume(self, sentence: str) -> None:
        self.assumptions.append(sentence)

    def warn(self, sentence: str) -> None:
        self.warnings.append(sentence)

    def compare(self, what: str, found: float, reported: float, tolerance: float) -> None:
        """Note one of the study's figures beside the report's, or warn if they are too far apart."""
        agrees = abs(found - reported) <= tolerance * reported
        sentence = f"{what} is {found:,.6g} in the study and {reported:,.6g} in the report"
        if agrees:
            self.notes.append(f"{sentence}.")
        else:
            self.warn(f"{sentence}, which is more than {100 * tolerance:g}% apart.")


def digits(values: Floats) -> list[float]:
    """Without the noise that a change of unit leaves in the last digits."""
    return [float(f"{value:.8g}") for value in values]


def by_sex(values: Floats, constant: bool = False) -> Any:
    """An input by age from an array (sex, age): given once if the sexes agree, and as one number if it may be."""
    each = [digits(row)[0] if constant and not np.ptp(row) else digits(row) for row in values]
    return each[0] if each[0] == each[-1] else {"female": each[0], "male": each[1]}


def year_table(years: Sequence[int], columns: Mapping[str, Floats]) -> dict[str, Any]:
    """NaN is a missing value. Years that have no value are left out."""
    filled = np.isfinite(list(columns.values())).any(axis=0)
    cells = {name: [None if np.isnan(each) else each for each in digits(row[filled])] for name, row in columns.items()}
    return {"years": np.array(years)[filled].tolist(), "columns": cells}


def going_on(last_seen: Mapping[str, int], last_year: int) -> list[str]:
    """The indices that are taken to continue: those with a value in the last few years, or else the latest."""
    recent = min(max(last_seen.values()), last_year + 1 - _RUNNING)
    return [name for name, year in last_seen.items() if year >= recent]


def as_name(text: str, otherwise: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.+-]+", "_", text)[:50].strip("_.+-") or otherwise


def stem(file: str) -> str:
    return PurePosixPath(file).name.partition(".")[0]


def recent_shares(landings: Mapping[str, Floats], findings: Findings) -> dict[str, float]:
    """Each fishery's share of the landings in the last years that had any."""
    fished = np.flatnonzero(np.sum(list(landings.values()), axis=0))[-RECENT_YEARS:]
    if not fished.size:
        raise refuse("has no landings in any year")
    recent = {name: float(landed[fished].sum()) for name, landed in landings.items()}
    shares = {name: round(landed / sum(recent.values()), 5) for name, landed in recent.items()}
    if len(shares) > 1:
        listed = ", ".join(f"{name} {share:.1%}" for name, share in shares.items())
        findings.assume(f"The TAC is shared as the landings of the last {fished.size} fished years were: {listed}.")
    return shares
