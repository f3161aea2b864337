"""An analyst uploads fish, sees the fit, and applies it to a study."""

from playwright.sync_api import expect

from blackcod.calculators.estimate import made_up
from tests.browser.pages import overflows, serious_findings


def test_from_an_upload_to_a_changed_study(page, server):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{server.base_url}/tools/estimate/maturity")
    upload = {"name": "mine.csv", "mimeType": "text/csv", "buffer": made_up.fish()["file"]["text"].encode()}
    page.locator("[name=file]").set_input_files(upload)
    page.get_by_label("Rows to use").fill("year>2013; age<20")
    page.get_by_role("button", name="Calculate").click()
    expect(page.locator("#finding .js-plotly-plot")).to_have_count(2)
    expect(page.locator("#table-left_out")).to_contain_text("Not year>2013")

    page.get_by_role("button", name="Show what will change").click()
    expect(page.locator("#changes td").first).to_have_text("curve: logistic-age, a50: 5, a95: 12")
    promised = page.locator("#changes td").last.inner_text()
    assert (serious_findings(page), overflows(page)) == ([], False)
    page.get_by_label("Name of a new study").fill("refitted")
    page.get_by_role("button", name="Apply the changes").click()
    expect(page.locator("#applied a")).to_have_text("refitted")
    trial = {"fragment": {"stock": {"maturity": 1}}}
    assert (
        server.post("/api/v1/studies/refitted/fragment-previews", json=trial).json()["changes"][0]["before"] == promised
    )
    page.get_by_role("button", name="Show what will change").click()
    expect(page.locator("#no-changes")).to_be_visible()
