"""The dashboard and the API on the results of another MSE."""

import io

import pytest
from python_calamine import CalamineWorkbook

from blackcod.api.examples import BODIES
from blackcod.figures.charts import CHARTS
from blackcod.files.archives import source_files
from blackcod.files.importing import ImportOptions, import_files
from blackcod.jobs.in_memory import run_in_memory
from blackcod.pages.contents import TABS
from blackcod.store.backup import back_up, restore
from blackcod.store.database import Database
from tests.results import HEADER, VALUES, imported, rows, table
from tests.servers import finished_run, in_process
from tests.web.test_takeaways import Html

# From the folder's README: PGK, P100, PNOF and the mean TAC.
SKIPJACK_SERIES = {
    "CE": (0.649444, 0.710000, 0.695556, 31079.45),
    "IR": (0.636111, 0.688333, 0.685000, 31838.66),
    "SP": (0.662778, 0.712222, 0.702778, 30829.38),
    "SPAH": (0.645000, 0.689444, 0.677778, 32714.90),
}
SKIPJACK_QUILT = {
    "CE": (0.707519, 0.758926, 0.759222, 30712.97),
    "IR": (0.714407, 0.756333, 0.762852, 30915.10),
    "SP": (0.706630, 0.747519, 0.752444, 30006.84),
    "SPAH": (0.694556, 0.732074, 0.736074, 31873.89),
}
OF_ANY = {"summary", "tradeoffs", "radar", "preferences", "objectives", "decision", "agenda", "comments", "takeaways"}
OF_REPLICATES = OF_ANY | {"spread", "compare", "precision"}
KINDS = {
    "series": (table(), OF_REPLICATES | {"projections", "kobe"}),
    "one series": (
        table(HEADER[:4] + HEADER[6:], [row[:4] + row[6:] for row in rows()]),
        OF_REPLICATES | {"projections"},
    ),
    "replicates": (table(HEADER[:3] + HEADER[4:], [row[:3] + row[4:] for row in rows()[::3]]), OF_REPLICATES),
    "statistics": ("om,mp,PGK,P50,Yield\n1,slow,0.7,1,5\n1,fast,0.5,1,9\n2,slow,0.8,1,6\n2,fast,0.6,0.9,9\n", OF_ANY),
}
TAB_OF_FIGURE = {"projection": "projections", "tradeoff": "tradeoffs", "box": "spread", "kobe": "kobe"}
TAB_OF_FIGURE |= {"kobe-shares": "kobe", "radar": "radar", "settling": "precision"}


@pytest.fixture(scope="module")
def other(tmp_path_factory):
    """A client of a server with the made-up results. `run` is the address of their run in the API."""
    with in_process(tmp_path_factory.mktemp("home"), imported().study) as client:
        client.run_id = finished_run(client)
        client.run = f"/api/v1/runs/{client.run_id}"
        yield client


def stored(client, study):
    client.service.studies.save(study)
    return finished_run(client, study=study.name)


def weighted(client, run):
    rows = client.get(f"/api/v1/runs/{run}/performance").json()
    return {(row["procedure"], row["statistic"]): row["value"] for row in rows if row["scenario"] == "weighted"}


def skipjack(shared, name, *files):
    folder = shared / "realdata" / "skipjack-results"
    return import_files(source_files([folder / each for each in files] or [folder]), ImportOptions(name=name))[1].study


@pytest.mark.parametrize(
    ("files", "statistics", "expected"),
    [
        ((), ("p_green", "p_above_b_msy", "p_no_overfishing", "mean_tac"), SKIPJACK_SERIES),
        (
            ("quilt.csv", "tradeoff.csv", "spider.csv", "indicators.csv"),
            ("PGK", "P100", "PNOF", "Mean_TAC"),
            SKIPJACK_QUILT,
        ),
        (("boxplot.csv", "oms.csv"), (None, None, None, "tac"), SKIPJACK_QUILT),
    ],
)
def test_the_dashboard_gives_the_skipjack_values(other, shared, files, statistics, expected):
    study = skipjack(shared, f"skipjack-{len(files)}", *files)
    run = stored(other, study)
    api, page = weighted(other, run), Html(other.get(f"/runs/{run}").text).tables["objectives"]
    columns = [each.id for each in study.objectives]
    for label, values in expected.items():
        for statistic, value, tolerance in zip(statistics, values, (1e-6, 1e-6, 1e-6, 0.01), strict=True):
            if statistic:
                assert api[label, statistic] == pytest.approx(value, abs=tolerance)
                assert page[label][columns.index(statistic)] == pytest.approx(value, abs=tolerance)


