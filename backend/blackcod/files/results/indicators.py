"""Statistics that the other program has already computed, as a quilt or box plot has them."""

import re
from collections.abc import Sequence

from blackcod.files.results.labels import Labels, label_from, name_from
from blackcod.files.results.names import Vocabulary, plain
from blackcod.files.results.objectives import Offered
from blackcod.files.units import MASS, split_header
from blackcod.study.objective import GivenUnit

# Patterns of plain names, with the unit and the better direction. openMSE's measures are all probabilities.
_USUAL: tuple[tuple[str, GivenUnit, str], ...] = (
    (r"pgk.*|.*greenkobe.*|pgreen|p\d+|pnof.*|lty|sty|aav[ye]", "probability", "higher"),
    (r"pof.*", "probability", "lower"),
    (r"aav.*|var[cye].*", "number", "lower"),
    (r"(mean|median|average|avg?)?(tac|catch|yield|landings|removals)", "tonnes", "higher"),
)
_OF_QUANTITIES: dict[str, tuple[GivenUnit, str]] = {
    "stock_status": ("ratio", "higher"),
    "depletion": ("ratio", "higher"),
    "spawning_biomass": ("tonnes", "higher"),
    "fishing_mortality_ratio": ("ratio", "lower"),
    "fishing_pressure": ("ratio", "lower"),
    "fishing_mortality": ("number", "lower"),
    "catch": ("tonnes", "higher"),
    "tac": ("tonnes", "higher"),
    "removals": ("tonnes", "higher"),
}


def meaning_of(name: str, highest: float, vocabulary: Vocabulary) -> tuple[GivenUnit, str] | None:
    """The unit of an indicator and which way is better, if its name and highest value agree on them."""
    for quantity in vocabulary.quantities([name]):
        return _OF_QUANTITIES.get(quantity)
    for pattern, unit, direction in _USUAL:
        if re.fullmatch(pattern, plain(_without_mass_unit(name))) and (unit != "probability" or highest <= 1):
            return unit, direction
    return None


def is_mass(name: str, vocabulary: Vocabulary) -> bool:
    return meaning_of(name, 0, vocabulary) == ("tonnes", "higher")


def _without_mass_unit(name: str) -> str:
    bare, unit = split_header(name)
    return bare.strip() if MASS.factor(unit) else name


def of_indicators(names: Sequence[str], meanings: Sequence[tuple[GivenUnit, str]], labels: Labels) -> list[Offered]:
    """Each is an objective. The green quadrant comes first, and a catch last, where it breaks ties."""
    offered: list[Offered] = []
    described = {plain(name): said for name, said in labels.items()}
    catch = next((name for name, (unit, _) in zip(names, meanings, strict=True) if unit == "tonnes"), None)
    for name, (unit, direction) in zip(names, meanings, strict=True):
        said = described.get(plain(name), {})
        statistic = {
            "id": name_from(name, [each.statistic["id"] for each in offered]),
            "description": said.get("description"),
            "summary": "given",
            "indicator": name,
            "unit": unit,
            "direction": direction,
        }
        green = unit == "probability" and plain(name) in ("pgk", "pgreen")
        label = said.get("label", _without_mass_unit(name) if unit == "tonnes" else name)
        offered.append(Offered([label_from(label)], statistic, True, green))
    return sorted(offered, key=lambda each: (not each.may_be_standard, each.statistic["indicator"] == catch))
