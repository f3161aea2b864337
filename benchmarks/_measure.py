"""Timing, memory and printing, for every benchmark."""

import os
import platform
import re
import sys
import time
import tracemalloc
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path


def machine() -> str:
    processor = _linux_fact("cpuinfo", r"model name\s*: (.+)") or platform.processor() or platform.machine()
    flags = (_linux_fact("cpuinfo", r"flags\s*: (.+)") or "").split()
    vectors = "AVX-512, " if "avx512f" in flags else "AVX2, " if "avx2" in flags else ""
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Numba"))
    return f"{processor} ({vectors}{os.cpu_count()} cores), Python {platform.python_version()}, {libraries}"


def best_times(*jobs: Callable[[], object], repeats: int = 3) -> list[float]:
    """Each job's shortest wall time in seconds. They take turns, so that a busy spell hits them alike."""
    return [min(times) for times in zip(*([_seconds(job) for job in jobs] for _ in range(repeats)), strict=True)]


def allocated_megabytes(job: Callable[[], object]) -> float:
    """The most memory that Python and NumPy held at once for the job."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def peak_resident_megabytes(process: int | str = "self") -> float:
    """Of a process. Linux's `ru_maxrss` would include the parent's peak."""
    if kilobytes := _linux_fact(f"{process}/status", r"VmHWM:\s*(\d+)"):
        return int(kilobytes) * 1024 / 1e6
    if sys.platform != "darwin" or process != "self":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def show(label: str, figure: str) -> None:
    print(f"  {label:<58}{figure}", flush=True)


def _seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def _linux_fact(name: str, pattern: str) -> str | None:
    path = Path("/proc") / name
    found = re.search(pattern, path.read_text()) if path.exists() else None
    return found[1] if found else None
