"""The fisheries of a Stock Synthesis report, and what they caught."""

from typing import Any

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.files.assessments.findings import Findings, as_name, by_sex, recent_shares, year_table
from blackcod.files.assessments.sso_stock import SsoStock


def ratio(above: Floats, below: Floats, otherwise: Floats | float) -> Floats:
    return np.where(below > 1e-30, above / np.maximum(below, 1e-30), otherwise)


class SsoFleets:
    """Fleets go by their numbers in the report."""

    def __init__(self, stock: SsoStock) -> None:
        self.stock = stock
        self.selectivities = stock.sso.table("AGE_SELEX", "Factor")
        self.names: dict[int, str] = {}
        for section in ("CATCH", "INDEX_2"):
            if section in stock.sso and (table := stock.sso.table(section, "Fleet_name")):
                named = dict(zip(table.integers("Fleet"), table.words("Fleet_name"), strict=True))
                self.names = {fleet: as_name(name, f"fleet_{fleet}") for fleet, name in named.items()} | self.names
        fleets = [name.partition(":_")[2] for name in stock.series.header if name.startswith("retain(b):_")]
        self.landings = {int(each): stock.past.numbers(f"retain(B):_{each}") for each in fleets if each.isdecimal()}
        self.landings = {fleet: landed for fleet, landed in self.landings.items() if self._fishes(fleet, landed)}
        if not self.landings:
            raise refuse("has no fleet that landed fish", "TIME_SERIES", stock.sso.file)

    def name(self, fleet: int) -> str:
        return self.names.get(fleet, f"fleet_{fleet}")

    def at_age(self, factor: str, fleet: int, year: int) -> Floats:
        rows = self.selectivities.where("Factor", factor).where("Fleet", fleet)
        return rows.as_of(year).grid(self.stock.sexes, self.stock.ages)

    def fisheries(self, findings: Findings) -> list[dict[str, Any]]:
        landings = {self.name(fleet): landed for fleet, landed in self.landings.items()}
        shares = recent_shares(landings, findings)
        findings.assume(
            f"Selectivity, retention and catch weights are those of the forecast for {self.stock.start}, at age. Each "
            "fishery has one release mortality, and its tables are set so that its deaths and landings at age are the "
            "report's."
        )
        if self.stock.series.has(f"Hrate:_{next(iter(self.landings))}"):
            findings.assume("Fishing goes on all year, where the report takes the catch at mid-year (Pope's method).")
        return [
            {"name": self.name(each), "share": shares[self.name(each)]} | self._gear(each) for each in self.landings
        ]

    def history(self) -> dict[str, Any]:
        past, years = self.stock.past, self.stock.years
        released = {each: past.numbers(f"sel(B):_{each}") - landed for each, landed in self.landings.items()}
        releases = {self.name(each): mass.clip(0).round(4) for each, mass in released.items() if mass.any()}
        history = {"landings": year_table(years, {self.name(each): mass for each, mass in self.landings.items()})}
        return history | ({"releases": year_table(years, releases)} if releases else {})

    def _fishes(self, fleet: int, landed: Floats) -> bool:
        killed = self.stock.past.numbers(f"dead(B):_{fleet}")
        if killed[-1] > 0 and landed.sum() < 0.001 * killed.sum():
            feature = f"a fleet that only discards ({self.name(fleet)})"
            raise self.stock.sso.beyond_the_model(feature, "sets each fishery's effort by its landings")
        return bool(landed.any())

    def _gear(self, fleet: int) -> dict[str, Any]:
        """Solves OM.13, OM.14 and OM.17 for the selectivity, retention and weight that give the report's catches."""
        start = self.stock.start
        factors = ("sel_nums", "sel*ret_nums", "dead_nums", "sel*wt", "sel*ret*wt")
        caught, kept, killed, caught_mass, kept_mass = (self.at_age(each, fleet, start) for each in factors)
        numbers = self.stock.numbers(start)
        released = float(np.sum(numbers * (caught - kept)))
        dying = float(np.clip(np.sum(numbers * (killed - kept)) / released, 0, 1)) if released > 0 else 1.0
        retention = np.minimum(ratio(kept_mass, caught_mass, 1), 1)
        selectivity = ratio(killed, retention + (1 - retention) * dying, caught)
        weight = ratio(caught_mass, selectivity, self.stock.biology("Wt_Mid"))
        gear = {"selectivity": by_sex(selectivity), "catch_weight": by_sex(weight)}
        return gear | ({"retention": by_sex(retention), "release_mortality": round(dying, 6)} if released > 0 else {})
