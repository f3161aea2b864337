import base64
import csv
import io
import json
import re
import statistics
import zipfile
from collections import defaultdict
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

import blackcod.jobs.cells
from blackcod.figures.selection import Selection
from blackcod.figures.view import Scope
from blackcod.files.studies import load_study
from blackcod.simulation.series import ENGINE_VERSION, SERIES
from blackcod.takeaways.digits import numeric_lines
from blackcod.takeaways.provenance import Provenance
from blackcod.takeaways.series import series_csv
from blackcod.version import __version__
from tests.servers import ended, finished_run, in_process
from tests.studies import small_document, small_study

FILES = ("series.csv", "workbook.xlsx", "report.html")
WEIGHTS = "low:3,high:1"


def download(client, run, name, **scope):
    reply = client.get(f"/api/v1/runs/{run}/{name}", params=scope)
    assert reply.status_code == 200, reply.text
    return reply


def series(client, run, **scope):
    return list(csv.DictReader(io.StringIO(download(client, run, "series.csv", **scope).text)))


def sheets(client, run, **scope):
    """Each sheet's rows, by its name and without the header."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(download(client, run, "workbook.xlsx", **scope).content))
    return {name: book.get_sheet_by_name(name).to_python()[1:] for name in book.sheet_names}


def workbook_xml(client, run, part):
    with zipfile.ZipFile(io.BytesIO(download(client, run, "workbook.xlsx").content)) as book:
        return "".join(book.read(name).decode() for name in book.namelist() if name.startswith(part))


class Html(HTMLParser):
    """`tables` holds the values in each table, by its id and then by procedure."""

    def __init__(self, text):
        super().__init__()
        self.tables, self.by_id = {}, {}
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.by_id[attributes.get("id")] = attributes
        if tag == "table":
            self._table = self.tables[attributes.get("id")] = {}
        elif tag == "tr" and "data-procedure" in attributes:
            self._row = self._table[attributes["data-procedure"]] = []
        elif tag == "td" and "data-value" in attributes and self._table:
            self._row.append(float(attributes["data-value"]))


def provenance_in(report):
    return json.loads(re.search(r'id="provenance">(.*?)</script>', report)[1])


def post(client, what, **body):
    reply = client.post(f"/api/v1/studies/small/{what}", json=body)
    assert reply.status_code == 201, reply.text
    return reply.json()


def by_hand(rows, catch_before):
    """The small study's objectives, weighted, from nothing but the CSV and the last year's landings."""
    futures = defaultdict(lambda: defaultdict(list))
    for row in rows:
        futures[row["procedure"], row["scenario"], float(row["weight"])][row["replicate"]].append(row)
    totals = defaultdict(lambda: np.zeros(3))
    for (procedure, _, weight), replicates in futures.items():
        safe = [float(row["stock_status"]) > 0.5 for years in replicates.values() for row in years]
        catches = [[float(row["catch"]) for row in years] for years in replicates.values()]
        # A fishery that closes at once counts as 100.
        changes = [100 * np.abs(np.diff([catch_before, *each])).sum() / (sum(each) or catch_before) for each in catches]
        values = statistics.mean(safe), statistics.median(changes), statistics.median(map(statistics.mean, catches))
        totals[procedure] += weight * np.array(values)
    return totals


def test_every_medium_gives_the_numbers_that_the_series_give_by_hand(client, run):
    def from_api(**scope):
        places = download(client, run, "ranking", **scope).json()["procedures"]
        return {place["procedure"]: [each["value"] for each in place["verdicts"]] for place in places}

    api = from_api(weights=WEIGHTS)
    assert api["bold"] != pytest.approx(from_api()["bold"], rel=1e-3)

    page = Html(client.get(f"/runs/{run}/summary", params={"weights": WEIGHTS}).text)
    report = Html(download(client, run, "report.html", weights=WEIGHTS).text)
    book = sheets(client, run, weights=WEIGHTS)
    assert list(page.tables["objectives"].items()) == list(api.items())
    for scenario in ("weighted", "worst", "low", "high"):
        expected = from_api(weights=WEIGHTS, scenario=scenario)
        assert list(report.tables[f"objectives:{scenario}:1"].items()) == list(expected.items())
        assert [(row[1], row[5::3]) for row in book["Objective table"] if row[0] == scenario] == [
            (label, pytest.approx(values, rel=1e-15)) for label, values in expected.items()
        ]
    tidy = {tuple(row[:3]): row[3:5] for row in book["Statistics"]}
    for row in download(client, run, "performance", weights=WEIGHTS).json():
        key = row["scenario"], row["procedure"], row["statistic"]
        assert tidy[key] == pytest.approx([row["value"], row["std_error"]], rel=1e-15)

    recomputed = by_hand(series(client, run, weights=WEIGHTS), catch_before=600 + 150)
    assert {label: pytest.approx(list(values), rel=1e-6) for label, values in recomputed.items()} == api


def test_numbers_are_written_briefly():
    rows = np.float32([[0, 1800, 0.055, -1.5], [1e-7, 1e20, np.nan, 1 / 3]])
    assert numeric_lines(b"a", rows, b",z\n") == b"a,0,1800,0.055,-1.5,z\na,1e-7,1e20,,0.33333334,z\n"


def test_any_32_bit_number_comes_back_exactly():
    drawn = np.random.default_rng(1).integers(2**32, size=200_000, dtype=np.uint32).view(np.float32)
    powers = np.float32([*10.0 ** np.arange(-45, 39), *2.0 ** np.arange(-149, 128)])
    edges = [powers, *(np.nextafter(powers, np.float32(way)) for way in (0, np.inf)), [np.finfo(np.float32).max]]
    values = np.concatenate([drawn[np.isfinite(drawn)], *edges], dtype=np.float32)
    written = numeric_lines(b"", values[:, None], b"").split(b",")[1:]
    assert np.array_equal(np.array(written, float).astype(np.float32), values)


def test_the_series_are_those_stored(client):
    run = finished_run(client, replicates=520, procedures=["bold"])  # more than one block, and than one chunk
    rows = series(client, run, scenario="high")
    assert [(int(row["replicate"]), int(row["year"])) for row in rows] == [
        (replicate, year) for replicate in range(1, 521) for year in range(2021, 2033)
    ]
    cell = client.service.runs.results(client.service.runs.get(run)).cell("high", "bold")
    for name in SERIES:
        assert np.array_equal(np.float32([float(row[name]) for row in rows]), cell.read(name)[-12:].T.ravel()), name


def test_the_series_are_read_only_as_they_are_sent(client, run, monkeypatch):
    read = []
    monkeypatch.setattr(
        "blackcod.takeaways.series.SeriesReader._fetch",
        lambda reader, key, replicates, name: read.append(key) or np.zeros((12, replicates), np.float32),
    )
    row = client.service.runs.get(run)
    selection = Selection(client.service.runs.results(row), Scope())
    chunks = series_csv(selection, Provenance.of(row, selection), client.service.database, ["catch"])
    assert [len(read) for _ in chunks] == [0, 1, 2, 3, 4, 5, 6]


def test_each_follows_the_choice_of_procedures_and_scenario(client, run):
    scope = {"procedure": ["bold"], "scenario": "low"}
    rows = series(client, run, quantity=["catch", "depletion", "catch"], **scope)
    assert ",".join(rows[0]) == (
        "scenario,procedure,replicate,year,catch,depletion,weight,"
        "run,seed,replicates,version,engine_version,format,notice"
    )
    assert {(row["scenario"], row["procedure"], float(row["weight"])) for row in rows} == {("low", "bold", 1)}

    book = sheets(client, run, **scope)
    assert [row[:2] for row in book["Objective table"]] == [
        [each, "bold"] for each in ("low", "weighted", "worst", "high")
    ]
    (expected,) = download(client, run, "envelopes", quantity="catch", **scope).json()["procedures"]
    found = [row[5:] for row in book["Envelopes"] if row[:3] == ["low", "bold", "catch"]]
    assert np.transpose(found) == pytest.approx(np.array(expected["values"]))

    tables = Html(download(client, run, "report.html", **scope).text).tables
    assert next((name, list(table)) for name, table in tables.items()) == ("objectives:low:1", ["bold"])


def test_each_says_what_reproduces_it(tmp_path):
    study = small_study(notice="Not advice.", translations={"fr": {"Not advice.": "Pas un avis."}})
    scope = {"weights": WEIGHTS, "lang": "fr"}
    with in_process(tmp_path, study) as client:
        run = finished_run(client, seed=7, replicates=10)
        expected = {"run": run, "seed": 7, "replicates": 10, "version": __version__, "format": 1}
        expected |= {"engine_version": ENGINE_VERSION, "notice": "Pas un avis."}

        first, *rest = series(client, run, **scope)
        assert {key: first[key] for key in expected} == {key: str(value) for key, value in expected.items()}
        assert {(row["scenario"], row["weight"], row["notice"]) for row in rest} == {
            ("low", "0.75", ""),
            ("high", "0.25", ""),
        }
        about = {key: value for _, value, key in next(iter(sheets(client, run, **scope).values()))}
        assert about.items() >= (expected | {"weights": "low:0.75,high:0.25"}).items()
        report = download(client, run, "report.html", **scope).text
        assert provenance_in(report).items() >= (expected | {"weights": {"low": 0.75, "high": 0.25}}).items()
        assert '<html lang="fr"' in report


def test_the_inputs_in_the_report_give_its_numbers_on_another_server(client, tmp_path):
    run = finished_run(client, seed=5, replicates=12, procedures=["bold"])
    text = download(client, run, "report.html", weights=WEIGHTS).text
    report = Html(text)
    (tmp_path / "inputs.json").write_bytes(base64.b64decode(report.by_id["inputs"]["href"].partition(",")[2]))
    with in_process(tmp_path / "other", load_study(tmp_path / "inputs.json")) as other:
        finished_run(other)
        page = Html(other.get("/" + provenance_in(text)["view"]).text)
    assert page.tables["objectives"] == report.tables["objectives:weighted:1"]


def test_the_workbook_gains_sheets_as_a_meeting_goes_on(client, run):
    always = ["About", "Objective table", "Statistics", "Objectives", "Procedures", "Scenarios", "Envelopes"]
    assert list(sheets(client, run)) == always

    post(client, "profiles", name="Harvesters", weights={"safe": 1, "avg_catch": 3})
    post(client, "comments", text="Too risky.", procedure="bold", author="Chair")
    record = {"author": "Chair", "view": {"run": run}}
    first = post(client, "decisions", procedure="bold", reasons="More catch.", **record)
    post(client, "decisions", procedure="cautious", reasons="Safer.", supersedes=first["id"], **record)

    book = sheets(client, run)
    assert list(book) == [*always, "Preferences", "Groups’ weights", "Decisions", "Comments"]
    assert [row[:4] for row in book["Decisions"]] == [
        [2, "Yes", "cautious", "Safer."],
        [1, "No", "bold", "More catch."],
    ]
    assert [row[1:] for row in book["Comments"]] == [["Chair", "bold", "", "Too risky."]]
    assert [row[3] for row in book["Groups’ weights"]] == [0.25, 0, 0.75]
    assert [row[:3] for row in book["Preferences"]] == [["Harvesters", "cautious", 1], ["Harvesters", "bold", 2]]
    assert "Comments" not in sheets(client, run, procedure="cautious")
    assert workbook_xml(client, run, "xl/worksheets/sheet").count('state="frozen"') == len(book)
    report = download(client, run, "report.html").text
    assert "Safer." in report
    assert "More catch." not in report


def test_the_workbook_does_not_round_a_failure_up_to_a_pass(client, run, tmp_path):
    value = download(client, run, "ranking", procedure="cautious").json()["procedures"][0]["verdicts"][2]["value"]
    objectives = small_document()["objectives"]
    # Between the value and the whole tonne that it rounds to, so that whole tonnes would give the wrong verdict.
    objectives[2]["required"] = (value + round(value)) / 2
    with in_process(tmp_path / "other", small_study(objectives=objectives)) as other:
        run = finished_run(other, procedures=["cautious"])
        shown = re.search(r"(\d+)\.(\d+)\N{NO-BREAK SPACE}t", other.get(f"/runs/{run}").text)
        assert shown_as(other, run, "L2") == f'#,##0.{"0" * len(shown[2])}" t"'
        assert sheets(other, run)["Objective table"][0][13].endswith("too close to call")


def shown_as(client, run, cell):
    """The number format of a cell of the objective table."""
    position = int(re.search(f'<c r="{cell}" s="(\\d+)"', workbook_xml(client, run, "xl/worksheets/sheet2.xml"))[1])
    styles = ElementTree.fromstring(workbook_xml(client, run, "xl/styles"))
    number = styles.find("{*}cellXfs")[position].get("numFmtId")
    return styles.find(f"*/*[@numFmtId='{number}'][@formatCode]").get("formatCode")


def test_text_stays_text(tmp_path):
    labels = ['=1+1, "é"', "<r>a & b</r>", "</script><!--<b>"]
    document = small_document()
    procedures = [each | {"label": label} for each, label in zip(document["procedures"], labels, strict=True)]
    with in_process(tmp_path, small_study(procedures=procedures, title="=A1", notice="=A2\n</script>")) as client:
        run = finished_run(client)
        post(client, "comments", text="{=SUM(A1)}", procedure=labels[0], author="@Chair")

        rows = series(client, run)
        assert {row["procedure"] for row in rows} == {"'" + labels[0], *labels[1:]}
        assert rows[0]["notice"] == "'=A2\n</script>"

        book = sheets(client, run)
        assert {row[0] for row in book["Procedures"]} == set(labels)
        assert book["Comments"][0][1:] == ["@Chair", labels[0], "", "{=SUM(A1)}"]
        assert not re.search("<f[ >]", workbook_xml(client, run, "xl/worksheets"))

        report = download(client, run, "report.html").text
        assert set(Html(report).tables["objectives:weighted:1"]) == set(labels)
        assert "<!--" not in report
        assert provenance_in(report)["notice"] == "=A2\n</script>"


@pytest.mark.parametrize("name", FILES)
def test_bad_requests_are_told_why(client, run, name):
    assert download(client, run, name).headers["content-disposition"].startswith('attachment; filename="small-')
    for scope, field in [
        ({"weights": "low:0,high:0"}, "weights"),
        ({"procedure": "reckless"}, "procedure"),
        ({"scenario": "middling"}, "scenario"),
        ({"lang": "de"}, "lang"),
        *([({"quantity": "profit"}, "quantity")] if name == "series.csv" else []),
    ]:
        reply = client.get(f"/api/v1/runs/{run}/{name}", params=scope)
        assert (reply.status_code, reply.json()["problems"][0]["field"]) == (422, field)
    assert client.get(f"/api/v1/runs/gone/{name}").status_code == 404


def test_a_run_that_failed_gives_what_it_has_and_says_so(client, monkeypatch):
    simulate = blackcod.jobs.cells.simulate

    def failing_when_bold(model, procedure, *rest, **options):
        if procedure.label == "bold":
            raise FloatingPointError("not finite")
        return simulate(model, procedure, *rest, **options)

    monkeypatch.setattr(blackcod.jobs.cells, "simulate", failing_when_bold)
    run = client.post("/api/v1/runs", json={"seed": 99}).json()["id"]
    assert ended(client, run)["status"] == "failed"
    assert {row["procedure"] for row in series(client, run)} == {"cautious", "No fishing"}
    assert "warning" in [row[2] for row in sheets(client, run)["About"]]
    assert "This run did not finish." in download(client, run, "report.html").text
    for name in FILES:
        reply = client.get(f"/api/v1/runs/{run}/{name}", params={"procedure": "bold"})
        assert reply.status_code == 409
        assert "compute the rest" in reply.json()["detail"]


def test_a_scenario_with_no_known_history_and_a_robustness_set(tmp_path):
    document = small_document()
    start = {"year": 2021, "numbers": [9000, 6000, 4000, 2500, 1500, 900, 500, 300, 200, 200]}
    given = {"start": start, "indices": {"survey": {"catchability": 0.001, "sd": 0.2}}}
    low, high = document["scenarios"]
    study = small_study(scenarios=[low | given, high | {"set": "robustness"}], objectives=document["objectives"][:1])
    with in_process(tmp_path, study) as client:
        run = finished_run(client, procedures=["cautious"])
        assert {(row["scenario"], float(row["weight"])) for row in series(client, run)} == {("low", 1), ("high", 0)}
        assert sheets(client, run)["Envelopes"][0] == ["weighted", "cautious", "depletion", 2001, "History", "", "", ""]
        assert "objectives:high:1" in Html(download(client, run, "report.html").text).tables


def test_the_page_offers_each_file_in_the_readers_scope(client, run):
    page = client.get(f"/runs/{run}/takeaways?procedure=bold&weights={WEIGHTS}").text
    for name in FILES:
        assert f'href="/api/v1/runs/{run}/{name}?procedure=bold&amp;weights={WEIGHTS}"' in page
    assert f'href="/api/v1/runs/{run}/inputs"' in page
    assert "480 rows" in page  # 2 scenarios × 20 replicates × 12 years
