"""Units that a table may declare, and conversion to a study's own."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from blackcod.errors import refuse

_POUND = Decimal("0.45359237")


def _spelled(*units: tuple[str, Decimal | str]) -> dict[str, Decimal]:
    return {name: Decimal(size) for names, size in units for name in names.split(", ")}


_KILOGRAMS = _spelled(
    ("t, tonne, tonnes, mt, metric ton, metric tons, metric tonnes, tonnes métriques", "1000"),
    ("kg, kgs, kilogram, kilograms, kilogramme, kilogrammes", "1"),
    ("g, gram, grams, gramme, grammes", "0.001"),
    ("kt, kilotonne, kilotonnes", "1e6"),
    ("lb, lbs, pound, pounds, livres", _POUND),
    ("mlb, mlbs", _POUND * 1_000_000),
    ("short ton, short tons", _POUND * 2000),
    ("long ton, long tons", _POUND * 2240),
)
_MULTIPLE = re.compile(r"(?:(?P<thousand>thousands?|milliers?|[x×]? ?1?,? ?000s?)|millions?)(?: of| de)?(?: |$)")
_UNCLEAR = ("ton", "tons")


@dataclass(frozen=True)
class Dimension:
    """`sizes` are in any one unit, and `own` is the unit of a study."""

    own: str
    sizes: dict[str, Decimal]
    examples: str

    def factor(self, unit: str) -> Decimal | None:
        """What turns a value in `unit` into the study's own. None for an unknown unit."""
        size, own = self._size(unit), self._size(self.own)
        return size / own if size and own else None

    def _size(self, unit: str) -> Decimal | None:
        words = plain(unit)
        multiple = _MULTIPLE.match(words)
        times = 1 if not multiple else 1000 if multiple["thousand"] else 1_000_000
        size = self.sizes.get(words[multiple.end() :] or "fish" if multiple else words)
        return size and size * times

    def is_meant(self, text: str) -> bool:
        """Whether a label is an attempt at one of these units."""
        words = re.findall(r"\w+", plain(text))
        other = any(self.factor(word) not in (None, 1) or word in _UNCLEAR for word in words)
        return other or self.factor(text) is not None or bool(_MULTIPLE.match(plain(text)))

    def one_factor(self, declared: Iterable[str], field: str, file: str) -> Decimal:
        """The factor of a column, for which every declaration must agree."""
        factors = {}
        for unit in declared:
            if (factor := self.factor(unit)) is None:
                cause = (
                    "could be metric, short or long tons"
                    if plain(unit).endswith(_UNCLEAR)
                    else "is not a known unit here"
                )
                raise refuse(f"{plain(unit)!r} {cause}; write one such as {self.examples}", field, file)
            factors[factor] = plain(unit)
        if len(factors) > 1:
            raise refuse(f"is declared to be in both {' and '.join(factors.values())}; keep one unit", field, file)
        return next(iter(factors), Decimal(1))

    def mentioned(self, title: str) -> str | None:
        """The unit in a title such as "Landings (kg)" or "Catch in thousands of tonnes"."""
        for phrase in re.findall(r"(?:[(\[,]|\b(?:in|en|units?:?) )(?=([^()\[\],;.]*))", title, re.IGNORECASE):
            words = plain(phrase).split()
            for length in range(min(len(words), 4), 0, -1):
                if self.factor(unit := " ".join(words[:length])):
                    return unit
        return None


MASS = Dimension("t", _KILOGRAMS, "t, kg, lb, kt or thousand lb")
FISH_WEIGHT = Dimension("kg", _KILOGRAMS, "kg, g or lb")
LENGTH = Dimension(
    "cm", _spelled(("cm", "1"), ("mm", "0.1"), ("m", "100"), ("inch, inches", "2.54")), "cm, mm or inches"
)
NUMBERS = Dimension("thousands", _spelled(("fish, individuals, poissons", "1")), "fish, thousands or millions")
SHARE = Dimension("proportion", _spelled(("proportion", "1"), ("%, percent", "0.01")), "proportion or %")

_DIMENSIONS = (
    (MASS, {"landings", "releases", "earlier_spawning_biomass"}),
    (FISH_WEIGHT, {"weight", "catch_weight", "spawning_output"}),
    (LENGTH, {"length"}),
    (NUMBERS, {"numbers"}),
    (SHARE, {"maturity", "retention"}),
)


def dimension_of(field: str) -> Dimension | None:
    """Of the input at a field such as `stock.weight.female`."""
    key = field.removesuffix(".female").removesuffix(".male").rpartition(".")[2]
    return next((dimension for dimension, keys in _DIMENSIONS if key in keys), None)


def plain(unit: str) -> str:
    return " ".join(re.sub(r"[_()\[\]'’]", " ", unit.casefold()).split()).removeprefix("in ")


def split_header(header: str) -> tuple[str, str]:
    """A column's name, and the unit in brackets after it, if any."""
    match = re.fullmatch(r"([^(\[]+)[(\[](.+)[)\]]", header)
    return (match[1].rstrip("_"), match[2]) if match else (header, "")


def converted(value: float | None, factor: Decimal) -> float | None:
    """In decimal, so that 1,234.5 kg is exactly the number that 1.2345 t would be."""
    return value if value is None or factor == 1 else float(Decimal(repr(value)) * factor)
