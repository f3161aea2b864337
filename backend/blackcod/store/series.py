"""Storing the series of blocks, and reading a cell's back."""

import threading
from collections import OrderedDict

import numpy as np
from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from blackcod.errors import NotFoundError
from blackcod.simulation.series import Values
from blackcod.store.database import Database
from blackcod.store.tables import SeriesRow

_STORED = np.dtype("<f4")
_CACHE_BYTES = 400_000_000


def write_series(session: Session, cell_key: str, first: int, series: dict[str, Values]) -> None:
    rows = [
        {"cell_key": cell_key, "name": name, "first": first, "years": len(each), "data": each.astype(_STORED).tobytes()}
        for name, each in series.items()
    ]
    session.execute(insert(SeriesRow), rows)


class SeriesReader:
    """A stored series never changes, so those read most recently are kept in memory."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._recent: OrderedDict[tuple[str, int, str], Values] = OrderedDict()
        self._bytes = 0
        self._lock = threading.Lock()

    def read(self, cell_key: str, replicates: int, name: str) -> Values:
        """The cell's first `replicates` replicates, as (year, replicate)."""
        key = (cell_key, replicates, name)
        with self._lock:
            if key not in self._recent:
                self._recent[key] = self._fetch(*key)
                self._bytes += self._recent[key].nbytes
            self._recent.move_to_end(key)
            while self._bytes > _CACHE_BYTES:
                self._bytes -= self._recent.popitem(last=False)[1].nbytes
            return self._recent[key]

    def _fetch(self, cell_key: str, replicates: int, name: str) -> Values:
        query = (
            select(SeriesRow.first, SeriesRow.years, SeriesRow.data)
            .where(SeriesRow.cell_key == cell_key, SeriesRow.name == name, SeriesRow.first < replicates)
            .order_by(SeriesRow.first)
        )
        with self._database.reading() as session:
            rows = session.execute(query).all()
        if sum(len(data) // (_STORED.itemsize * years) for _, years, data in rows) < replicates:
            raise NotFoundError("the run was deleted while it was being read")
        blocks = [
            np.frombuffer(data, _STORED).reshape(years, -1)[:, : replicates - first] for first, years, data in rows
        ]
        values = np.hstack(blocks, dtype=np.float32)
        values.flags.writeable = False
        return values
