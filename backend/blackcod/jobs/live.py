"""Work that someone is waiting for. It goes before stored runs, within limits of rate and number."""

import logging
import threading
import time
from collections import OrderedDict, deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import Literal

from blackcod.design.answers import Searched, Tuned
from blackcod.design.cross_test import CrossTested
from blackcod.errors import BusyError, ConflictError, NotFoundError
from blackcod.jobs.cross_tests import CrossTestJob
from blackcod.jobs.trials import Report, SearchJob, TuningJob

MAX_TRIALS_A_SECOND = 20
MAX_TRIALS_AT_ONCE = 8
MAX_INQUIRIES_AT_ONCE = 3
INQUIRIES_KEPT = 16

InquiryStatus = Literal["running", "done", "failed", "cancelled"]

_log = logging.getLogger(__name__)


class _CancelledError(ConflictError):
    pass


@dataclass
class Inquiry:
    """A tuning, a search or a cross-test, under way or ended. The same question has the same id."""

    id: str
    job: TuningJob | SearchJob | CrossTestJob
    status: InquiryStatus = "running"
    progress: float = 0.0
    answer: Tuned | Searched | CrossTested | None = None
    error: str | None = None
    stop: threading.Event = field(default_factory=threading.Event)


class Live:
    """All of it is in memory: an answer that a restart loses takes seconds to compute again."""

    def __init__(self, threads: int, make_way: Callable[[], AbstractContextManager[None]]) -> None:
        self.threads = threads
        self._make_way = make_way
        self._lock = threading.Lock()
        self._arrivals: deque[float] = deque(maxlen=MAX_TRIALS_A_SECOND)
        self._trials: dict[threading.Event, str | None] = {}
        self._inquiries: OrderedDict[str, Inquiry] = OrderedDict()
        # A cancelled inquiry still ends the cell that it is on, and those must not pile up.
        self._answering = threading.Semaphore(2 * MAX_INQUIRIES_AT_ONCE)

    @contextmanager
    def trial(self, channel: str | None) -> Iterator[Report]:
        """Admit a trial, and give it the `Report` that stops it once a newer one arrives on its channel."""
        stop = self._admit(channel)

        def report(share: float) -> None:
            if stop.is_set():
                raise _CancelledError("a newer trial on the same channel took this one's place")

        try:
            with self._make_way():
                yield report
        finally:
            with self._lock:
                del self._trials[stop]

    def ask(self, identifier: str, job: TuningJob | SearchJob | CrossTestJob) -> Inquiry:
        """Start an inquiry, unless the same one is under way or answered."""
        with self._lock:
            known = self._inquiries.get(identifier)
            if known and known.status in ("running", "done"):
                self._inquiries.move_to_end(identifier)
                return known
            ended = [key for key, each in self._inquiries.items() if each.status != "running"]
            if len(self._inquiries) - len(ended) >= MAX_INQUIRIES_AT_ONCE or not self._answering.acquire(False):
                raise BusyError(f"the limit is {MAX_INQUIRIES_AT_ONCE} tunings and searches at once; wait for one")
            for key in ended[:-INQUIRIES_KEPT]:
                del self._inquiries[key]
            inquiry = self._inquiries[identifier] = Inquiry(identifier, job)
            self._inquiries.move_to_end(identifier)
        threading.Thread(target=self._answer, args=(inquiry,), name="blackcod-inquiry", daemon=True).start()
        return inquiry

    def inquiry(self, identifier: str) -> Inquiry:
        if found := self._inquiries.get(identifier):
            return found
        raise NotFoundError("that tuning or search is no longer in memory; ask for it again")

    def cancel(self, inquiry: Inquiry) -> None:
        with self._lock:
            if inquiry.status == "running":
                inquiry.status = "cancelled"
                inquiry.stop.set()

    def close(self) -> None:
        for inquiry in list(self._inquiries.values()):
            self.cancel(inquiry)

    def _admit(self, channel: str | None) -> threading.Event:
        now, stop = time.monotonic(), threading.Event()
        with self._lock:
            if len(self._arrivals) == MAX_TRIALS_A_SECOND and now - self._arrivals[0] < 1:
                raise BusyError(f"the limit is {MAX_TRIALS_A_SECOND} trials a second; try again in a moment")
            for older, its_channel in self._trials.items():
                if channel is not None and its_channel == channel:
                    older.set()
            if sum(not each.is_set() for each in self._trials) >= MAX_TRIALS_AT_ONCE:
                raise BusyError(f"the limit is {MAX_TRIALS_AT_ONCE} trials at once; try again in a moment")
            self._arrivals.append(now)
            self._trials[stop] = channel
        return stop

    def _answer(self, inquiry: Inquiry) -> None:
        def report(share: float) -> None:
            if inquiry.stop.is_set():
                raise _CancelledError
            inquiry.progress = share

        try:
            with self._make_way():
                inquiry.answer = inquiry.job.compute(self.threads, report)
            inquiry.progress, inquiry.status = 1.0, "done"
        except _CancelledError:
            pass
        except Exception as error:
            _log.exception("The tuning or search %s failed", inquiry.id)
            inquiry.error, inquiry.status = f"{type(error).__name__}: {error}", "failed"
        finally:
            self._answering.release()
