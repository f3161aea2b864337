"""From a template to a dashboard, and out again."""

from playwright.sync_api import expect

from tests.browser.pages import serious_findings
from tests.files.workbooks import opened, row_of, saved

_TITLE = "Hake <img src=x onerror=alert(1)>"


def test_a_template_is_filled_in_looked_over_saved_and_removed(page, server):
    page.expected_statuses = {409, 422}
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(f"{server.base_url}/studies")
    page.get_by_role("link", name="Add a study").click()
    page.get_by_text("No files yet?").click()
    page.locator("#template [name=name]").fill("hake")
    page.get_by_label("Fisheries").fill("trawl, pot")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the template").click()
    sheets = opened(download.value.path().read_bytes())

    def read():
        page.set_input_files("#files", {"name": "hake.xlsx", "mimeType": "", "buffer": saved(sheets)})
        page.get_by_role("button", name="Read the files").click()

    row_of(sheets["study"], "title")[2] = _TITLE
    row_of(sheets["study"], "replicates")[2] = 1
    read()
    expect(page.locator("#upload .problem")).to_contain_text("hake.xlsx, sheet study, row 8, column C: replicates")

    row_of(sheets["study"], "replicates")[2] = 4
    sheets["landings"][9][2] /= 1000
    read()
    expect(page.locator("#finding .warning").first).to_contain_text("looks wrong by 1,000")
    expect(page.locator("#finding .facts")).to_contain_text(_TITLE)
    expect(page.locator("#finding .js-plotly-plot")).to_have_count(4)
    assert serious_findings(page) == []
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 390")
    assert server.get("/api/v1/studies/hake").status_code == 404

    page.get_by_role("button", name="Save and open the dashboard").click()
    expect(page.locator("h1")).to_have_text(_TITLE)
    expect(page.locator('[data-procedure="Cautious"]').first).to_be_visible()

    page.goto(f"{server.base_url}/studies")
    section = page.locator("section", has_text=_TITLE)
    section.get_by_role("button", name="Remove this study").click()
    expect(section.locator(".problem")).to_contain_text("still has runs (1)")
    section.get_by_role("button", name="Delete").click()
    expect(section).to_contain_text("It has not been run yet")
    section.get_by_role("button", name="Remove this study").click()
    expect(section).to_have_count(0)
