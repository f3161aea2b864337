"""The stock and gears in a report of the ADMB operating model of Cox et al. (2019, 2023)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import ndtri

from blackcod.compiled import Floats
from blackcod.errors import InputError, refuse
from blackcod.files.admb import Report
from blackcod.files.assessments.admb_curves import life_history
from blackcod.files.assessments.findings import Findings, by_sex, digits, recent_shares
from blackcod.study.curves import Gamma, Logistic, Normal
from blackcod.study.limits import MAX_GEARS
from blackcod.study.stock import Stock
from blackcod.study.system import check_unique

TONNES = 1000  # in the report's unit of biomass
_CURVE_TOLERANCE = 1e-4


class AdmbStock:
    """Arrays by sex have females first. Gears are counted from 1, as in the names of the blocks."""

    def __init__(self, report: Report, gear_names: Sequence[str] | None) -> None:
        self.report = report
        self.years = self._consecutive("landCatchMatrix", report.matrix("landCatchMatrix")[:, 0])
        self.ages = self._consecutive("ages", report.vector("ages"))
        self.gears = range(1, report.vector("selType").size + 1)
        if len(self.gears) > MAX_GEARS:
            raise report.fault("selType", f"has {len(self.gears)} gears, and the limit is {MAX_GEARS}")
        self.fisheries = [gear for gear in self.gears if f"Ftg{gear}" in report]
        names = gear_names or [f"{'fishery' if gear in self.fisheries else 'survey'}_{gear}" for gear in self.gears]
        if len(names) != len(self.gears):
            raise refuse(f"{len(names)} names are given for the report's {len(self.gears)} gears", "gear names")
        check_unique(names, "gear names")
        self.names = dict(zip(self.gears, names, strict=True))
        self.landings = {gear: TONNES * self.yearly(f"landedCtg{gear}") for gear in self.gears}
        if "pDir_tg" in report and (report.matrix("pDir_tg") != 1).any():
            raise report.fault(
                "pDir_tg", "splits fisheries into directed and undirected, which blackcod cannot represent"
            )

    def yearly(self, name: str) -> Floats:
        return self.report.vector(name, len(self.years))

    def whole_numbers(self, name: str, size: int, allowed: range) -> list[int]:
        values = self.report.vector(name, size).tolist()
        if odd := [each for each in values if not (each.is_integer() and int(each) in allowed)]:
            raise self.report.fault(name, f"has {odd[0]:g}, where {allowed[0]} to {allowed[-1]} is expected")
        return [int(each) for each in values]

    def stock(self, name: str) -> dict[str, Any]:
        length, weight = (
            np.array([self.report.vector(f"{block}_{sex}", len(self.ages)) for sex in "fm"])
            for block in ("lenAge", "wtAge")
        )
        return {
            "name": name,
            "first_age": self.ages[0],
            "plus_age": self.ages[-1],
            **life_history(self.ages, length, weight, self.report.vector("matAge_f", len(self.ages))),
            "recruitment": {"sigma": self.report.number("sigma_R"), "lag": 1},
        } | self._size_limit(length)

    def fleet(self, stock: Stock, findings: Findings) -> list[dict[str, Any]]:
        shares = recent_shares({self.names[gear]: self.landings[gear] for gear in self.fisheries}, findings)
        dying, retention = self.report.vector("dM", len(self.gears)), by_sex(self._retention())
        findings.assume(
            "Each fishery has the report's retention at age, which stock.size_limit does not change. A procedure's own "
            "size limit does. Release mortalities are the report's dM, used as multipliers."
        )
        gears = []
        for gear, name in self.names.items():
            role: dict[str, Any] = {"kind": "survey"}
            if gear in self.fisheries:
                role = {"share": shares[name], "retention": retention, "release_mortality": float(dying[gear - 1])}
            gears.append({"name": name} | role | self._selectivity(gear, stock, findings))
        return gears

    def scenario(self) -> dict[str, Any]:
        number = self.report.number
        # The first year is unfished, whatever its deviation.
        deviations = zip(self.years[1:], self.yearly("recDevs")[1:].tolist(), strict=True)
        return {
            "name": "base",
            "label": "As assessed",
            "steepness": number("h"),
            "b0": digits(TONNES * self.report.vector("SSB0", 1))[0],
            "natural_mortality": {"female": number("M_f"), "male": number("M_m")},
            "recruitment_deviations": {year: deviation for year, deviation in deviations if deviation},
        }

    def _consecutive(self, name: str, values: Floats) -> range:
        if not (values[0].is_integer() and 0 <= values[0] < 9999 and values.size > 1 and (np.diff(values) == 1).all()):
            raise self.report.fault(name, "does not count up by one, in whole years")
        return range(int(values[0]), int(values[-1]) + 1)

    def _by_year(self, name: str) -> Floats:
        """Blocks with `{}` for the sex, as (year, sex, age)."""
        return np.stack([self.report.matrix(name.format(sex), len(self.years), len(self.ages)) for sex in "fm"], axis=1)

    def _retention(self) -> Floats:
        retention = self._by_year("pRet_{}")
        if (changes := np.flatnonzero(np.diff(retention, axis=0).any(axis=(1, 2)))).size:
            year = self.years[changes[0] + 1]
            raise self.report.fault(
                "pRet_f", f"has a size limit that changes in {year}, which blackcod cannot represent"
            )
        return np.asarray(retention[0])

    def _size_limit(self, length: Floats) -> dict[str, float]:
        """The report lacks the spread of lengths, but its shares retained give it, by OM.5."""
        limit, retention = self.report.number("sizeLim"), self._retention()
        telling = (abs(retention - 0.5) > 0.05) & (abs(retention - 0.5) < 0.4999) & (length > 0)
        if limit <= 0 or (retention == 1).all():
            return {}
        spreads = (1 - limit / length[telling]) / ndtri(retention[telling])
        return {"size_limit": limit, "length_cv": round(float(np.median(spreads)), 4) if spreads.size else 0.001}

    def _selectivity(self, gear: int, stock: Stock, findings: Findings) -> dict[str, Any]:
        """The curve, which conditioning can estimate, where it gives the report's values at age; otherwise those."""
        tables = self._by_year(f"sel_gta_{{}}{gear}")
        changes = 1 + np.flatnonzero(np.diff(tables, axis=0).any(axis=(1, 2)))
        later = {self.years[row]: by_sex(tables[row]) for row in changes}
        curve = self._curve(gear)
        if curve is None or not _gives(curve, stock, tables[0]):
            findings.assume(
                f"The selectivity of {self.names[gear]} is the report's table by age, which its curve does not give. "
                "Conditioning will hold it fixed."
            )
            return {"selectivity": by_sex(tables[0]), "selectivity_from": later}
        return {"selectivity": curve.written(), "selectivity_from": later}

    def _curve(self, gear: int) -> Logistic | Normal | Gamma | None:
        blocks = ("selType", "alpha_g1", "beta_g1")
        kind, alpha, beta = (float(self.report.vector(name, len(self.gears))[gear - 1]) for name in blocks)
        if not (0 < alpha < 1e6 and 0 < beta < 1e6):
            return None
        curves: dict[float, Logistic | Normal | Gamma] = {
            1: Logistic(curve="logistic", l50=round(alpha - beta, 8), step=beta),
            2: Normal(curve="normal", mean=alpha, sd=beta),
            3: Gamma(curve="gamma", shape=alpha, scale=beta),
        }
        return curves.get(kind)


def _gives(curve: Logistic | Normal | Gamma, stock: Stock, table: Floats) -> bool:
    try:
        return bool(abs(stock.at_age(curve, scale_curves=True) - table).max() <= _CURVE_TOLERANCE)
    except InputError:
        return False
