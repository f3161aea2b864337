"""A tuning or a search as a request asks for it, and the job that answers it."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from blackcod.design.questions import SEARCH_REPLICATES, Goal, Grid, with_draws
from blackcod.figures.view import Scope
from blackcod.jobs.trials import SearchJob, TuningJob
from blackcod.performance.weights import weights_in
from blackcod.study.fields import Document, Label, Name, Whole, fingerprint
from blackcod.study.procedure import Procedure
from blackcod.study.scenario import WEIGHTED, WORST
from blackcod.study.study import Study
from blackcod.study.validation import at_field

InquiryKind = Literal["tunings", "searches", "cross-tests"]


def _procedure_form(value: Any) -> str:
    return "<document>" if isinstance(value, dict | Procedure) else "<label>"


class _Subject(Document):
    procedure: Annotated[
        Annotated[Label, Tag("<label>")] | Annotated[Procedure, Tag("<document>")], Discriminator(_procedure_form)
    ] = Field(description="The label of one of the run's procedures, or a procedure's document.")


class TuningQuestion(Goal, _Subject):
    """What the address of the tuning page holds."""

    replicates: Whole | None = Field(None, description="Absent: the run's.")


class SearchQuestion(Grid, _Subject):
    """What the address of the search page holds."""

    replicates: Whole = SEARCH_REPLICATES


class _Scenarios(Document):
    scenario: Name = Field(WEIGHTED, description=Scope.model_fields["scenario"].description)
    weights: Annotated[str, Field(max_length=16_000)] | None = Field(
        None, description=Scope.model_fields["weights"].description
    )


class NewTuning(_Scenarios, TuningQuestion):
    """Find the value of `setting` at which `statistic` just meets `target`, by default its required level."""


class NewSearch(_Scenarios, SearchQuestion):
    """Try every combination of two settings."""


@dataclass(frozen=True)
class Asked:
    """`id` is a fingerprint of the question, and `key` is what the server knows it by."""

    id: str
    key: str
    job: TuningJob | SearchJob


def key_of(run_id: str, kind: InquiryKind, identifier: str) -> str:
    return f"{run_id}/{kind}/{identifier}"


def asked(run_id: str, study: Study, question: TuningQuestion | SearchQuestion, scope: Scope) -> Asked:
    """The job for a question, which is refused here if it is wrong or too large."""
    if isinstance(procedure := question.procedure, str):
        procedure = study.procedure(procedure)
    with at_field("procedure"):
        study.check_procedure(procedure)
    weights, worst = weights_in(study, scope.weights), scope.scenario == WORST
    if scope.scenario not in (WEIGHTED, WORST):
        weights = {study.scenario(scope.scenario).name: 1.0}
    study = with_draws(study, question.replicates)
    kind: InquiryKind
    job: TuningJob | SearchJob
    if isinstance(question, TuningQuestion):
        kind, job = "tunings", TuningJob(study, procedure, question, weights, worst=worst)
    else:
        kind, job = "searches", SearchJob(study, procedure, question, weights, worst=worst)
    identifier = fingerprint(run_id, kind, job.question)
    return Asked(identifier, key_of(run_id, kind, identifier), job)
