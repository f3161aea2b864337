"""The results of a procedure that is not in a run, on that run's own random draws."""

import threading
from collections import OrderedDict
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache

from blackcod.errors import refuse
from blackcod.jobs.trials import Report, trial
from blackcod.performance.cell import Cell
from blackcod.performance.imported import AnyCell
from blackcod.performance.results import Results
from blackcod.performance.statistics import series_needed
from blackcod.study.fields import fingerprint
from blackcod.study.kinds import simulated
from blackcod.study.procedure import Procedure
from blackcod.study.validation import at_field

BELIEFS = ("estimated_biomass", "estimated_b_msy", "estimated_u_msy")
_MOST_DRAFTS = 32
_MOST_BYTES = 100_000_000

# The latest drafts, by run and behaviour, so that a change of scenario or weights simulates nothing.
_recent: OrderedDict[str, Results] = OrderedDict()
_lock = threading.Lock()


@lru_cache(maxsize=4)
def first_replicates(results: Results, count: int) -> Results:
    """What a run of only so many replicates would have given."""
    if count == results.study.replicates:
        return results
    cells = {key: _cut(cell, count) for key, cell in results.cells.items()}
    return Results(results.study.model_copy(update={"replicates": count}), cells)


class Draft:
    """A procedure to try in these scenarios of a run."""

    def __init__(self, run_id: str, results: Results, procedure: Procedure, scenarios: Collection[str]) -> None:
        self._run, self._procedure, self._scenarios = results, procedure, scenarios
        self._behaviour = simulated(results.study).completed(procedure).behaviour()
        self._key = fingerprint(run_id, self._behaviour, sorted(scenarios))

    @property
    def replicates_at_hand(self) -> int:
        """How many replicates need no simulation."""
        return max((results.study.replicates for results, _ in self._known()), default=0)

    def results(self, replicates: int, threads: int, report: Report) -> Results:
        known = (each for each in self._known() if each[0].study.replicates >= replicates)
        source, label = next(known, None) or (self._simulated(replicates, threads, report), self._procedure.label)
        study = self._run.study.model_copy(update={"procedures": (self._procedure,), "replicates": replicates})
        cells = {(name, self._procedure.label): _cut(source.cells[name, label], replicates) for name in self._scenarios}
        return Results(study, cells)

    def _known(self) -> list[tuple[Results, str]]:
        """Results of a procedure that behaves like this one, and its label in them."""
        stored = self._run.complete(dict.fromkeys(self._scenarios, 1.0))
        known = [
            (self._run, each.label)
            for each in stored
            if isinstance(each, Procedure) and each.behaviour() == self._behaviour
        ]
        if recent := _recent.get(self._key):
            known.append((recent, recent.study.procedures[0].label))
        return known

    def _simulated(self, replicates: int, threads: int, report: Report) -> Results:
        study = simulated(self._run.study).model_copy(update={"replicates": replicates})
        try:
            with at_field("procedure"):
                results = trial(study, [self._procedure], self._scenarios, _kept(self._run), threads, report)
        except ArithmeticError as error:
            raise refuse(f"cannot be simulated, as {error}; give less extreme settings", "procedure") from error
        with _lock:
            _recent.pop(self._key, None)
            _recent[self._key] = results
            while len(_recent) > _MOST_DRAFTS or sum(map(_bytes, _recent.values())) > _MOST_BYTES:
                _recent.popitem(last=False)
        return results


def _cut(cell: AnyCell, count: int) -> Cell:
    assert isinstance(cell, Cell), "imported results take no drafts"
    return replace(cell, read=lambda name: cell.read(name)[:, :count])


def _kept(results: Results) -> set[str]:
    return {"catch", *BELIEFS, *series_needed(results.statistics)}


def _bytes(results: Results) -> int:
    return len(_kept(results)) * sum(cell.read("catch").nbytes for cell in results.cells.values())
