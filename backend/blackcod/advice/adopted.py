"""Which procedure gives the advice, and the study that it was tested on."""

from dataclasses import dataclass

from blackcod.errors import refuse
from blackcod.jobs.runs import Runs
from blackcod.performance.weights import Weights, default_weights
from blackcod.store.database import Database
from blackcod.store.decisions import decisions_of
from blackcod.study.kinds import simulated
from blackcod.study.procedure import Procedure
from blackcod.study.scenario import WEIGHTED
from blackcod.study.study import Study


@dataclass(frozen=True)
class Adopted:
    """`decision` is the number of the record that chose it. `weights` are of the scenarios that were foreseen."""

    study: Study
    procedure: Procedure
    weights: Weights
    decision: int | None = None


def named(study: Study, label: str) -> Adopted:
    """A procedure of the study as it now stands."""
    return Adopted(study, study.completed(study.with_further().procedure(label)), default_weights(study))


def decided(database: Database, study_name: str) -> Adopted | None:
    """That of the decision in force, with the study as its run had it: a later edit changes nothing."""
    for decision in decisions_of(database, study_name, limit=1):
        study, shown = simulated(Runs(database).inputs(decision.view.run)), decision.evidence.scenarios
        as_weighed = shown.scenario == WEIGHTED and shown.set == "reference"
        weights = shown.weights if as_weighed else default_weights(study)
        return Adopted(study, study.procedure(decision.procedure), weights, decision.number)
    return None


def adopted_in(database: Database | None, study: Study, label: str | None) -> Adopted:
    if label is not None:
        return named(study, label)
    if database and (adopted := decided(database, study.name)):
        return adopted
    labels = ", ".join(each.label for each in usable_procedures(study))
    raise refuse(f"no decision has been recorded for {study.name}, so name one of {labels}", "procedure")


def usable_procedures(study: Study) -> list[Procedure]:
    """Those that can be applied to real data."""
    return [each for each in study.with_further().procedures if each.assessment.method != "perfect-information"]
