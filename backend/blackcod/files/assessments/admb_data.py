"""The data that an ADMB report was fitted to, and the settings that let `blackcod condition` fit them again."""

from typing import Any

import numpy as np

from blackcod.compiled import Floats
from blackcod.files.assessments.admb_stock import AdmbStock
from blackcod.files.assessments.findings import Findings, digits, going_on, year_table

_FISHERY_TIMING, _SURVEY_TIMING = 0.5, 0.75
_FISHERY_AGES = {"last_age": 25, "first_year": 1990}
_SEXES = {"f": "female", "m": "male"}


class AdmbData:
    """In the report, a negative value is missing."""

    def __init__(self, stock: AdmbStock, findings: Findings) -> None:
        self._stock, self._report, self._findings = stock, stock.report, findings
        self._index_gears = self._gears_in("idxIndex")
        self._index_names = [
            stock.names[gear] + (f"_{at + 1}" if self._index_gears.count(gear) > 1 else "")
            for at, gear in enumerate(self._index_gears)
        ]
        series = self._report.matrix("idxSeries", len(self._index_gears), len(stock.years))
        self._series = np.where(series > 0, series, np.nan)

    def history(self) -> dict[str, Any]:
        stock = self._stock
        landed = [gear for gear in stock.gears if gear in stock.fisheries or stock.landings[gear].any()]
        self._findings.assume(
            "Landings are those that the fit took from the stock (landedCtg), which differ a little from the recorded "
            "ones and may leave out the surveys'. The last year's are taken as the last TAC."
        )
        history: dict[str, Any] = {
            "landings": year_table(stock.years, {stock.names[gear]: stock.landings[gear] for gear in landed}),
            "indices": year_table(stock.years, dict(zip(self._index_names, self._series, strict=True))),
            "ages": self._ages(),
        }
        recorded = self._report.matrix("releaseMatrix", len(stock.years), 2 + len(stock.gears)).T[2:]
        releases = {name: _known(row) for name, row in zip(stock.names.values(), recorded, strict=True) if max(row) > 0}
        return history | ({"releases": year_table(stock.years, releases)} if releases else {})

    def indices(self) -> list[dict[str, Any]]:
        years, count = self._stock.years, len(self._index_gears)
        steps = range(1, len(years) + 1)
        firsts, lasts = (self._stock.whole_numbers(name, count, steps) for name in ("idxFirstYear", "idxLastYear"))
        observed = [np.array(years)[np.isfinite(row)].tolist() for row in self._series]
        if not all(observed):
            raise self._report.fault("idxSeries", "has a series with no value")
        running = going_on(dict(zip(self._index_names, map(max, observed), strict=True)), years[-1])
        indices = []
        for at, (name, gear, seen) in enumerate(zip(self._index_names, self._index_gears, observed, strict=True)):
            timing = _FISHERY_TIMING if gear in self._stock.fisheries else _SURVEY_TIMING
            index = {"name": name, "gear": self._stock.names[gear], "timing": timing}
            first, last = years[firsts[at] - 1], years[lasts[at] - 1]
            if first > seen[0]:
                index["fit_from"] = first
            if name in running:
                index["simulate_from"] = seen[-1] + 1
                self._note_running(name, seen[-1], last)
            elif last < seen[-1]:
                index["last_year"] = last
            indices.append(index)
        self._findings.assume(
            f"The report does not say when indices are taken: a fishery's is put at {_FISHERY_TIMING} of the year, and "
            f"a survey's at {_SURVEY_TIMING}. Each has one catchability and error, found from the replayed history."
        )
        return indices

    def conditioning(self, gears: list[dict[str, Any]]) -> dict[str, Any]:
        weights = self._report.vector("idxLikeWeight", len(self._index_names)).tolist()
        estimated = np.array(self._stock.years)[1:][self._stock.yearly("recDevs")[1:] != 0].tolist()
        settings: dict[str, Any] = {
            "indices": {name: {"weight": w} for name, w in zip(self._index_names, weights, strict=True) if w != 1},
            "recruitment": {"first_year": estimated[0]} if estimated else {},
        }
        priors = self._priors()
        if len(priors) == 2 and "Q" not in self._report:
            settings |= self._as_published(gears, estimated)
        return {"conditioning": settings | priors | {"ageing_error": self._ageing_error()}}

    def _as_published(self, gears: list[dict[str, Any]], estimated: list[int]) -> dict[str, Any]:
        """What the report does not record, for a fit with the priors and the ageing error of Cox et al. 2023."""
        stock, sampled = self._stock, self._gears_in("fisheryAgeID")
        fisheries = [stock.names[gear] for gear in sampled if gear in stock.fisheries]
        curves = [
            gear["name"] for gear in gears if isinstance(gear["selectivity"], dict) and "curve" in gear["selectivity"]
        ]
        settings: dict[str, Any] = {"selectivity": {name: {"prior_cv": 0.1} for name in curves}}
        sentence = "Conditioning follows Cox et al. 2023, with priors of CV 0.1 around the report's selectivities"
        if years := [year for year in estimated if year < stock.years[-1]]:
            settings["recruitment"] = {"first_year": years[0], "last_year": years[-1]}
        if fisheries and _FISHERY_AGES["first_year"] in stock.years and _FISHERY_AGES["last_age"] in stock.ages:
            settings["ages"] = dict.fromkeys(fisheries, _FISHERY_AGES)
            sentence += ", and a fishery's ages up to {last_age}, from {first_year}".format(**_FISHERY_AGES)
        self._findings.assume(f"{sentence}.")
        return settings

    def _note_running(self, name: str, last_seen: int, last_fitted: int) -> None:
        unfitted = f" Its values after {last_fitted} are used, though the fit left them out." * (
            last_fitted < last_seen
        )
        self._findings.assume(f"The index {name} goes on, and is simulated every year from {last_seen + 1}.{unfitted}")

    def _gears_in(self, name: str) -> list[int]:
        return self._stock.whole_numbers(name, self._report.vector(name).size, self._stock.gears)

    def _ages(self) -> list[dict[str, Any]]:
        stock, samples = self._stock, []
        gears = self._gears_in("fisheryAgeID")
        (oldest,) = stock.whole_numbers("plusGroupAge", 1, stock.ages)
        youngest = stock.whole_numbers("minAge", len(gears), range(stock.ages.start, oldest + 1))
        for series, (gear, first) in enumerate(zip(gears, youngest, strict=True), 1):
            for letter, sex in _SEXES.items():
                ages = range(first, oldest + 1)
                table = self._report.matrix(f"ageObsProp_{letter}{series}", len(stock.years), len(ages))
                if table.max() > 0:
                    columns = {f"age_{age}": _known(column) for age, column in zip(ages, table.T, strict=True)}
                    proportions = year_table(stock.years, columns)
                    samples.append({"gear": stock.names[gear], "sex": sex, "proportions": proportions})
        return samples

    def _ageing_error(self) -> dict[str, Any]:
        if "Q" not in self._report:
            self._findings.assume(
                "The report has no ageing-error matrix. Conditioning will use the geometric model for sablefish "
                "(Cox et al. 2023, Appendix F): change conditioning.ageing_error for another species."
            )
            return {"method": "geometric"}
        size = self._report.matrix("Q").shape[1]
        ages, readings = self._stock.ages[-size:], self._report.matrix("Q", size, min(size, len(self._stock.ages)))
        columns = {f"age_{age}": digits(row) for age, row in zip(ages, readings, strict=True)}
        return {"method": "matrix", "matrix": {"ages": list(ages), "columns": columns}}

    def _priors(self) -> dict[str, Any]:
        """The report has each prior's value at the estimates, which shows whether it is the published one."""
        report, priors = self._report, {}
        h, mortality = report.number("h"), np.array([report.number("M_f"), report.number("M_m")])
        if "hPrior" in report and 0 < h < 1 and _near(report.number("hPrior"), -39 * np.log(h) - 19 * np.log1p(-h)):
            priors["steepness"] = {"prior": {"distribution": "beta", "alpha": 40, "beta": 20}}
        # The authors' own penalty lacks the ½ of L.17, as if 0.01 were 0.01 / √2. The study takes L.17 as printed.
        for sd in (0.01, 0.00707107):
            if "mPrior" in report and _near(report.number("mPrior"), np.hypot(*(mortality - 0.1) / sd) ** 2 / 2):
                priors["natural_mortality"] = {"prior": {"distribution": "normal", "mean": 0.1, "sd": 0.01}}
        if len(priors) < 2:
            self._findings.assume("The report's priors are not all known, so conditioning will use its default ones.")
        return priors


def _known(values: Floats) -> Floats:
    return np.where(values < 0, np.nan, values)


def _near(reported: float, computed: float) -> bool:
    return abs(reported - computed) <= 1e-4 * abs(reported)
