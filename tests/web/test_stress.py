"""Stress tests over HTTP: adding and removing them, what is stored, and what the pages then show."""

import html
import re

import pytest

from blackcod.figures.charts import CHARTS
from blackcod.jobs import cells
from blackcod.language.catalog import Language
from blackcod.language.stress import stress_sentences
from blackcod.pages.contents import TABS
from blackcod.study.scenario import Scenario
from tests.servers import ended, finished_run, in_process
from tests.studies import small_document, small_study
from tests.study.documents import edited

SCENARIOS = "/api/v1/studies/small/scenarios"
POOR = {"years": [2021, 2028], "factor": 0.1}
LEAN = {"name": "lean", "label": "Lean years", "based_on": "high", "stress": {"poor_recruitment": POOR}}


def add(client, **changes):
    reply = client.post(SCENARIOS, json=LEAN | changes)
    assert reply.status_code == 201, reply.text
    return reply.json()


def scenarios(client):
    return {each["name"]: each for each in client.get(SCENARIOS).json()}


def derived(client, run):
    reply = client.post(f"/api/v1/runs/{run}/derive", json={"from_study": ["scenarios"]})
    return ended(client, reply.json()["id"])["id"]


def reload(client, changes):
    client.service.studies.load(small_study(**edited(small_document(), changes)))


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page)).split())


@pytest.fixture(scope="module")
def stressed(tmp_path_factory):
    """A server, a run of the small study, and that run with the lean years."""
    with in_process(tmp_path_factory.mktemp("home"), small_study()) as client:
        before = finished_run(client)
        add(client)
        yield client, before, derived(client, before)


def test_a_scenario_is_added_to_the_robustness_set_and_then_removed(client):
    reply = add(client, description="As in the 1990s.", weight=2)
    assert reply == scenarios(client)["lean"]
    assert (reply["set"], reply["weight"], reply["steepness"], reply["based_on"]) == ("robustness", 2, 0.8, "high")
    assert client.delete(f"{SCENARIOS}/lean").status_code == 204
    assert list(scenarios(client)) == ["low", "high"]
    assert client.delete(f"{SCENARIOS}/lean").status_code == 404


def test_it_follows_its_parents_file_and_keeps_its_parents_stresses(client):
    reload(client, {"scenarios.1.stress": {"overage": 0.2, "survey_noise": 2, "natural_mortality": {"factor": 2}}})
    add(client, stress={"survey_noise": 1, "survey_interval": 2, "natural_mortality": None})
    add(client, name="leaner", based_on="lean")
    stress = scenarios(client)["leaner"]["stress"]
    assert [stress[key] for key in ("overage", "survey_noise", "survey_interval")] == [0.2, 1, 2]
    assert (stress["natural_mortality"], stress["poor_recruitment"]) == ({"factor": 2}, POOR)

    reload(client, {"scenarios.1.steepness": 0.9, "scenarios.1.stress": {"overage": 0.3}})
    leaner = scenarios(client)["leaner"]
    assert (leaner["steepness"], leaner["stress"]["overage"], leaner["stress"]["survey_interval"]) == (0.9, 0.3, 2)
    assert "natural_mortality" not in leaner["stress"]


def test_it_is_set_aside_while_its_parent_is_gone(client):
    add(client)
    add(client, name="other", based_on="low")
    reload(client, {"scenarios.1.name": "renamed"})
    assert list(scenarios(client)) == ["low", "renamed", "other"]
    reload(client, {})
    assert list(scenarios(client)) == ["low", "high", "lean", "other"]


def test_a_name_used_again_may_be_based_on_a_later_scenario(client):
    add(client)
    add(client, name="later")
    client.delete(f"{SCENARIOS}/lean")
    add(client, based_on="later", stress={"overage": 0.1})
    assert list(scenarios(client)) == ["low", "high", "later", "lean"]


