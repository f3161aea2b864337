"""The evidence for a procedure, as a reader has it in view."""

from blackcod.errors import refuse
from blackcod.figures.selection import Selection
from blackcod.performance.evidence import Evidence, ScenarioChoice, evidence_for
from blackcod.store.tables import RunRow


def evidence_in(selection: Selection, run: RunRow, label: str) -> Evidence:
    """Its rank is among the procedures that are shown, so it is the rank that the reader sees."""
    study = selection.study
    if all(procedure.label != label for procedure in study.procedures):
        raise refuse(f"the run {run.id} has no results for {label!r}; give a run that includes it", "procedure")
    if study.procedure(label) not in selection.results.complete(selection.mixture):
        raise refuse(f"the run {run.id} has no results for {label!r} in these scenarios; finish the run", "procedure")
    if study.procedure(label) not in selection.procedures:
        raise refuse(f"{label!r} is not among the procedures that the view shows; add it to them", "procedure")
    scenarios = ScenarioChoice.of(study, selection.scope.scenario, selection.weights)
    return evidence_for(label, selection.standings, scenarios, study, run.version, run.engine_version)