@pytest.mark.parametrize("kind", KINDS)
def test_each_view_works_or_says_why_not(other, kind):
    text, shown = KINDS[kind]
    study = imported(text, name=kind.replace(" ", "-")).study
    run, name = stored(other, study), study.name
    view = {"run": run, "query": {"focus": "slow"}}
    for resource, body in (
        ("profiles", {"name": "Fleet", "weights": {study.objectives[-1].id: 1}}),
        ("views", {"title": "First", "view": view}),
        ("comments", {"text": "Noted", "author": "Ann", "view": view}),
        ("decisions", {"procedure": "slow", "reasons": "Safe", "author": "Ann", "view": view}),
    ):
        reply = other.post(f"/api/v1/studies/{name}/{resource}", json=body)
        assert reply.status_code == 201, reply.text
    pages = {tab: other.get(f"/runs/{run}/{tab}") for tab in TABS}
    assert {tab: reply.status_code for tab, reply in pages.items()} == {
        tab: 200 if tab in shown else 409 for tab in TABS
    }
    for tab, reply in pages.items():
        assert ('id="unavailable"' in reply.text) == (tab not in shown)
        assert not [each for each in TABS.keys() - shown if f'href="/runs/{run}/{each}"' in reply.text]
        assert not [
            word for word in ("None<", "None,", "nan", "seed None") if word in reply.text.replace("enan", "")
        ], tab
    api = f"/api/v1/runs/{run}"
    figures = {each: other.get(f"{api}/figures/{each}").status_code for each in CHARTS}
    assert figures == {each: 200 if TAB_OF_FIGURE.get(each) in shown else 409 for each in CHARTS}
    routes = {"ranking": "summary", "preferences": "summary", "tipping-points": "summary", "report.html": "summary"}
    routes |= {"workbook.xlsx": "summary", "envelopes": "projections", "series.csv": "projections"}
    routes |= {"close-calls": "precision", "comparison?focus=slow&rival=fast": "compare", "scenarios": "scenarios"}
    statuses = {route: other.get(f"{api}/{route}").status_code for route in routes}
    assert statuses == {route: 200 if tab in shown else 409 for route, tab in routes.items()}
    assert ("±" in pages["summary"].text) == (kind != "statistics")
    for address in ("/studies", f"/studies/{name}/presentation", f"/api/v1/studies/{name}/scenarios"):
        assert other.get(address).status_code == 200


def test_routes_that_would_simulate_are_refused_with_the_reason(other):
    for address, body in (
        (f"{other.run}/trials", BODIES["try_procedure"]),
        (f"{other.run}/tunings", BODIES["start_tuning"]),
        (f"{other.run}/searches", BODIES["start_search"]),
        (f"{other.run}/derive", {"replicates": 5}),
        ("/api/v1/runs", {"seed": 2}),
        ("/api/v1/studies/other/procedures", BODIES["add_procedure"]),
        ("/api/v1/studies/other/scenarios", BODIES["add_scenario"]),
    ):
        reply = other.post(address, json=body)
        assert (reply.status_code, "were imported" in reply.text) == (409, True), address


def test_a_quantity_that_the_file_lacks_is_not_offered(other):
    for address in ("envelopes", "figures/projection", "series.csv"):
        assert (
            "choose from stock_status, tac, fishing_mortality_ratio"
            in other.get(f"{other.run}/{address}?quantity=catch").text
        )
    for tab in ("projections", "objectives"):
        page = other.get(f"/runs/{other.run_id}/{tab}").text
        assert ('value="tac"' in page, 'value="catch"' in page, 'value="depletion"' in page) == (True, False, False)
    book = CalamineWorkbook.from_filelike(io.BytesIO(other.get(f"{other.run}/workbook.xlsx").content))
    assert {row[2] for row in book.get_sheet_by_name("Envelopes").to_python()[1:]} == set(imported().study.quantities)


def test_fishing_mortality_is_never_called_a_harvest_rate(other):
    figures = [f"{other.run}/figures/{each}" for each in ("kobe", "projection?quantity=fishing_mortality_ratio")]
    for address in (*figures, f"/runs/{other.run_id}/kobe", f"{other.run}/report.html"):
        text = other.get(address).text
        assert ("F_MSY" in text, "U_MSY" in text, "harvest rate" in text) == (True, False, False), address


