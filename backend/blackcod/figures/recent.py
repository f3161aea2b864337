"""The figures that were asked for lately. In a meeting, everyone asks for the same ones at the same moment."""

import json
import threading
from collections import OrderedDict
from concurrent.futures import Future
from weakref import WeakKeyDictionary

from blackcod.figures.charts import chart
from blackcod.figures.selection import Selection
from blackcod.figures.view import View
from blackcod.performance.results import Results

_KEPT = 64  # for each run that is in memory

_recent: WeakKeyDictionary[Results, OrderedDict[tuple[str, str], Future[str]]] = WeakKeyDictionary()
_lock = threading.Lock()


def figure_json(name: str, results: Results, view: View) -> str:
    """Those who ask while a figure is being made wait for that one."""
    key = (name, view.model_dump_json())
    mine: Future[str] = Future()
    with _lock:
        figures = _recent.setdefault(results, OrderedDict())
        future = figures.setdefault(key, mine)
        figures.move_to_end(key)
        if len(figures) > _KEPT:
            figures.popitem(last=False)
    if future is mine:
        try:
            figure = chart(name, Selection(results, view), view).figure
            mine.set_result(json.dumps(figure, allow_nan=False, separators=(",", ":")))
        except BaseException as error:
            with _lock:
                figures.pop(key, None)
            mine.set_exception(error)
    return future.result()
