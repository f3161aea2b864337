"""Each part of the objective, against values worked by hand."""

import numpy as np
import pytest
from scipy import stats

from blackcod.errors import InputError
from blackcod.estimation.conditioning.model import Model
from blackcod.estimation.conditioning.objective import Objective
from blackcod.estimation.conditioning.parameters import Parameter, Steepness
from blackcod.jobs.cells import cells_of
from blackcod.population.replay import Past
from blackcod.study.ageing_error import GeometricError
from blackcod.study.conditioning import BetaPrior, LogNormalPrior, NormalPrior
from tests.conditioning.simulated import simulated_study
from tests.studies import small_study
from tests.study.documents import REMOVED


def at_start(study):
    objective = Objective(Model(study))
    return objective, objective.model.state(objective.parameters.start[:, None])


def misfit(term, state):
    return term.misfit((term.residuals(state) ** 2).sum(axis=0))[0]


def test_the_geometric_ageing_error_of_appendix_f():
    readings = GeometricError(method="geometric").readings(range(1, 36))
    np.testing.assert_allclose(readings[5:10, 7], [0.122, 0.290, 0.260, 0.125, 0.060], atol=5e-4)
    np.testing.assert_allclose(readings.sum(axis=0), 1)
    assert (readings[0, 0], readings[1, 1], readings[-1, -1], readings[30, 19]) == (1, 1, 1, 0)


def test_an_index_has_no_half():
    study = small_study()
    objective, state = at_start(study)
    biomass = Past(study, study.scenarios[0]).replay().selected_biomass[:, 0, 0]
    ratios = np.log(study.observations(study.indices[0]) / biomass)
    assert misfit(objective.shown[0], state) == pytest.approx(17 * np.log(np.nanvar(ratios, ddof=1)), abs=0.02)


def test_rare_ages_share_one_bin():
    rows = {"1": [0.004, 0], "2": [0.496, 0.5], "3": [0.3, 0.5], "4": [0.197, 0], "5": [0.003, 0]}
    ages = [{"gear": "trawl", "proportions": {"years": [2000, 2001], "columns": rows}}]
    objective, state = at_start(simulated_study({"history.ages": ages}))
    term = objective.shown[-1]
    first, second = term.predicted(state)[..., 0]
    logs = [np.log([0.496, 0.3, 0.197, 0.007] / np.append(first[1:4], first[0] + first[4])), np.log(0.5 / second[1:3])]
    squares = sum(each.size * each.var() for each in logs)
    assert misfit(term, state) == pytest.approx(6 * np.log(squares / 6), abs=1e-3)


def test_the_multinomial():
    study = simulated_study(likelihood="multinomial")
    objective, state = at_start(study)
    term, counts = objective.shown[-1], study.history.ages[-1].by_age(study.history.years)
    perfect, fitted = (stats.multinomial.logpmf(counts, 300, p) for p in (counts / 300, term.predicted(state)[..., 0]))
    assert misfit(term, state) == pytest.approx(np.sum(perfect - fitted))


@pytest.mark.parametrize("errors", ["normal", "log-normal"])
def test_a_relative_abundance_is_free_of_its_unit(errors):
    def fitted(unit, relative):
        columns = {"estimate": [9000 * unit, 7000 * unit], "std_error": [900 * unit, 500 * unit]}
        given = {"name": "marks", "gear": "trawl", "errors": errors, "relative": relative}
        series = [given | {"estimates": {"years": [2000, 2010], "columns": columns}}]
        objective, state = at_start(simulated_study({"history.abundance": series}))
        return misfit(objective.shown[1], state)

    assert fitted(1.0, True) == pytest.approx(fitted(0.001, True))
    assert fitted(1.0, True) < min(fitted(unit, False) for unit in np.geomspace(1, 10, 12).tolist())


def test_weights_multiply_each_likelihood():
    """As in data scenario D5: no index, and the males' ages at half weight."""
    whole, state = at_start(simulated_study())
    changes = {"conditioning.indices": {"survey": {"weight": 0}}, "conditioning.ages.survey.male_weight": 0.5}
    weighted, _ = at_start(simulated_study(changes))
    index, _, males, _ = (misfit(term, state) for term in whole.shown)
    start = whole.parameters.start[:, None]
    assert whole(start) - weighted(start) == pytest.approx(index + males / 2)


