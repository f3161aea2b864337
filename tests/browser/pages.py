"""What browser tests ask of any page."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def settled(page):
    """Wait until the scripts have run, nothing is being fetched, and every figure is drawn."""
    page.wait_for_load_state()
    expect(page.locator("[aria-busy], [data-figure] > .plot:not(.js-plotly-plot)")).to_have_count(0)


def traces(page, figure):
    settled(page)
    return page.evaluate("id => document.querySelector(`#${id} > .plot`).data", figure)


def serious_findings(page):
    settled(page)
    violations = Axe().run(page).response["violations"]
    serious = [each for each in violations if each["impact"] in ("serious", "critical")]
    return [(each["id"], [node["html"][:200] for node in each["nodes"][:3]]) for each in serious]


def overflows(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")
