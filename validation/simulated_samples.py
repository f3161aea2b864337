"""Samples drawn from known parameters, and what each estimator makes of them.

A case gives, by name, each true value with its estimate. The data are as awkward as real ones: skewed, unbalanced, and
more scattered than the fitted family allows.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.special import expit

from blackcod.estimation.samples.age_length_key import age_length_key
from blackcod.estimation.samples.ageing_error import ageing_error
from blackcod.estimation.samples.agreement import agreement
from blackcod.estimation.samples.choices import Errors, Family, Shape, TrueAge
from blackcod.estimation.samples.cpue_index import cpue_index
from blackcod.estimation.samples.growth import growth
from blackcod.estimation.samples.length_weight import length_weight
from blackcod.estimation.samples.maturity import maturity
from blackcod.estimation.samples.survey_index import survey_index
from blackcod.estimation.samples.tag_movement import tag_movement
from blackcod.estimation.samples.tag_selectivity import tag_selectivity
from blackcod.estimation.samples.tag_types import tag_types
from blackcod.estimation.samples.uncertainty import Parameter
from blackcod.study.curves import Values

Random = np.random.Generator
Trial = dict[str, tuple[float, Parameter]]

SELECTIVITY: dict[Shape, dict[str, float]] = {
    "logistic": {"l50": 56, "step": 9},
    "normal": {"mean": 68, "sd": 10},
    "gamma": {"shape": 25, "scale": 2.5},
}


def _paired(truth: dict[str, float], found: dict[str, Parameter]) -> Trial:
    return {name: (value, found[name]) for name, value in truth.items()}


def _ages(random: Random, fish: int) -> Values:
    return (1 + random.geometric(0.13, fish)).clip(max=30).astype(float)


def _length_at(age: Values) -> Values:
    return np.asarray(72 - (72 - 32.5) * np.exp(-0.25 * (age - 1)))


def readers_agreement(random: Random) -> Trial:
    """Three readers, each a year out one time in five, to either side."""
    age = _ages(random, 200)
    readers = {name: age + random.choice([-1, 0, 1], age.size, p=[0.1, 0.8, 0.1]) for name in "abc"}
    return _paired({"agreement_percent": 100 * (0.8**2 + 2 * 0.1**2)}, agreement(readers).uncertainty)


def reading_error(true_age: TrueAge, random: Random) -> Trial:
    age, ages = _ages(random, 1500), np.arange(1, 41)
    sd = 0.5 + (3 - 0.5) * (1 - np.exp(-0.03 * (age - 1))) / (1 - np.exp(-0.03 * 39))
    cumulative = np.exp(-0.5 * ((ages - age[:, None]) / sd[:, None]) ** 2).cumsum(axis=1)
    readers = {name: 1 + (cumulative < random.random((age.size, 1)) * cumulative[:, -1:]).sum(axis=1) for name in "ab"}
    final = age if true_age == "final" else None
    model = ageing_error(readers, final=final, true_age=true_age, oldest_age=40).models[true_age]
    return _paired({"sigma_1": 0.5, "sigma_a": 3, "alpha": 0.03}, dict(model))


def key_proportions(random: Random) -> Trial:
    """Trips that differ in their ages, and a quarter of the fish aged."""
    shares = np.array([0.1, 0.25, 0.3, 0.2, 0.15])
    age = np.concatenate([2.0 + random.choice(5, 60, p=own) for own in random.dirichlet(15 * shares, 25)])
    length, known = _length_at(age) * random.normal(1, 0.06, age.size), random.random(age.size) < 0.25
    found = age_length_key(length, np.where(known, age, np.nan), trip=np.arange(age.size) // 60).compositions[0]
    return {
        f"age {at + 2}": (shares[at], Parameter.normal(found.proportions[at], found.std_errors[at])) for at in (1, 3)
    }


def length_at_age(errors: Errors, random: Random) -> Trial:
    """The scatter is proportional to length, whichever is fitted. No year differs from the others."""
    age = _ages(random, 300)
    length = _length_at(age) * random.normal(1, 0.08, age.size)
    curve = growth(age, length, year=2001 + np.arange(age.size) % 4, errors=errors).curves["combined"]
    return _paired({"l_inf": 72, "k": 0.25, "l1": 32.5}, curve.parameters()) | {
        "anomaly": (0, curve.anomalies[0].anomaly)
    }


def weight_at_age(random: Random) -> Trial:
    age = _ages(random, 300)
    weight = 5 * (1 - np.exp(-0.2 * (age + 1.5))) ** 3 * random.lognormal(0, 0.25, age.size)
    curve = growth(age, weight, of="weight", errors="lognormal").curves["combined"]
    return _paired({"w_inf": 5, "k": 0.2, "t0": -1.5}, curve.parameters())


def weight_at_length(random: Random) -> Trial:
    length = random.normal(62, 9, 300).clip(30)
    weight = 1e-5 * length**3.05 * random.gamma(100, 0.01, length.size)
    return _paired({"a": 1e-5, "b": 3.05}, length_weight(length, weight).curves["combined"].parameters())


def maturity_at_age(random: Random) -> Trial:
    age = _ages(random, 600)
    mature = (random.random(age.size) < expit(np.log(19) * (age - 6) / 5)).astype(float)
    curve = maturity(age, mature, year=2001 + np.arange(age.size) % 4).curves["combined"]
    return _paired({"a50": 6, "a95": 11}, curve.parameters()) | {"anomaly": (0, curve.anomalies[0].anomaly)}


def recoveries(random: Random, shape: Shape, first: Any, second: Any, years: int = 4) -> dict[str, Any]:
    """Columns of a file of tags. Either parameter may have a value for each year."""
    year, length = np.repeat(np.arange(years), 9), np.tile(np.arange(47.5, 90, 5), years)
    first, second = (np.broadcast_to(each, years)[year] for each in (first, second))
    if shape == "gamma":
        mode = (first - 1) * second
        selected = (length / mode) ** (first - 1) * np.exp((mode - length) / second)
    else:
        distance = (length - first) / second
        selected = 1 / (1 + 19.0**-distance) if shape == "logistic" else np.exp(-0.5 * distance**2)
    released = np.round(2500 * np.exp(-0.5 * ((length - 60) / 13) ** 2)).astype(int)
    recovered = random.binomial(released, (0.06 + 0.01 * (year % 4)) * selected)
    return {"year": 2001 + year, "length": length, "released": released, "recovered": recovered}


def selectivity(shape: Shape, random: Random) -> Trial:
    tags = recoveries(random, shape, *SELECTIVITY[shape].values())
    return _paired(
        SELECTIVITY[shape], tag_selectivity(**tags, curve=shape, constant=True).models[0].years[0].parameters
    )


def survey(strata: int, sets: int, cv: float, random: Random) -> Trial:
    """Gamma catch rates, in strata that differ threefold in density and in area."""
    density, area = np.linspace(10, 30, strata), np.resize([1.0, 3.0, 2.0], strata)
    stratum = np.repeat(np.arange(strata), sets)
    catch = density[stratum] * random.gamma(cv**-2, cv**2, stratum.size)
    found = survey_index(0 * stratum + 2001, catch, stratum=stratum, area=area[stratum]).years[0]
    methods = ("bootstrap", "bootstrap_percentile", "empirical_likelihood")
    intervals = {name: Parameter(value=found.mean.value, **dict(getattr(found, name))) for name in methods}
    return {name: (np.average(density, weights=area), each) for name, each in {"t": found.mean, **intervals}.items()}


def catch_rates(family: Family, random: Random, *, trips: bool = False) -> Trial:
    """The fleet moves deeper and to better vessels, which hides a decline from the plain mean."""
    year, trip = np.repeat(np.arange(5), 160), np.arange(800) // 8
    vessel = random.binomial(5, 0.3 + 0.1 * year[::8])[trip]
    depth, effort = random.uniform(200 + 60 * year, 700 + 60 * year), random.integers(5, 15, year.size)
    rest, trend = 0.12 * vessel - ((depth - 700) / 500) ** 2, -0.15 * np.arange(5)[:, None]
    if family in ("normal", "square-root"):
        means = 4 + trend + rest
        rate = means[year, np.arange(year.size)] + random.normal(0, 0.5, year.size)
        means, rate = (means, rate) if family == "normal" else (means**2 + 0.25, rate**2)
    else:
        means = np.exp(trend + rest)
        rate = means[year, np.arange(year.size)] * random.gamma(4, 0.25, year.size)
        rate *= random.gamma(16, 1 / 16, 100)[trip] if trips else 1
        rate = random.poisson(rate * effort) / effort if family in ("poisson", "tweedie") else rate
    found = cpue_index(
        2001 + year,
        rate * effort,
        effort=effort,
        factors={"vessel": vessel},
        smooths={"depth": depth},
        cluster=trip if trips else None,
        family=family,
    )
    return {name: (means[at].mean(), found.years[at].index) for name, at in (("first year", 0), ("last year", 4))}


def movement(rate_cv: float, random: Random) -> Trial:
    """Three in ten move, to where fewer are caught and reported."""
    reporting, exploitation = np.array([0.7, 0.45, 0.5]), np.array([0.1, 0.06, 0.08])
    recovered = random.poisson(8000 * np.array([0.7, 0.25, 0.05]) * reporting * exploitation)
    stated = (each * random.lognormal(0, np.sqrt(np.log1p(rate_cv**2)), 3) for each in (reporting, exploitation))
    return {"moved": (0.3, tag_movement(["a", "b", "c"], recovered, *stated, home="a", rate_cv=rate_cv).moved)}


def two_tags(random: Random) -> Trial:
    """Seven sets, as in Haist's trial, whose return rates differ."""
    rate = np.repeat(random.gamma(6, 0.025 / 6, 7), 2) * np.tile([1, 0.8], 7)
    released = random.integers(200, 500, 14)
    found = tag_types(
        np.arange(14) // 2, ["a", "b"] * 7, random.binomial(released, rate), released=released, resamples=2000
    )
    return {"difference": (0.005, found.difference)}


