"""One definition gives the same numbers by every way in, and no input gives a crash or a number that is not finite."""

import csv
import inspect
import io
import json
import os
import random

import pandas as pd
import pytest

import blackcod
from blackcod import InputError
from blackcod.api.calculators import body_of
from blackcod.calculators.assess import CALCULATORS
from blackcod.calculators.presenting import layouts
from blackcod.language.catalog import Language
from blackcod.study.validation import validate
from tests.servers import in_process
from tests.studies import small_study

each_calculator = pytest.mark.parametrize("calculator", CALCULATORS, ids=lambda each: each.name)
_CASES = int(os.environ.get("FUZZ_CASES", "40"))
_EXTREMES = [0, 1, 2, -1, 0.5, 0.999999, 1e-300, 5e-324, 1e-9, 1e9, 1e12]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with in_process(tmp_path_factory.mktemp("home"), small_study()) as client:
        yield client


@pytest.mark.parametrize("calculator", CALCULATORS[1:], ids=lambda each: each.name)
def test_the_python_function_has_the_routes_options_and_results(client, calculator, tmp_path):
    function, example = getattr(blackcod, calculator.route_name), calculator.example()
    parameters = inspect.signature(function).parameters.values()
    defaults = {
        each.name: list(each.default) if isinstance(each.default, tuple) else each.default for each in parameters
    }
    assert defaults == {
        each.name: inspect.Parameter.empty if each.required else each.default for each in calculator.inputs
    }
    reply = client.post(f"/api/v1{calculator.path}", json=example).json()
    if calculator.name == "age-structured":
        (tmp_path / "study.json").write_text(example["file"]["text"])
        example["file"] = tmp_path / "study.json"
    elif "file" in example:
        example["file"] = pd.read_csv(io.StringIO(example["file"]["text"])).convert_dtypes()
    assert function(**example) | {"plots": []} == reply


@each_calculator
def test_the_page_is_listed_and_shows_its_plots_and_tables(client, calculator):
    address = f"/tools{calculator.path}"
    assert f'href="{address}"' in client.get("/tools").text
    form = client.get(address).text
    assert all(f'name="{each.name}' in form for each in calculator.inputs)
    reply = client.post(address, json=calculator.example()).json()
    plots = client.post(f"/api/v1{calculator.path}?plots=true", json=calculator.example()).json()["plots"]
    assert plots
    assert all(f'id="plot-{plot["name"]}"' in reply["html"] for plot in plots)
    # An assessment draws nothing from the posterior.
    tables = set(calculator.finding.table_names()) - {"scenarios", "mixing"}
    assert all(f'id="table-{name}"' in reply["html"] for name in tables)
    assert "`" not in form + reply["html"]


def test_csv_holds_the_main_table_or_the_one_asked_for(client):
    def fetched(query):
        example = CALCULATORS[1].example()
        return client.post(f"/api/v1/assess/mark-recapture?{query}", json=example)

    found = fetched("").json()
    for table, rows in {"": found["years"], "periods": found["periods"], "values": [found]}.items():
        written = csv.DictReader(io.StringIO(fetched(f"format=csv&table={table}").text))
        assert [float(row["abundance"]) for row in written] == [row["abundance"] for row in rows]
    assert "choose from values, years, sexes, periods" in fetched("format=csv&table=ages").json()["detail"]


def test_a_request_cannot_name_a_path(client, tmp_path):
    (tmp_path / "periods.csv").write_text(CALCULATORS[1].example()["file"]["text"])
    for address in ("/api/v1/assess/mark-recapture", "/tools/assess/mark-recapture"):
        reply = client.post(address, json={"file": str(tmp_path / "periods.csv")})
        assert (reply.status_code, reply.json()["problems"][0]["field"]) == (422, "file")


def test_a_users_header_stays_text(client):
    example = CALCULATORS[0].example()
    example["file"]["text"] = example["file"]["text"].replace("survey", "<b>{0}%{x}")
    html = client.post("/tools/assess/production", json=example).json()["html"]
    assert "&lt;b&gt;{0}%{x}" in html
    assert "<b>" not in html


def test_a_page_is_told_the_file_and_cell_and_the_labels_of_options(client):
    def problem(**body):
        return client.post("/tools/assess/mark-recapture", json=body).json()["problems"][0]

    assert "give “Marked”, “Examined” and “Recaptured”" in problem(marked=5)["message"]
    wrong = problem(file={"name": "a.csv", "text": "marked,examined,recaptured\n5,5,6\n"})
    assert (wrong["field"], wrong["message"][:35]) == ("", "a.csv: row 2, column recaptured: 6 ")


def _spoiled(calculator, chance):
    """The example, with extreme numbers in some options, and in some cells or whole columns."""
    body = calculator.example()
    if calculator.name == "mark-recapture" and chance.random() < 0.5:
        return {name: chance.choice([*_EXTREMES, 7, 500]) for name in ("marked", "examined", "recaptured")}
    numeric = [each for each in calculator.inputs if each.kind in (int, float) and not each.parts]
    for option in chance.sample(numeric, chance.randint(0, 1)):
        body[option.name] = [chance.choice(_EXTREMES)] if option.many else chance.choice(_EXTREMES)
    if "file" in body:
        rows = [line.split(",") for line in body["file"]["text"].splitlines()]
        for _ in range(chance.randint(0, 2)):
            at, value = chance.randrange(len(rows[0])), str(chance.choice([*_EXTREMES, ""]))
            for row in chance.choice([rows[1:], [chance.choice(rows[1:])]]):
                row[at] = value
        body["file"]["text"] = "\n".join(map(",".join, rows))
    return body


# A study is no table, and tests/conditioning spoils it in its own way.
@pytest.mark.parametrize("calculator", [c for c in CALCULATORS if c.name != "age-structured"], ids=lambda c: c.name)
def test_extreme_input_gives_finite_results_or_a_refusal(calculator):
    chance, answered = random.Random(calculator.name), 0
    for _ in range(_CASES):
        body = _spoiled(calculator, chance)
        try:
            finding = calculator.run(validate(body_of(calculator), body), Language())
        except InputError:
            continue
        except Exception as error:
            raise AssertionError(body) from error
        json.dumps([finding.model_dump(), [vars(each) for each in layouts(finding, Language(), 6)]], allow_nan=False)
        answered += 1
    assert _CASES / 10 < answered < _CASES
