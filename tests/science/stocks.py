"""Varied stocks for property tests."""

import numpy as np
from hypothesis import strategies as st

from tests.studies import small_document

HISTORY = list(range(2001, 2021))
FIRST_PROJECTED = 2021


@st.composite
def documents(draw, *, fished=True):
    """Hypothesis picks a study's structure, and a seeded generator fills in its numbers."""
    random = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    sexes, first_age = draw(st.sampled_from([1, 2])), draw(st.integers(0, 2))
    ages, lag = draw(st.integers(2, 14)), draw(st.sampled_from([None, 0, 1, 2, 3]))
    start_year = draw(st.sampled_from([None, 2001, 2012, FIRST_PROJECTED]))
    drawn_from = FIRST_PROJECTED if start_year == FIRST_PROJECTED else draw(st.sampled_from([2018, 2021]))
    b0 = float(10 ** random.uniform(1, 7))

    def table(low, high, *, rising=False):
        values = random.uniform(low, high, (sexes, ages))
        return np.sort(values) if rising else values

    def written(values):
        return values[0].tolist() if sexes == 1 else dict(zip(("female", "male"), values.tolist(), strict=True))

    weight, mortality, maturity = table(0.2, 5, rising=True), table(0.1, 0.6), table(0.1, 1, rising=True)
    maturity[:, 0] *= (first_age if lag is None else lag) > 0
    stock = {
        "name": "Varied",
        "sexes": sexes,
        "first_age": first_age,
        "plus_age": first_age + ages - 1,
        "length": written(table(20, 70, rising=True)),
        "length_cv": 0.15,
        "size_limit": draw(st.sampled_from([0, 35])),
        "weight": written(weight),
        "recruitment": {"sigma": random.uniform(0.1, 1.2) * fished, "lag": lag, "drawn_from": drawn_from},
    }
    by_output = draw(st.booleans())
    stock |= {"spawning_output": written(maturity * weight)} if by_output else {"maturity": written(maturity)}

    gears = []
    for position, share in enumerate(random.dirichlet(np.ones(draw(st.integers(1, 3))))):
        gear = {"name": f"g{position}", "share": float(share), "selectivity": written(table(0.05, 1.5))}
        gear["release_mortality"] = random.uniform(0, 1.6)
        if position and draw(st.booleans()):
            gear["kind"] = "survey"
        if draw(st.booleans()):
            gear["selectivity_from"] = {year: written(table(0.05, 1)) for year in (2009, 2019, 2026)}
        if draw(st.booleans()):
            gear["catch_weight"] = written(weight * table(0.8, 1.3))
        if draw(st.booleans()):
            gear["retention"] = written(table(0.1, 1, rising=True))
        gears.append(gear)

    scenario = {
        "name": "only",
        "steepness": random.uniform(0.4, 1),
        "b0": b0,
        "natural_mortality": written(mortality),
        "indices": {"survey": {"catchability": 5 / b0, "sd": 0.2}},
    }
    if start_year:
        numbers = np.ones((sexes, ages))
        numbers[:, 1:] = np.cumprod(np.exp(-mortality[:, :-1]), axis=1)
        numbers[:, -1] /= 1 - np.exp(-mortality[:, -1])
        numbers *= b0 / (numbers * maturity * weight)[0].sum() * (table(0.2, 1.5) if fished else 1)
        earlier = {start_year - back: b0 for back in range(1, draw(st.integers(1, 4)))}
        scenario["start"] = {"year": start_year, "numbers": written(numbers), "earlier_spawning_biomass": earlier}

    document = small_document()
    landings = {g["name"]: (fished * b0 * g["share"] * random.uniform(0.01, 0.06, 20)).tolist() for g in gears}
    assessment = {
        "method": "production",
        "observation_share": draw(st.sampled_from([0.95, 0.5, 1])),
        "u_msy_prior": {"mean": 0.15, "sd": 0.05},
        "msy_prior": {"mean": 0.1 * b0, "sd": 0.05 * b0},
    }
    fishing = [
        {"label": "assessed", "assessment": assessment, "limits": {"min_increase": 0.005 * b0}},
        {"label": "ruinous", "assessment": assessment, "limits": {"floor": 0.7 * b0}, "size_limit": 0},
    ]
    return document | {
        "stock": stock,
        "gears": gears,
        "indices": [{"name": "survey", "gear": "g0", "simulate_from": FIRST_PROJECTED}],
        "history": {
            "landings": {"years": HISTORY, "columns": landings},
            "indices": document["history"]["indices"],
        },
        "scenarios": [scenario],
        "procedures": [document["procedures"][-1], *(fishing if fished else [])],
        "seed": draw(st.integers(0, 2**32 - 1)),
    }