CASES: dict[str, Callable[[Random], Trial]] = {
    "Agreement: 200 fish, 3 readers": readers_agreement,
    "Ageing error, final age: 1,500 fish": partial(reading_error, "final"),
    "Ageing error, latent age: 1,500 fish": partial(reading_error, "latent"),
    "Age-length key: 25 trips, 375 of 1,500 aged": key_proportions,
    "Length at age, constant: 300 fish": partial(length_at_age, "constant"),
    "Length at age, proportional: 300 fish": partial(length_at_age, "proportional"),
    "Weight at age, lognormal: 300 fish": weight_at_age,
    "Length and weight: 300 fish": weight_at_length,
    "Maturity: 600 fish": maturity_at_age,
    **{f"Selectivity, {shape}: 4 years": partial(selectivity, shape) for shape in SELECTIVITY},
    "Survey: 15 strata of 5 sets, CV 0.7": partial(survey, 15, 5, 0.7),
    "Survey: 50 sets, CV 1.2": partial(survey, 1, 50, 1.2),
    "Survey: 4 strata of 6 sets, CV 2": partial(survey, 4, 6, 2),
    **{f"CPUE, {family}: 800 sets": partial(catch_rates, family) for family in Family.__args__},  # type: ignore[attr-defined]
    "CPUE, gamma: 100 trips as clusters": partial(catch_rates, "gamma", trips=True),
    "Movement, rates known": partial(movement, 0),
    "Movement, rates with a CV of 0.2": partial(movement, 0.2),
    "Two types of tag: 7 sets": two_tags,
}
