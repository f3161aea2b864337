"""The objectives and procedures that an imported stock starts with, scaled to its own reference points."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from blackcod.errors import refuse
from blackcod.files.assessments.findings import RECENT_YEARS, Findings
from blackcod.population.baseline import ReferencePoints
from blackcod.population.biology import biology_of
from blackcod.population.operating_model import OperatingModel
from blackcod.study.study import Study
from blackcod.study.system import FEWEST_INDEX_VALUES
from blackcod.study.validation import validate

_SHORTEST, _LONGEST, _SHORT_TERM = 20, 50, 10  # years
_KNOWING = {"method": "perfect-information"}
_REFERENCES = [
    {"label": "No fishing", "reference": True, "assessment": _KNOWING, "rule": {"max_harvest_rate": 0}},
    {"label": "Perfect information", "reference": True, "assessment": _KNOWING, "rule": {"lower": 0, "upper": 0}},
]
# Model-written, and not reviewed by a translator.
_FRENCH = {
    "Stays above the limit": "Au-dessus de la limite",
    "Excess risk of decline": "Excès de risque de déclin",
    "Reaches the target": "Atteint la cible",
    "Average catch": "Prises moyennes",
    "Year-to-year change in catch": "Variation annuelle des prises",
    "Long-term catch": "Prises à long terme",
    "Lowest catch": "Prises minimales",
    "Stock at the end": "Stock à la fin",
    "As assessed": "Selon l’évaluation",
    "Expected": "Attendu",
    "High productivity": "Productivité élevée",
    "Low productivity": "Productivité faible",
    "Larger stock": "Stock plus grand",
    "Smaller stock": "Stock plus petit",
    "Imported with default objectives and procedures. Not advice.": (
        "Étude importée avec des objectifs et des procédures par défaut. Ne constitue pas un avis."
    ),
}


def bare_study(document: Mapping[str, Any]) -> Study:
    """A stock, its history and its scenarios, with the least else that lets them be checked and replayed."""
    first = document["history"]["landings"]["years"][-1] + 1
    rest = {"procedures": _REFERENCES, "objectives": _objectives(first, first + _SHORTEST - 1)}
    return validate(Study, {**document, **rest, "projection": {"last_year": first + _SHORTEST - 1}})


def with_defaults(bare: Study, findings: Findings) -> Study:
    """They are scaled to the first scenario."""
    scenario, first = bare.scenarios[0], bare.projected_years.start
    points = OperatingModel(bare, scenario).baseline.reference_points
    if not points.msy > 0:
        raise refuse("gives a stock that can yield no catch; check its selectivity and retention")
    biology = biology_of(bare.stock, scenario)
    spawning = (biology.unfished_per_recruit * biology.spawning_weight)[: biology.ages]
    generation = float(np.average(bare.stock.ages, weights=spawning))
    last = first - 1 + int(np.clip(round(2 * generation), _SHORTEST, _LONGEST))
    findings.assume(
        f"The projection runs to {last}: two generations of {generation:.0f} years, kept within {_SHORTEST} to "
        f"{_LONGEST} years. The objectives are defaults, with a limit of 0.4 B_MSY and a target of B_MSY."
    )
    rest = {
        "notice": "Imported with default objectives and procedures. Not advice.",
        "projection": {"last_year": last},
        "procedures": _procedures(bare, points, findings) + _REFERENCES,
        "objectives": _objectives(first, last),
        "statistics": _statistics(first, last),
    }
    document = bare.written() | rest
    texts = str([document["notice"], document["objectives"], document["statistics"], [s.label for s in bare.scenarios]])
    french = {english: french for english, french in _FRENCH.items() if repr(english) in texts}
    if bare.source:
        french[bare.source] = bare.source.replace("Imported from", "Importée de")
    return validate(Study, document | {"translations": {"fr": french}})


def _rounded(value: float, digits: int = 2) -> float:
    return float(f"{value:.{digits}g}")


def _procedures(study: Study, points: ReferencePoints, findings: Findings) -> list[dict[str, Any]]:
    u_msy, msy = _rounded(float(np.clip(points.u_msy, 0.001, 0.9))), _rounded(points.msy)
    assessment: dict[str, Any] = _KNOWING
    counts = [np.isfinite(study.observations(each)).sum() for each in study.indices]
    if max(counts, default=0) >= FEWEST_INDEX_VALUES:
        priors = {"u_msy_prior": (u_msy, 0.1 * u_msy), "msy_prior": (msy, 0.3 * msy)}
        assessment = {"method": "production"} | {k: {"mean": m, "sd": _rounded(sd)} for k, (m, sd) in priors.items()}
        findings.assume(
            f"The default procedures' production model has priors centred on the stock's own MSY ({msy:,g} t) "
            f"and U_MSY ({u_msy:g}), which a real assessment would not know. Its biomass may still be biased, so tune "
            "their harvest rates."
        )
    else:
        findings.warn(
            f"No index has {FEWEST_INDEX_VALUES} usable values, so the default procedures know the true biomass, and "
            "will look safer than any real one. Add an index, and give them an assessment."
        )
    procedures: list[dict[str, Any]] = []
    for share, limits in ((1, {}), (0.75, {}), (0.75, {"max_change": 0.15}), (0.5, {})):
        rate = _rounded(share * u_msy)
        label = f"HR{100 * rate:g}" + ("_steady" if limits else "")
        procedures.append(
            {"label": label, "assessment": assessment, "rule": {"max_harvest_rate": rate}, "limits": limits}
        )
    if recent := _rounded(float(study.landings()[-RECENT_YEARS:].sum(axis=1).mean()), 3):
        procedures.append({"label": f"TAC{recent:.10g}", "assessment": {"method": "constant-catch", "catch": recent}})
    return procedures


def _statistic(identifier: str, name: str, quantity: str, summary: str, *years: int, **rest: Any) -> dict[str, Any]:
    middle = {"over_replicates": "median"} if summary in ("mean", "minimum", "aav") else {}
    named = {"id": identifier, "name": name, "quantity": quantity, "summary": summary, "years": list(years)}
    return named | {"direction": "lower" if summary in ("aav", "decline_excess") else "higher"} | middle | rest


def _objectives(first: int, last: int) -> list[dict[str, Any]]:
    soon, biomass = (first, first + _SHORT_TERM - 1), "spawning_biomass"
    limit, target = ({"threshold": {"times": times, "of": "b_msy"}} for times in (0.4, 1))
    tolerance = {"status": [0.4, 0.8], "probability": [0.05, 0.5]}
    objectives = [
        _statistic("p_above_lrp", "Stays above the limit", biomass, "share_above", first, last, **limit)
        | {"required": 0.95, "minimum_standard": True},
        _statistic("decline_excess", "Excess risk of decline", biomass, "decline_excess", *soon, tolerance=tolerance)
        | {"required": 0, "minimum_standard": True},
        _statistic("p_above_bmsy", "Reaches the target", biomass, "share_above", first, last, **target, required=0.5),
        _statistic("avg_catch", "Average catch", "catch", "mean", *soon),
    ]
    return [each | {"number": str(place), "priority": place} for place, each in enumerate(objectives, 1)]


def _statistics(first: int, last: int) -> list[dict[str, Any]]:
    soon = (first, first + _SHORT_TERM - 1)
    return [
        _statistic("aav", "Year-to-year change in catch", "catch", "aav", *soon),
        _statistic("min_catch", "Lowest catch", "catch", "minimum", *soon),
        _statistic("late_catch", "Long-term catch", "catch", "mean", last - _SHORT_TERM + 1, last),
        _statistic("last_depletion", "Stock at the end", "depletion", "mean", last, last),
    ]
