"""`blackcod estimate` on each real file as a whole command, and how its work grows with ten times the rows."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks._measure import allocated_megabytes, best_times, show
from blackcod import estimate

_DATA = Path(__file__).parent.parent.parent / "shared" / "realdata"
_FISH, _SKATES = "biology/survey_samples.csv", "biology/survey_skates.csv"
_VALID = {
    "column": ["catch=hooks_sablefish"],
    "where": ["subset_condition_cde!=02", "year>=1997", "year<=2017"],
    "spacing": ["2"],
}
_CASES: dict[str, tuple[str, str, dict[str, Any]]] = {
    "agreement, sablefish": ("agreement", "ageing/sablefish_reads.csv", {}),
    "agreement, striped bass": ("agreement", "ageing/StripedBass5.csv", {}),
    "ageing-error, sablefish": ("ageing-error", "ageing/sablefish_reads.csv", {}),
    "ageing-error, striped bass": ("ageing-error", "ageing/StripedBass5.csv", {}),
    **{name: (name, _FISH, {}) for name in ("age-length-key", "growth", "length-weight", "maturity")},
    "survey": ("survey", _SKATES, _VALID),
    "cpue, GLM": ("cpue", _SKATES, _VALID | {"factor": ["station_no"]}),
    "cpue, Tweedie GAM": (
        "cpue",
        _SKATES,
        _VALID | {"factor": ["station_no"], "smooth": ["depth", "julian_day"], "family": "tweedie"},
    ),
}


def run() -> None:
    if not _DATA.is_dir():
        show("Estimates from raw samples", "skipped: the reference data in ../shared are missing")
        return
    with tempfile.TemporaryDirectory() as folder:
        for label, (name, file, options) in _CASES.items():
            header, rows = (_DATA / file).read_bytes().split(b"\n", 1)
            (larger := Path(folder) / "larger.csv").write_bytes(header + b"\n" + 10 * (rows.rstrip() + b"\n"))
            function = getattr(estimate, name.replace("-", "_"))
            once, tenfold = (partial(function, path, **options) for path in (_DATA / file, larger))
            if tenfold().rows_used != 10 * once().rows_used:
                raise RuntimeError(f"{label} did not use ten times the rows")
            flags = [
                f"--{key}={each}" for key, own in options.items() for each in (own if type(own) is list else [own])
            ]
            command = [sys.executable, "-m", "blackcod", "estimate", name, str(_DATA / file), *flags]
            whole, small, large = best_times(
                partial(subprocess.run, command, check=True, capture_output=True), once, tenfold
            )
            memory = allocated_megabytes(tenfold) / allocated_megabytes(once)
            show(f"estimate {label}", f"{whole:.1f} s (target: under 3)")
            show(
                "  ten times the rows, start-up apart",
                f"{large / small:.1f} × the time, {memory:.1f} × the memory (target: about 10)",
            )
