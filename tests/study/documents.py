"""Study documents to edit, and study folders made from them."""

import copy

from ruamel.yaml import YAML

from blackcod.files.delimited import csv_text
from tests.studies import small_document

REMOVED = object()


def edited(document, changes):
    """A copy with new values at paths such as `gears.0.share`."""
    document = copy.deepcopy(document)
    for path, value in changes.items():
        steps = [int(step) if step.isdigit() else step for step in path.split(".")]
        holder = document
        for step in steps[:-1]:
            holder = holder[step]
        if value is REMOVED:
            del holder[steps[-1]]
        else:
            holder[steps[-1]] = copy.deepcopy(value)
    return document


def full_document():
    """The small study, with the options that an imported stock uses."""
    declining = {
        "id": "declining",
        "name": "Excess risk of decline",
        "quantity": "depletion",
        "summary": "decline_excess",
        "tolerance": {"status": [0.4, 0.8], "probability": [0.05, 0.5]},
        "years": [2021, 2025],
        "direction": "lower",
    }
    start = {"year": 2010, "numbers": [9000 * 0.6**age for age in range(10)], "earlier_spawning_biomass": {2009: 5000}}
    return edited(
        small_document(),
        {
            "stock.first_age": 1,
            "stock.recruitment": {"sigma": 0.5, "lag": 1, "drawn_from": 2019},
            "gears.1.retention": [0.1, 0.5] + [1] * 8,
            "gears.1.catch_weight": [age / 10 for age in range(1, 11)],
            "gears.1.selectivity_from": {2010: {"curve": "gamma", "shape": 20, "scale": 2}},
            "indices.0.first_year": 2003,
            "indices.0.last_year": 2020,
            "indices.0.fit_from": 2004,
            "scenarios.0.recruitment_deviations": {2005: 0.3},
            "scenarios.0.indices": {"survey": {"catchability": 0.001, "sd": 0.2}},
            "scenarios.1.start": start,
            "procedures.0.assessment.observation_share": 0.9,
            "procedures.0.rule.phase_in": {"years": 3, "start_rate": 0.2},
            "procedures.0.size_limit": 30,
            "statistics": [declining],
        },
    )


def write_yaml(path, document):
    yaml = YAML(typ="safe", pure=True)
    yaml.sort_base_mapping_type_on_output = False
    yaml.dump(document, path)
    return path


def write_study(folder, changes=None):
    """The small study with these changes, as study.yaml, landings.csv and indices.csv."""
    folder.mkdir(exist_ok=True)
    document = edited(small_document(), changes or {})
    for name in ("landings", "indices"):
        if isinstance(table := document["history"].get(name), dict):
            rows = zip(table["years"], *table["columns"].values(), strict=True)
            (folder / f"{name}.csv").write_text(csv_text(["year", *table["columns"]], rows), encoding="utf-8")
            document["history"][name] = f"{name}.csv"
    write_yaml(folder / "study.yaml", document)
    return folder