@pytest.mark.parametrize("removed", [False, True])
def test_a_scenario_that_the_files_gain_is_not_hidden_by_an_added_one_of_its_name(client, removed):
    add(client)
    if removed:
        client.delete(f"{SCENARIOS}/lean")
    reload(client, {"scenarios.0.name": "lean"})
    assert scenarios(client)["lean"]["set"] == "reference"
    assert client.delete(f"{SCENARIOS}/lean").status_code == 409


def test_a_parent_and_a_files_scenario_are_not_removed(client):
    add(client)
    add(client, name="leaner", based_on="lean", stress={"overage": 0.1})
    for name, words in (("lean", "first remove leaner"), ("low", "comes from the study's files")):
        reply = client.delete(f"{SCENARIOS}/{name}")
        assert (reply.status_code, words in reply.json()["detail"]) == (409, True)
    assert len(scenarios(client)) == 4


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"name": "low"}, "name", "already has"),
        ({"name": "worst"}, "name", "choose another"),
        ({"name": "two words"}, "name", "no spaces"),
        ({"based_on": "middle"}, "based_on", "low, high"),
        ({"set": "reference"}, "set", "not a known key"),
        ({"weight": -1}, "weight", "0 or more"),
        ({"stress": {}}, "stress", "at least one"),
        ({"stress": {"overage": 0, "natural_mortality": {"factor": 1}}}, "stress", "at least one"),
        ({"based_on": "lean"}, "stress", "adds no stress to lean"),
        ({"stress": {"overage": 10}}, "stress.overage", "2 or less"),
        ({"stress": {"poor_recruitment": POOR | {"years": [2021, 2040]}}}, "stress.poor_recruitment.years", "2032"),
    ],
)
def test_a_mistake_names_its_field_and_changes_nothing(stressed, changes, field, words):
    client, _, _ = stressed
    reply = client.post(SCENARIOS, json=LEAN | {"name": "new"} | changes)
    (problem,) = reply.json()["problems"]
    assert (reply.status_code, problem["field"], words in problem["message"]) == (422, field, True)
    assert list(scenarios(client)) == ["low", "high", "lean"]


def test_a_survey_that_is_not_simulated_cannot_be_stressed(client):
    reload(client, {"indices.0.simulate_from": None})
    reply = client.post(SCENARIOS, json=LEAN | {"stress": {"survey_noise": 2}})
    assert [each["field"] for each in reply.json()["problems"]] == ["stress.survey_noise"]


def test_the_limit_on_scenarios_is_stated(client):
    reload(client, {"scenarios": [small_document()["scenarios"][0] | {"name": f"s{each}"} for each in range(100)]})
    assert "100 scenarios, which is the limit" in client.post(SCENARIOS, json=LEAN | {"based_on": "s0"}).text


def test_the_derived_run_computes_only_the_new_cells(client, run, monkeypatch):
    simulated, simulate = [], cells.simulate
    monkeypatch.setattr(
        cells,
        "simulate",
        lambda model, *rest, **options: simulated.append(model.scenario.name) or simulate(model, *rest, **options),
    )
    add(client)
    assert derived(client, run) != run
    assert simulated == ["lean"] * 3
    client.delete(f"{SCENARIOS}/lean")
    assert derived(client, run) == run


@pytest.mark.parametrize("scenario", ["weighted", "worst"])
def test_the_robustness_set_stays_out_of_every_reference_figure_and_page(stressed, scenario):
    client, *runs = stressed

    def both(address):
        replies = [client.get(address.format(run), params={"scenario": scenario}) for run in runs]
        assert all(reply.status_code == 200 for reply in replies), address
        return [reply.text.replace(run, "RUN") for reply, run in zip(replies, runs, strict=True)]

    for route in ["ranking", *(f"figures/{name}" for name in CHARTS if not name.startswith("scenario-"))]:
        before, after = both(f"/api/v1/runs/{{}}/{route}")
        assert after == before, route
    # The three that are left out list the scenarios, or the size of the data.
    for tab in TABS.keys() - {"scenarios", "stress", "takeaways"}:
        mains = [re.search(r"<main.*</main>", page, re.DOTALL)[0] for page in both(f"/runs/{{}}/{tab}")]
        before, after = (text_of(re.sub(r"<option.*?</option>", "", each)) for each in mains)
        assert after == before, tab


