"""Importing a million rows of another MSE's results."""

import numpy as np

from benchmarks._measure import allocated_megabytes, best_times, show
from blackcod.files.archives import SourceFile
from blackcod.files.importing import ImportOptions, import_files

_SHAPE = (5, 5, 1000, 40)  # scenarios, procedures, replicates, years


def run() -> None:
    keys = np.indices(_SHAPE).reshape(4, -1).T + np.array([1, 1, 1, 2026])
    values = np.random.default_rng(1).lognormal([0, 0, 10, 10], 0.3, (len(keys), 4))
    lines = (
        "{},{},{},{},{:.7g},{:.7g},{:.7g},{:.7g}".format(*a, *b)
        for a, b in zip(keys.tolist(), values.tolist(), strict=True)
    )
    files = [SourceFile("results.csv", "\n".join(["om,mp,sim,year,ssb_ssbmsy,f_fmsy,tac,removals", *lines]).encode())]

    def job() -> None:
        import_files(files, ImportOptions())

    (seconds,) = best_times(job)
    size = len(files[0].content) / 1e6
    show(f"Import of a million rows ({size:.0f} MB)", f"{seconds:.1f} s, {allocated_megabytes(job):.0f} MB allocated")
