"""A fit's parameters in the terms of a study: as its one scenario, or as a table of draws."""

from typing import Any

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.estimation.conditioning.model import Model
from blackcod.estimation.conditioning.selectivity import refitted
from blackcod.files.assessments.draw_table import DEVIATIONS, SPAWNING_BIOMASS, DrawTable
from blackcod.files.assessments.findings import Findings, by_sex, digits
from blackcod.files.delimited import csv_text
from blackcod.files.draws import KEY, DrawColumns
from blackcod.study.draws import GearSettings
from blackcod.study.scenario import DerivedScenario
from blackcod.study.study import Study
from blackcod.study.validation import validate

BEST_FIT = "base"
DRAWS_FILE = "draws.csv"


def draw_documents(model: Model, points: Floats, last_year: int) -> list[dict[str, Any]]:
    """Each point as a scenario's draw, with its recruitment up to `last_year`."""
    stock, values = model.study.stock, model.parameters.natural(points)
    biology = model.biology(values, points.shape[1])
    numbers = model.starting_numbers(values, biology) if model.finds_start else None
    gears = [gear for gear in model.study.gears if any(curve.gear == gear.name for curve in model.curves)]
    documents = []
    for column, row in enumerate(np.array(list(values.values())).T):
        own = dict(zip(values, digits(row), strict=True))
        deviations = model.scenario.recruitment_deviations | {
            year: own[f"{DEVIATIONS}.{year}"] for year in model.recruitment_years
        }
        fitted = (refitted(gear, model.curves, own) for gear in gears)
        document = {
            "steepness": own.get("steepness", model.scenario.steepness),
            "b0": own.get("b0", model.scenario.b0),
            "natural_mortality": by_sex(biology.natural_mortality[:, column].reshape(stock.sexes, -1), constant=True),
            DEVIATIONS: {str(year): w for year, w in sorted(deviations.items()) if year <= last_year},
            "gears": {
                gear.name: GearSettings(selectivity=gear.selectivity, selectivity_from=gear.selectivity_from).written()
                for gear in fitted
            },
        }
        if numbers is not None:
            document["start"] = {"numbers": by_sex(numbers[:, column].reshape(stock.sexes, -1))}
        documents.append(document)
    return documents


def with_scenario(study: Study, model: Model, points: Floats, unfitted: list[str], findings: Findings) -> Study:
    """The study with one reference scenario: the first point, and any others as its draws.

    It keeps what the starting scenario says of the `unfitted` indices, for which the fit has nothing better.
    """
    first, *draws = draw_documents(model, points, study.first_drawn_year - 1)
    given = model.scenario.written()
    scenario = {key: given[key] for key in given.keys() & {"start"}} | first | {"name": BEST_FIT, "draws": draws}
    scenario["label"] = "Posterior" if draws else "Best fit"
    scenario["gears"] = given["gears"] | first["gears"]
    scenario["indices"] = {name: each for name, each in given["indices"].items() if name in unfitted}
    if model.finds_start:
        scenario["start"] = first["start"] | {"year": model.years.start}
    if (last := max(model.recruitment_years, default=0)) >= study.first_drawn_year:
        findings.notes.append(
            f"Recruitment is fitted up to {last}, but each replicate draws its own from {study.first_drawn_year}."
        )
    french = study.translations.get("fr", {}) | {"Best fit": "Meilleur ajustement", "Posterior": "Loi a posteriori"}
    return validate(
        Study,
        study.written()
        | {
            "scenarios": [scenario, *_robustness_set(study, findings)],
            "conditioning": model.settings.written(without={"scenario"}),
            "translations": study.written()["translations"] | {"fr": french},
        },
    )


def _robustness_set(study: Study, findings: Findings) -> list[dict[str, Any]]:
    """A stress test becomes the same test of the fit. The other scenarios were not fitted, and are left out."""
    kept: dict[str, dict[str, Any]] = {}
    for scenario in study.scenarios:
        if scenario.set == "robustness" and scenario.based_on and scenario.stress and scenario.name != BEST_FIT:
            document = scenario.written()
            kept[scenario.name] = {key: document[key] for key in DerivedScenario.model_fields if key in document}
            kept[scenario.name]["based_on"] = BEST_FIT
    replaced = ", ".join(scenario.name for scenario in study.scenarios if scenario.name not in kept)
    findings.notes.append(f"The fit takes the place of these scenarios: {replaced}.")
    if kept:
        findings.notes.append(f"These now apply their stresses to the fit: {', '.join(kept)}.")
    return list(kept.values())


def draw_table(model: Model, points: Floats, spawning_biomass: Floats) -> DrawTable:
    """In the form that `blackcod study scenarios` reads."""
    study = model.study
    columns = DrawColumns(study.stock.ages, {"gears": study.gear_names})
    documents = [
        {key: each for key, each in document.items() if each != {}}
        for document in draw_documents(model, points, study.history.years[-1])
    ]
    if (table := columns.table(documents)) is None:
        raise refuse("the draws make no table, as two gears' names differ only in case or punctuation; rename one")
    parameters = {name: np.array(values) for name, values in table.columns.items()}
    return DrawTable(DRAWS_FILE, {SPAWNING_BIOMASS: spawning_biomass} | parameters, ())


def draws_csv(table: DrawTable) -> str:
    rows = np.array(list(table.columns.values())).T
    return csv_text([KEY, *table.columns], ([number, *digits(row)] for number, row in enumerate(rows, 1)))
