"""Fits to the data of two agencies."""

import numpy as np
import pytest

from blackcod.calculators.assess.age_structured import CALCULATOR
from blackcod.calculators.calling import call
from blackcod.errors import InputError
from blackcod.estimation.conditioning.fit import Fit
from blackcod.estimation.conditioning.model import Model
from blackcod.estimation.conditioning.objective import Objective
from blackcod.files.admb import Report
from blackcod.files.archives import SourceFile
from blackcod.files.assessments import chatham
from blackcod.files.assessments.findings import Findings
from blackcod.jobs.conditioning import with_options
from blackcod.study.conditioning_options import ConditioningOptions
from tests.files.workbooks import imported

ESTIMATED = slice(9, 51)  # 1974 to 2015


@pytest.fixture(scope="module")
def report(shared):
    return Report((shared / "realdata/bc-2016/sableopmod.rep").read_bytes(), "")


@pytest.fixture(scope="module")
def study(shared):
    return imported({"fit.rep": (shared / "realdata/bc-2016/sableopmod.rep").read_bytes()}).study


def test_the_authors_estimates_give_the_authors_predictions(report, study):
    objective = Objective(Model(study))
    state = objective.model.state(objective.parameters.start[:, None])
    indices = [term.sd((term.residuals(state) ** 2).sum()) for term in objective.shown[:3]]
    np.testing.assert_allclose(indices, report["tauIndex"], rtol=0.005)
    ages = [term for term in objective.shown if term.kind == "ages"]
    assert len(ages) == 6
    for term in ages:
        theirs = report[f"uCgta_{term.sex[0]}{term.name[-1]}"][term.rows, : len(term.ages)]
        np.testing.assert_allclose(term.predicted(state)[..., 0], theirs / theirs.sum(axis=1)[:, None], atol=5e-4)


def test_british_columbia_from_far_away_with_and_without_ageing_error(report, study):
    far = {"b0": 80_000, "steepness": 0.67, "natural_mortality": 0.1, "recruitment_deviations": {}}
    away = study.model_copy(update={"scenarios": (study.scenarios[0].model_copy(update=far),)})
    fit, as_read = (
        Fit(with_options(away, ConditioningOptions(ageing_error=each)), lambda: None, lambda share: None)
        for each in (True, False)
    )
    assert fit.optimum.converged
    assert as_read.optimum.converged
    assert fit.estimates["natural_mortality.female"] == pytest.approx(report["M_f"], abs=0.005)
    assert fit.estimates["natural_mortality.male"] == pytest.approx(report["M_m"], abs=0.005)
    assert fit.yearly["spawning_biomass"][-1] == pytest.approx(1000 * report["SSBt"][-1], rel=0.1)
    ours, smeared = (each.state.deviations[ESTIMATED, 0] for each in (fit, as_read))
    assert np.corrcoef(ours, report["recDevs"][ESTIMATED])[0, 1] >= 0.85
    assert as_read.estimates["b0"] < 0.8 * fit.estimates["b0"]
    assert np.corrcoef(smeared[1:], smeared[:-1])[0, 1] > np.corrcoef(ours[1:], ours[:-1])[0, 1] + 0.3

    # B0 is 5.5% above the authors', and steepness 0.07: docs/conditioning.md has these figures, and says why.
    assert (fit.estimates["b0"], fit.estimates["steepness"]) == pytest.approx((61_800, 0.623), rel=0.003)
    theirs = Objective(Model(study))
    assert report["maxGrad"] > 80
    assert fit.optimum.value < theirs(theirs.parameters.start[:, None])[0]


def test_chatham_strait(shared):
    found = call(CALCULATOR, {"file": shared / "realdata/chatham-2015/chatham.dat"})
    assert (found.converged, found.last_year) == (True, 2015)
    assert 1500 < found.spawning_biomass < 2800
    assert found.spawning_biomass == pytest.approx(2286, abs=2)  # as the docs have it


def test_a_damaged_chatham_file_is_refused_by_its_line(shared):
    lines = (shared / "realdata/chatham-2015/chatham.dat").read_text().splitlines()
    filled = [at for at, line in enumerate(lines) if line.partition("#")[0].strip()]
    generator = np.random.default_rng(1)
    for at in generator.choice(filled, 40):
        words = lines[at].partition("#")[0].split()
        place = generator.integers(len(words))
        for damaged in ([*words[:place], "-3", *words[place + 1 :]], [*words, "1"], words[1:]):
            content = "\n".join([*lines[:at], " ".join(damaged), *lines[at + 1 :]]).encode()
            with pytest.raises(InputError, match=r"chatham.dat: line \d+"):
                chatham.read(SourceFile("chatham.dat", content), Findings())
