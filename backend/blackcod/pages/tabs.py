"""The pages of a run. Each has a template of its name in `views/`, and a function that supplies it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from blackcod.figures.selection import Selection
from blackcod.figures.view import View
from blackcod.jobs.service import Service
from blackcod.store.tables import RunRow


@dataclass(frozen=True)
class Visit:
    """One request for a page of a run."""

    service: Service
    run: RunRow
    selection: Selection
    view: View


@dataclass(frozen=True)
class Tab:
    """`filters` says whether the page follows the choice of scenarios and procedures."""

    name: str
    title: str
    supply: Callable[[Visit], dict[str, Any]] = lambda visit: {}
    filters: bool = True
