"""Samples that cannot give an estimate get a message that names the cause, never a number."""

import json
import random
from typing import get_type_hints

import numpy as np
import pytest

from blackcod import InputError, estimate
from blackcod.calculators.calculator import NotConvergedError
from blackcod.calculators.estimate import CALCULATORS
from blackcod.calculators.options import InputFile
from blackcod.calculators.presenting import layouts
from blackcod.language.catalog import Language

AGE = np.tile(np.arange(2, 12), 6)
NOISE = np.random.default_rng(1).normal(0, 1, AGE.size)
FISH = {"age": AGE, "length": 70 - 40 * np.exp(-0.3 * AGE) + NOISE, "mature": (AGE + 2 * NOISE > 6) * 1}
FISH["weight"] = 1e-5 * FISH["length"] ** 3
READS = {"a": AGE, "b": AGE + np.round(NOISE / 2)}
SETS = {
    "year": [2001] * 4 + [2002] * 4,
    "stratum": list("aabbaabb"),
    "area": [1] * 8,
    "catch": [1, 2, 3, 5, 2, 4, 6, 9],
}
TAGS = {"length": [50, 55, 60, 65, 70], "released": [500] * 5, "recovered": [5, 20, 40, 22, 6]}
REGIONS = {"region": ["a", "b"], "recovered": [50, 5], "reporting_rate": [1, 1], "exploitation_rate": [1, 1]}
TYPES = {"set": [1, 1, 2, 2], "type": list("abab"), "released": [100] * 4, "recovered": [5] * 4}


def first(table, rows):
    return {name: values[:rows] for name, values in table.items()}


@pytest.mark.parametrize(
    ("function", "table", "options", "message"),
    [
        *(
            (name, first(FISH, 8), {}, "Too few fish: .*8")
            for name in ("growth", "length_weight", "maturity", "age_length_key")
        ),
        *(
            (name, FISH | {"age": [5] * 60}, {}, r"a single age \(5\)")
            for name in ("growth", "maturity", "age_length_key")
        ),
        ("length_weight", FISH | {"length": [60] * 60}, {}, "a single length"),
        ("growth", FISH | {"length": 90 - 30 * (1 - np.exp(-0.3 * AGE)) + NOISE}, {}, "does not rise with age"),
        ("growth", FISH | {"sex": ["F", "2"] * 30}, {}, "row 3, column sex: '2' is not a sex"),
        ("growth", FISH | {"age": [2016] * 60}, {}, "row 2, column age: 2016 is too old"),
        ("growth", FISH | {"length": [None] * 60}, {}, "No row is left to use. Rows left out: 60 with no length"),
        ("growth", FISH, {"where": ["age>8", "age>10"]}, "(?s)Too few fish.*left out 42 rows that were not age>8"),
        ("growth", FISH, {"where": ["age 5"]}, "is not a test"),
        ("growth", FISH, {"where": ["mature=yes"]}, "no row has mature=yes; the column holds 0, 1"),
        ("growth", FISH, {"where": ["depth<5"]}, 'No column is headed "depth"'),
        ("growth", FISH, {"column": ["size=length"]}, "with a name from age, length"),
        ("growth", FISH, {"colour": "red"}, "colour: is not a known key"),
        ("maturity", FISH | {"mature": [1] * 60}, {}, "Every fish is mature"),
        ("maturity", FISH | {"mature": [1, 4] * 30}, {}, "row 3, column mature: '4' is not 1 or 0"),
        ("age_length_key", FISH, {"min_trips": 5}, "needs a column of trips"),
        ("agreement", {"a": [3, 4]}, {}, "fewer than two columns of ages"),
        ("agreement", {"a": [3, 4], "b": [3, 4.5]}, {}, "row 3, column b: 4.5 is not a whole number"),
        ("agreement", {"a": [3, 4], "b": [3, 4], "count": [1, -2]}, {}, "row 3, column count: -2 is not a whole"),
        ("agreement", {"a": [3, None], "b": [-999, 4]}, {}, "2 with fewer than two readings"),
        ("ageing_error", first(READS, 10), {}, "Too few fish: 10"),
        ("ageing_error", {"a": [5] * 60, "b": [5] * 60}, {}, "a single age"),
        ("ageing_error", {"a": AGE, "b": AGE}, {}, "disagree on 0 fish"),
        ("ageing_error", READS, {"true_age": "final"}, "needs a column of the ages finally assigned"),
        ("survey", first(SETS, 3), {}, "2001 has no index: stratum 'b' has one set"),
        ("survey", SETS | {"area": [None] * 8}, {}, "each stratum needs its area"),
        ("survey", SETS | {"area": [1, 2] * 4}, {}, "row 3, column area: 2 differs"),
        ("survey", SETS, {"strata": {"stratum": ["a"], "area": [1]}}, "row 4, column stratum: 'b' is not in"),
        ("survey", SETS | {"hooks": [9] * 8}, {"spacing": ["2002=2"]}, "begins in 2002, but rows go back to 2001"),
        ("survey", SETS | {"hooks": [9] * 8}, {"spacing": ["72"]}, "72 m is too far between hooks"),
        ("cpue", SETS | {"catch": [0, *range(1, 8)]}, {"family": "gamma"}, "1 rows caught nothing"),
        ("cpue", SETS | {"vessel": SETS["year"]}, {"factor": ["vessel"]}, "years cannot be told apart"),
        ("cpue", SETS | {"vessel": [1, 2, 3, 4] * 2}, {"factor": ["vessel"]}, "Too few rows for so many effects"),
        ("cpue", SETS, {"smooth": ["area"]}, "too few for a smooth term"),
        ("selectivity", TAGS | {"recovered": [1] * 5}, {}, "Too few fish: 5 tags"),
        ("selectivity", first(TAGS, 3), {}, "only 3 of the 4 length classes"),
        ("selectivity", TAGS | {"released": [30] * 5}, {}, "row 4, column recovered: 40 is more than were released"),
        ("selectivity", TAGS | {"gear": list("aabbb")}, {}, "several gears; choose one of a, b"),
        ("movement", REGIONS, {"home": "c"}, "'c' is not one of the regions"),
        ("movement", REGIONS | {"reporting_rate": [1, 0]}, {"home": "a"}, "row 3, column reporting_rate: 0 is not"),
        ("tag_types", TYPES, {}, "Too few sets: 2"),
        ("tag_types", TYPES | {"recovered": [5, None, 5, 5]}, {}, "row 3, column recovered: a blank is not a count"),
    ],
)
def test_a_refusal_names_its_cause(function, table, options, message):
    with pytest.raises(InputError, match=message):
        getattr(estimate, function)(table, **options)


