"""What a person should know before trusting a fit, in words."""

from collections.abc import Iterator

import numpy as np

from blackcod.estimation.conditioning.fit import Fit, mohns_rho
from blackcod.estimation.conditioning.sampling import LEAST_EFFECTIVE_SIZE, MOST_R_HAT
from blackcod.estimation.conditioning.series import FEWEST_VALUES, LEAST_SD, Series, Term
from blackcod.jobs.conditioning import Conditioned, Sample
from blackcod.language.catalog import Language

_LARGE_RHO = 0.2
_FAR_FROM_PRIOR = 3  # standard deviations
_LARGE_BIAS = 2  # a factor
_OVERDISPERSED = 2
_MOST_NAMED = 6


def title_of(term: Term, language: Language) -> str:
    _, name = language.gettext, language.own(term.label)
    if term.kind == "ages":
        by_sex = {"female": _("Ages of females: {name}", name=name), "male": _("Ages of males: {name}", name=name)}
        return by_sex.get(term.sex or "", _("Ages: {name}", name=name))
    return {"index": _("Index: {name}", name=name), "releases": _("Releases: {name}", name=name)}.get(term.kind, name)


def warnings_on(done: Conditioned, language: Language) -> list[str]:
    """The gravest first."""
    _, fit = language.gettext, done.fit
    found = [*_of_convergence(fit, language)]
    if done.sample:
        found += _of_draws(done.sample, fit, language)
    found += _of_data(fit, language)
    rho = mohns_rho(done.peels, "spawning_biomass")
    if rho is not None and abs(rho) > _LARGE_RHO:
        found.append(
            _(
                "Mohn’s rho for spawning biomass is {rho}: estimates of the latest year are revised in one direction "
                "as data are added. Look for a change over time that the model lacks.",
                rho=language.number(rho, 2),
            )
        )
    if years := [str(peel.years[-1]) for peel in done.peels if not peel.converged]:
        found.append(
            _("The fits up to {years} did not converge, and are left out of Mohn’s rho.", years=language.listed(years))
        )
    return [*found, *done.findings.warnings]


def notes_on(done: Conditioned, language: Language) -> list[str]:
    _, fit = language.gettext, done.fit
    notes = [
        _(
            "“{data}” was left out: fewer than {count} of its values can be fitted.",
            data=title_of(term, language),
            count=FEWEST_VALUES,
        )
        for term in fit.objective.left_out
    ]
    parameters = fit.model.parameters
    distances = np.abs(parameters.prior_residuals(fit.optimum.point[:, None])[:, 0])
    far = [
        each.name for each, at in zip(parameters.each, distances, strict=True) if each.prior and at > _FAR_FROM_PRIOR
    ]
    if far:
        notes.append(
            _(
                "These lie more than {count} standard deviations from their priors: {names}.",
                count=_FAR_FROM_PRIOR,
                names=_named(far),
            )
        )
    if len(done.peels) < done.options.peels:
        notes.append(_("The data allow only {count} retrospective fits.", count=len(done.peels)))
    return [*notes, *done.findings.assumptions, *done.findings.notes]


def _named(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + ", …" * (len(names) > _MOST_NAMED)


def _of_convergence(fit: Fit, language: Language) -> Iterator[str]:
    _, optimum = language.gettext, fit.optimum
    if optimum.root is None:
        yield _(
            "THE FIT DID NOT CONVERGE. The data and priors leave some parameters undetermined, so there are no "
            "standard errors. Estimate fewer, or give them priors."
        )
    elif not optimum.converged:
        yield _(
            "THE FIT DID NOT CONVERGE. It stopped about {distance} standard errors from a minimum. Try other starting "
            "values, or estimate fewer parameters.",
            distance=language.number(optimum.distance, 2),
        )
    if names := [name for name, held in zip(fit.estimates, fit.at_bound, strict=True) if held]:
        yield _(
            "These are at a bound, so the data do not determine them, and they have no standard error: {names}.",
            names=_named(names),
        )
    if not fit.objective.yields_landings(optimum.point[:, None])[0]:
        yield _("The fitted stock cannot yield all of its landings. Check that B0 and the landings are in tonnes.")


def _of_draws(sample: Sample, fit: Fit, language: Language) -> Iterator[str]:
    _, number, mixing = language.gettext, language.number, sample.mixing
    if mixing and not mixing.mixed:
        yield _(
            "THE CHAINS HAVE NOT MIXED. Do not use these draws, or the scenarios made from them, for advice. R-hat "
            "reaches {r_hat} ({name}) and should be at most {most}; the effective sample size falls to {size} and "
            "should be at least {least}. Take more draws, or estimate fewer parameters.",
            r_hat=number(mixing.r_hat.max(), 2),
            name=[*fit.estimates, "spawning_biomass"][int(mixing.r_hat.argmax())],
            most=number(MOST_R_HAT, 2),
            size=number(mixing.effective_size.min()),
            least=LEAST_EFFECTIVE_SIZE,
        )
    if sample.draws.divergences > 0.01 * sample.spawning_biomass.size:
        yield _(
            "{count} of the sampler’s moves diverged, so the draws may miss a part of the posterior.",
            count=number(sample.draws.divergences),
        )
    spread, error = sample.spawning_biomass.std(), fit.yearly_std_errors["spawning_biomass"][-1]
    shift = np.median(sample.spawning_biomass) - fit.yearly["spawning_biomass"][-1]
    if not mixing and (spread > 1.5 * error or abs(shift) > error):
        yield _(
            "The normal approximation is poor here. Its draws put the last spawning biomass at {median} ± {spread}, "
            "and the fit at {estimate} ± {error}. Use MCMC for advice.",
            median=language.tonnes(float(np.median(sample.spawning_biomass))),
            spread=language.tonnes(spread),
            estimate=language.tonnes(fit.yearly["spawning_biomass"][-1]),
            error=language.tonnes(error),
        )


def _of_data(fit: Fit, language: Language) -> Iterator[str]:
    _ = language.gettext
    for term in (each for each in fit.objective.shown if each.weight):
        title, sd = title_of(term, language), term.sd(float((term.residuals(fit.state) ** 2).sum()))
        ratio = np.exp(np.log(term.predicted(fit.state) / term.observed).mean()) if isinstance(term, Series) else 1
        if not 1 / _LARGE_BIAS < ratio < _LARGE_BIAS:
            yield _(
                "“{data}” is fitted badly: the model gives {ratio} times what was observed. Check its unit, and what "
                "the study says of that gear.",
                data=title,
                ratio=language.number(float(f"{ratio:.2g}"), None),
            )
        elif term.freedom and sd < 2 * LEAST_SD:
            yield _(
                "“{data}” is fitted almost exactly, so the standard errors are too small. Estimate fewer parameters, "
                "or lower its weight.",
                data=title,
            )
        elif not term.freedom and sd * term.weight**0.5 > _OVERDISPERSED:
            yield _(
                "“{data}” scatters {ratio} times as widely as its stated errors allow, so the standard errors are too "
                "small. Lower its weight.",
                data=title,
                ratio=language.number(sd * term.weight**0.5, 1),
            )
