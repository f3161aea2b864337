"""The Python interface."""

import numpy as np
import pytest

import blackcod
from blackcod import InputError, assess_production, run_study
from tests.study.documents import edited, write_study
from tests.study.mistakes import PROCEDURE
from tests.watching import Watch

YEARS, CATCH, INDEX = range(2001, 2007), [10, 30, 30, 20, 10, 10], [5, 4, 3, 2.5, 2.6, 2.9]


@pytest.fixture
def study(tmp_path):
    return write_study(tmp_path / "small")


def test_the_public_names():
    assert blackcod.__all__ == [
        "InputError",
        "ManagerData",
        "__version__",
        "assess_abc",
        "assess_age_structured",
        "assess_equilibrium",
        "assess_mark_recapture",
        "assess_production",
        "assess_tag_bias",
        "assess_tag_returns",
        "assess_unmixed_tags",
        "run_study",
    ]
    assert all(getattr(blackcod, name) for name in blackcod.__all__)
    assert not hasattr(blackcod, "load_study")


def test_statistics_follow_from_the_series(study):
    run = run_study(study, procedures=["cautious"], add_procedures=[PROCEDURE], replicates=np.int64(9))
    catch = run.series("low", "modest", "catch")
    assert (run.years, catch.shape) == (range(2021, 2033), (12, 9))
    values = {
        (row["scenario"], row["procedure"], row["statistic"]): row["value"] for row in run.performance({"low": 2})
    }
    assert values["low", "modest", "avg_catch"] == pytest.approx(np.median(catch.mean(axis=0)))
    assert values["weighted", "modest", "avg_catch"] == values["low", "modest", "avg_catch"]
    with pytest.raises(InputError, match="choose from spawning_biomass"):
        run.series("low", "modest", "biomass")


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"replicates": 10.5}, "replicates"),
        ({"replicates": 10_001}, "replicates"),
        ({"seed": "one"}, "seed"),
        ({"threads": 0}, "threads"),
        ({"procedures": "bold"}, "procedures"),
        ({"procedures": []}, "procedures"),
        ({"add_procedures": [edited(PROCEDURE, {"rule.lower": 0.9})]}, "rule.lower"),
    ],
)
def test_wrong_arguments_of_a_run(study, options, field):
    with pytest.raises(InputError) as refusal:
        run_study(study, **options)
    assert [problem.field for problem in refusal.value.problems] == [field]


def test_a_failing_cell_is_named(study, monkeypatch):
    Watch(monkeypatch).broken.add(("low", "bold"))
    with pytest.raises(ExceptionGroup, match="'low', 'bold'"):
        run_study(study)


def test_an_assessment_recovers_the_parameters_behind_exact_data():
    catch, biomass = np.interp(np.arange(30), [0, 12, 18, 29], [40, 170, 50, 60]), [1000.0]
    for landed in catch:
        biomass.append(biomass[-1] + 0.4 * biomass[-1] * (1 - biomass[-1] / 1000) - landed)
    index = [None, np.nan, *(0.003 * np.array(biomass[2:-1]))]
    fit = assess_production(np.arange(1990.0, 2020), catch, {"survey": index}, observation_share=1)
    assert (fit["converged"], fit["warnings"]) == (True, [])
    assert (fit["u_msy"], fit["msy"], fit["b_msy"]) == pytest.approx((0.2, 100, 500), rel=1e-6)
    assert [*fit["biomass"], fit["forecast_biomass"]] == pytest.approx(biomass, rel=1e-6)


@pytest.mark.parametrize(
    ("years", "catch", "indices", "words"),
    [
        (np.array(YEARS) + 0.5, CATCH, {"a": INDEX}, "2001.5 is not a whole number"),
        (YEARS, [None, *CATCH[1:]], {"a": INDEX}, "catch has no value in 2001"),
        (YEARS, [np.nan, *CATCH[1:]], {"a": INDEX}, "catch has no value in 2001"),
        (YEARS, CATCH, {"a": INDEX[1:]}, "5 values for 6 years"),
        (YEARS, CATCH, {"a": [np.inf, *INDEX[1:]]}, "not a finite number"),
        (YEARS, CATCH, {"a": INDEX, "catch": INDEX}, "rename it"),
        (YEARS, CATCH, {}, "no index has 5 values"),
    ],
)
def test_wrong_data_for_an_assessment(years, catch, indices, words):
    with pytest.raises(InputError, match=words):
        assess_production(years, catch, indices)
