"""A conditioning as a finding."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from blackcod.calculators.conditioning.cautions import notes_on, warnings_on
from blackcod.calculators.conditioning.plots import plots_of
from blackcod.calculators.conditioning.records import (
    ChosenScenario,
    FitFinding,
    FittedData,
    FittedParameter,
    FittedYear,
    Mixed,
    Peeled,
    Residual,
)
from blackcod.estimation.conditioning.fit import Fit, mohns_rho
from blackcod.estimation.conditioning.sampling import Mixing
from blackcod.estimation.conditioning.series import Series
from blackcod.jobs.conditioning import Conditioned
from blackcod.language.catalog import Language

_DEVIATIONS = ("recruitment", "starting_numbers")


def finding_of(done: Conditioned, language: Language) -> FitFinding:
    fit, mixing, points = done.fit, done.sample and done.sample.mixing, done.reference_points
    last = {name: float(fit.yearly[name][-1]) for name in ("spawning_biomass", "depletion")}
    errors = {f"{name}_std_error": _known(fit.yearly_std_errors[name][-1]) for name in last}
    rows = list(zip(fit.model.parameters.each, _parameters(done), strict=True))
    centres = done.posterior.choice.centres if done.posterior else ()
    return FitFinding(
        converged=fit.optimum.converged,
        **_leading(fit),
        **last,
        **errors,
        last_year=fit.model.years[-1],
        # At a steepness of 1 no fishing harms recruitment, and MSY would mislead.
        **(points.model_dump(include={"msy", "b_msy", "u_msy"}) if fit.state.biology.steepness < 1 else {}),
        objective=fit.optimum.value,
        largest_gradient=float(f"{fit.optimum.largest_gradient:.2g}"),
        mohns_rho=mohns_rho(done.peels, "spawning_biomass"),
        mohns_rho_recruitment=mohns_rho(done.peels, "recruitment"),
        mohns_rho_harvest_rate=mohns_rho(done.peels, "harvest_rate"),
        chains_mixed=mixing.mixed if mixing else None,
        largest_r_hat=float(mixing.r_hat.max()) if mixing else None,
        smallest_effective_size=int(mixing.effective_size.min()) if mixing else None,
        scenarios=[ChosenScenario(**vars(centre) | {"draws": len(centre.draws)}) for centre in centres],
        parameters=[row for parameter, row in rows if parameter.group not in _DEVIATIONS],
        deviations=[row for parameter, row in rows if parameter.group in _DEVIATIONS],
        data=list(_data(fit)),
        retrospective=[
            Peeled(last_year=peel.years[-1], converged=peel.converged, **peel.differences) for peel in done.peels
        ],
        mixing=list(_mixing(fit, mixing)) if mixing else [],
        years=list(_years(fit)),
        residuals=list(_residuals(fit)),
        notes=notes_on(done, language),
        warnings=warnings_on(done, language),
        plots=plots_of(done, language),
    )


def _known(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def _leading(fit: Fit) -> dict[str, Any]:
    """What was not estimated is given too, with no standard error."""
    biology = fit.state.biology
    values = {"b0": float(np.mean(biology.b0)), "steepness": float(np.mean(biology.steepness))}
    by_sex = biology.natural_mortality.reshape(-1, biology.ages).mean(axis=1).tolist()
    if "natural_mortality" in fit.estimates or ("natural_mortality.male" not in fit.estimates and not np.ptp(by_sex)):
        values["natural_mortality"] = float(np.mean(by_sex))
    else:
        values |= {"natural_mortality.female": by_sex[0], "natural_mortality.male": by_sex[1]}
    errors = {f"{name}_std_error": _known(fit.std_errors.get(name)) for name in values}
    return {name.replace(".", "_"): value for name, value in (values | errors).items()}


def _parameters(done: Conditioned) -> Iterator[FittedParameter]:
    fit, sample = done.fit, done.sample
    for row, parameter in enumerate(fit.model.parameters.each):
        drawn: dict[str, Any] = {}
        if sample:
            quantiles = np.quantile(parameter.natural(sample.draws.points[row]), [0.05, 0.5, 0.95])
            drawn = dict(zip(("lower", "median", "upper"), quantiles.tolist(), strict=True))
        name, error = parameter.name, _known(fit.std_errors[parameter.name])
        yield FittedParameter(
            name=name, estimate=fit.estimates[name], std_error=error, at_bound=bool(fit.at_bound[row]), **drawn
        )


def _mixing(fit: Fit, mixing: Mixing) -> Iterator[Mixed]:
    """The worst first."""
    names = [*fit.estimates, "spawning_biomass"]
    for row in np.argsort(-mixing.r_hat):
        yield Mixed(name=names[row], r_hat=float(mixing.r_hat[row]), effective_size=int(mixing.effective_size[row]))


def _data(fit: Fit) -> Iterator[FittedData]:
    for term in fit.objective.shown:
        squares = (term.residuals(fit.state) ** 2).sum(axis=0)
        yield FittedData(
            kind=term.kind,
            name=term.name,
            sex=term.sex,
            values=term.count,
            weight=term.weight,
            sd=term.sd(squares[0]),
            misfit=float(term.misfit(squares)[0]),
        )


def _years(fit: Fit) -> Iterator[FittedYear]:
    for row, year in enumerate(fit.model.years):
        errors = {
            f"{name}_std_error": _known(fit.yearly_std_errors[name][row])
            for name in ("spawning_biomass", "recruitment")
        }
        yield FittedYear(year=year, **{name: float(values[row]) for name, values in fit.yearly.items()}, **errors)


def _residuals(fit: Fit) -> Iterator[Residual]:
    for term in fit.objective.shown:
        if isinstance(term, Series):
            columns = (term.years, term.observed[:, 0], term.predicted(fit.state)[:, 0], term.standardised(fit.state))
            for year, observed, predicted, residual in zip(*(each.tolist() for each in columns), strict=True):
                yield Residual(
                    kind=term.kind, name=term.name, year=year, observed=observed, predicted=predicted, residual=residual
                )
