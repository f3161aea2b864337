"""The stock of a Stock Synthesis report: its life history, its recruitment and its numbers at the end."""

import re
from typing import Any

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.files.assessments.findings import Findings, by_sex
from blackcod.files.assessments.sso import Sso
from blackcod.population.biology import numbers_per_recruit

TOLERANCE = 0.001
_BEVERTON_HOLT = 3
_OTHER_CURVES = {
    1: "an old flat-topped", 2: "a Ricker", 4: "no", 5: "a hockey-stick", 6: "a flat-topped Beverton-Holt",
    7: "a survival-based", 8: "a Shepherd", 9: "a Ricker-power", 10: "an alpha-beta Beverton-Holt",
}  # fmt: skip
_LEFT_OUT = {"SR_autocorr": "autocorrelation", "SR_envlink": "link to the environment", "SR_regime": "regime"}
# Version 3.30 labels a block, a trend, yearly deviations or an environmental link after the parameter that it moves.
_VARYING_RECRUITMENT = re.compile(r"SR_.+_(BLK|Trend|DEV|ENV)", re.IGNORECASE)
# What a model may have several of: the columns that number them, the setting that counts them, and blackcod's own.
_DIVISIONS = {
    "areas": (("Area",), "N_areas", "has one area"),
    "seasons": (("Seas",), "N_seasons", "steps a whole year at a time"),
    "growth patterns": (("Bio_Pattern",), "N_bio_patterns", "has one for each sex"),
    "platoons": (("Platoon",), "N_platoons", "has one mean length at each age"),
    "settlement events": (("Settlement", "BirthSeas"), "N_settlements", "recruits once a year"),
}


