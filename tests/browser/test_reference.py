"""The page of the REST API. The `page` fixture fails a test on a console error or a request to another host."""

from playwright.sync_api import expect

from tests.browser.pages import overflows, serious_findings


def test_a_reader_tries_the_example_of_adding_a_procedure(page, server):
    page.goto(f"{server.base_url}/docs")
    operation = page.locator("#operations-studies-add_procedure")
    expect(operation).to_be_visible()
    assert serious_findings(page) == []

    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table tbody .response-col_status")).to_have_text("201")
    assert server.get("/api/v1/studies/bc-sablefish-2017/procedures").json()[-1]["label"] == "Floor 1500"

    page.set_viewport_size({"width": 390, "height": 800})
    assert not overflows(page)
