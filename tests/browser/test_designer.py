"""The designer, in a real browser."""

import json
import re
from urllib.parse import parse_qs, urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.pages import overflows, serious_findings, settled, traces
from tests.servers import finished_run

START = "Fl0.00_HR5.5"


@pytest.fixture(scope="module")
def run(server):
    """With more replicates than a first look has."""
    return finished_run(server, replicates=150)


def visit(page, server, run, **query):
    page.goto(f"{server.base_url}/runs/{run}/designer?{urlencode(query, doseq=True)}")
    settled(page)


def query(page):
    return parse_qs(urlsplit(page.evaluate("location.href")).query)


def question(page):
    settled(page)
    return json.loads(query(page)["question"][0])


def values(page):
    settled(page)
    cells = page.locator("#paired tbody td:nth-of-type(1)")
    return cells.evaluate_all("cells => cells.map(cell => Number(cell.dataset.value))")


def tried(server, run, procedure, **more):
    body = {"procedure": procedure, "replicates": 150, **more}
    return [each["value"] for each in server.post(f"/api/v1/runs/{run}/trials", json=body).json()["statistics"][:6]]


def number(page, name):
    return page.get_by_role("spinbutton", name=name, exact=True)


def test_results_follow_a_dragged_slider_and_are_refined_when_it_rests(page, server, run):
    visit(page, server, run, focus=START)
    before, slider = values(page), page.get_by_role("slider", name="Floor")
    for part in (slider, page.get_by_role("slider", name="Largest"), page.locator("#verdict"), page.locator("#paired")):
        expect(part).to_be_in_viewport(ratio=1)
    box = slider.bounding_box()
    page.mouse.move(box["x"] + 8, box["y"] + box["height"] / 2)
    page.mouse.down()
    with page.expect_response("**/designer/results") as first:
        page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + box["height"] / 2)
    assert "First look: 100 of 150" in first.value.json()["html"]
    halfway = question(page)["limits"]["floor"]
    # The pointer is still down, and still holds the slider after a rest.
    page.expected_statuses.add(409)
    page.mouse.move(box["x"] + 0.9 * box["width"], box["y"] + box["height"] / 2, steps=12)
    page.mouse.up()
    draft = question(page)
    assert 0 < halfway < draft["limits"]["floor"] == float(number(page, "Floor").input_value())
    assert values(page) == tried(server, run, draft) != before
    expect(page.locator("#basis")).to_contain_text("All 150 replicates")
    expect(page.locator("#verdict")).to_contain_text("The draft fails the minimum standard")
    assert min(traces(page, "rule")[4]["y"]) == draft["limits"]["floor"]
    # The surveys take 0.78% of the TAC.
    assert traces(page, "catch")[5]["y"][1] == pytest.approx(0.9922 * draft["limits"]["floor"], rel=1e-4)
    assert json.loads(json.loads(page.locator("#view-to-save input").input_value())["query"]["question"]) == draft

    page.locator("#scenario").select_option("loProd")
    expect(page.locator("#basis")).to_contain_text("Low productivity")
    page.locator("#rival").select_option("currMP")
    expect(page.locator("#verdict")).to_contain_text("currMP")
    assert values(page) == tried(server, run, draft, scenario="loProd")
    page.reload()
    assert values(page) == tried(server, run, draft, scenario="loProd")
    page.get_by_role("button", name="Undo all changes").click()
    expect(number(page, "Floor")).to_have_value("0")
    settled(page)
    page.go_back()
    expect(number(page, "Floor")).to_have_value(str(draft["limits"]["floor"]))


def test_a_setting_out_of_range_is_flagged_and_the_last_good_result_stays(page, server, run):
    page.expected_statuses.update((409, 422))
    visit(page, server, run, focus=START)
    number(page, "Floor").fill("1500")
    good, draft = values(page), question(page)
    for name, wrong, flagged, words, right in [
        ("Harvest rate", "150", "Harvest rate", "from 0 to 100", "5.5"),
        ("Floor", "", "Floor", "Give a mass in tonnes", "1500"),
        ("Cap", "1000", "Floor", "above the cap", ""),
    ]:
        number(page, name).fill(wrong)
        expect(page.locator(".dial", has=number(page, flagged)).locator(".problem")).to_contain_text(words)
        expect(page.locator("#held")).to_be_visible()
        expect(page.locator("#save button")).to_be_disabled()
        assert (values(page), question(page)) == (good, draft)
        number(page, name).fill(right)
        expect(page.locator(".problem, #held:visible")).to_have_count(0)