class SsoStock:
    """Arrays are (sex, age), from age 0. `start` is the first forecast year."""

    def __init__(self, sso: Sso) -> None:
        self.sso = sso
        self.series = sso.table("TIME_SERIES", "Era")
        self._numbers = sso.table("NUMBERS_AT_AGE", "Era")
        self._parameters = sso.table("PARAMETERS", "Label")
        self._refuse_structure()
        self.past = self.series.where("Era", "TIME")
        self.years = self.past.integers("Yr")
        self.start = self.years[-1] + 1
        if not self.series.where("Era", "FORE"):
            raise refuse(
                "has no forecast year to start from. Set Forecast to 1 or more in forecast.ss, and run the model again",
                file=sso.file,
            )
        self.sexes = 2 if "2" in self._numbers.words("Sex") else 1
        self.unfished = self._numbers.where("Era", "VIRG").where("Beg/Mid", "B").grid(self.sexes)
        self.ages = self.unfished.shape[1]
        self._biology = sso.table("Biology_at_age", "Wt_Beg")
        self._refuse_recruitment()

    def numbers(self, year: int, moment: str = "B") -> Floats:
        """At the beginning (B) or in the middle (M) of a year."""
        return self._numbers.where("Yr", year).where("Beg/Mid", moment).grid(self.sexes)

    def biology(self, column: str) -> Floats:
        """In the last year of the history."""
        rows = [self._biology.where("Sex", sex + 1).numbers(column) for sex in range(self.sexes)]
        if any(row.size != self.ages for row in rows):
            raise refuse(f"does not have a row for each of the {self.ages} ages", "Biology_at_age", self.sso.file)
        return np.array(rows)

    def parameter(self, label: str, default: float | None = None) -> float:
        """The first whose label begins so."""
        named = [each for each in self._parameters.words("Label") if each.startswith(label)]
        if not named and default is not None:
            return default
        return float(self._parameters.where("Label", named[0] if named else label).numbers("Value", -np.inf)[0])

    def spawning_output(self) -> Floats:
        """By age, for a female at the start of the year."""
        output = self.biology("Mat*Fecund")[0] * np.exp(-self._spawning_time() * self.biology("M")[0])
        # A model of one sex may count only a share of its fish as females.
        share = self.parameter("FracFemale", 1) if self.sexes == 1 else 1
        found = float(self.unfished[0] @ output)
        if abs(share * found - self._virgin) < abs(found - self._virgin):
            output *= share
        return np.concatenate([[0], output[1:]])

    def stock(self, name: str, findings: Findings) -> dict[str, Any]:
        output, weight = self.spawning_output(), self.biology("Wt_Beg")
        findings.assume(
            f"Life history is that of {self.years[-1]}. Recruitment is Beverton-Holt at age 0, with independent "
            "deviations. No size limit is given, so legal biomass and harvest rates are of the whole stock."
        )
        # Millions of eggs may well come near a fish's weight in kg.
        if not (0.4 if self._fecundity_is_weight() else 0.9) < output[-1] / max(weight[0, -1], 1e-30) < 1.1:
            findings.warn("The report's spawning output is not in tonnes, but blackcod's pages will label it so.")
        if self._spawning_time():
            findings.warn("Spawning is later than the start of the year. Only natural deaths are counted before it.")
        if self.biology("Mat*Fecund")[0, 0]:
            findings.assume("Fish of age 0 do not spawn, though in the report they do.")
        for label, what in _LEFT_OUT.items():
            if value := self.parameter(label, 0):
                findings.warn(f"Recruitment's {what} ({label} {value:g}) is left out. Try it as a stress test.")
        if varying := [each for each in self._parameters.words("Label") if _VARYING_RECRUITMENT.match(each)]:
            findings.warn(
                f"Recruitment's parameters change with time or the environment in the report ({varying[0]}). The "
                "study has their base values."
            )
        return {
            "name": name,
            "sexes": self.sexes,
            "first_age": 0,
            "plus_age": self.ages - 1,
            "length": by_sex(self.biology("Len_Beg")),
            "weight": by_sex(weight),
            "spawning_output": by_sex(output[None]),
            "recruitment": {"sigma": self.parameter("SR_sigmaR"), "lag": 0},
        }

    def scenario(self, findings: Findings) -> dict[str, Any]:
        steepness, b0 = self._recruitment_curve(findings)
        numbers = self.numbers(self.start)
        reported = self.series.where("Yr", self.start).numbers("SpawnBio")[0]
        found = float(numbers[0] @ self.spawning_output())
        findings.compare(f"Spawning biomass in {self.start}", found, reported, TOLERANCE)
        findings.assume(
            f"There is one scenario, the report's own estimates, starting from the numbers at age in {self.start}. "
            "Those numbers and the parameters are taken as known, so risks are understated until scenarios are added."
        )
        earlier = dict(zip(self.years, self.past.numbers("SpawnBio").tolist(), strict=True))
        return {
            "name": "base",
            "label": "As assessed",
            "steepness": steepness,
            "b0": b0,
            "natural_mortality": by_sex(self.biology("M"), constant=True),
            "start": {"year": self.start, "numbers": by_sex(numbers), "earlier_spawning_biomass": earlier},
        }

    @property
    def _virgin(self) -> float:
        return float(self.series.where("Era", "VIRG").numbers("SpawnBio", 1e-30)[0])

    def _recruitment_curve(self, findings: Findings) -> tuple[float, float]:
        """Steepness and B0. Where life history has changed, they change so that the curve itself stays the report's."""
        steepness, mortality = self.parameter("SR_BH_steep"), self.biology("M")[0]
        if not 0.2 < steepness <= 1 or mortality.min() < 0.001:
            raise refuse("needs a steepness above 0.2 and up to 1, and M of 0.001 or more", file=self.sso.file)
        found = self.unfished[0, 0] * float(numbers_per_recruit(mortality, self.ages) @ self.spawning_output())
        findings.compare("Unfished spawning biomass", found, self._virgin, TOLERANCE)
        if abs((change := found / self._virgin) - 1) <= TOLERANCE:
            return steepness, self._virgin
        b0 = self._virgin * (4 * steepness * change - (1 - steepness)) / (5 * steepness - 1)
        if b0 <= 0:
            raise refuse("the stock cannot replace itself with the last year's life history", file=self.sso.file)
        steepness = steepness * change / (1 - steepness + steepness * change)
        findings.warn(
            "Life history in the last year is not that of the unfished stock. To keep the report's stock-recruitment "
            f"curve, the study has a steepness of {steepness:.3f} and a B0 of {b0:,.0f}."
        )
        return steepness, b0

    def _fecundity_is_weight(self) -> bool:
        """Each of the formulas for eggs gives the fish's weight only with parameters of 0 and 1."""
        labels = [each for each in self._parameters.words("Label") if each.startswith("Eggs")]
        return all(self.parameter(each) in (0, 1) for each in labels[:2])

    def _spawning_time(self) -> float:
        given = self.sso.setting("DEFINITIONS", r"^(?:Spawn_timing_in_season|spawntiming as frac\. of year): *(\S+)")
        return given[0] if given and 0 < given[0] <= 1 else 0

    def _refuse_structure(self) -> None:
        for name, (columns, setting, own) in _DIVISIONS.items():
            counts = self.sso.setting("DEFINITIONS", rf"^{setting}:? +(\S+)")
            for table in (self.series, self._numbers):
                counts += [len(set(table.integers(column))) for column in columns if table.has(column)]
            if name == "areas":
                counts += self.sso.setting("DEFINITIONS", r"^fleet_area:(.*)")
            if max(counts, default=1) > 1:
                raise self.sso.beyond_the_model(f"{max(counts):g} {name}", own)
        for label in self._parameters.words("Label"):
            if label.startswith("Herm_"):
                raise self.sso.beyond_the_model("hermaphroditism", "has fish that keep their sex")
            if label.startswith("M2_"):
                raise self.sso.beyond_the_model("a predator fleet", "has no predators but natural mortality")

    def _refuse_recruitment(self) -> None:
        kind = self.sso.setting("SPAWN_RECRUIT", r"((?<=Function: )\d+|^\d+(?= +# *SR_Function))")
        if not kind:
            raise refuse("does not say which stock-recruitment function it has", "SPAWN_RECRUIT", self.sso.file)
        if kind[0] != _BEVERTON_HOLT:
            curve = f"{_OTHER_CURVES.get(int(min(kind[0], 99)), 'another')} stock-recruitment curve"
            raise self.sso.beyond_the_model(f"{curve} (function {kind[0]:g})", "is Beverton-Holt (function 3)")
        recruits = self.unfished[:, 0]
        if not recruits.any():
            raise self.sso.beyond_the_model("settlement after age 0", "takes a report's recruits at age 0")
        share = recruits[0] / recruits.sum()
        if self.sexes == 2 and abs(share - 0.5) > TOLERANCE:
            raise self.sso.beyond_the_model(f"a sex ratio of {share:.0%} females", "recruits as many of each sex")
