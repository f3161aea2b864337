"""The production model's optimum: known values, and a general-purpose optimiser."""

import numpy as np
import pytest
from scipy.optimize import minimize

from blackcod.management.monitoring import observations_of
from blackcod.management.production import ProductionAssessment, first_fit
from blackcod.study.procedure import Production
from tests.studies import small_study

OBSERVATION_ONLY = Production(method="production", observation_share=1)


def data_of(study):
    return study.landings().sum(axis=1), [study.observations(index) for index in study.indices]


def polacheck(shared, name):
    table = np.genfromtxt(shared / f"realdata/surplus-production/{name}.csv", delimiter=",", names=True)
    fit = first_fit(OBSERVATION_ONLY, table["catch"].copy(), [table["index"]])
    assert fit.converged
    residuals = np.log(table["index"] / fit.biomass)
    assert fit.objective == pytest.approx(residuals.size / 2 * np.log(residuals.size * residuals.var()))
    likelihood = residuals.size * (np.log(residuals.std()) + 0.5 + 0.5 * np.log(2 * np.pi))
    return fit, np.exp(residuals.mean()), residuals.std(), likelihood


def objective_in_omega(parameters, method, catch, indices):
    """E2.1 to E2.11 as the paper has them, in log U_MSY, log MSY and ω. Also the forecast biomass."""
    (u_msy, msy), omega, rho = np.exp(parameters[:2]), parameters[2:], method.observation_share
    biomass = [2 * msy / u_msy]
    for landed, error in zip(catch, np.append(omega, 0), strict=True):
        last = biomass[-1]
        biomass.append((last + 2 * u_msy * last * (1 - last / biomass[0]) - landed) * np.exp(error))
    if min(each.real for each in biomass[:-1]) <= 0:
        return 1e6, 0
    squares, terms = omega @ omega / (1 - rho), omega.size
    for index in indices:
        seen = np.isfinite(index)
        residuals = np.log(index[seen] / np.array(biomass[:-1])[seen])
        squares, terms = squares + ((residuals - residuals.mean()) ** 2).sum() / rho, terms + seen.sum()
    priors = [(u_msy, method.u_msy_prior), (msy, method.msy_prior)]
    penalty = sum(((value - prior.mean) / prior.sd) ** 2 for value, prior in priors)
    return 0.5 * (terms * np.log(squares) + penalty), biomass[-1]


@pytest.mark.parametrize(
    ("label", "u_msy", "msy", "b_msy", "forecast", "objective"),
    [
        ("Fl0.00_HR5.5", 0.070146, 3181.14, 45_350, 27_467, 110.36775),
        ("currMP", 0.085792, 3382.45, 39_426, 23_463, 110.30415),
    ],
)
def test_the_sablefish_optima_to_their_last_digit(sablefish, label, u_msy, msy, b_msy, forecast, objective):
    catch, indices = data_of(sablefish)
    assert np.isfinite(indices).sum() == 64
    fit = first_fit(sablefish.procedure(label).assessment, catch, indices)
    assert fit.converged
    assert (round(fit.u_msy, 6), round(fit.msy, 2), round(fit.objective, 5)) == (u_msy, msy, objective)
    assert (round(fit.b_msy), round(fit.forecast_biomass)) == (b_msy, forecast)


def test_south_atlantic_albacore(shared):
    fit, q, sigma, likelihood = polacheck(shared, "south_atlantic_albacore")
    found = (2 * fit.u_msy, 2 * fit.b_msy, q, sigma, fit.msy, fit.biomass[-1] / fit.biomass[0])
    assert found == pytest.approx((0.31972, 243.37, 0.26420, 0.11037, 19.453, 0.30825), rel=0.002)
    assert likelihood == pytest.approx(-18.0555, abs=0.001)


def test_new_zealand_rock_lobster(shared):
    """Its likelihood is too flat to fix the parameters."""
    *_, likelihood = polacheck(shared, "nz_rock_lobster")
    assert likelihood == pytest.approx(-7.1913, abs=0.001)


@pytest.mark.parametrize(
    ("label", "share"), [("currMP", 0.95), ("Fl0.00_HR5.5", 0.95), ("cautious", 0.95), ("cautious", 0.5)]
)
def test_scipy_finds_the_same_optimum_in_omega(sablefish, label, share):
    study = small_study() if label == "cautious" else sablefish
    method = study.procedure(label).assessment.model_copy(update={"observation_share": share})
    catch, indices = data_of(study)
    start = np.append(np.log([method.u_msy_prior.mean, 1.5 * method.msy_prior.mean]), np.zeros(catch.size - 1))
    found = minimize(lambda x: objective_in_omega(x, method, catch, indices)[0], start, jac="cs")
    _, forecast = objective_in_omega(found.x, method, catch, indices)

    fit = first_fit(method, catch, indices)
    assert fit.objective == pytest.approx(found.fun, abs=1e-8)
    assert (fit.u_msy, fit.msy, fit.forecast_biomass) == pytest.approx((*np.exp(found.x[:2]), forecast), rel=1e-5)


@pytest.mark.parametrize("share", [0.95, 1])
def test_data_without_error_give_back_their_parameters(share):
    catch = np.interp(np.arange(30), [0, 12, 18, 29], [40, 170, 50, 60])
    biomass = [1000.0]
    for landed in catch:
        biomass.append(biomass[-1] + 0.4 * biomass[-1] * (1 - biomass[-1] / 1000) - landed)
    method = Production(method="production", observation_share=share)
    fit = first_fit(method, catch, [0.003 * np.array(biomass[:-1])])
    assert fit.converged
    assert (fit.u_msy, fit.msy, fit.forecast_biomass) == pytest.approx((0.2, 100, biomass[-1]), rel=1e-6)


@pytest.mark.parametrize("share", [0.5, 0.95, 1])
@pytest.mark.parametrize("index", [np.ones(20), np.geomspace(1, 1e6, 20), np.geomspace(1, 1e-200, 20)])
def test_data_that_no_stock_could_give_still_have_a_finite_fit(share, index):
    fit = first_fit(Production(method="production", observation_share=share), np.full(20, 100.0), [index])
    assert np.isfinite([fit.u_msy, fit.msy, fit.forecast_biomass, fit.objective, *fit.biomass]).all()


def test_a_catch_far_above_last_years_k_does_not_spoil_later_fits():
    priors = {"u_msy_prior": {"mean": 0.3, "sd": 0.02}, "msy_prior": {"mean": 100, "sd": 10}}
    method, index = Production(method="production", **priors), 1 + 0.1 * np.sin(np.arange(20))
    catch = np.array([60.0] * 10 + [3000] + [60] * 9)
    early = first_fit(method, catch[:10], [index[:10]])
    start = np.log([early.u_msy, *early.biomass])[:, None]
    assessment = ProductionAssessment(method, observations_of(catch, [index], 1), start)
    assert not any(assessment.assess(years).failed[0] for years in range(10, 21))
    assert assessment.objective[0] == pytest.approx(first_fit(method, catch, [index]).objective, abs=1e-7)
