"""Small made-up files for the examples. They are the same every time."""

import math
from collections.abc import Iterable
from random import Random
from typing import Any


def _file(name: str, header: str, rows: Iterable[Iterable[object]]) -> dict[str, Any]:
    lines = (",".join(f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in row) for row in rows)
    return {"file": {"name": name, "text": "\n".join([header, *lines, ""])}}


def _binomial(random: Random, trials: int, chance: float) -> int:
    return sum(random.random() < chance for _ in range(trials))


def double_reads() -> dict[str, Any]:
    random = Random(1)
    ages = [3 + int(25 * random.random() ** 1.5) for _ in range(200)]
    rows = ([round(random.gauss(age, 0.3 + 0.05 * age)) for _ in range(2)] for age in ages)
    return _file("reads.csv", "reader1,reader2", rows)


def fish() -> dict[str, Any]:
    random, rows = Random(2), []
    for number in range(240):
        sex, age = "FM"[number % 2], 2 + int(18 * random.random() ** 1.5)
        largest = 78 if sex == "F" else 67
        length = round((largest - (largest - 33) * math.exp(-0.25 * (age - 1))) * random.gauss(1, 0.05))
        mature = _binomial(random, 1, 1 / (1 + math.exp(0.9 * (5.5 - age))))
        rows.append([2013 + number // 60, sex, age, length, 1e-5 * length**3.03 * random.gauss(1, 0.08), mature])
    return _file("fish.csv", "year,sex,age,length,weight,mature", rows)


def tags_by_length() -> dict[str, Any]:
    random = Random(3)
    rows = (
        [year, length, 400, _binomial(random, 400, 0.12 * math.exp(-0.5 * ((length - 66) / 9) ** 2))]
        for year in range(2013, 2017)
        for length in range(47, 88, 5)
    )
    return _file("tags.csv", "year,length,released,recovered", rows)


def sets() -> dict[str, Any]:
    random, rows = Random(4), []
    for year in range(2010, 2017):
        for stratum, area, density in (("north", 900, 1.3), ("middle", 1500, 1), ("south", 600, 0.6)):
            for depth in (random.randrange(200, 1200, 10) for _ in range(8)):
                rate = 24 * 0.93 ** (year - 2010) * density * math.exp(-0.5 * ((depth - 600) / 400) ** 2)
                rows.append([year, stratum, area, depth, 25, round(25 * rate * random.gammavariate(10, 0.1))])
    return _file("sets.csv", "year,stratum,area,depth,effort,catch", rows)


def tags_by_region() -> dict[str, Any]:
    rows = (("home", 820, 0.7, 0.1), ("north", 96, 0.45, 0.06), ("south", 31, 0.5, 0.08))
    return _file("regions.csv", "region,recovered,reporting_rate,exploitation_rate", rows)


def tags_by_type() -> dict[str, Any]:
    random = Random(5)
    rates = [random.uniform(0.02, 0.06) for _ in range(16)]
    rows = (
        [number, kind, 300, _binomial(random, 300, rate * share)]
        for number, rate in enumerate(rates, 1)
        for kind, share in (("old", 1), ("new", 0.9))
    )
    return _file("types.csv", "set,type,released,recovered", rows)
