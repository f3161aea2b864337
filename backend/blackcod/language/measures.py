"""The names and units of quantities, and how a statistic's values are written."""

from dataclasses import dataclass
from typing import Literal

from blackcod.language.catalog import N_, Language
from blackcod.performance.estimate import CLOSE, Estimate
from blackcod.performance.ranking import Verdict
from blackcod.study.kinds import AnyStudy
from blackcod.study.objective import Objective, Quantity, Statistic

Unit = Literal["tonnes", "thousands", "ratio", "rate", "number", "share", "points", "percent"]


@dataclass(frozen=True)
class QuantityWords:
    title: str
    in_sentence: str
    axis: str
    unit: Unit


QUANTITIES: dict[Quantity, QuantityWords] = {
    "depletion": QuantityWords(N_("Stock size"), N_("depletion (spawning biomass / B0)"), N_("% of unfished"), "share"),
    "catch": QuantityWords(N_("Catch"), N_("the fisheries’ landings"), N_("tonnes landed"), "tonnes"),
    "harvest_rate": QuantityWords(
        N_("Harvest rate"), N_("the legal harvest rate"), N_("% of legal-sized fish landed"), "share"
    ),
    "releases": QuantityWords(N_("Releases"), N_("the weight released at sea"), N_("tonnes released"), "tonnes"),
    "revenue": QuantityWords(
        N_("Revenue"), N_("the landed value (in thousands)"), N_("thousands, at the study’s prices"), "thousands"
    ),
    "recruitment": QuantityWords(N_("Young fish"), N_("recruitment"), N_("thousands of recruits"), "thousands"),
    "spawning_biomass": QuantityWords(N_("Spawning biomass"), N_("spawning biomass"), N_("tonnes"), "tonnes"),
    "legal_biomass": QuantityWords(N_("Legal-sized biomass"), N_("legal-sized biomass"), N_("tonnes"), "tonnes"),
    "tac": QuantityWords(N_("Catch limit"), N_("the total allowable catch (TAC)"), N_("tonnes"), "tonnes"),
    "stock_status": QuantityWords(
        N_("Stock against its target"), N_("spawning biomass / B_MSY"), N_("times the target"), "ratio"
    ),
    "fishing_pressure": QuantityWords(
        N_("Fishing pressure"), N_("the harvest rate / U_MSY"), N_("times the best long-term rate"), "ratio"
    ),
    "fishing_mortality_ratio": QuantityWords(
        N_("Fishing mortality against F_MSY"), N_("fishing mortality / F_MSY"), N_("ratio"), "ratio"
    ),
    "fishing_mortality": QuantityWords(N_("Fishing mortality"), N_("fishing mortality (F)"), N_("per year"), "rate"),
    "removals": QuantityWords(N_("Removals"), N_("removals (landings and dead discards)"), N_("tonnes"), "tonnes"),
    "total_biomass": QuantityWords(N_("Total biomass"), N_("total biomass"), N_("tonnes"), "tonnes"),
}
_UNIT_NAMES: dict[Unit, str] = {
    "tonnes": N_("tonnes"),
    "thousands": N_("thousands"),
    "ratio": N_("ratio"),
    "rate": N_("per year"),
    "number": N_("as imported"),
    "share": "%",
    "points": N_("percentage points"),
    "percent": "%",
}


def offered_quantities(study: AnyStudy, language: Language) -> list[tuple[Quantity, str]]:
    """Those that a study has, with their titles, the most used first."""
    return [(name, language.gettext(words.title)) for name, words in QUANTITIES.items() if name in study.quantities]


def unit_of(statistic: Statistic) -> Unit:
    if statistic.is_probability:
        return "share"
    if statistic.quantity is None:
        return "tonnes" if statistic.unit == "tonnes" else "ratio" if statistic.unit == "ratio" else "number"
    special: dict[str, Unit] = {"decline_excess": "points", "aav": "percent"}
    return special.get(statistic.summary, QUANTITIES[statistic.quantity].unit)


def scale_of(unit: Unit) -> int:
    """What a stored value is multiplied by to be shown."""
    return 100 if unit in ("share", "points") else 1


@dataclass(frozen=True)
class Measure:
    """Writes the values of one statistic. All get the same decimals, so that a column's digits align."""

    language: Language
    unit: Unit
    digits: int

    @classmethod
    def of(cls, statistic: Statistic, language: Language, largest: float) -> "Measure":
        """`largest` is the size of the largest value to be written."""
        unit = unit_of(statistic)
        if unit in ("tonnes", "thousands"):
            return cls(language, unit, sum(0 < abs(largest) < size for size in (100, 10, 1)))
        if unit == "number":
            return cls(language, unit, sum(0 < abs(largest) < size for size in (1000, 100, 10, 1)))
        return cls(language, unit, {"ratio": 2, "rate": 3}.get(unit, 1))

    @property
    def scale(self) -> int:
        return scale_of(self.unit)

    @property
    def unit_name(self) -> str:
        return self.language.gettext(_UNIT_NAMES[self.unit])

    def text(self, value: float, extra_digits: int | None = 0) -> str:
        """With its unit. `extra_digits` of None writes a round value without trailing zeros."""
        language, digits = self.language, None if extra_digits is None else self.digits + extra_digits
        if self.unit in ("share", "percent"):
            return language.percent(value * self.scale / 100, digits)
        if self.unit == "tonnes":
            return language.tonnes(value, digits)
        number = language.number(value * self.scale, digits)
        if self.unit == "thousands":
            return f"{number}\N{NO-BREAK SPACE}k"
        return language.gettext("{number} pts", number=number) if self.unit == "points" else number

    def difference(self, value: float) -> str:
        """With its sign. Percentages differ by points."""
        unit: Unit = "points" if self.unit in ("share", "percent") else self.unit
        text = Measure(self.language, unit, self.digits).text(value * self.scale / scale_of(unit))
        return f"+{text}" if round(value * self.scale, self.digits) > 0 else text

    def error(self, estimate: Estimate) -> str:
        """Half the width of the 95% interval, or nothing where it is unknown."""
        if estimate.known_error is None:
            return ""
        return "±" + self.language.number(CLOSE * estimate.std_error * self.scale, self.digits)

    def verdict(self, verdict: Verdict) -> str:
        """With as many more decimals as it takes for rounding not to carry it over the required level."""
        value, required = verdict.estimate.value, verdict.objective.required
        for extra in range(12):
            shown = round(value * self.scale, self.digits + extra)
            if required is None or verdict.met == (
                verdict.objective.sign * (shown - round(required * self.scale, 10)) >= 0
            ):
                break
        return self.text(value, extra)

    def aim(self, statistic: Statistic) -> str:
        """The required level, or else which way is better."""
        _, higher = self.language.gettext, statistic.direction == "higher"
        if not isinstance(statistic, Objective) or statistic.required is None:
            return _("more is better") if higher else _("less is better")
        level = self.text(statistic.required, None)
        return _("at least {level}", level=level) if higher else _("at most {level}", level=level)