def test_an_objective_is_added_and_judged_on_the_imported_series(other):
    run = stored(other, imported(name="edited").study)
    objective = {"name": "Big", "quantity": "tac", "summary": "share_above", "years": [2031, 2032], "priority": 2}

    def added(**keys):
        return other.post("/api/v1/studies/edited/objectives", json=objective | {"direction": "higher"} | keys)

    assert "have no reference points" in added(threshold={"of": "msy"}).text
    assert "not one of the quantities" in added(threshold=1, quantity="catch").text
    assert added(threshold=6000).status_code == 201
    derived = other.post(f"/api/v1/runs/{run}/derive", json={"from_study": ["objectives"]}).json()
    assert weighted(other, derived["id"])["slow", "big"] == pytest.approx((VALUES[:, 0, :, 1:, 2] > 6000).mean())


def test_imported_results_outlast_their_runs_a_new_import_and_a_backup(tmp_path):
    with in_process(tmp_path / "first", imported(name="front").study) as client:
        assert client.delete(f"/api/v1/runs/{stored(client, imported().study)}").status_code == 204
        run = finished_run(client, study="other")
        expected, studies = weighted(client, run), client.service.studies
        studies.save(imported(table(body=[[*row[:6], 1] for row in rows()])).study, studies.revision("other"))
        back_up(client.service.database, tmp_path / "backup.zip")
    database = Database(tmp_path / "second", None)
    restore(database, tmp_path / "backup.zip", replace=True)
    database.close()
    with in_process(tmp_path / "second", imported(name="front").study) as client:
        assert weighted(client, run) == expected
        assert weighted(client, finished_run(client, study="other"))["slow", "mean_tac"] == 1


def test_blackcods_own_series_import_again_and_the_green_share_is_that_of_the_kobe_plot(client):
    years = client.service.studies.get("small").projected_years
    green = {"id": "p_green", "name": "Green", "quantity": "fishing_pressure", "summary": "kobe_green", "priority": 1}
    client.post(
        "/api/v1/studies/small/objectives", json=green | {"years": [years[0], years[-1]], "direction": "higher"}
    )
    run = finished_run(client)
    own = weighted(client, run)
    study = imported(client.get(f"/api/v1/runs/{run}/series.csv").content).study
    again = weighted(client, stored(client, study))
    assert study.kobe_axes == ("stock_status", "fishing_pressure")
    lines = client.get(f"/api/v1/runs/{run}/figures/kobe-shares?format=csv").text.splitlines()
    for label in (each.label for each in study.procedures):
        shares = [float(line.split(",")[3]) for line in lines if line.startswith(f"{label},") and ",neither," in line]
        assert own[label, "p_green"] == pytest.approx(sum(shares) / len(years))
        assert again[label, "p_green"] == pytest.approx(own[label, "p_green"])
    assert any(0 < own[each.label, "p_green"] < 1 for each in study.procedures)
    original = client.service.runs.results(client.service.runs.get(run))
    for key, cell in run_in_memory(study)[0].cells.items():
        for quantity in original.study.quantities:
            assert cell.read(quantity) == pytest.approx(
                original.cell(*key).values(quantity, years[0], years[-1]), rel=1e-6
            )


def test_results_are_previewed_saved_exported_and_removed_over_http(other):
    def sent(text):
        return {"files": [{"name": "uploaded.csv", "text": text}], "options": {"columns": {"tac": "catch"}}}

    preview = other.post("/api/v1/study-previews", json=sent(table())).json()
    assert (preview["kind"], preview["study"]["imported"], "tac as catch" in preview["notes"][0]) == (
        "results",
        True,
        True,
    )
    assert "Replicates are missing" in other.post("/api/v1/studies", json=sent(table(body=rows()[:-3]))).text
    assert other.get("/api/v1/studies/uploaded").status_code == 404
    assert other.post("/api/v1/studies", json=sent(table())).status_code == 201
    archive = other.get("/api/v1/studies/uploaded/export").content
    assert imported(archive).study.values == imported(table(), columns={"tac": "catch"}).study.values
    assert other.delete("/api/v1/studies/uploaded?revision=1").status_code == 204
