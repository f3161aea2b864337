"""The indices of a Stock Synthesis report that a production model can use, each with a survey gear of its own."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from blackcod.compiled import Floats
from blackcod.files.assessments.findings import Findings, by_sex
from blackcod.files.assessments.sso import Table
from blackcod.files.assessments.sso_fleets import SsoFleets, ratio

_NUMBERS, _BIOMASS = 0, 1
_NORMAL_ERROR = -1
_LEAST_SPAWNERS = 0.02  # selected, relative to the best-selected age
_LARGEST_MISFIT = 1.25


@dataclass(frozen=True)
class SsoIndex:
    gear: dict[str, Any]
    index: dict[str, Any]
    settings: dict[str, float]
    observed: dict[int, float]


def indices_of(fleets: SsoFleets, findings: Findings) -> list[SsoIndex]:
    if "INDEX_2" not in fleets.stock.sso:
        return []
    rows = fleets.stock.sso.table("INDEX_2", "Obs").where("Use", 1).where("Yr", *fleets.stock.years)
    found = []
    for fleet in sorted(set(rows.integers("Fleet") if rows else ())):
        index = _index(fleets, fleet, rows.where("Fleet", fleet), findings)
        if isinstance(index, str):
            findings.assume(f"The index {fleets.name(fleet)} is left out, since {index}.")
        else:
            found.append(index)
    return found


def _index(fleets: SsoFleets, fleet: int, rows: Table, findings: Findings) -> SsoIndex | str:
    """The index, or why it is left out."""
    stock, name = fleets.stock, fleets.name(fleet)
    summary = stock.sso.table("INDEX_1", "Num=0/Bio=1").where("Fleet", fleet)
    units = summary.integers("Num=0/Bio=1")[0]
    years, observed, expected = rows.integers("Yr"), rows.numbers("Obs", -np.inf), rows.numbers("Exp", -np.inf)
    if units not in (_NUMBERS, _BIOMASS) or min(observed.min(), expected.min()) <= 0:
        return "it measures neither biomass nor numbers"
    if len(set(years)) < len(years):
        return "it has more than one value in a year"
    last = int(np.argmax(years))
    selectivity, weight = _selection(fleets, fleet, years[last])
    weight = weight if units == _BIOMASS else np.ones_like(weight)
    timing = float(rows.numbers("Time" if rows.has("Time") else "Yr.S")[last] % 1)
    first, middle = stock.numbers(years[last]), stock.numbers(years[last], "M")
    selected = float(np.sum(first * ratio(middle, first, 1) ** (2 * timing) * selectivity * weight))
    if not selected / _LARGEST_MISFIT < rows.numbers("Vuln_bio", -np.inf)[last] < selected * _LARGEST_MISFIT:
        return "it does not measure the fish that its selectivity picks"
    spawners = stock.unfished[0] * stock.spawning_output()
    if selectivity[0] @ spawners < _LEAST_SPAWNERS * selectivity.max() * spawners.sum():
        return "it sees hardly any spawners, and the procedures' production model takes an index for the whole stock"
    if units == _NUMBERS:
        findings.assume(f"{name} counts fish, so its catch weight is 1. The production model takes it for biomass.")
    if np.ptp(catchability := rows.numbers("Eff_Q")) > 0.01 * catchability.max():
        findings.assume(f"The catchability of {name} changes in the report. The study has that of {years[last]}.")
    # A normal error is stated in the index's own unit, and any other on the log scale.
    errors = rows.numbers("SE") / (expected if summary.numbers("Err_type", -np.inf)[0] == _NORMAL_ERROR else 1)
    # The larger of the stated error and the scatter about the fit.
    sd = max(float(errors.mean()), float(np.sqrt(np.mean(np.log(observed / expected) ** 2))))
    gear = f"{name}_index" if fleet in fleets.landings else name
    return SsoIndex(
        {"name": gear, "kind": "survey", "selectivity": by_sex(selectivity), "catch_weight": by_sex(weight, True)},
        {"name": name, "gear": gear, "timing": round(timing, 4)},
        {"catchability": float(f"{expected[last] / selected:.6g}"), "sd": round(min(sd, 3), 4)},
        dict(zip(years, observed.tolist(), strict=True)),
    )


def _selection(fleets: SsoFleets, fleet: int, year: int) -> tuple[Floats, Floats]:
    """Selectivity and mean weight at age. A fishery's catch rate is of the fish that it keeps."""
    stock = fleets.stock
    if fleets.selectivities.where("Factor", "Asel2").where("Fleet", fleet):
        selectivity = fleets.at_age("Asel2", fleet, year)
    else:
        selectivity = fleets.at_age("Asel", fleet, year) * length_selectivity_at_age(fleets, fleet, year)
    if fleet not in fleets.landings:
        return selectivity, stock.biology(f"SelWt:_{fleet}")
    kept, caught = (fleets.at_age(each, fleet, stock.start) for each in ("sel*ret_nums", "sel_nums"))
    return selectivity * ratio(kept, caught, 1), stock.biology(f"RetWt:_{fleet}")


def length_selectivity_at_age(fleets: SsoFleets, fleet: int, year: int) -> Floats:
    """Version 3.24 gives a survey's only by length. Lengths at an age are normal, and the end bins hold the tails."""
    stock = fleets.stock
    rows = stock.sso.table("LEN_SELEX", "Factor").where("Factor", "Lsel").where("Fleet", fleet).as_of(year)
    by_length, middles = rows.grid(stock.sexes), np.array(rows.bins, dtype=float)
    edges = np.concatenate([[-np.inf], (middles[1:] + middles[:-1]) / 2, [np.inf]])
    mean, sd = stock.biology("Len_Mid")[..., None], np.maximum(stock.biology("SD_Mid")[..., None], 1e-9)
    return np.asarray(np.einsum("sal,sl->sa", np.diff(ndtr((edges - mean) / sd)), by_length))
