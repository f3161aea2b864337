"""The limits on wrong passwords."""

import ipaddress
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from blackcod.accounts.users import name_key
from blackcod.errors import BusyError

MAX_FAILURES_PER_NAME = 10
MAX_FAILURES_PER_ADDRESS = 50  # a meeting room shares one
WINDOW_SECONDS = 15 * 60


class TooManyAttemptsError(BusyError):
    def __init__(self, seconds: float) -> None:
        super().__init__(f"There have been too many wrong passwords. Try again in {math.ceil(seconds / 60)} min.")
        self.headers = {"Retry-After": str(math.ceil(seconds))}


class Attempts:
    """The recent failures, in memory. A name is counted whether or not it has an account."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._failures: list[tuple[float, str, str]] = []

    @contextmanager
    def attempt(self, name: str, address: str) -> Iterator[None]:
        """It counts as a failure from the start, so that many at once gain nothing, unless it ends without error."""
        name, address = name_key(name), _network(address)
        with self._lock:
            now = self._clock()
            self._failures = [each for each in self._failures if now - each[0] < WINDOW_SECONDS]
            for times, limit in (
                ([when for when, who, _ in self._failures if who == name], MAX_FAILURES_PER_NAME),
                ([when for when, _, where in self._failures if where == address], MAX_FAILURES_PER_ADDRESS),
            ):
                if len(times) >= limit:
                    raise TooManyAttemptsError(times[-limit] + WINDOW_SECONDS - now)
            self._failures.append((now, name, address))
        yield
        with self._lock:
            self._failures = [each for each in self._failures if each[1:] != (name, address)]


def _network(address: str) -> str:
    """One subscriber holds a whole /64 of IPv6."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or int(parsed) >> 64)
