"""A trial: a draft procedure beside one of a run's, as a reader has them in view."""

from dataclasses import dataclass

from blackcod.design.questions import MAX_TRIAL_SIZE, check_size
from blackcod.errors import ConflictError, refuse
from blackcod.figures.selection import Selection
from blackcod.jobs.drafts import BELIEFS, Draft, first_replicates
from blackcod.jobs.service import Service
from blackcod.performance.envelopes import Envelope, envelope, mixture_quantiles
from blackcod.performance.estimate import Estimate
from blackcod.performance.paired import Paired, paired
from blackcod.performance.ranking import Standing, standings
from blackcod.performance.results import Results
from blackcod.simulation.series import ENGINE_VERSION
from blackcod.store.tables import RunRow
from blackcod.study.objective import Statistic
from blackcod.study.procedure import Procedure
from blackcod.study.validation import at_field

FIRST_REPLICATES = 100


@dataclass(frozen=True)
class FirstAssessment:
    """Medians of what a procedure believes in the first projected year. Masses are in tonnes."""

    biomass: float
    b_msy: float
    u_msy: float


@dataclass(frozen=True)
class Side:
    """A procedure and results that hold it. `selection` says which scenarios count."""

    procedure: Procedure
    results: Results
    selection: Selection

    def has(self, scenario: str) -> bool:
        return (scenario, self.procedure.label) in self.results.cells

    def estimate(self, statistic: Statistic, scenario: str | None = None) -> Estimate:
        """In one scenario, or else in those that count."""
        weights = {scenario: 1.0} if scenario else self.selection.mixture
        return self.results.estimate(statistic, self.procedure.label, weights, worst=self.selection.worst)

    def standing(self) -> Standing:
        selection = self.selection
        return standings(self.results, selection.mixture, worst=selection.worst, procedures=[self.procedure])[0]

    def envelope(self, quantity: str) -> Envelope:
        return envelope(self.results, self.procedure.label, quantity, self.selection.mixture)

    def failed_assessments(self) -> tuple[int, int]:
        return self.results.failed_assessments(self.procedure, self.selection.mixture)

    def first_assessment(self) -> FirstAssessment:
        mixture, year = self.selection.mixture, self.results.study.projected_years.start
        cells, shares = [self.results.cell(name, self.procedure.label) for name in mixture], list(mixture.values())
        beliefs = ([cell.values(name, year, year) for cell in cells] for name in BELIEFS)
        return FirstAssessment(*(mixture_quantiles(parts, shares, [0.5]).item() for parts in beliefs))


@dataclass(frozen=True)
class Trial:
    """The two sides have the same replicates."""

    draft: Side
    rival: Side | None

    @property
    def replicates(self) -> int:
        return self.draft.results.study.replicates

    def pairs(self, statistics: list[Statistic]) -> list[Paired]:
        """Empty where there is no rival."""
        if self.rival is None:
            return []
        selection = self.draft.selection
        ours, theirs = ((side.results, side.procedure.label) for side in (self.draft, self.rival))
        return [paired(ours, theirs, each, selection.mixture, worst=selection.worst) for each in statistics]


def most_replicates(selection: Selection) -> int:
    """The run's own number, unless that is beyond the limit of a trial."""
    study = selection.study
    return min(study.replicates, MAX_TRIAL_SIZE // (len(_scenarios(selection)) * len(study.projected_years)))


def run_trial(
    service: Service,
    run: RunRow,
    selection: Selection,
    procedure: Procedure,
    *,
    rival: str | None,
    replicates: int | None,
    channel: str | None,
    or_more: bool = False,
) -> Trial:
    """`or_more` takes any further replicates that need no simulation. All is checked before any is computed."""
    study, scenarios = selection.simulated, _scenarios(selection)
    replicates = replicates or min(FIRST_REPLICATES, study.replicates)
    if run.engine_version != ENGINE_VERSION:
        raise ConflictError(
            "another version of the engine made this run, and results must not be mixed; start a new run"
        )
    with at_field("procedure"):
        study.check_procedure(procedure)
    check_size(study, len(scenarios), replicates, MAX_TRIAL_SIZE)
    other = None if rival is None else _checked_rival(selection, rival, replicates)
    draft = Draft(run.id, selection.results, procedure, scenarios)
    if or_more:
        replicates = max(replicates, min(draft.replicates_at_hand, most_replicates(selection)))
    with service.live.trial(channel) as report:
        results = draft.results(replicates, service.live.threads, report)
    theirs = Side(other, first_replicates(selection.results, replicates), selection) if other else None
    return Trial(Side(procedure, results, selection), theirs)


def _scenarios(selection: Selection) -> list[str]:
    """A scenario in which the run computed nothing may be one that cannot be simulated, so it must be asked for."""
    wanted = {name for name, _ in selection.results.cells} | set(selection.mixture)
    return [scenario.name for scenario in selection.study.scenarios if scenario.name in wanted]


def _checked_rival(selection: Selection, label: str, replicates: int) -> Procedure:
    study = selection.simulated
    rival = study.procedure(label, "rival")
    if rival not in selection.results.complete(selection.mixture):
        raise refuse(f"{rival.label} has no results in these scenarios; choose another, or finish the run", "rival")
    if replicates > study.replicates:
        raise refuse(f"the rival has {study.replicates:,}; ask for that many or fewer, or name no rival", "replicates")
    return rival
