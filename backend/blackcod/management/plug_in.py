"""Calling a user's own procedure, with copies of what a manager has and nothing else."""

import traceback
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from blackcod.compiled import Floats
from blackcod.management.assessment import Belief, no_belief
from blackcod.management.monitoring import Observations
from blackcod.study.limits import MAX_TONNES
from blackcod.study.methods import PlugIn
from blackcod.study.plug_ins import PlugInError, load
from blackcod.study.system import FisherySystem

_Number = TypeVar("_Number", bound=np.generic)


@dataclass(frozen=True)
class ManagerData:
    """What a user's own procedure is given to set the TAC of `year`. Arrays are read-only, and masses are tonnes."""

    year: int
    years: NDArray[np.int64]  # from the first historical year to the one before `year`
    catch: Floats  # (year, replicate): the landings of all gears
    indices: Mapping[str, Floats]  # each (year, replicate), and NaN where there was no survey
    last_tac: Floats  # by replicate


class PlugInAssessment:
    """`tac` is the rule's own array, and so always holds the TAC in force."""

    def __init__(self, system: FisherySystem, method: PlugIn, data: Observations, tac: Floats) -> None:
        loaded = load(method.name)
        if method.code_hash != loaded.code_hash:
            raise PlugInError(
                method.name, "is not the code that the run began with; install the same everywhere, and start a new run"
            )
        self._function, self._method, self._data, self._tac = loaded.function, method, data, tac
        self._first_year, self._indices = system.history.years.start, [index.name for index in system.indices]
        self._belief = no_belief(tac.size)
        self._belief.biomass[:] = 1

    def assess(self, years: int) -> Belief:
        given = self._at_hand(years)
        try:
            answer = self._function(given, **self._method.settings)
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)[1:2]
            place = "".join(f" ({Path(frame.filename).name}, line {frame.lineno})" for frame in frames)
            what = f"raised {type(error).__name__} in {given.year}{place}: {error}"
            raise PlugInError(self._method.name, what) from error
        self._belief.u_msy[:] = self._checked(answer, given.year)
        return self._belief

    def _at_hand(self, years: int) -> ManagerData:
        data, count = self._data, self._data.values_before[years]
        indices = {name: np.full((years, self._tac.size), np.nan) for name in self._indices}
        for position, series in enumerate(indices.values()):
            values = np.flatnonzero(data.index_of[:count] == position)
            series[data.year_of[values]] = np.exp(data.log_index[values])
        return ManagerData(
            year=self._first_year + years,
            years=_locked(np.arange(self._first_year, self._first_year + years, dtype=np.int64)),
            catch=_locked(data.catch[:years].copy()),
            indices=MappingProxyType({name: _locked(series) for name, series in indices.items()}),
            last_tac=_locked(self._tac.copy()),
        )

    def _checked(self, answer: Any, year: int) -> Floats:
        name, count = self._method.name, self._tac.size
        wanted = f"return one TAC in tonnes, or one for each of the {count} replicates"
        try:
            given = np.ma.asarray(answer)
        except (TypeError, ValueError):
            given = np.ma.asarray(None)
        if given.dtype.kind not in "fiu":
            raise PlugInError(name, f"returned a {type(answer).__name__} that is not numbers in {year}; {wanted}")
        if given.shape not in ((), (count,)):
            raise PlugInError(name, f"returned an array of shape {given.shape} in {year}; {wanted}")
        tac: Floats = np.broadcast_to(np.ma.filled(given.astype(float), np.nan), count)
        wrong = tac[~((tac >= 0) & (tac <= MAX_TONNES))]
        if wrong.size:
            shown = "NaN" if np.isnan(wrong[0]) else f"{wrong[0]:g}"
            raise PlugInError(
                name,
                f"returned {shown} in {year}, and no usable TAC for {wrong.size} of {count} replicates; "
                f"return tonnes, from 0 to {MAX_TONNES:g}",
            )
        return tac


def _locked(array: NDArray[_Number]) -> NDArray[_Number]:
    array.flags.writeable = False
    return array
