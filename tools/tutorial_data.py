"""Simulate the tutorial's stock, and write the tables of the study `tutorial-sprat`.

It shares no code with the engine, so that recovering `TRUTH` is a test of conditioning.
"""

from pathlib import Path

import numpy as np

from blackcod.files.delimited import csv_text

FOLDER = Path(__file__).parent.parent / "data/blackcod_data/examples/tutorial-sprat"
SEED = 1
TRUTH = {"b0": 60_000, "steepness": 0.7, "natural_mortality": 0.6, "sigma": 0.5}

_YEARS, _AGES = range(1996, 2026), np.arange(1, 7)
_GRAMS = np.array([6, 11, 15, 18, 20, 22])
_MATURITY = np.array([0.2, 0.8, 1, 1, 1, 1])
_FISHING = np.interp(_YEARS, [1996, 2008, 2014, 2019, 2025], [0.05, 0.9, 1.0, 0.5, 0.55])
_SURVEY_FROM, _SURVEY_TIMING, _SURVEY_SD, _FISH_AGED = 2000, 0.75, 0.2, 200


def _selectivity(a50: float, a95: float) -> np.ndarray:
    curve = 1 / (1 + 19 ** ((a50 - _AGES) / (a95 - a50)))
    return curve / curve.max()


def simulate() -> tuple[dict[str, str], float]:
    """The tables by file name, and the true spawning biomass in the last year."""
    chance = np.random.RandomState(SEED)  # its stream, unlike a Generator's, is the same in every release of NumPy
    b0, steepness, mortality, sigma = TRUTH.values()
    weight, trawl, survey = _GRAMS / 1000, _selectivity(1.8, 2.8), _selectivity(1.2, 2.2)
    per_recruit = np.exp(-mortality * (_AGES - 1))
    per_recruit[-1] /= 1 - np.exp(-mortality)
    r0 = b0 / (per_recruit * weight * _MATURITY).sum()
    numbers = r0 * per_recruit
    landings, indices, trawl_ages, survey_ages = [], [], [], []
    for year, fishing in zip(_YEARS, _FISHING, strict=True):
        spawning, deaths = (numbers * weight * _MATURITY).sum(), mortality + fishing * trawl
        caught = numbers * fishing * trawl / deaths * (1 - np.exp(-deaths))
        landings.append([year, round((caught * weight).sum())])
        trawl_ages.append([year, *chance.multinomial(_FISH_AGED, caught / caught.sum()).tolist()])
        if year >= _SURVEY_FROM:
            seen = numbers * survey * np.exp(-_SURVEY_TIMING * deaths)
            indices.append([year, round((seen * weight).sum() / 1000 * np.exp(_SURVEY_SD * chance.randn()), 1)])
            survey_ages.append([year, *chance.multinomial(_FISH_AGED, seen / seen.sum()).tolist()])
        expected = 4 * steepness * r0 * spawning / (b0 * (1 - steepness) + spawning * (5 * steepness - 1))
        alive = numbers * np.exp(-deaths)
        numbers = np.array([expected * np.exp(sigma * chance.randn() - sigma**2 / 2), *alive[:-2], alive[-2:].sum()])
    by_age = ["year", *(f"age_{age}" for age in _AGES)]
    life = zip(_AGES.tolist(), _GRAMS.tolist(), _MATURITY.tolist(), strict=True)
    tables = {
        "landings.csv": csv_text(["year", "trawl (t)"], landings),
        "indices.csv": csv_text(["year", "acoustic"], indices),
        "ages.csv": csv_text(["age", "weight (kg)", "maturity"], [(age, g / 1000, ripe) for age, g, ripe in life]),
        "ages_trawl.csv": csv_text(by_age, trawl_ages),
        "ages_acoustic.csv": csv_text(by_age, survey_ages),
    }
    return tables, float(spawning)


if __name__ == "__main__":
    written, last = simulate()
    for name, text in written.items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")
    print(f"The true spawning biomass in {_YEARS[-1]} is {last:,.0f} t.")
