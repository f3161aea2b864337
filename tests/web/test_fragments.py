"""An estimate made over HTTP, and applied to a stored study."""

import pytest

from blackcod.api.examples import BODIES
from blackcod.calculators.estimate import made_up
from blackcod.errors import InputError
from blackcod.study.fragments import amended

SMALL, COPY = "/api/v1/studies/small", "/api/v1/studies/copy"


def test_a_fit_is_previewed_copied_and_applied(client):
    fit = client.post("/api/v1/estimate/growth", json=made_up.fish() | {"pool_sexes": True}).json()
    sent, studies = {"fragment": fit["fragment"]}, client.service.studies
    before = studies.get("small")
    preview = client.post(f"{SMALL}/fragment-previews", json=sent).json()
    assert [(each["field"], each["before"]) for each in preview["changes"]] == [
        ("stock.length", "curve: von-bertalanffy, l1: 16, l_inf: 48, k: 0.35"),
        ("stock.length_cv", "0.1"),
    ]
    assert preview["from_files"]
    assert client.post(f"{SMALL}/fragments", json=sent | {"revision": preview["revision"]}).status_code == 409
    assert client.post(f"{SMALL}/fragments", json=sent | {"save_as": "copy"}).json()["study"] == "copy"
    assert client.post(f"{SMALL}/fragments", json=sent | {"save_as": "copy"}).status_code == 409
    assert (studies.get("small"), studies.get("copy").stock.length.l_inf) == (
        before,
        fit["fragment"]["stock"]["length"]["l_inf"],
    )

    sent = BODIES["preview_fragment"]
    seen = client.post(f"{COPY}/fragment-previews", json=sent).json()["revision"]
    client.post(
        f"{COPY}/scenarios", json={"name": "over", "based_on": "low", "stress": {"overage": 0.2}}
    ).raise_for_status()
    for stale in (seen, None):
        assert client.post(f"{COPY}/fragments", json=sent | {"revision": stale}).status_code == 409
    client.post(f"{COPY}/fragments", json=sent | {"revision": studies.revision("copy")}).raise_for_status()
    assert (studies.get("copy").stock.maturity.a50, list(studies.added_scenarios("copy"))) == (6.5, ["over"])


def test_one_sex_replaces_only_its_own_curve(sablefish):
    result = amended(sablefish, {"stock": {"weight": {"male": {"curve": "power", "a": 1e-5, "b": 3}}}})
    assert [edit.field for edit in result.edits] == ["stock.weight.male"]
    assert result.study.stock.weight.female == sablefish.stock.weight.female


def test_years_and_ages_that_the_study_lacks_are_left_out_with_a_warning(sablefish):
    table = {"years": [2016, 2017], "columns": {"age_0": [1, 1], "age_1": [2, 2], "age_2": [3, 3]}}
    result = amended(sablefish, {"history": {"ages": [{"gear": "trap", "proportions": table}]}})
    assert result.study.history.ages[0].proportions.written() == {
        "years": [2016],
        "columns": {"age_1": [2], "age_2": [3]},
    }
    assert ["left out: 2017" in result.warnings[0], "younger" in result.warnings[1]] == [True, True]


@pytest.mark.parametrize(
    ("fragment", "message"),
    [
        ({"procedures": []}, "not one of the keys that a fragment may have"),
        ({"gears": [{"name": "seine"}]}, "'seine' is not one of the gears; choose from trap"),
        ({"gears": [3]}, "not one of the gears"),
        ({"stock": {"weight": "weights.csv"}}, "stock.weight"),
        ({"history": {"indices": "indices.csv"}}, "history.indices"),
        ({"history": {"indices": {"years": [2030], "columns": {"trap": [1]}}}}, "has no year within"),
        ({"history": {"indices": {"years": [2000], "columns": {"new": [1]}}}}, "'new' is not one of the indices"),
        ({"history": {"ages": [{"gear": "trap", "proportions": {"years": 3}}]}}, "history.ages"),
    ],
)
def test_a_fragment_that_does_not_fit_is_refused(sablefish, fragment, message):
    with pytest.raises(InputError, match=message):
        amended(sablefish, fragment)
