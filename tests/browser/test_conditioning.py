"""From a study's data to its fit and a new study, in a browser."""

from playwright.sync_api import expect

from tests.browser.pages import overflows, serious_findings, settled
from tests.conditioning.simulated import simulated_study
from tests.servers import listening


def test_a_study_is_fitted_looked_over_and_saved(page, tmp_path):
    with listening(tmp_path, simulated_study({"replicates": 4}, sexes=1)) as server:
        page.goto(f"{server.base_url}/studies")
        page.locator("a[href*='/tools/condition?study=simulated']").click()
        expect(page.get_by_role("heading", level=1)).to_have_text("Condition a study")
        settled(page)
        page.get_by_label("Retrospective years").fill("1")
        page.get_by_role("button", name="Start the fit").click()
        expect(page.locator("#table-values")).to_contain_text("Mohn’s rho")
        expect(page.locator(".js-plotly-plot")).to_have_count(8)
        page.set_viewport_size({"width": 390, "height": 800})
        page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")
        assert not overflows(page)
        assert serious_findings(page) == []
        page.get_by_role("button", name="Save and open").click()
        expect(page.get_by_role("heading", level=1)).to_have_text("A made-up whiting, conditioned")
        page.close()  # or it would go on asking a server that has stopped