@pytest.mark.parametrize(
    ("function", "table", "message"),
    [
        ("growth", FISH | {"length": 30 + 3 * AGE + NOISE}, "do not both rise and level off"),
        ("growth", FISH | {"length": 60 + NOISE + AGE / 100}, "do not both rise and level off"),
        ("maturity", FISH | {"mature": (AGE > 6) * 1}, "nothing fixes the slope"),
        ("maturity", FISH | {"mature": 1 - FISH["mature"]}, "does not clearly rise with age"),
        ("selectivity", TAGS | {"recovered": [20] * 5}, "did not converge for any curve"),
    ],
)
def test_a_fit_that_does_not_converge_gives_no_number(function, table, message):
    with pytest.raises(NotConvergedError, match=message):
        getattr(estimate, function)(table)


def test_a_sex_or_a_year_that_cannot_be_estimated_is_named_and_counted():
    found = estimate.growth(FISH | {"sex": [1] * 55 + [2] * 4 + [3]}, female="1", male="2")
    assert {row.sex for row in found.parameters} == set(found.fragment["stock"]["length"]) == {"female"}
    assert found.warnings[0].startswith("males: Too few fish: there are 4")
    assert [(e.reason, e.rows) for e in found.left_out] == [("No value for sex", 1), ("No estimate for that sex", 4)]
    found = estimate.survey(first(SETS, 7))
    assert [row.year for row in found.years] == found.fragment["history"]["indices"]["years"] == [2001]
    assert found.warnings[0].startswith("2002 has no index: stratum 'b' has one set")
    assert found.notes == [*found.notes[:-1], "Rows left out: 3 of 7. No estimate for that year (3)."]


@pytest.mark.parametrize("calculator", CALCULATORS, ids=lambda each: each.name)
def test_python_takes_the_options_of_the_command(calculator):
    hints = get_type_hints(getattr(estimate, calculator.name.replace("-", "_")))
    keywords = {*hints["options"].__args__[0].__annotations__, *hints} - {"options", "table", "return"}
    assert (keywords, hints["return"]) == (set(calculator.options.model_fields) - {"file"}, calculator.finding)


def damaged(calculator, seed):
    """The example with some rows gone, and odd values in some cells or in a whole column."""
    chance, example = random.Random(seed), calculator.example()
    header, *rows = (line.split(",") for line in example["file"]["text"].splitlines())
    rows = chance.sample(rows, chance.choice([len(rows), len(rows), chance.randint(1, len(rows))]))
    for _ in range(chance.randint(1, 2)):
        column = chance.randrange(len(header))
        value = chance.choice(["", "0", "1", "-1", "0.5", "150", "1e11", "1e-300", "1e300", "x", rows[0][column]])
        for row in chance.sample(rows, chance.choice([1, 1, len(rows) // 2, len(rows)])):
            row[column] = value
    choices = {e.name: chance.choice(e.choices) for e in calculator.inputs if e.choices and "unit" not in e.name}
    file = InputFile(name="damaged.csv", content="\n".join(map(",".join, [header, *rows])).encode())
    return calculator.options(**example | choices | {"file": file})


@pytest.mark.parametrize("calculator", CALCULATORS, ids=lambda each: each.name)
def test_damaged_files_are_refused_or_accounted_for(calculator):
    for seed in range(6):
        try:
            found = calculator.run(damaged(calculator, seed), Language())
        except InputError:
            continue
        assert found.rows_used + sum(each.rows for each in found.left_out) == found.rows_read, seed
        assert layouts(found, Language(), 5)
        json.dumps(found.model_dump(), allow_nan=False)
