"""A small made-up study: a short-lived, one-sex stock that has nothing in common with sablefish."""

from typing import Any

from blackcod.study.study import Study
from blackcod.study.validation import validate

_TRAWL = [200, 300, 450, 600, 750, 900, 1000, 1100, 1150, 1150,
          1100, 1050, 1000, 900, 800, 750, 700, 650, 650, 600]  # fmt: skip
_SURVEY = [None, None, 9.6, 8.1, 8.9, 7.4, 7.7, 6.2, 6.6, 5.3,
           5.6, None, 4.3, 4.7, 3.9, 4.4, 3.8, 4.5, 4.1, 4.6]  # fmt: skip


def small_document() -> dict[str, Any]:
    """A fresh copy each time, for a test to edit. History is 2001 to 2020, and projection 2021 to 2032."""
    years = list(range(2001, 2021))
    return {
        "name": "small",
        "title": "A made-up whiting",
        "replicates": 20,
        "seed": 1,
        "stock": {
            "name": "Whiting",
            "sexes": 1,
            "plus_age": 10,
            "length": {"curve": "von-bertalanffy", "l1": 16, "l_inf": 48, "k": 0.35},
            "length_cv": 0.1,
            "weight": {"curve": "power", "a": 8e-6, "b": 3},
            "maturity": {"curve": "logistic-age", "a50": 2.5, "a95": 4},
            "size_limit": 27,
            "recruitment": {"sigma": 0.5},
        },
        "gears": [
            {
                "name": "trawl",
                "share": 0.8,
                "selectivity": {"curve": "logistic", "l50": 28, "step": 7},
                "release_mortality": 0.7,
            },
            {
                "name": "line",
                "share": 0.2,
                "selectivity": {"curve": "normal", "mean": 40, "sd": 8},
                "release_mortality": 0.2,
            },
            {"name": "survey", "kind": "survey", "selectivity": {"curve": "logistic", "l50": 25, "step": 8}},
        ],
        "indices": [{"name": "survey", "gear": "survey", "timing": 0.25, "simulate_from": 2021}],
        "history": {
            "landings": {
                "years": years,
                "columns": {"trawl": list(_TRAWL), "line": [each / 4 for each in _TRAWL]},
            },
            "indices": {"years": list(years), "columns": {"survey": list(_SURVEY)}},
            "last_tac": 750,
        },
        "projection": {"last_year": 2032},
        "scenarios": [
            {"name": "low", "weight": 0.4, "steepness": 0.6, "b0": 12000, "natural_mortality": 0.25},
            {"name": "high", "weight": 0.6, "steepness": 0.8, "b0": 11000, "natural_mortality": 0.3},
        ],
        "procedures": [
            {
                "label": "cautious",
                "assessment": _production(),
                "rule": {"max_harvest_rate": 0.1},
                "limits": {"min_increase": 50},
            },
            {
                "label": "bold",
                "assessment": _production(),
                "rule": {"max_harvest_rate": 0.3},
                "limits": {"floor": 1200},
            },
            {
                "label": "No fishing",
                "reference": True,
                "assessment": {"method": "perfect-information"},
                "rule": {"max_harvest_rate": 0},
            },
        ],
        "objectives": [
            {
                "id": "safe",
                "name": "Stays above the limit",
                "quantity": "spawning_biomass",
                "summary": "share_above",
                "threshold": {"times": 0.5, "of": "b_msy"},
                "years": [2021, 2032],
                "direction": "higher",
                "required": 0.9,
                "minimum_standard": True,
                "priority": 1,
            },
            {
                "id": "steady",
                "name": "Year-to-year change in catch",
                "quantity": "catch",
                "summary": "aav",
                "years": [2021, 2032],
                "over_replicates": "median",
                "direction": "lower",
                "required": 20,
                "priority": 2,
            },
            {
                "id": "avg_catch",
                "name": "Average catch",
                "quantity": "catch",
                "summary": "mean",
                "years": [2021, 2032],
                "over_replicates": "median",
                "direction": "higher",
                "priority": 3,
            },
        ],
    }


def small_study(**overrides: Any) -> Study:
    """The small study, with these top-level parts of its document replaced."""
    return validate(Study, small_document() | overrides)


def _production() -> dict[str, Any]:
    return {
        "method": "production",
        "u_msy_prior": {"mean": 0.18, "sd": 0.04},
        "msy_prior": {"mean": 1100, "sd": 400},
    }
