from itertools import combinations

import numpy as np
import pytest

from blackcod.errors import InputError
from blackcod.figures.labels import place_labels
from blackcod.figures.tradeoff import ExtraPoint, dominated_sentences, frontier_sentence, tradeoff_chart, tradeoff_of
from blackcod.performance.frontier import dominators, frontier
from tests.figures.made_up import by_hand, seen
from tests.studies import small_document

POINTS = [(3, 1), (1, 3), (2, 2), (1, 1), (2, 1)]


def safe_for(years, catch):
    """Above the limit for so many years of twelve."""
    return {"spawning_biomass": [[300]] * years + [[100]] * (12 - years), "catch": catch}


@pytest.fixture(scope="module")
def results():
    given = {
        "safe": safe_for(12, 100),
        "rich": safe_for(6, 200),
        "poor": safe_for(6, 120),
        "nearly": safe_for(9, [60, 80, 118, 140]),
        "oracle": safe_for(12, 900),
    }
    return by_hand(given, references=["oracle"])


@pytest.mark.parametrize(("signs", "efficient"), [((1, 1), [1, 2, 0]), ((-1, -1), [3]), ((1, -1), [0]), ((-1, 1), [1])])
def test_the_frontier_obeys_each_direction(signs, efficient):
    assert frontier(POINTS, signs) == efficient


def test_a_tie_on_one_statistic_is_settled_by_the_other():
    assert dominators(POINTS, (1, 1)) == [[], [], [], [0, 1, 2, 4], [0, 2]]


def test_equal_points_share_the_frontier_and_no_points_have_none():
    assert frontier([(1, 1), (1, 1)], (1, 1)) == [0, 1]
    assert frontier([], (1, 1)) == []


def test_references_dominate_nothing_and_a_narrow_win_is_too_close_to_call(results):
    selection, view = seen(results)
    shown = tradeoff_of(selection, view)
    assert (shown.x.id, shown.y.id) == ("safe", "avg_catch")
    assert [(each.x.value, each.y.value) for each in shown.frontier] == [(0.5, 200), (1, 100)]
    assert frontier_sentence(shown, selection.language).endswith("on the frontier: rich and safe.")
    assert dominated_sentences(shown, selection.language) == [
        "safe seems to outdo nearly, but that is too close to call.",
        "rich outdoes poor.",
    ]


def test_the_figure_shades_failure_and_hollows_the_dominated(results):
    chart = tradeoff_chart(*seen(results))
    marks = {each["hovertext"][0].split("</b>")[0][3:]: each for each in chart.figure["data"] if "error_x" in each}
    assert {label for label, each in marks.items() if each["marker"]["color"] == "#ffffff"} == {"poor", "nearly"}
    shading, layout = chart.figure["layout"]["shapes"][0], chart.figure["layout"]
    assert (shading["x0"], shading["x1"]) == (90, layout["xaxis"]["range"][0])
    rows = {row[0]: dict(zip(chart.header, row, strict=True)) for row in chart.rows}
    assert marks["nearly"]["error_y"]["array"] == [pytest.approx(2 * rows["nearly"]["y_std_error"])]
    assert [rows[label]["efficient"] for label in ("safe", "poor", "oracle")] == [True, False, None]
    assert "Off the plot: oracle" in [each.get("name") for each in chart.figure["data"]]


def test_where_less_is_better_the_shading_is_above(results):
    layout = tradeoff_chart(*seen(results, x="avg_catch", y="steady")).figure["layout"]
    assert (layout["shapes"][0]["y0"], layout["shapes"][0]["y1"]) == (20, layout["yaxis"]["range"][1])


def test_the_default_axes_differ_when_the_last_objective_is_the_standard():
    safe, _, catch = small_document()["objectives"]
    shown = tradeoff_of(*seen(by_hand({"a": {}}, objectives=[safe | {"priority": 9}, catch])))
    assert (shown.x.id, shown.y.id) == ("safe", "avg_catch")


def test_extra_points_have_a_frontier_of_their_own(results):
    extras = [ExtraPoint("a", 1, 300), ExtraPoint("b", 0.2, 400), ExtraPoint("<i>c", 0.2, 350)]
    figure = tradeoff_chart(*seen(results), extras).figure
    named = {each.get("name"): each for each in figure["data"]}
    assert named["Other candidates"]["x"] == [100, 20, 20]
    assert "&lt;i&gt;c" in named["Other candidates"]["hovertext"][2]
    assert named["Frontier of the candidates"]["y"] == [400, 300]
    assert named["Efficient frontier"]["y"] == [200, 100]
    assert figure["layout"]["xaxis"]["range"][0] < 20


def test_an_unknown_statistic_is_refused(results):
    with pytest.raises(InputError, match=r"y: 'profit' is not one of the statistics"):
        tradeoff_of(*seen(results, y="profit"))


@pytest.mark.parametrize("scatter", [0, 5, 100])
@pytest.mark.parametrize(("count", "size", "area"), [(40, (24, 20), (230, 480)), (16, (150, 20), (930, 330))])
def test_labels_cover_neither_each_other_nor_any_point(scatter, count, size, area):
    points = np.clip(np.random.default_rng(1).normal((200, 300), scatter, (count, 2)), 0, area)
    centres, half = place_labels(points.tolist(), [size] * count, area), np.array(size) / 2
    assert ((centres >= half) & (centres <= area - half)).all()
    assert all((abs(one - other) >= size).any() for one, other in combinations(centres, 2))
    assert (abs(centres[:, None] - points) > half).any(axis=2).all()


def test_labels_that_cannot_fit_are_not_placed():
    assert place_labels([(50, 20)] * 3, [(90, 20)] * 3, (100, 40)) is None