def test_the_form_keeps_every_setting_of_a_linked_procedure(page, server, run):
    linked = {
        "label": "Draft",
        "assessment": {
            "method": "production",
            "interval": 2,
            "data_lag": 1,
            "observation_share": 0.9,
            "u_msy_prior": {"mean": 0.07, "sd": 0.005},
        },
        "rule": {"max_harvest_rate": "estimated", "lower": 0.35, "upper": 2, "phase_in": {"years": 3, "start_rate": 0}},
        "limits": {"floor": 1234.5, "cap": 90_000, "min_increase": 10, "max_change": 0.155},
        "size_limit": 0,
    }
    visit(page, server, run, question=json.dumps(linked))
    assert values(page) == tried(server, run, linked)
    page.get_by_role("slider", name="Cap").press("End")
    del linked["limits"]["cap"]
    assert question(page) == linked
    page.locator("#focus").select_option("Perfect information")
    expect(page.locator("#verdict")).to_contain_text("level with Perfect information")
    page.locator("details").evaluate_all("all => all.forEach(each => each.open = !each.matches('.menu'))")
    assert serious_findings(page) == []
    page.set_viewport_size({"width": 390, "height": 844})
    page.reload()
    settled(page)
    assert not overflows(page)


def test_saving_adds_the_draft_to_the_comparison_even_with_a_filter_on(page, server, run):
    page.expected_statuses.update((409, 422))
    visit(page, server, run, procedure=[START, "currMP"])
    number(page, "Floor").fill("1500")
    drafted = values(page)
    page.get_by_text("Add it to the comparison").click()
    for name, text in {"label": "currMP", "author": "Chair", "note": "A lower floor."}.items():
        page.locator(f"#save [name={name}]").fill(text)
    page.get_by_role("button", name="Save and compare").click()
    expect(page.locator("#save .problem")).to_contain_text("already has a procedure")
    page.locator("#save [name=label]").fill("Floor 1,500")
    page.get_by_role("button", name="Save and compare").click()
    expect(page).to_have_url(re.compile("/summary"))
    row = page.locator('#objectives [data-procedure="Floor 1,500"]')
    expect(row).to_contain_text("by Chair")
    assert [float(cell.get_attribute("data-value")) for cell in row.locator(".entry").all()] == drafted
    assert query(page) == {"procedure": [START, "currMP", "Floor 1,500"]}
    row.get_by_role("button", name="note").click()
    expect(row.get_by_text("A lower floor.")).to_be_visible()


def test_one_click_adds_the_methods_and_the_designer_keeps_their_settings(page, server, run):
    page.expected_statuses.add(409)
    page.goto(f"{server.base_url}/runs/{run}?procedure=currMP")
    page.get_by_role("button", name="Compare 4 more ways").click()
    expect(page.locator("#objectives")).to_contain_text("Mark-recapture, F50%")
    page.goto(f"{page.url.partition('/summary')[0]}/designer?focus=TagReturns_HR7")
    expect(page.locator("#verdict")).to_contain_text("level with TagReturns_HR7")
    page.locator("#method").select_option("survey-index")
    page.get_by_role("spinbutton", name="Catch multiplier").fill("0.6")
    expect(page.get_by_role("spinbutton", name="Harvest rate")).to_be_hidden()
    expect(page.locator(".contenders")).to_contain_text("0.6 × the recent catch")
    assert question(page)["assessment"] == {
        "method": "survey-index",
        "multiplier": 0.6,
        "interval": 1,
        "data_lag": 0,
        "smoothing": 3,
    }


def test_typed_data_give_the_advice_and_outlast_a_change_of_year(page, server):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(f"{server.base_url}/tools/advice?procedure=Constant_1992")
    page.get_by_label("Landings, tonnes, 2017").fill("1950")
    page.get_by_label("TAC for the year").select_option("2019")
    page.get_by_label("Landings, tonnes, 2018").fill("2500")
    page.wait_for_load_state()
    page.get_by_role("button", name="Calculate").click()
    expect(page.locator("#advice-answer")).to_contain_text("sets the TAC for 2019 at 1,992")
    expect(page.locator("#finding .warning")).to_contain_text("“Landings, tonnes” was 2,500 in 2018")
    assert not overflows(page)
