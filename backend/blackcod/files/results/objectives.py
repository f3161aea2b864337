"""The objectives that imported results start with: those that an MSE usually reports, as far as the results allow."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from blackcod.study.objective import FISHING_RATIOS

STANDARD = 0.5
_NOT_THEIRS = (
    "The import set the required level at 50%, which is not from the MSE itself.",
    "L’importation a fixé le niveau requis à 50\N{NO-BREAK SPACE}%, valeur qui ne vient pas de l’ESG elle-même.",
)

# By quantity: the id of its mean, and the names of that mean and of its variation.
_CATCHES = {
    "catch": (
        "mean_catch",
        ("Average catch", "Prises moyennes"),
        ("Year-to-year change in catch", "Variation annuelle des prises"),
    ),
    "tac": (
        "mean_tac",
        ("Average catch limit (TAC)", "Limite de prises (TAC) moyenne"),
        ("Year-to-year change in the TAC", "Variation annuelle du TAC"),
    ),
    "removals": (
        "mean_removals",
        ("Average removals", "Prélèvements moyens"),
        ("Year-to-year change in removals", "Variation annuelle des prélèvements"),
    ),
}
_LEVELS = {
    "stock_status": ("Average stock against its target", "Stock moyen par rapport à sa cible"),
    "depletion": ("Average stock size", "Taille moyenne du stock"),
    "spawning_biomass": ("Average spawning biomass", "Biomasse reproductrice moyenne"),
    "total_biomass": ("Average total biomass", "Biomasse totale moyenne"),
    "legal_biomass": ("Average legal-sized biomass", "Biomasse moyenne de taille légale"),
    "recruitment": ("Average recruitment", "Recrutement moyen"),
}
_PRESSURES = {
    "fishing_mortality_ratio": ("Average F / F_MSY", "F / F_RMD moyen"),
    "fishing_pressure": ("Average fishing pressure", "Pression de pêche moyenne"),
    "fishing_mortality": ("Average fishing mortality", "Mortalité par pêche moyenne"),
    "harvest_rate": ("Average harvest rate", "Taux de récolte moyen"),
    "releases": ("Average releases", "Remises à l’eau moyennes"),
}


@dataclass(frozen=True)
class Offered:
    """`names` are in English and French. Of the objectives, the first may be the standard and the last breaks ties."""

    names: Sequence[str]
    statistic: dict[str, Any]
    objective: bool = False
    may_be_standard: bool = False


def judging(offered: Sequence[Offered]) -> dict[str, Any]:
    """A study's `objectives`, `statistics` and `translations`."""
    ranked = [each for each in offered if each.objective] or offered[:1]
    objectives: list[dict[str, Any]] = [
        each.statistic | {"name": each.names[0], "priority": priority} for priority, each in enumerate(ranked, 1)
    ]
    french = {each.names[0]: each.names[1] for each in offered if each.names[1:]}
    if ranked[0].may_be_standard:
        own = objectives[0].get("description")
        english, translated = (f"{own.removesuffix('.')}. {each}" if own else each for each in _NOT_THEIRS)
        objectives[0] |= {"required": STANDARD, "minimum_standard": True, "description": english}
        french[english] = translated
    return {
        "objectives": objectives,
        "statistics": [each.statistic | {"name": each.names[0]} for each in offered if each not in ranked],
        "translations": {"fr": french} if french else {},
    }


def of_series(quantities: Sequence[str], years: range) -> list[Offered]:
    return [
        Offered(each.names, each.statistic | {"years": [years[0], years[-1]]}, each.objective, each.may_be_standard)
        for each in (*_of_status(quantities), *_of_catches(quantities, years), *_means(quantities))
    ]


def _statistic(name: str, quantity: str, summary: str, direction: str = "higher", **more: float) -> dict[str, Any]:
    return {"id": name, "quantity": quantity, "summary": summary, "direction": direction, **more}


def _of_status(quantities: Sequence[str]) -> Iterator[Offered]:
    status, fishing = "stock_status" in quantities, [each for each in FISHING_RATIOS if each in quantities]
    if status and fishing:
        names = "Above target, no overfishing (green Kobe)", "Au-dessus de la cible, sans surpêche (Kobe vert)"
        yield Offered(names, _statistic("p_green", fishing[0], "kobe_green"), True, True)
    if status:
        names = "Stock above its target (B_MSY)", "Stock au-dessus de sa cible (B_RMD)"
        yield Offered(names, _statistic("p_above_b_msy", "stock_status", "share_above", threshold=1), True, True)
        names = "Stock above half of its target", "Stock au-dessus de la moitié de sa cible"
        yield Offered(names, _statistic("p_above_half_b_msy", "stock_status", "share_above", threshold=0.5))
    elif "depletion" in quantities:
        names = "Stock above 20% of unfished", "Stock au-dessus de 20\N{NO-BREAK SPACE}% de l’état vierge"
        yield Offered(names, _statistic("p_above_fifth_b0", "depletion", "share_above", threshold=0.2), True, True)
    if fishing:
        names = "No overfishing", "Pas de surpêche"
        yield Offered(names, _statistic("p_no_overfishing", fishing[0], "share_below", threshold=1), True, True)


def _of_catches(quantities: Sequence[str], years: range) -> Iterator[Offered]:
    for position, quantity in enumerate(each for each in _CATCHES if each in quantities):
        name, mean, variation = _CATCHES[quantity]
        if len(years) > 1:
            yield Offered(variation, _statistic(f"aav_{quantity}", quantity, "aav", "lower"), position == 0)
        yield Offered(mean, _statistic(name, quantity, "mean"), position == 0)


def _means(quantities: Sequence[str]) -> Iterator[Offered]:
    kinds: Mapping[str, Mapping[str, Sequence[str]]] = {"higher": _LEVELS, "lower": _PRESSURES}
    for direction, kind in kinds.items():
        for quantity in (each for each in kind if each in quantities):
            yield Offered(kind[quantity], _statistic(f"mean_{quantity}", quantity, "mean", direction))
