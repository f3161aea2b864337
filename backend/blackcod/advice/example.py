"""One simulated future's data, as a table that the advice takes. It shows the columns, and checks the advice."""

import numpy as np

from blackcod.advice.adopted import Adopted
from blackcod.advice.columns import CATCH, RECAPTURES, RETURNS, age_columns, experiment_columns, surveys_of
from blackcod.advice.foresight import observed_in, simulated_records
from blackcod.files.delimited import csv_text

EXAMPLE_YEARS = 3


def example_table(adopted: Adopted, years: int = EXAMPLE_YEARS, replicate: int = 1) -> str:
    """The first projected `years` of a replicate, counted from 1, in the scenario with the most weight."""
    study, scenario = adopted.study, max(adopted.weights, key=adopted.weights.__getitem__)
    records = simulated_records(adopted, scenario, range(replicate - 1, replicate))
    ages = age_columns(study.stock) if records.recaptures else []
    header = [CATCH, *(index.name for index in surveys_of(study)), *experiment_columns(adopted.procedure), *ages]
    cells = {key: values.item() for key, values in observed_in(records, adopted)}
    for year, (*counts, aged) in records.recaptures.items():
        numbers = np.concatenate([*counts, aged.ravel()])
        cells |= {(name, year): each for name, each in zip((*RECAPTURES, *ages), numbers, strict=True)}
    for year, returns in records.returns.items():
        cells |= {(name, year): each.item() for name, each in zip(RETURNS, returns, strict=True)}
    stop = min(study.projected_years.start + years, study.projected_years[-1])
    first = min(year for _, year in cells)
    rows = [[year, *(_rounded(cells.get((name, year))) for name in header)] for year in range(first, stop)]
    return csv_text(["year", *header], rows)


def _rounded(value: float | None) -> float | None:
    if value is None:
        return None
    return int(value) if float(value).is_integer() else float(f"{value:.8g}")
