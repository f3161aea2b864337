import json

import pytest
from playwright.sync_api import expect

from blackcod.files.studies import load_study
from tests.browser.pages import overflows, serious_findings, settled
from tests.servers import finished_run, listening
from tests.studies import small_document

AWKWARD = "</script><!--<script><img src=x>"


@pytest.fixture(scope="module")
def crowded(browser, tmp_path_factory):
    """A server, and its run of a study with more procedures and objectives than fit on a page."""
    document, folder = small_document(), tmp_path_factory.mktemp("crowded")
    cautious, catch = document["procedures"][0], document["objectives"][2]
    document["procedures"] += [cautious | {"label": f"A rule with a long name, number {n}"} for n in range(24)]
    document["procedures"][0] = cautious | {"label": AWKWARD}
    document["objectives"] += [catch | {"id": f"catch_{n}", "years": [2021, 2022 + n]} for n in range(5)]
    (folder / "study.json").write_text(json.dumps(document | {"notice": AWKWARD}))
    with listening(folder / "home", load_study(folder / "study.json")) as client:
        run = finished_run(client)
        decision = {"procedure": AWKWARD, "reasons": AWKWARD, "author": "Chair", "view": {"run": run}}
        client.post("/api/v1/studies/small/decisions", json=decision).raise_for_status()
        for name, weights in [("Harvesters", {"avg_catch": 1}), (AWKWARD, {"safe": 1})]:
            client.post("/api/v1/studies/small/profiles", json={"name": name, "weights": weights}).raise_for_status()
        yield client, run


def open_offline(page, path):
    """Returns the list of all that the page asks for."""
    requests = []
    page.context.set_offline(True)
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    settled(page)
    return requests


def test_the_downloaded_report_opens_from_disk_with_no_network(page, crowded, tmp_path):
    server, run = crowded
    page.goto(f"{server.base_url}/runs/{run}/takeaways")
    assert serious_findings(page) == []
    page.locator("#procedure-menu summary").click()
    page.get_by_role("button", name="Clear").click()
    page.locator("#procedure-menu input").first.check()
    expect(page.locator("#series")).to_contain_text("480 rows")
    page.locator("#procedure-menu summary").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the report").click()
    path = tmp_path / download.value.suggested_filename
    download.value.save_as(path)

    requests = open_offline(page, path)
    assert [each for each in requests if not each.startswith("data:")] == [path.as_uri()]
    figures = page.locator("figure")
    assert figures.count() >= 12
    expect(page.locator("figure .js-plotly-plot")).to_have_count(figures.count())
    expect(page.locator("details:not([open]), img")).to_have_count(0)
    expect(page.locator("#depletion .scatterlayer .trace").first).to_be_attached()
    expect(page.locator(".disclaimer")).to_have_text(AWKWARD)
    expect(page.locator(".decision h3")).to_have_text(AWKWARD)
    expect(page.locator("#depletion .annotation").first).to_contain_text("</script><!")
    assert serious_findings(page) == []

    with page.expect_download() as download:
        page.locator("#inputs").click()
    assert json.loads(download.value.path().read_text("utf-8")) == server.get(f"/api/v1/runs/{run}/inputs").json()
    page.set_viewport_size({"width": 390, "height": 844})
    assert not overflows(page)


def test_a_crowded_report_fits_on_paper(page, crowded, tmp_path):
    server, run = crowded
    (tmp_path / "report.html").write_bytes(server.get(f"/api/v1/runs/{run}/report.html").content)
    open_offline(page, tmp_path / "report.html")
    page.emulate_media(media="print")

    def sizes(selector):
        return page.locator(selector).evaluate_all("all => all.map(each => each.getBoundingClientRect().toJSON())")

    # Within its margins, A4 is 703 pixels wide, and Letter 958 high.
    assert max(each["width"] for each in sizes("table, .plot")) <= 703
    assert max(each["height"] for each in sizes("figure > .scrolls, .slice")) <= 958
    expect(page.locator("#part-summary table")).to_have_count(2)
    first, second = sizes("#depletion > .scrolls, #depletion > .slice")
    assert first["height"] + second["height"] == pytest.approx(sizes("#depletion .plot")[0]["height"], abs=1)
    for title in sizes("#depletion > .scrolls .annotation, #depletion > .scrolls .xtick"):
        assert not title["top"] < first["bottom"] < title["bottom"]
