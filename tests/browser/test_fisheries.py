"""Release caps, a fishery's own results and the cross-test, in a real browser."""

import json
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.pages import overflows, serious_findings, settled, traces
from tests.servers import as_command, finished_run
from tests.study.documents import write_study

CAP = {"tonnes": 10, "shares": {"line": 1}, "years": 3}


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    changes = {"procedures.0.release_cap": CAP, "scenarios.0.draws": [{"b0": 11_500}, {"b0": 12_500}]}
    with as_command(home, "--study", write_study(home / "small", changes)) as client:
        yield client


@pytest.fixture(scope="module")
def run(server):
    return f"{server.base_url}/runs/{finished_run(server)}"


def question(page):
    settled(page)
    return json.loads(parse_qs(urlsplit(page.evaluate("location.href")).query)["question"][0])


def test_the_designer_keeps_a_release_cap_and_can_remove_it(page, run):
    page.goto(f"{run}/designer?focus=cautious")
    page.get_by_text("Cap on releases").click()
    page.locator("#dial-release_cap-tonnes").fill("4")
    page.wait_for_url("**release_cap**")
    assert question(page)["release_cap"] == CAP | {"tonnes": 4}
    page.locator("#dial-release_cap-tonnes").fill("")
    page.wait_for_url(lambda address: "release_cap" not in address)
    expect(page.locator("#dial-release_cap-years")).to_be_disabled()


def test_a_cross_test_is_asked_and_shown(page, run):
    page.goto(f"{run}/cross-test")
    page.get_by_label("bold").check()
    page.locator("#set-1").select_option("low")
    page.locator("#ask").click()
    expect(page.locator("#cross-test tbody tr:not(.group)")).to_have_count(8)
    assert (question(page)["procedures"], question(page)["sets"]) == (["cautious", "bold"], ["low", "high"])
    assert serious_findings(page) == []
    page.set_viewport_size({"width": 390, "height": 800})
    assert not overflows(page)


def test_an_objective_for_one_fishery_is_added_and_its_catch_is_projected(page, run):
    page.goto(f"{run}/objectives")
    page.get_by_text("Add an objective").click()
    form = page.locator("#new-objective form")
    form.locator("[name=name]").fill("Line catch")
    form.locator("[name=quantity]").select_option("tac")
    expect(form.locator("[name=fishery]")).to_be_hidden()
    form.locator("[name=quantity]").select_option("catch")
    form.locator("[name=fishery]").select_option("line")
    form.locator("[name=summary]").select_option("mean")
    form.get_by_role("button", name="Add the objective").click()
    expect(page.locator("#objectives thead")).to_contain_text("Line catch")
    page.goto(page.url.replace("/objectives", "/projections?quantity=catch"))
    settled(page)
    page.locator("#fishery").select_option("line")
    expect(page.locator("#projection")).to_contain_text("line · Catch")
    assert next(each for each in traces(page, "projection") if each.get("name") == "History")["y"][-1] == 150
