"""A made-up stock and its noisy samples. It is fished at a known F in plain NumPy, and owes nothing to the engine."""

import numpy as np

from blackcod.study.study import Study
from blackcod.study.validation import validate
from tests.studies import small_document
from tests.study.documents import edited

YEARS, AGES = list(range(1996, 2021)), np.arange(1, 9)
CHANGE = 2009  # the trawl's mesh grew
TRUTH = {
    "b0": 10_000,
    "steepness": 0.7,
    "natural_mortality.female": 0.25,
    "natural_mortality.male": 0.33,
    "selectivity.trawl.a50": 2.0,
    "selectivity.trawl.2009.a50": 3.2,
    "selectivity.survey.a50": 1.5,
}
_WEIGHT = 1.2 * (1 - np.exp(-0.4 * AGES)) ** 3
_MATURITY = np.array([0, 0.2, 0.7, 1, 1, 1, 1, 1])
_F = np.interp(YEARS, [1996, 2006, 2012, 2020], [0.03, 0.5, 0.3, 0.12])
_READINGS = 0.8 * np.eye(8) + 0.1 * np.eye(8, k=1) + 0.1 * np.eye(8, k=-1) + np.diag([0.1, *[0] * 6, 0.1])


def _curve(a50):
    return {"curve": "logistic-age", "a50": a50, "a95": a50 + 1.5}


def _selectivity(a50):
    rising = 1 / (1 + 19 ** ((a50 - AGES) / 1.5))
    return rising / rising.max()


def _history(generator, sexes, start_level):
    """Numbers and total mortality (year, sex, age), landings, and the recruitment deviations."""
    mortality = np.array([[TRUTH["natural_mortality.female"]], [TRUTH["natural_mortality.male"]]])[:sexes]
    per_recruit = np.exp(-mortality * (AGES - 1))
    per_recruit[:, -1:] /= 1 - np.exp(-mortality)
    b0, h = TRUTH["b0"], TRUTH["steepness"]
    r0 = b0 / (per_recruit[0] @ (_WEIGHT * _MATURITY))
    deviations = generator.normal(0, 0.5, len(YEARS) + 1)
    numbers, rows = start_level * r0 * per_recruit, []
    for row, year in enumerate(YEARS):
        fishing = _F[row] * _selectivity(
            TRUTH["selectivity.trawl.2009.a50" if year >= CHANGE else "selectivity.trawl.a50"]
        )
        total = mortality + fishing
        rows.append((numbers, total, np.sum(numbers * fishing / total * -np.expm1(-total) * _WEIGHT)))
        spawners, left = numbers[0] @ (_WEIGHT * _MATURITY), numbers * np.exp(-total)
        recruits = 4 * h * r0 * spawners / (b0 * (1 - h) + (5 * h - 1) * spawners) * np.exp(deviations[row + 1])
        numbers = np.column_stack([np.full(sexes, recruits), left[:, :-2], left[:, -2:].sum(axis=1)])
    return (*map(np.array, zip(*rows, strict=True)), deviations[1:-1])


def simulated(seed=1, *, sexes=2, likelihood="logistic", start_level=1.0, noise=1.0):
    """The study's document, whose starting values are far from the truth; and the true biomass and deviations."""
    generator = np.random.default_rng(seed)
    numbers, total, landings, deviations = _history(generator, sexes, start_level)
    trawl = [
        _selectivity(TRUTH["selectivity.trawl.2009.a50" if y >= CHANGE else "selectivity.trawl.a50"]) for y in YEARS
    ]
    caught = {
        "trawl": numbers * np.exp(-0.5 * total) * np.array(trawl)[:, None],
        "survey": numbers * np.exp(-0.25 * total) * _selectivity(TRUTH["selectivity.survey.a50"]),
    }

    def table(**columns):
        return {"years": YEARS, "columns": {name: np.asarray(each, float).tolist() for name, each in columns.items()}}

    def aged(fish):
        read = fish @ _READINGS.T
        read /= read.sum(axis=1, keepdims=True)
        if likelihood == "logistic":
            counts = read * np.exp(generator.normal(0, 0.2 * noise, read.shape))
        else:
            counts = generator.multinomial(300, read)
        return table(
            sample_size=[300] * len(YEARS), **{f"age_{age}": each for age, each in zip(AGES, counts.T, strict=True)}
        )

    index = 0.002 * (caught["survey"] @ _WEIGHT).sum(axis=1) * generator.lognormal(0, 0.15 * noise, 25)
    history = {
        "landings": table(trawl=landings),
        "indices": table(survey=index),
        "ages": [
            *({"gear": "survey", "sex": sex, "proportions": aged(caught["survey"][:, row])}
              for row, sex in enumerate(("female", "male") if sexes == 2 else ("combined",))),
            {"gear": "trawl", "proportions": aged(caught["trawl"].sum(axis=1))},
        ],
    }  # fmt: skip
    if start_level != 1:
        marked = caught["trawl"].sum(axis=(1, 2))
        estimates = table(estimate=marked * generator.normal(1, 0.1, 25), std_error=0.1 * marked)
        history["abundance"] = [{"name": "marks", "gear": "trawl", "estimates": estimates}]
    matrix = {
        "ages": AGES.tolist(),
        "columns": {str(age): row.tolist() for age, row in zip(AGES, _READINGS, strict=True)},
    }
    document = small_document() | {
        "name": "simulated",
        "stock": {"name": "Whiting", "sexes": sexes, "plus_age": 8, "weight": _WEIGHT.tolist()}
        | {"maturity": _MATURITY.tolist(), "recruitment": {"sigma": 0.5}},
        "gears": [
            {"name": "trawl", "share": 1, "selectivity": _curve(2.8), "selectivity_from": {CHANGE: _curve(2.8)}},
            {"name": "survey", "kind": "survey", "selectivity": _curve(2.2)},
        ],
        "history": history,
        "scenarios": [{"name": "guess", "steepness": 0.7, "b0": 30_000, "natural_mortality": 0.2}],
        "conditioning": {
            "natural_mortality": {"prior": {"distribution": "log-normal", "median": 0.2, "cv": 0.5}},
            "ageing_error": {"method": "matrix", "matrix": matrix},
            "ages": {gear: {"likelihood": likelihood} for gear in caught},
        }
        | ({"starting_numbers": {}} if start_level != 1 else {}),
    }
    return document, numbers[:, 0] @ (_WEIGHT * _MATURITY), deviations


def simulated_study(changes=None, **settings):
    return validate(Study, edited(simulated(**settings)[0], changes or {}))