def test_the_page_sets_each_test_beside_its_parent_as_the_api_ranks_them(stressed):
    client, _, run = stressed
    page = client.get(f"/runs/{run}/stress").text
    for column, scenario in (("before", "high"), ("under", "lean")):
        shown = re.findall(rf'data-procedure="([^"]+)".*?class="entry {column} (met|failed)', page, re.DOTALL)
        places = client.get(f"/api/v1/runs/{run}/ranking", params={"scenario": scenario}).json()["procedures"]
        assert {label: verdict == "met" for label, verdict in shown} == {
            each["procedure"]: each["meets_minimum_standards"] for each in places
        }
    assert "No procedure meets the minimum standards. cautious meets them in the parent" in text_of(page)
    assert f'href="/runs/{run}/summary?scenario=lean"' in page
    assert f'href="/runs/{run}/summary?weights=lean:1"' in page
    assert "have changed since" not in page


def test_an_earlier_run_offers_the_present_scenarios(stressed):
    client, before, _ = stressed
    assert "Use the present scenarios" in client.get(f"/runs/{before}/stress").text


@pytest.mark.parametrize("tab", ["stress", "scenarios"])
def test_the_stresses_are_shown_in_words(stressed, tab):
    client, _, run = stressed
    words = "Based on “high”. Young fish are 10% of their usual number from 2021 to 2028."
    assert words in text_of(client.get(f"/runs/{run}/{tab}").text)


def test_the_page_takes_markup_a_scenario_with_no_parent_and_a_study_with_no_standards(client):
    own = small_document()["scenarios"][0] | {"name": "own", "set": "robustness", "weight": 0}
    reload(client, {"scenarios": [*small_document()["scenarios"], own]})
    add(client, label="<x-label>", description="<x-label>{0}")
    page = client.get(f"/runs/{finished_run(client)}/stress").text
    assert ("<x-label" in page, page.count("under alone met") + page.count("under alone failed")) == (False, 3)
    reload(client, {"objectives.0.minimum_standard": False})
    page = client.get(f"/runs/{finished_run(client)}/stress").text
    assert ("sets no minimum standards" in page, 'id="verdicts"' in page) == (True, False)


def test_the_page_of_a_failed_run_says_what_is_missing(client, monkeypatch):
    simulate = cells.simulate
    monkeypatch.setattr(
        cells,
        "simulate",
        lambda model, *rest, **options: 1 / 0 if model.scenario.stress else simulate(model, *rest, **options),
    )
    add(client)
    run = ended(client, client.post("/api/v1/runs", json={}).json()["id"])
    assert run["status"] == "failed"
    assert client.get(f"/runs/{run['id']}/stress").text.count("No results yet") == 3


@pytest.mark.parametrize(
    ("stress", "words"),
    [
        ({"poor_recruitment": {"years": [2022, 2022], "factor": 0.07}}, "7% of their usual number in 2022."),
        ({"recruitment_autocorrelation": 0.6}, "come in runs (autocorrelation 0.6)."),
        ({"natural_mortality": {"factor": 1.25}}, "1.25 times their usual rate in every future year."),
        ({"natural_mortality": {"factor": 2, "from_year": 2025}}, "2 times their usual rate from 2025."),
        ({"catchability_drift": 0.015}, "1.5% more of the same stock each year"),
        ({"catchability_drift": -0.02}, " 2% less of the same stock each year"),
        ({"survey_noise": 2, "natural_mortality": {"factor": 1}}, "2 times its usual size."),
        ({"survey_interval": 2}, "only every 2 years."),
        ({"overage": 0.1}, "10% more than their catch limit."),
    ],
)
def test_each_stress_has_a_sentence(stress, words):
    scenario = Scenario.model_validate(small_document()["scenarios"][0] | {"stress": stress})
    (sentence,) = stress_sentences(scenario, Language())
    assert words in sentence
