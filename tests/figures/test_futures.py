"""The box plots, the Kobe plots and the inside of a procedure, on results that are written by hand."""

import numpy as np
import pytest

from blackcod.errors import InputError
from blackcod.figures.box import box_chart, spread_of
from blackcod.figures.inside import future_of, inside_chart, replicates_with_failures
from blackcod.figures.kobe import kobe_of, kobe_shares_chart
from blackcod.performance.quadrants import quadrant_shares
from tests.figures.made_up import YEARS, by_hand, seen


def test_a_box_is_of_the_weighted_mixture():
    # Each of low's replicates weighs 0.1 and each of high's 0.15: 0.1, 0.2, 0.3, 0.4, 0.55, 0.7, 0.85, 1.
    results = by_hand({"a": {"catch": {"low": [10, 20, 30, 40], "high": [50, 60, 70, 80]}}})
    selection, view = seen(results)
    (box,) = spread_of(selection, results.study.statistic("avg_catch")).boxes
    assert box.quantiles == (10, 30, 50, 70, 80)
    assert box.estimate.value == pytest.approx(0.4 * 25 + 0.6 * 65)
    drawn = box_chart(selection, view).figure["data"][0]
    assert [drawn[part] for part in ("lowerfence", "q1", "median", "q3", "upperfence")] == [
        [10],
        [30],
        [50],
        [70],
        [80],
    ]
    (alone,) = spread_of(seen(results, scenario="low")[0], results.study.statistic("avg_catch")).boxes
    assert alone.quantiles == (10, 10, 20, 30, 40)


@pytest.mark.parametrize("over_replicates", ["mean", "median"])
def test_a_yes_or_no_statistic_is_a_bar_of_its_share(over_replicates):
    falls = {"id": "falls", "name": "Falls", "quantity": "catch", "summary": "decline", "years": [2021, 2032]}
    falls |= {"direction": "lower", "over_replicates": over_replicates}
    results = by_hand({"a": {"catch": 50 + np.outer(range(YEARS), [-1, 1, 1, 1])}}, statistics=[falls])
    bar = box_chart(*seen(results, statistic="falls")).figure["data"][0]
    assert (bar["type"], bar["x"]) == ("bar", [25])


@pytest.fixture(scope="module")
def corners():
    """Low has a replicate in each quadrant. High is all at B_MSY and U_MSY, but for rounding."""
    biomass = {"low": [800, 600, 200, 100], "high": 400}
    return by_hand(
        {"a": {"spawning_biomass": biomass, "harvest_rate": {"low": [0, 0.2, 0.05, 0.4], "high": 0.10000001}}}
    )


def test_quadrant_shares_are_weighted(corners):
    found = quadrant_shares(corners, "a", {"low": 0.4, "high": 0.6})
    assert found.shares[:, -1] == pytest.approx([0.7, 0.1, 0.1, 0.1])
    # By replicate the share is 0.4, 0, 0, 0, whose standard deviation is 0.2.
    assert found.std_errors[3, -1] == pytest.approx(0.1)


def test_each_quadrant_has_its_own_name_and_hatching():
    chart = kobe_shares_chart(
        *seen(by_hand({"a": {"spawning_biomass": [500, 500, 500, 300], "harvest_rate": [0, 1, 1, 0]}}))
    )
    assert {row[2]: row[3] for row in chart.rows} == {
        "neither": 0.25,
        "overfishing": 0.5,
        "overfished": 0.25,
        "both": 0,
    }
    bars = chart.figure["data"]
    assert (bars[1]["name"], bars[1]["base"][0], bars[1]["y"][0]) == ("Above target, overfishing", 25, 50)
    assert len({each["marker"]["pattern"]["shape"] for each in bars}) == 4


def test_the_kobe_plot_has_the_last_year_and_the_past(corners):
    shown = kobe_of(*seen(corners, scenario="low"))
    status, pressure = shown.positions[0].status, shown.positions[0].pressure
    assert (status.low, status.value, status.high) == (0.25, 0.5, 2)
    assert (pressure.low, pressure.value, pressure.high) == (0, 0.5, 4)
    assert list(shown.track) == [2016, 2017, 2018, 2019, 2020]
    assert shown.track[2020] == pytest.approx((0.5, 3))
    assert kobe_of(*seen(corners, history="all")).track[2001] == (2, 0.5)


@pytest.fixture(scope="module")
def beliefs():
    failed = np.zeros((YEARS, 4))
    failed[2, 1] = 1
    estimates = {"low": 1, "high": np.where(failed, 1e9, [100, 200, 300, 400])}
    return by_hand({"a": {"estimated_biomass": estimates, "estimated_b_msy": 500, "assessment_failed": failed}})


def test_inside_shows_one_replicate_of_the_heaviest_scenario(beliefs):
    selection, view = seen(beliefs, replicate=2)
    future = future_of(selection, view)
    at = {name: dict(zip(future.years, values, strict=True)) for name, values in future.series.items()}
    assert future.scenario.name == "high"
    assert [at[name][2021] for name in ("estimated_biomass", "lower_control_point", "upper_control_point")] == [
        200,
        200,
        300,
    ]
    assert at["spawning_biomass"][2020] == 200
    assert np.isnan([at["estimated_biomass"][2020], at["tac"][2020]]).all()
    assert (future.failed_years, replicates_with_failures(selection, future)) == ([2023], [2])
    assert future_of(*seen(beliefs, weights="low:2,high:1")).scenario.name == "low"
    assert future_of(*seen(beliefs, scenario="low")).scenario.name == "low"


def test_a_failed_assessment_is_marked_and_does_not_set_the_scale(beliefs):
    chart = inside_chart(*seen(beliefs, replicate=2))
    named, layout = {each["name"]: each for each in chart.figure["data"]}, chart.figure["layout"]
    estimates = dict(zip(named["Estimated biomass"]["x"], named["Estimated biomass"]["y"], strict=True))
    assert (named["Assessment failed"]["x"], estimates[2022], estimates[2023]) == ([2023], 200, None)
    assert layout["yaxis"]["range"][1] < 1000
    assert "“high”, which has the most weight" in layout["annotations"][0]["text"]
    assert ("high", "a", 2, 2023, "estimated_biomass", 1e9) in list(chart.rows)


@pytest.mark.parametrize(
    ("options", "words"), [({"replicate": 5}, "replicate: .* 1 to 4"), ({"focus": "b"}, "focus: 'b'")]
)
def test_inside_refuses_what_the_run_lacks(beliefs, options, words):
    with pytest.raises(InputError, match=words):
        future_of(*seen(beliefs, **options))
