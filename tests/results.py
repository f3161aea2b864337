"""Made-up results of another MSE, as tables."""

import itertools

import numpy as np

from blackcod.files.archives import SourceFile
from blackcod.files.delimited import csv_text
from blackcod.files.importing import ImportOptions, import_files

OMS, MPS, SIMS, YEARS = ("low", "high"), ("slow", "fast", "none"), (1, 2, 3, 4), (2030, 2031, 2032)
HEADER = ("om", "mp", "sim", "year", "ssb_ssbmsy", "f_fmsy", "tac")
# (om, mp, sim, year, quantity)
VALUES = (np.random.default_rng(3).uniform(0.4, 1.8, (2, 3, 4, 3, 3)) * [1, 1, 5000]).round(2)


def rows():
    keys = itertools.product(OMS, MPS, SIMS, YEARS)
    return [[*key, *values] for key, values in zip(keys, VALUES.reshape(-1, 3).tolist(), strict=True)]


def table(header=HEADER, body=None):
    return csv_text(header, rows() if body is None else body)


def imported(*texts, **options):
    """The files are called 1.csv, 2.csv and so on."""
    contents = [each if isinstance(each, bytes) else each.encode() for each in texts or [table()]]
    files = [SourceFile(f"{at}.csv", each) for at, each in enumerate(contents, 1)]
    return import_files(files, ImportOptions(**{"name": "other"} | options))[1]