@pytest.mark.parametrize(
    ("parameter", "density"),
    [
        (
            Steepness("h", "steepness", 0.6, (0.3, 0.9), BetaPrior(distribution="beta", alpha=40, beta=20)),
            stats.beta(40, 20),
        ),
        (
            Parameter("m", "natural_mortality", 1, (0.1, 1), NormalPrior(distribution="normal", mean=0.5, sd=0.1)),
            stats.norm(0.5, 0.1),
        ),
        (
            Parameter("s", "selectivity", 1, (0.1, 1), LogNormalPrior(distribution="log-normal", median=0.5, cv=0.3)),
            stats.lognorm(np.sqrt(np.log(1.09)), scale=0.5),
        ),
        (Parameter("b0", "b0", 1, (0.1, 1), None), stats.loguniform(0.1, 1)),
    ],
)
def test_a_sampler_meets_each_prior_as_its_density(parameter, density):
    values = np.array([0.35, 0.5, 0.7, 0.85])
    working = parameter.working(values)
    ours = parameter.log_jacobian(working) - parameter.prior_residual(working) ** 2 / 2
    slope = (parameter.natural(working + 1e-6) - parameter.natural(working - 1e-6)) / 2e-6
    assert np.ptp(ours - density.logpdf(values) - np.log(slope)) < 1e-6


def test_samples_and_settings_are_no_part_of_a_cell():
    bare = simulated_study({"history.ages": [], "history.abundance": [], "conditioning": REMOVED}, start_level=0.5)
    assert [cell.key for cell in cells_of(simulated_study(start_level=0.5))] == [cell.key for cell in cells_of(bare)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"history.ages.0.gear": "net"}, r"history.ages\[0\].gear: 'net' is not one of the gears"),
        ({"history.ages.1.sex": "female"}, "'survey, female' is used 2 times"),
        ({"history.ages.0.proportions.columns.age_3": REMOVED}, "no column for age 3"),
        ({"history.ages.0.proportions.columns.boat": [1.0] * 25}, "'boat' is not an age"),
        ({"history.ages.0.proportions.columns.age_0": [1.0] * 25}, "begins at age 0"),
        (
            {"history.ages.0.proportions.columns.sample_size": REMOVED},
            r"ages\[0\].proportions: has no sample_size in 1996",
        ),
        ({"history.abundance.0.estimates.columns.std_error.2": 0}, "1998 needs an estimate and a std_error"),
        ({"conditioning.ageing_error.matrix.columns": {"1": [0.3] * 8, "2": [0.3] * 8}}, "true age 1 sums to 0.6"),
        ({"conditioning.indices": {"cpue": {}}}, "'cpue' is not one of the indices"),
        ({"conditioning.recruitment": {"first_year": 2010, "last_year": 2005}}, "first_year: is after last_year"),
        ({"conditioning.b0": {"bounds": [9, 3]}}, "the lower bound, and then a higher"),
        (
            {"conditioning.b0": {"prior": {"distribution": "beta", "alpha": 2, "beta": 2}}},
            "beta prior is for steepness",
        ),
        ({"conditioning.selectivity": {"trawl": {"fixed": ["sd"]}}}, "'sd' is not one of the curve's parameters"),
        ({"conditioning.selectivity": {"survey": {}}, "gears.1.selectivity": 1}, "has no curve"),
        ({"gears.1.selectivity.a50": 0}, "only values above 0 are estimated"),
        ({"stock.recruitment.sigma": 0}, "sigma: is 0"),
        (
            {"history.ages": [], "history.abundance": [], "conditioning.indices": {"survey": {"weight": 0}}},
            "has nothing to fit",
        ),
    ],
)
def test_what_cannot_be_fitted_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        Objective(Model(simulated_study(changes, likelihood="multinomial", start_level=0.5)))
