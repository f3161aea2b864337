"""A view as a request names it: a run, one of its pages, and the reader's choices."""

from typing import Literal

from blackcod.errors import InputError, NotFoundError, refuse
from blackcod.figures.view import View
from blackcod.jobs.service import Service
from blackcod.performance.weights import weights_in
from blackcod.store.addresses import ViewAddress
from blackcod.study.fields import Document, Name
from blackcod.study.kinds import AnyStudy
from blackcod.study.scenario import WEIGHTED, WORST
from blackcod.study.validation import within

_MOST_CHARACTERS = 16_000  # of a link

TabName = Literal[
    "summary", "projections", "spread", "kobe", "tradeoffs", "compare", "radar", "preferences", "objectives",
    "decision", "agenda", "comments", "takeaways", "scenarios", "inside", "precision",
    "designer", "tuning", "search", "cross-test", "stress",
]  # fmt: skip


class ViewQuery(View, frozen=True, extra="forbid"):
    """The parameters of a page's address. `lang` and `columns` belong to each reader, and are not kept."""


class WantedView(Document):
    """The page /runs/{run}/{tab}?{query}."""

    run: Name
    tab: TabName = "summary"
    query: ViewQuery = ViewQuery()


def address_of(run: str, tab: str, view: View) -> ViewAddress:
    """The same address for the same view, whatever the reader's language, screen, or order of ticking boxes."""
    tidy = view.changed(procedure=sorted(set(view.procedure)), weights=view.weights or None)
    query = tidy.model_dump(mode="json", exclude_defaults=True, exclude={"lang", "columns"})
    return ViewAddress(run=run, tab=tab, query=query)


def checked_address(service: Service, study_name: str, wanted: WantedView) -> ViewAddress:
    """The address of a view, which is refused unless it names only what its run has."""
    try:
        run = service.runs.get(wanted.run)
    except NotFoundError as error:
        raise refuse(str(error), "view.run") from None
    if run.study != study_name:
        raise refuse(f"{run.id} is a run of the study {run.study}; give a run of {study_name}", "view.run")
    try:
        _check_choices(service.runs.inputs(run.id), wanted.query)
    except InputError as error:
        raise InputError(*within("view.query", error.problems)) from None
    address = address_of(run.id, wanted.tab, wanted.query)
    if len(address.link()) > _MOST_CHARACTERS:
        raise refuse(f"makes a link of over {_MOST_CHARACTERS:,} characters; make fewer choices", "view.query")
    return address


def _check_choices(study: AnyStudy, view: View) -> None:
    weights_in(study, view.weights)
    if view.scenario not in (WEIGHTED, WORST):
        study.scenario(view.scenario)
    for label in view.procedure:
        study.procedure(label)
    if view.quantity != View().quantity:
        study.check_quantity(view.quantity)
    if view.fishery:
        study.check_fishery(view.fishery)
    for field, find in (
        ("focus", study.procedure),
        ("rival", study.procedure),
        ("x", study.statistic),
        ("y", study.statistic),
        ("statistic", study.statistic),
    ):
        if (name := getattr(view, field)) is not None:
            find(name, field)
    if view.replicate > study.replicates:
        raise refuse(f"the run has {study.replicates:,} replicates; give that or less", "replicate")
