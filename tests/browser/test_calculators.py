"""The tools page, a calculator's form, and the file that `--plot` writes."""

from playwright.sync_api import expect

from blackcod.calculators.assess import abc, mark_recapture
from blackcod.calculators.calling import call
from blackcod.calculators.presenting import offline_page
from blackcod.language.catalog import Language
from tests.browser.pages import overflows, serious_findings


def test_from_the_list_of_tools_to_an_abc(page, server):
    page.expected_statuses = {422}
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{server.base_url}/studies")
    page.get_by_role("link", name="Tools").click()
    page.get_by_role("link", name="Allowable biological catch").click()
    page.wait_for_url("**/tools/assess/abc")
    example = abc.CALCULATOR.example()
    upload = {"name": "mine.csv", "mimeType": "text/csv", "buffer": example["file"]["text"].encode("utf-16")}
    page.get_by_label("Table by sex and age").set_input_files(upload)
    page.locator("[name=abundance]").fill("1000000")
    page.locator("[name=percent]").fill("40; 0.5")
    page.get_by_role("button", name="Calculate").click()
    expect(page.locator(".field:has([name=percent]) .problem")).to_contain_text("for 50%, write 50")

    page.locator("[name=percent]").fill("40; 50")
    page.locator("[name=unit]").select_option(label="lb")
    page.get_by_role("button", name="Calculate").click()
    expect(page.locator("#finding .js-plotly-plot")).to_have_count(4)
    body = {"file": example["file"], "abundance": 1e6, "percent": [40, 50], "unit": "lb"}
    expected = server.post("/api/v1/assess/abc", json=body).json()["abc"]
    expect(page.locator("#table-values td").first).to_have_text(f"{expected:,.0f}")
    assert (serious_findings(page), overflows(page), page.locator(".problem").count()) == ([], False, 0)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download data").first.click()
    assert float(download.value.path().read_text().splitlines()[1].split(",")[0]) == expected

    page.locator("[name=abundance]").fill("5")
    expect(page.locator("#stale")).to_be_visible()
    page.get_by_role("button", name="Try an example").click()
    expect(page.locator("#made-up")).to_be_visible()
    expect(page.locator("#stale")).to_be_hidden()


def test_the_plots_open_offline(page, tmp_path):
    finding = call(mark_recapture.CALCULATOR, {"marked": 500, "examined": 800, "recaptured": 20})
    (tmp_path / "plot.html").write_text(offline_page(finding, "Marks", Language()), encoding="utf-8")
    page.context.set_offline(True)
    page.goto((tmp_path / "plot.html").as_uri())
    expect(page.locator(".js-plotly-plot .scatterlayer .trace")).to_have_count(3)
