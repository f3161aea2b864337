"""What was made from a run's results lately. In a meeting, everyone asks for the same things at the same moment."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

from blackcod.performance.results import Results

_Made = TypeVar("_Made")


class Recent(Generic[_Made]):
    """The last `kept` things of one kind, for each run in memory. One that held its `Results` would never be freed."""

    def __init__(self, kept: int) -> None:
        self._kept = kept
        self._by_run: WeakKeyDictionary[Results, OrderedDict[Hashable, Future[_Made]]] = WeakKeyDictionary()
        self._lock = threading.Lock()

    def get(self, results: Results, key: Hashable, make: Callable[[], _Made]) -> _Made:
        """Those who ask while it is being made wait for that one."""
        mine: Future[_Made] = Future()
        with self._lock:
            made = self._by_run.setdefault(results, OrderedDict())
            future = made.setdefault(key, mine)
            made.move_to_end(key)
            if len(made) > self._kept:
                made.popitem(last=False)
        if future is mine:
            try:
                mine.set_result(make())
            except BaseException as error:
                with self._lock:
                    made.pop(key, None)
                mine.set_exception(error)
        return future.result()
