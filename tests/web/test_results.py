"""A run's results over HTTP."""

import numpy as np
import pytest

from blackcod import run_study
from tests.servers import finished_run, in_process
from tests.studies import small_document, small_study
from tests.study.documents import edited, write_study


def values(client, run, **query):
    rows = client.get(f"/api/v1/runs/{run}/performance", params=query).json()
    return {(row["scenario"], row["procedure"], row["statistic"]): row["value"] for row in rows}


def test_weights_are_relative_and_change_only_the_weighted_rows(client, run):
    usual, chosen = values(client, run), values(client, run, weights="low:3,high:1")
    for (scenario, *rest), value in chosen.items():
        mixed = 0.75 * usual["low", *rest] + 0.25 * usual["high", *rest]
        assert value == pytest.approx(mixed if scenario == "weighted" else usual[scenario, *rest])
    assert chosen != usual


def test_each_wrong_query_is_refused_by_field(client, run):
    weights = ["low:-1,high:2", "low:0,high:0", "low:nan", "low:inf", "middle:1", "low", "low:1,low:2"]
    for route, field, value in [
        *((route, "weights", each) for each in weights for route in ("performance", "ranking", "envelopes")),
        ("performance", "format", "xml"),
        ("ranking", "procedure", "Bold"),
        ("ranking", "scenario", "middle"),
        ("envelopes", "scenario", "worst"),
        ("envelopes", "quantity", "profit"),
        ("envelopes", "quantile", "90"),
        ("envelopes", "quantile", "nan"),
    ]:
        reply = client.get(f"/api/v1/runs/{run}/{route}", params={field: value})
        assert reply.status_code == 422, (route, field, value)
        assert [problem["field"] for problem in reply.json()["problems"]] == [field]


def test_the_ranking_holds_the_same_values_and_does_not_rank_references(client, run):
    known = values(client, run)
    for scenario in ("weighted", "low"):
        places = client.get(f"/api/v1/runs/{run}/ranking?scenario={scenario}").json()["procedures"]
        assert [(each["procedure"], each["rank"]) for each in places] == [
            ("cautious", 1),
            ("bold", 2),
            ("No fishing", None),
        ]
        for place in places:
            for verdict in place["verdicts"]:
                assert verdict["value"] == known[scenario, place["procedure"], verdict["objective"]]
            assert place["meets_minimum_standards"] == (place["verdicts"][0]["value"] >= 0.9)


def test_envelopes_are_quantiles_of_the_weighted_mixture(client, run, tmp_path):
    query = {"procedure": "cautious", "quantity": "catch", "weights": "low:1,high:3", "quantile": [0.1, 0.5]}
    found = client.get(f"/api/v1/runs/{run}/envelopes", params=query).json()
    assert (found["years"], found["first_projected_year"]) == (list(range(2001, 2033)), 2021)
    (envelope,) = (np.array(each["values"]) for each in found["procedures"])
    assert envelope[:, 0] == pytest.approx([250, 250])

    computed = run_study(write_study(tmp_path / "small"))
    pooled = np.hstack([computed.series(name, "cautious", "catch") for name in ("low", "high", "high", "high")])
    assert envelope[:, 20:] == pytest.approx(np.quantile(pooled, [0.1, 0.5], axis=1, method="inverted_cdf"))


def test_years_before_a_scenarios_start_are_null(tmp_path):
    document = edited(small_document(), {"scenarios.0.start": {"year": 2003, "numbers": 2000}})
    with in_process(tmp_path, small_study(**document)) as client:
        found = client.get(f"/api/v1/runs/{finished_run(client)}/envelopes").json()
    assert [value is None for value in found["procedures"][0]["values"][1]] == [True] * 2 + [False] * 30
