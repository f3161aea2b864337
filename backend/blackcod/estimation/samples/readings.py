"""Several readers' ages for the same fish."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from blackcod.errors import refuse
from blackcod.estimation.samples.rows import Rows
from blackcod.study.curves import Values
from blackcod.study.limits import MAX_AGE

_MOST_READERS = 50
_NO_READING = -999  # As in the data files of Punt's ageing-error program.


def checked_readings(readers: Mapping[str, ArrayLike], count: ArrayLike | None, final: ArrayLike | None = None) -> Rows:
    """The fish that were read at least twice."""
    if not hasattr(readers, "keys") or not 2 <= len(names := list(readers.keys())) <= _MOST_READERS:
        raise refuse(f"give a column of ages for each of 2 to {_MOST_READERS} readers", "readers")
    if taken := {"count", "final"}.intersection(names):
        raise refuse(f"a reader cannot be called {taken.pop()}; rename it", "readers")
    rows = Rows()
    rows.add_numbers(**{name: readers[name] for name in names}, count=count, final=final)
    for name in filter(rows.__contains__, [*names, "final"]):
        rows.replace(name, np.where(rows[name] == _NO_READING, np.nan, rows[name]))
        rows.require_whole(name, MAX_AGE, or_missing=True)
    rows.leave_out(np.isfinite(ages_read(rows, readers)).sum(axis=1) < 2, "one_reading")
    rows.check_counts()
    return rows


def ages_read(rows: Rows, readers: Mapping[str, ArrayLike]) -> Values:
    """(fish, reader), NaN where there is no reading."""
    return np.column_stack([rows[name] for name in readers])
