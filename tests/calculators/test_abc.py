"""The analysis per recruit, the forecast and the ABC."""

from itertools import pairwise

import numpy as np
import pytest

from blackcod import InputError, assess_abc
from blackcod.management import allowable_catch as method
from blackcod.management.per_recruit import Schedules, f_at_percent, spawners_per_recruit, yield_per_recruit

MEMO = {"abundance": 1_665_310, "female_share": 0.63, "previous_f": 0.0705, "unit": "lb", "plus_group": "two-term"}
AGES = {"age": [1, 2, 3], "weight": [1, 2, 4], "maturity": [0, 0.5, 1], "selectivity": [0.5, 1, 1]}
ONE_SEX = AGES | {"proportion": [0.2, 0.3, 0.5]}
BOTH = {name: 2 * values for name, values in ONE_SEX.items()} | {"sex": list("FFFMMM")}


@pytest.fixture
def chatham(shared):
    return shared / "realdata/chatham-2015/inputs_by_age_sex.csv"


def test_the_memos_three_abcs(chatham):
    found = assess_abc(chatham, **MEMO)
    fs, abcs = ([row[name] for row in found["targets"]] for name in ("fishing_mortality", "abc"))
    ours = [*abcs, found["exploited_abundance"], found["exploited_biomass"]]
    assert fs == pytest.approx([0.067790, 0.080532, 0.095716], abs=1e-6)
    assert ours == pytest.approx([803_639, 948_846, 1_119_543, 1_429_756, 12_874_249], abs=1)
    assert ours == pytest.approx([807_559, 954_364, 1_126_343, 1_445_938, 12_951_596], rel=0.015)
    assert found["fishing_mortality"] == pytest.approx(0.0677, abs=0.0002)
    assert sum(row["abc"] for row in found["forecast"]) == pytest.approx(found["abc"])
    assert assess_abc(chatham, **MEMO | {"unit": "t"})["abc"] == pytest.approx(803_639 / 2204.62)


def test_weights_are_converted_from_the_unit_that_they_declare():
    in_kg = assess_abc(ONE_SEX, abundance=1e6)
    rest = {name: values for name, values in ONE_SEX.items() if name != "weight"}
    below = {name: ["g" * (name == "weight"), *values] for name, values in ONE_SEX.items()}
    for table, kg in ((rest | {"weight (lb)": AGES["weight"]}, 0.45359237), (below, 0.001)):
        found = assess_abc(table, abundance=1e6)
        assert found["abc"] == pytest.approx(kg * in_kg["abc"])
        assert any("was converted to kg" in note for note in found["notes"])


def test_magnitudes_that_look_wrong_by_1000_draw_a_warning():
    assert assess_abc(ONE_SEX, abundance=1e6, unit="lb")["warnings"] == []
    assert "1,000 times too high" in assess_abc(ONE_SEX | {"weight": [1000, 2000, 4000]})["warnings"][0]
    assert "abundance is in fish" in assess_abc(ONE_SEX, abundance=1665, unit="lb")["warnings"][0]


def test_f50_under_other_choices(chatham):
    assert assess_abc(chatham)["fishing_mortality"] == pytest.approx(0.063261, abs=1e-6)
    survey = assess_abc(chatham, plus_group="two-term", spawning_weight_column="weight_survey_kg")
    assert survey["fishing_mortality"] == pytest.approx(0.065261, abs=1e-6)


def test_the_age_structured_models_own_targets(shared):
    lines = (shared / "realdata/chatham-2015/model_output.rep").read_text().split("\n")
    after = {name.strip(): values.split() for name, values in pairwise(lines)}
    selectivity, spawning, theirs = (np.array(after[name], float) for name in ("fish_sel_f", "wt_mature_s", "mF"))
    table = {"age": range(2, 43), "weight": spawning, "maturity": np.ones(41), "selectivity": selectivity}
    options = {"plus_group": "two-term", "spawning_time": 1 / 12}
    ours = [assess_abc(table, percent=[each], **options)["fishing_mortality"] for each in range(30, 71, 5)]
    assert ours == pytest.approx(theirs, abs=0.0001)


