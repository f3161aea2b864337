"""Catch per unit of effort, with longline hooks corrected for their spacing (ADF&G 2016, App. II)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from blackcod.estimation.samples.choices import HOOK_LIMIT, HOOK_RATE
from blackcod.estimation.samples.rows import Rows
from blackcod.estimation.samples.uncertainty import digits
from blackcod.study.curves import Values


def standard_hooks(
    hooks: ArrayLike, spacing: ArrayLike, *, limit: float = HOOK_LIMIT, rate: float = HOOK_RATE
) -> Values:
    """hooks × limit × (1 - exp(-rate × spacing)), with the spacing in metres: one number, or one for each row."""
    rows = Rows()
    rows.add_numbers(hooks=hooks)
    rows.add_numbers(spacing=np.full(len(rows), spacing) if np.ndim(spacing) == 0 else spacing)
    rows.require("spacing", ~(rows["spacing"] <= 0), "is not a spacing; give one above 0")
    rows.require("spacing", ~(rows["spacing"] > 20), "m is too far between hooks; check the spacing's unit")
    return np.asarray(rows["hooks"] * limit * -np.expm1(-rate * rows["spacing"]))


def catch_rates(year: ArrayLike, catch: ArrayLike, effort: ArrayLike | None) -> Rows:
    """Rows with a `year` and a `rate`. With no effort, the catch is the rate already."""
    rows = Rows()
    rows.add_numbers(year=year, catch=catch, effort=effort)
    rows.check_years()
    rows.keep_positive("catch", or_zero=True)
    if "effort" in rows:
        rows.keep_positive("effort")
        rows.require("effort", rows["effort"] > 1e-9, "is too small to be an effort; check its unit")
    rows.replace("rate", rows["catch"] / rows["effort"] if "effort" in rows else rows["catch"])
    return rows


def index_for_study(name: str, values: Mapping[int, float]) -> dict[str, Any]:
    """A column of `history.indices`. An index is used through its logarithm, so 0 and less are left blank."""
    column = [digits(value) if value > 0 else None for value in values.values()]
    return {"history": {"indices": {"years": list(values), "columns": {name: column}}}}
