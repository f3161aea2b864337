"""Conditioning from end to end: the fit, its retrospective analysis, the posterior, and the study that results."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import InputError
from blackcod.estimation.conditioning.fit import Fit, Peel, retrospective
from blackcod.estimation.conditioning.model import Model
from blackcod.estimation.conditioning.objective import Objective
from blackcod.estimation.conditioning.sampling import Draws, Mixing, hamiltonian_draws, mixing_of, normal_draws
from blackcod.estimation.scenario_choice import Posterior
from blackcod.files.assessments.draw_table import DrawTable
from blackcod.files.assessments.findings import Findings
from blackcod.files.assessments.posterior import scenarios_from
from blackcod.files.conditioned import draw_table, with_scenario
from blackcod.population.baseline import ReferencePoints
from blackcod.population.operating_model import OperatingModel
from blackcod.study.conditioning import Conditioning
from blackcod.study.conditioning_options import ConditioningOptions, Stage
from blackcod.study.study import Study
from blackcod.study.validation import validate

# Told the stage, and the share of the whole that is done. It cancels the work by raising.
Progress = Callable[[Stage, float], None]

_NOT_CONVERGED = "The operating model's fit did not converge, so these results may be wrong."
_NOT_MIXED = "The scenarios come from MCMC chains that had not mixed, so these risks may be wrong."
_FRENCH = {
    _NOT_CONVERGED: "L’ajustement du modèle opérationnel n’a pas convergé, et ces résultats peuvent être faux.",
    _NOT_MIXED: "Les scénarios viennent de chaînes MCMC mal mélangées, et ces risques peuvent être faux.",
}


@dataclass(frozen=True)
class Sample:
    """`mixing` is of the parameters and then of the last spawning biomass, and only for chains."""

    draws: Draws
    spawning_biomass: Floats
    mixing: Mixing | None
    table: DrawTable


@dataclass(frozen=True)
class Conditioned:
    options: ConditioningOptions
    fit: Fit
    reference_points: ReferencePoints  # of the best fit
    peels: list[Peel]
    sample: Sample | None
    posterior: Posterior | None  # where five scenarios were chosen
    study: Study
    findings: Findings


class _Stages:
    """Progress, with each stage's rough share of the time."""

    def __init__(self, options: ConditioningOptions, progress: Progress) -> None:
        sampling = {"none": 0, "normal": 1, "mcmc": 10 + options.draws / 20}[options.posterior]
        costs: dict[Stage, float] = {"fit": 3, "retrospective": options.peels / 2, "posterior": sampling}
        self._shares = {stage: cost / sum(costs.values()) for stage, cost in costs.items()}
        self._progress, self._before, self._done = progress, 0.0, 0.0
        self._stage: Stage = "fit"

    def begin(self, stage: Stage) -> None:
        self._before += self._shares[self._stage]
        self._stage = stage
        self.told(0)

    def told(self, share: float) -> None:
        self._done = min(self._before + share * self._shares[self._stage], 1)
        self.check()

    def check(self) -> None:
        self._progress(self._stage, self._done)


def with_options(study: Study, options: ConditioningOptions) -> Study:
    settings = (study.conditioning or Conditioning()).written()
    if options.scenario:
        settings["scenario"] = study.scenario(options.scenario).name
    if not options.ageing_error:
        settings.pop("ageing_error", None)
    name = options.name or f"{study.name.removesuffix('-conditioned')[:52]}-conditioned"
    return validate(Study, study.written() | {"name": name, "conditioning": settings})


def check(study: Study, options: ConditioningOptions) -> None:
    """Refuse what `condition` would refuse before it began to fit."""
    Objective(Model(with_options(study, options)))


def condition(study: Study, options: ConditioningOptions, progress: Progress = lambda stage, done: None) -> Conditioned:
    """Fit the study's operating model to its history."""
    study, stages, findings = with_options(study, options), _Stages(options, progress), Findings()
    fit = Fit(study, stages.check, stages.told)
    peels = []
    if options.peels:
        stages.begin("retrospective")
        peels = retrospective(study, fit, options.peels, stages.check, stages.told)
    sample = posterior = None
    if options.posterior != "none":
        stages.begin("posterior")
        sample = _sample(fit, options, study.seed if options.seed is None else options.seed, stages, findings)
    unfitted = [term.name for term in fit.objective.left_out if term.kind == "index"]
    points = fit.optimum.point[:, None]
    if sample and "steepness" not in fit.estimates:
        findings.notes.append("Steepness is not estimated, so the draws make one scenario and not five.")
        rows = np.linspace(0, len(sample.table) - 1, min(len(sample.table), max(options.draws_per_scenario, 100)))
        points = np.hstack([points, sample.draws.points[:, rows.astype(int)]])
    fitted = with_scenario(study, fit.model, points, unfitted, findings)
    reference_points = OperatingModel(
        fitted, fitted.scenarios[0].model_copy(update={"draws": ()})
    ).baseline.reference_points
    if sample and "steepness" in fit.estimates:
        # Its notes are on how a table was read and replayed, which says nothing of draws made here.
        but_notes = replace(findings, notes=[])
        try:
            fitted, posterior = scenarios_from(fitted, sample.table, options.draws_per_scenario, "the study", but_notes)
        except InputError as error:
            findings.warn(f"The draws give no scenarios, so the study has the best fit alone: {error}")
    doubts = [_NOT_CONVERGED] * (not fit.optimum.converged)
    doubts += [_NOT_MIXED] * bool(sample and sample.mixing and not sample.mixing.mixed)
    return Conditioned(options, fit, reference_points, peels, sample, posterior, _with_notice(fitted, doubts), findings)


def _sample(fit: Fit, options: ConditioningOptions, seed: int, stages: _Stages, findings: Findings) -> Sample | None:
    try:
        if options.posterior == "mcmc":
            draws = hamiltonian_draws(fit.objective, fit.optimum, options.draws, seed, stages.told)
        else:
            draws = normal_draws(fit.objective, fit.optimum, options.draws, seed)
        biomass = fit.objective.over(draws.points, lambda state: state.replay.spawning_biomass[-1])
        mixing = mixing_of(np.vstack([draws.points, biomass]), draws.chains) if draws.chains else None
        return Sample(draws, biomass, mixing, draw_table(fit.model, draws.points, biomass))
    except InputError as error:
        findings.warn(f"There are no draws, so the study has the best fit alone: {error}")
        return None


def _with_notice(study: Study, doubts: list[str]) -> Study:
    """A notice is shown with every result, so a doubt about the fit reaches whoever decides."""
    own = study.notice or ""
    for earlier in _FRENCH:
        own = own.replace(earlier, "").strip()
    if not doubts:
        return study.model_copy(update={"notice": own or None})
    french = study.translations.get("fr", {})
    notice = " ".join([*doubts, own]).strip()[:4000]
    french = french | {notice: " ".join([*map(_FRENCH.__getitem__, doubts), french.get(own, own)]).strip()[:4000]}
    return study.model_copy(update={"notice": notice, "translations": study.translations | {"fr": french}})
