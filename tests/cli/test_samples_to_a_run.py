"""From raw samples to inputs, a conditioned model and a run, on a stock whose truth is known."""

import json

import numpy as np
import pytest
from scipy.optimize import brentq

from blackcod.files.delimited import csv_text
from blackcod.files.studies import load_study
from blackcod.files.study_writer import write_study
from blackcod.study.study import Study
from tests.studies import small_document

B0, STEEPNESS, M = 9000, 0.7, 0.25
AGES, YEARS = np.arange(1, 11), range(2001, 2021)
LENGTH = 55 - (55 - 20) * np.exp(-0.3 * (AGES - 1))
WEIGHT, MATURE = 9e-6 * LENGTH**3, 1 / (1 + 19.0 ** (-(AGES - 3.5) / 2))
LANDINGS = small_document()["history"]["landings"]["columns"]["trawl"]


def logistic(length, l50, step):
    return 1 / (1 + 19.0 ** (-(length - l50) / step))


def true_numbers(random):
    """Thousands by year and age, and their total mortality. None of the product's code is used."""
    survival = np.exp(-M * (AGES - 1)) / np.where(AGES == 10, 1 - np.exp(-M), 1)
    r0, selected = B0 / (survival @ (WEIGHT * MATURE)), logistic(LENGTH, 35, 8) / logistic(LENGTH[-1], 35, 8)
    numbers = r0 * survival
    for landed in LANDINGS:

        def shortfall(f, numbers=numbers, landed=landed):
            return numbers * f * selected / (M + f * selected) * -np.expm1(-M - f * selected) @ WEIGHT - landed

        mortality = M + brentq(shortfall, 0, 5) * selected
        yield numbers, mortality
        depletion, left = numbers @ (WEIGHT * MATURE) / B0, numbers * np.exp(-mortality)
        recruits = 4 * STEEPNESS * r0 * depletion / (1 - STEEPNESS + (5 * STEEPNESS - 1) * depletion)
        numbers = np.array([recruits * random.lognormal(-0.125, 0.5), *left[:-2], left[-2] + left[-1]])


def raw_samples(random, history):
    """Each file's header and rows. Age readings have an error, and a third of the surveyed fish are aged."""

    def read(age):
        return np.maximum(np.round(random.normal(age, 0.25 + 0.04 * age)), 1)

    sets, surveyed = [], []
    for year, (numbers, mortality) in zip(YEARS, history, strict=True):
        seen = numbers * np.exp(-0.25 * mortality) * logistic(LENGTH, 25, 8)
        for stratum, area, density in (("shelf", 3, 1.2), ("slope", 1, 0.4)):
            sets += [
                [year, stratum, area, each] for each in 1e-3 * seen @ WEIGHT * density * random.gamma(8, 1 / 8, 20)
            ]
        age = random.choice(AGES, 600, p=seen / seen.sum())
        measured = (
            np.round(LENGTH[age - 1] * random.normal(1, 0.06, 600)),
            np.where(np.arange(600) % 3, np.nan, read(age)),
        )
        surveyed += [[year, *each] for each in zip(*measured, strict=True)]
    age = random.choice(AGES, 800)
    length = LENGTH[age - 1] * random.normal(1, 0.06, 800)
    weight, mature = 9e-6 * length**3 * random.normal(1, 0.05, 800), random.binomial(1, MATURE[age - 1])
    classes = np.arange(22, 56, 3)
    return {
        "fish": ("age length weight mature", zip(age, length, weight, mature, strict=True)),
        "reads": ("first second final", zip(read(age), read(age), age, strict=True)),
        "tags": (
            "length released recovered",
            [[x, 4000, random.binomial(4000, 0.1 * logistic(x, 35, 8))] for x in classes],
        ),
        "sets": ("year stratum area cpue", sets),
        "surveyed": ("year length age", surveyed),
    }


def test_raw_samples_give_a_model_that_finds_the_true_stock_and_runs(blackcod, tmp_path):
    random = np.random.default_rng(1)
    history = list(true_numbers(random))
    for name, (header, rows) in raw_samples(random, history).items():
        (tmp_path / f"{name}.csv").write_text(csv_text(header.split(), rows))
    # The small study's biology, selectivity, index and B0 are all wrong for this stock.
    document = small_document()
    document["stock"]["size_limit"] = 0
    document["gears"] = [document["gears"][0] | {"share": 1}, document["gears"][2]]
    document["history"]["landings"]["columns"] = {"trawl": LANDINGS}
    document["scenarios"] = [{"name": "guess", "steepness": STEEPNESS, "b0": 14000, "natural_mortality": M}]
    write_study(Study.model_validate(document), tmp_path / "study")

    for line in (
        "growth fish --errors proportional",
        "length-weight fish",
        "maturity fish",
        "ageing-error reads --true-age final",
        "selectivity tags --gear trawl",
        "survey sets --index survey --resamples 100",
        "age-length-key surveyed --gear survey --by-year --plus-age 10 --resamples 100",
    ):
        command, file, *options = line.split()
        done = blackcod("estimate", command, tmp_path / f"{file}.csv", *options, "--apply", tmp_path / "study")
        assert done.status == 0, done.err
    done = blackcod("condition", tmp_path / "study", "--out", tmp_path / "fitted", "--peels", 0)
    assert done.status == 0, done.err

    study = load_study(tmp_path / "fitted")
    assert study.stock.spawning_weight()[0, 2:] == pytest.approx((WEIGHT * MATURE)[2:], rel=0.15)
    assert (study.scenarios[0].b0, study.scenarios[0].natural_mortality) == pytest.approx((B0, M), rel=0.15)
    fitted = [study.scenarios[0].recruitment_deviations[year] for year in YEARS[1:]]
    assert np.corrcoef(fitted, [np.log(numbers[0]) for numbers, _ in history[1:]])[0, 1] > 0.85
    done = blackcod("run", tmp_path / "fitted", "--format", "json")
    assert done.status == 0, done.err
    safety = {row["procedure"]: row["value"] for row in json.loads(done.out) if row["statistic"] == "safe"}
    assert safety["cautious"] > safety["bold"]
