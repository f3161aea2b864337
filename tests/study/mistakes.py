"""Mistakes that a user might make: the changes, the field that must be named, and words of the mend."""

from math import inf, nan

from tests.study.documents import REMOVED

PROCEDURE = {
    "label": "modest",
    "assessment": {"method": "production", "u_msy_prior": {"mean": 0.18, "sd": 0.04}},
    "rule": {"max_harvest_rate": 0.055, "lower": 0.4, "upper": 0.6},
    "limits": {"floor": 100},
}

IN_A_PROCEDURE = [
    ({"rule.max_harvest_rate": 5.5}, "rule.max_harvest_rate", "for 5.5%, write 0.055"),
    ({"rule.max_harvest_rate": "5.5%"}, "rule.max_harvest_rate", "write digits with a decimal point and no units"),
    ({"rule.max_harvest_rate": "estimate"}, "rule.max_harvest_rate", "choose 'estimated'"),
    ({"rule.max_harvest_rate": -0.1}, "rule.max_harvest_rate", "from 0 to 1"),
    ({"rule.max_harvest_rate": nan}, "rule.max_harvest_rate", "not a finite number"),
    ({"rule.max_harvest_rate": True}, "rule.max_harvest_rate", "not a number"),
    ({"rule.lower": 0.7}, "rule.lower", "swap them"),
    ({"rule.upper": 60}, "rule.upper", "give 5 or less"),
    ({"rule.phase_in": {"years": 3}}, "rule.phase_in.start_rate", "add it"),
    ({"limits.floor": inf}, "limits.floor", "not a finite number"),
    ({"limits.floor": -1}, "limits.floor", "give 0 or more"),
    ({"limits.flor": 100}, "limits.flor", "check its spelling"),
    ({"floor": 100}, "floor", "indentation"),
    ({"assessment.method": "vpa"}, "assessment", "choose from 'production'"),
    ({"assessment.u_msy_prior.sd": 0}, "assessment.u_msy_prior.sd", "above 0"),
    ({"assessment": REMOVED}, "assessment", "add it"),
    ({"size_limit": 270}, "size_limit", "give it in cm"),
    ({"label": " "}, "label", "give some text"),
    ({"label": "two\nlines"}, "label", "on one line"),
    ({"label": "x" * 121}, "label", "120 characters"),
    ({"label": "bold"}, "label", "choose another"),
    ({"version": 2}, "version", "upgrade blackcod"),
]

_MANY_SCENARIOS = [{"name": f"s{n}", "steepness": 0.6, "b0": 9000, "natural_mortality": 0.2} for n in range(101)]
_START = {"year": 2010, "numbers": 1000}

IN_A_STUDY = [
    ({"scenarios.0.weight": -0.4}, "scenarios[0].weight", "give 0 or more"),
    ({"scenarios.0.weight": 0, "scenarios.1.weight": 0}, "scenarios[].weight", "a weight above 0"),
    ({"scenarios.1.weight": nan}, "scenarios[1].weight", "not a finite number"),
    ({"scenarios.0.steepness": 0.2}, "scenarios[0].steepness", "above 0.2"),
    ({"scenarios.0.name": "weighted"}, "scenarios[0].name", "choose another name"),
    ({"scenarios.0.name": "high"}, "scenarios", "give each its own"),
    ({"scenarios.0.natural_mortality": 25}, "scenarios[0].natural_mortality", "from 0.001 to 5"),
    ({"stock.maturity": 1e-300}, "scenarios[0].natural_mortality", "the stock's maturity"),
    ({"scenarios.0.recruitment_deviations": {2025: 1}}, "scenarios[0].recruitment_deviations", "remove it"),
    ({"scenarios.0.start": _START | {"year": 1990}}, "scenarios[0].start.year", "give 2001 to 2021"),
    (
        {"scenarios.0.start": _START | {"earlier_spawning_biomass": {2019: 5000}}},
        "scenarios[0].start.earlier_spawning_biomass",
        "remove it",
    ),
    (
        {"scenarios.0.rebuild": {"first_year": 2005, "last_year": 2005, "fixed_deviations": {2005: 0}}},
        "scenarios[0].rebuild.fixed_deviations",
        "remove some",
    ),
    ({"scenarios": _MANY_SCENARIOS}, "scenarios", "the limit is 100"),
    ({"gears.0.share": 0.8011}, "gears[].share", "sum to 1, within 0.001"),
    ({"gears.0.share": 0.7989}, "gears[].share", "sum to 1, within 0.001"),
    ({"gears.0.selectivity": [1, 1]}, "gears[0].selectivity", "give 10, for ages 1 to 10"),
    ({"gears.0.selectivity.step": nan}, "gears[0].selectivity.step", "not a finite number"),
    ({"gears.0.selectivity.curve": "dome"}, "gears[0].selectivity", "choose from"),
    ({"gears.0.selectivity_from": {201: 1}}, "gears[0].selectivity_from", "give 2001 or later"),
    ({"gears.0.catch_weight": 0}, "gears[0].catch_weight", "in kg"),
    ({"stock.weight.b": 30}, "stock.weight", "in kg"),
    ({"stock.maturity": [0, 50] + [100] * 8}, "stock.maturity", "from 0 to 1"),
    ({"stock.weight": {"female": 1, "male": 1}}, "stock.weight", "give it once"),
    ({"stock.length_cv": REMOVED}, "stock.size_limit", "add them"),
    ({"stock.colour": "grey"}, "stock.colour", "check its spelling"),
    ({"senarios": []}, "senarios", "check its spelling"),
    ({"indices.0.gear": "sonar"}, "indices[0].gear", "choose from trawl, line, survey"),
    ({"indices.0.simulate_from": 2015}, "indices[0].simulate_from", "give 2021 or later"),
    ({"procedures.1.rule.max_harvest_rate": 5.5}, "procedures[1].rule.max_harvest_rate", "write 0.055"),
    ({"procedures.0.rule.lower": 0.9}, "procedures[0].rule.lower", "swap them"),
    ({"objectives.0.required": 95}, "objectives[0].required", "write 0.95"),
    ({"objectives.0.years": [2021, 2040]}, "objectives[0].years", "keep within 2021 to 2032"),
    ({"objectives.0.years": [2021]}, "objectives[0].years", "add the missing one"),
    ({"projection.last_year": 2121}, "projection.last_year", "from 2021 to 2120"),
    ({"replicates": 10_001}, "replicates", "10,000 or less"),
    ({"version": 2}, "version", "upgrade blackcod"),
]


def fields(mistakes):
    """Names for the tests."""
    return [field for _, field, _ in mistakes]