def test_a_case_worked_by_hand():
    found = assess_abc(ONE_SEX, abundance=1000, abundance_std_error=100, previous_f=0.2, percent=[40])
    numbers = np.array([400, 400 * np.exp(-0.2), (300 + 500) * np.exp(-0.3)])
    assert [row["numbers"] for row in found["forecast"]] == pytest.approx(numbers)
    f = found["fishing_mortality"] * np.array([0.5, 1, 1])
    caught = f / (f + 0.1) * (1 - np.exp(-f - 0.1)) * [1, 2, 4]
    assert found["abc"] == pytest.approx(numbers @ caught / 1000)
    assert np.array([found[f"abc_{each}"] for each in ("std_error", "lower", "upper")]) / found["abc"] == pytest.approx(
        [0.1, 0.8224, 1.2159], abs=1e-4
    )

    def alive(z):
        return np.array([1, np.exp(-z[0]), np.exp(-z[0] - z[1]) / (1 - np.exp(-z[2]))])

    assert alive(f + 0.1) @ [0, 1, 4] == pytest.approx(0.4 * alive([0.1] * 3) @ [0, 1, 4])
    assert found["targets"][0]["yield_per_recruit"] == pytest.approx(alive(f + 0.1) @ caught)


def test_proportions_over_both_sexes_need_no_share():
    within = assess_abc(BOTH | {"weight": [1, 2, 4, 1, 1, 1]}, abundance=1000, female_share=0.8)
    over = BOTH | {"weight": [1, 2, 4, 1, 1, 1], "proportion": [0.16, 0.24, 0.4, 0.04, 0.06, 0.1]}
    assert assess_abc(over, abundance=1000)["abc"] == pytest.approx(within["abc"])


@pytest.mark.parametrize("plus_group", ["geometric", "two-term"])
def test_a_block_of_replicates_gives_each_its_own_result(plus_group):
    generator = np.random.default_rng(1)
    schedules = Schedules(0.1, *generator.uniform(0.1, 1, (3, 2, 20)), plus_group)
    abundance, f, composition = generator.uniform(size=5), generator.uniform(size=5), generator.uniform(size=(2, 20, 5))

    def results(abundance, f, composition):
        later = method.forecast(schedules, method.numbers_at_age(schedules, abundance, composition, 2), f, 2)
        per_recruit = spawners_per_recruit(schedules, f), yield_per_recruit(schedules, f)
        return method.allowable_catch(schedules, later, f), method.exploited_biomass(schedules, later), *per_recruit

    alone = [results(abundance[each], f[each], composition[..., each]) for each in range(5)]
    assert np.array_equal(np.transpose(alone), results(abundance, f, composition))
    assert f_at_percent(schedules, 100) == 0


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (ONE_SEX | {"proportion": [0.2, 0.3, 0.4]}, {}, "column proportion: the proportions sum to 0.9; they should"),
        (BOTH | {"proportion": [0.2, 0.3, 0.5, 0.2, 0.3, 0.3]}, {}, "sum to 1 for females and 0.8 for males"),
        (ONE_SEX | {"proportion": [20, 30, 50]}, {}, "row 2, column proportion: 20 is above 1; for 20%, write 0.2"),
        (BOTH, {}, "female_share: is needed"),
        (ONE_SEX, {"female_share": 0.5}, "female_share: .*leave this out"),
        (ONE_SEX | {"maturity": [1, 1, 1]}, {"percent": [2]}, "percent: no F leaves 2% .* an F of 5 leaves 3.09%"),
        (ONE_SEX, {"percent": [120]}, "no F leaves 120%"),
        (ONE_SEX, {"percent": [0]}, "no F leaves 0%"),
        (ONE_SEX, {"percent": [0.5]}, "for 50%, write 50"),
        (ONE_SEX, {"natural_mortality": 0}, "natural_mortality: 0 is too small"),
        (ONE_SEX, {"first_age": 3}, "first_age: 3 cannot be the first age; give one from 1 to 2"),
        (ONE_SEX | {"selectivity": [0, 1, 1]}, {"first_age": 1}, "row 2, column selectivity: is 0 at an age that was"),
        (ONE_SEX | {"selectivity": [0, 0, 0]}, {}, "column selectivity: is 0 at every age"),
        (ONE_SEX | {"maturity": [0, 0, 0]}, {}, "column maturity: is 0 for every female"),
        (ONE_SEX | {"maturity": [0, None, 1]}, {}, "row 3, column maturity: is blank"),
        (ONE_SEX | {"age": [1, 2, 4]}, {}, "no row for age 3"),
        (ONE_SEX | {"age": [1, 2, 2]}, {}, "row 4, column age: 2 is given twice"),
        (ONE_SEX | {"sex": list("MMM")}, {}, "has no females"),
        (AGES, {}, 'No column is headed "proportion"'),
        (AGES | {"proportion_2014": [0, 0, 1], "proportion_2015": [0, 0, 1]}, {}, "proportion_column: .*say which"),
    ],
)
def test_wrong_input(table, options, words):
    with pytest.raises(InputError, match=words):
        assess_abc(table, abundance=1000, **options)
