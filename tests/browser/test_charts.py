"""The pages of figures, as a browser draws them."""

from itertools import combinations

import pytest
from playwright.sync_api import expect

from blackcod.figures.charts import chart
from blackcod.jobs.in_memory import run_in_memory
from tests.browser.pages import overflows, serious_findings, settled, traces
from tests.figures.made_up import HOSTILE, crowded_study, hostile_study, seen

PHONE = {"width": 390, "height": 844}


def overlapping(page, figure):
    """Pairs of labels, captions and keys that cover each other, and any that leave the figure."""
    edges = "all => all.map(each => ({ text: each.textContent, ...each.getBoundingClientRect().toJSON() }))"
    (frame,) = page.locator(f"#{figure} > .plot").evaluate_all(edges)
    boxes = page.locator(f"#{figure} :is(.annotation-text, [class^=legend][class$=text])").evaluate_all(edges)
    assert boxes

    def shared(one, other):
        sides = (("left", "right"), ("top", "bottom"))
        return [min(one[high], other[high]) - max(one[low], other[low]) for low, high in sides]

    outside = [each["text"] for each in boxes if shared(each, frame)[0] < each["width"] - 1]
    return outside + [(a["text"], b["text"]) for a, b in combinations(boxes, 2) if min(shared(a, b)) > 1]


def draw(page, name, results, columns):
    """Draw a figure of another study in the trade-off plot's place."""
    figure = chart(name, *seen(results, columns=columns)).figure
    script = "async f => (await import('/static/js/charts.js')).plotIn(document.querySelector('#tradeoff > .plot'), f)"
    page.evaluate(script, figure)


@pytest.mark.parametrize("tab", ["tradeoffs", "spread", "kobe", "inside", "scenarios"])
def test_a_page_is_legible_on_a_projector_and_a_phone(page, run, tab):
    page.goto(f"{run}/{tab}")
    assert serious_findings(page) == []
    figures = page.locator("[data-figure]").evaluate_all("all => all.map(each => each.id)")
    assert [overlapping(page, each) for each in figures] == [[]] * len(figures)
    page.set_viewport_size(PHONE)
    page.reload()
    settled(page)
    assert not overflows(page)
    assert [overlapping(page, each) for each in figures] == [[]] * len(figures)


def test_the_axes_are_chosen_and_kept_in_the_address(page, run):
    page.goto(f"{run}/tradeoffs")
    expect(page.locator("#frontier")).to_contain_text("Fl1.80_HR5.5_frt outdoes Fl1.80_HR5.5.")
    page.get_by_label("Across").select_option("aav")
    expect(page).to_have_url(f"{run}/tradeoffs?x=aav")
    expect(page.locator("#tradeoff > .plot")).to_contain_text("Year-to-year change in catch")
    page.go_back()
    expect(page.locator("#tradeoff > .plot")).to_contain_text("Stays above the limit")


def test_another_replicate_is_chosen_by_keyboard(page, run):
    page.goto(f"{run}/inside?focus=currMP&scenario=loProd")
    first = traces(page, "inside")[0]["y"]
    page.get_by_label("Replicate", exact=True).fill("7")
    page.keyboard.press("Enter")
    expect(page.locator("#inside > .plot")).to_contain_text("Replicate 7 in the scenario “Low productivity”")
    assert traces(page, "inside")[0]["y"] != first


@pytest.mark.parametrize("columns", [1, 4])
def test_forty_labels_never_overlap(page, run, columns):
    if columns == 1:
        page.set_viewport_size(PHONE)
    page.goto(f"{run}/tradeoffs")
    settled(page)
    results, _ = run_in_memory(crowded_study(), threads=1)
    for name in ("tradeoff", "kobe", "box"):
        draw(page, name, results, columns)
        assert page.locator("#tradeoff .annotation-text").count() > 40
        assert overlapping(page, "tradeoff") == []


def test_a_hostile_label_is_shown_as_typed(page, run):
    page.goto(f"{run}/tradeoffs")
    settled(page)
    draw(page, "inside", run_in_memory(hostile_study(), threads=1)[0], 4)
    expect(page.locator("#tradeoff > .plot")).to_contain_text(HOSTILE)
    expect(page.locator("#tradeoff > .plot :is(a, img)")).to_have_count(0)
