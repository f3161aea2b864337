"""From the files of another MSE to its dashboard, in a browser."""

import pytest
from playwright.sync_api import expect

from tests.browser.pages import serious_findings
from tests.results import imported, table
from tests.servers import as_command


@pytest.fixture
def server(tmp_path):
    """With imported results on its front page, so that nothing is simulated."""
    imported(name="front").write(tmp_path / "front")
    with as_command(tmp_path / "home", "--study", tmp_path / "front") as client:
        yield client


def test_results_are_uploaded_looked_over_and_judged_on_a_new_objective(server, page):
    page.goto(f"{server.base_url}/tools/import")
    page.set_input_files("#files", {"name": "other.csv", "mimeType": "text/csv", "buffer": table().encode()})
    page.get_by_role("button", name="Read the files").click()
    expect(page.locator("#notes")).to_contain_text("f_fmsy as fishing_mortality_ratio")
    page.get_by_role("button", name="Save and open the dashboard").click()
    expect(page.locator("#stock_status .main-svg").first).to_be_visible()
    expect(page.locator("#sections")).not_to_contain_text("What if?")
    assert serious_findings(page) == []

    page.goto(f"{server.base_url}{page.locator('body').get_attribute('data-address').replace('summary', 'objectives')}")
    form = page.locator("#new-objective")
    form.locator("summary").click()
    form.locator("[name=name]").fill("Green at the end")
    form.locator("[name=summary]").select_option("kobe_green")
    form.locator("[name='years.0']").fill("2032")
    form.get_by_role("button", name="Add the objective").click()
    expect(page.locator("#objectives")).to_contain_text("Green at the end")
