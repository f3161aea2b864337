"""The conditionings that a server has under way, or has lately ended."""

import logging
import secrets
import threading
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from blackcod.errors import BusyError, ConflictError, InputError, NotFoundError
from blackcod.jobs.live import InquiryStatus
from blackcod.study.conditioning_options import ConditioningOptions, Stage
from blackcod.study.study import Study

if TYPE_CHECKING:  # it brings SciPy and the importers, for which a server's start must not wait
    from blackcod.jobs.conditioning import Conditioned

MAX_AT_ONCE = 2
KEPT = 8

_log = logging.getLogger(__name__)


class _CancelledError(Exception):
    pass


@dataclass
class ConditioningJob:
    id: str
    study: Study
    options: ConditioningOptions
    status: InquiryStatus = "running"
    stage: Stage = "fit"
    progress: float = 0.0
    error: str | None = None
    _result: "Conditioned | None" = None
    _stop: threading.Event = field(default_factory=threading.Event)

    @property
    def result(self) -> "Conditioned":
        if self.status != "done" or self._result is None:
            raise ConflictError(f"the conditioning has no result, as its status is {self.status}")
        return self._result

    def cancel(self) -> None:
        """One that has ended stays as it is."""
        if self.status == "running":
            self._stop.set()
            self.status = "cancelled"

    def compute(self) -> None:
        from blackcod.jobs.conditioning import condition

        def report(stage: Stage, done: float) -> None:
            if self._stop.is_set():
                raise _CancelledError
            self.stage, self.progress = stage, done

        try:
            result = condition(self.study, self.options, report)
            report(self.stage, 1.0)
            self._result, self.status = result, "done"
        except _CancelledError:
            pass
        except InputError as error:
            self.error, self.status = str(error), "failed"
        except Exception as error:
            _log.exception("The conditioning %s failed", self.id)
            self.error, self.status = f"{type(error).__name__}: {error}", "failed"


class Conditionings:
    """They are in memory: what lasts is the study that one is saved as."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._jobs: dict[str, ConditioningJob] = {}

    def start(self, study: Study, options: ConditioningOptions) -> ConditioningJob:
        """A study that cannot be fitted is refused at once."""
        from blackcod.jobs.conditioning import check

        check(study, options)
        with self._lock:
            ended = [key for key, job in self._jobs.items() if job.status != "running"]
            if len(self._jobs) - len(ended) >= MAX_AT_ONCE:
                raise BusyError(f"the limit is {MAX_AT_ONCE} conditionings at once; wait for one, or cancel it")
            for key in ended[:-KEPT]:
                del self._jobs[key]
            job = ConditioningJob(secrets.token_hex(8), study, options)
            self._jobs[job.id] = job
        threading.Thread(target=job.compute, name="blackcod-conditioning", daemon=True).start()
        return job

    def get(self, identifier: str) -> ConditioningJob:
        if found := self._jobs.get(identifier):
            return found
        raise NotFoundError("that conditioning is no longer in memory; start it again")

    def recent(self) -> list[ConditioningJob]:
        """The newest first."""
        with self._lock:
            return list(reversed(self._jobs.values()))

    def close(self) -> None:
        for job in self.recent():
            job.cancel()
