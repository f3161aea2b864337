"""Tags released, and how many of them came back."""

import numpy as np
from numpy.typing import ArrayLike

from blackcod.estimation.samples.rows import Rows


def tag_counts(released: ArrayLike | None, recovered: ArrayLike) -> Rows:
    """With no `released`, each row is one tag. A blank count is refused: dropping it would raise the return rate."""
    rows = Rows()
    rows.add_numbers(recovered=recovered, released=released)
    if released is None:
        rows.replace("released", np.ones(len(rows)))
    rows.keep_positive("released")
    rows.require("recovered", ~rows.missing("recovered"), "is not a count; write 0 where none came back")
    rows.require_whole("released")
    rows.require_whole("recovered")
    fault = "is more than were released; correct it" if released is not None else "needs a column of tags released"
    rows.require("recovered", rows["recovered"] <= rows["released"], fault)
    return rows
