"""The scenarios, through the API and on their page."""

import csv
import io
import re

import numpy as np
import pytest

from blackcod.figures.scenarios import scenario_history_chart
from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.assumptions import assumptions_of
from tests.figures.made_up import hostile_study, late_start_study, seen
from tests.servers import finished_run, in_process
from tests.studies import small_document, small_study


@pytest.fixture(scope="module")
def get(tmp_path_factory):
    with in_process(tmp_path_factory.mktemp("home"), hostile_study()) as client:
        run = finished_run(client)
        yield lambda path: client.get(path.format(run=f"runs/{run}"))


def test_the_api_gives_reference_points_and_fits(get):
    reply = get("/api/v1/{run}/scenarios").json()
    low, _, harsh = reply["scenarios"]
    assert reply["years"] == list(range(2001, 2021))
    assert (low["scenario"], low["set"], harsh["set"]) == ("low", "reference", "robustness")
    assert (low["b0"], low["steepness"], low["natural_mortality"]) == (12000, 0.6, [[0.25] * 10])
    assert low["spawning_biomass"][0] == pytest.approx(12000)
    assert harsh["msy"] < low["msy"] < low["b_msy"] < low["b0"]
    (survey,), (trawl,) = low["indices"], low["releases"]
    assert survey["observed"] == small_document()["history"]["indices"]["columns"]["survey"]
    residuals = np.log(np.array(survey["observed"], dtype=float) / survey["predicted"])
    assert (np.nanmean(residuals), np.nanstd(residuals, ddof=1)) == pytest.approx((0, survey["sd"]))
    assert (trawl["gear"], trawl["observed"][-4:]) == ("trawl", [None, 40, None, 30])


def test_the_page_and_the_download_agree_with_the_api(get):
    low = get("/api/v1/{run}/scenarios").json()["scenarios"][0]
    page = get("/{run}/scenarios?weights=low:1,high:3").text
    reference, robustness = re.findall(r"<table.*?</table>", page, re.DOTALL)
    cells = [each.strip() for each in re.findall(r"<td.*?>(.*?)</td>", reference, re.DOTALL)[:8]]
    assert cells[:4] == ["25.0%", "0.60", "0.250", "12,000\N{NO-BREAK SPACE}t"]
    assert cells[5:] == [f"{low['b_msy']:,.0f}\xa0t", f"{low['msy']:,.0f}\xa0t", f"{low['u_msy']:.1%}"]
    assert ("harsh" in reference, "harsh" in robustness, "Weight" in robustness) == (False, True, False)
    rows = csv.DictReader(io.StringIO(get("/api/v1/{run}/figures/scenario-fits?format=csv").text))
    releases = [float(row["predicted"]) for row in rows if (row["scenario"], row["kind"]) == ("low", "releases")]
    assert releases == low["releases"][0]["predicted"]


@pytest.mark.parametrize("query", ["tradeoffs?x=no", "spread?statistic=no", "inside?replicate=21", "inside?focus=no"])
def test_a_bad_choice_is_refused_with_its_mend(get, query):
    reply = get("/{run}/" + query)
    assert reply.status_code == 422
    assert re.search("choose from|give 1 to 20", reply.text)


def test_years_before_a_given_start_are_gaps():
    low, high = scenario_history_chart(*seen(run_in_memory(late_start_study(), threads=1)[0])).figure["data"][:2]
    assert None not in low["y"]
    assert [value is None for value in high["y"]] == [year < 2015 for year in high["x"]]


def test_recruitment_ends_where_replicates_draw_their_own():
    stock = small_document()["stock"] | {"recruitment": {"sigma": 0.5, "drawn_from": 2019}}
    low, _ = assumptions_of(run_in_memory(small_study(stock=stock), threads=1)[0])
    assert [value is None for value in low.recruitment[-3:]] == [False, True, True]
