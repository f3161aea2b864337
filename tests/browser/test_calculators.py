"""The tools page, a calculator's form, applying an estimate to a study, and the file that `--plot` writes."""

from playwright.sync_api import expect

from blackcod.calculators.assess import abc, mark_recapture
from blackcod.calculators.calling import call
from blackcod.calculators.estimate import made_up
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


def test_a_button_pressed_before_the_scripts_arrive_works_once_they_do(page, server):
    late = []
    page.route("**/plotly.min.js", lambda route: late.append(route))
    page.goto(f"{server.base_url}/tools/assess/mark-recapture", wait_until="commit")
    page.get_by_role("button", name="Try an example").click()
    late[0].continue_()
    expect(page.locator("#made-up")).to_be_visible()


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


def test_the_plots_open_offline(page, tmp_path):
    finding = call(mark_recapture.CALCULATOR, {"marked": 500, "examined": 800, "recaptured": 20})
    (tmp_path / "plot.html").write_text(offline_page(finding, "Marks", Language()), encoding="utf-8")
    page.context.set_offline(True)
    page.goto((tmp_path / "plot.html").as_uri())
    expect(page.locator(".js-plotly-plot .scatterlayer .trace")).to_have_count(3)
