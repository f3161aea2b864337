"""The table of `assess abc`, and what its catch says of the ages."""

from typing import TYPE_CHECKING, Annotated

from blackcod.calculators.assess.common import (
    AgeRow,
    BySexAndAge,
)
from blackcod.calculators.assess.records import Also
from blackcod.errors import refuse
from blackcod.files.units import FISH_WEIGHT
from blackcod.language.catalog import Language
from blackcod.study.fields import Positive, Proportion

if TYPE_CHECKING:
    from blackcod.compiled import Floats

_SUM_WITHIN = 0.01
# A catch says too little of ages that are selected less than this.
_WELL_SELECTED = 0.1


class AgeRecord(AgeRow):
    weight: Annotated[
        Positive, Also("weight_kg", "weight_fishery_kg", "weight_fishery", "weight (kg)", "weight (g)", "weight (lb)")
    ]
    spawning_weight: Positive | None = None
    maturity: Proportion = 0.0
    selectivity: Annotated[Proportion, Also("selectivity_fishery")]
    proportion: Proportion = 0.0


def weights_in_kg(grid: BySexAndAge[AgeRecord], column: str, notes: list[str]) -> "Floats":
    if (factor := grid.table.factor(column, FISH_WEIGHT)) != 1:
        records = grid.table.records
        notes.append(f"{records.file}: Column {records.headers[column]} was converted to kg.")
    return factor * grid[column]


def catch_composition(grid: BySexAndAge[AgeRecord], female_share: float | None) -> "Floats":
    """Each sex and age's share of the catch. Sums within 0.01 of 1 are used as they stand."""
    import numpy as np

    proportions = grid["proportion"]
    sums = proportions.sum(axis=1)
    if abs(sums.sum() - 1) <= _SUM_WITHIN:
        if female_share is not None:
            raise refuse(
                "the proportions sum to 1 over the whole table, so they give the sexes' shares; leave this out",
                "female_share",
            )
        return proportions
    if np.abs(sums - 1).max() > _SUM_WITHIN:
        found = " and ".join(
            f"{total:.4g}{f' for {sex}s' * grid.table.has('sex')}" for sex, total in zip(grid.sexes, sums, strict=True)
        )
        wanted = f"they should sum to 1 (within {_SUM_WITHIN:g}) for each sex, or over the whole table"
        raise grid.table.refuse(f"the proportions sum to {found}; {wanted}", column="proportion")
    if female_share is None:
        raise refuse(
            "is needed, since the proportions sum to 1 within each sex; give the females' share of the catch",
            "female_share",
        )
    return np.asarray(proportions * [[female_share], [1 - female_share]])


def first_position(
    grid: BySexAndAge[AgeRecord], composition: "Floats", first_age: int | None, notes: list[str], language: Language
) -> int:
    selectivity, ages = grid["selectivity"], grid.ages
    if first_age is None:
        well_selected = selectivity.min(axis=0) >= _WELL_SELECTED * selectivity.max()
        first_age = ages[int(well_selected.argmax())]
    if first_age not in ages[:-1]:
        raise refuse(f"{first_age} cannot be the first age; give one from {ages[0]} to {ages[-2]}", "first_age")
    first = ages.index(first_age)
    if not composition[:, first:].any():
        raise refuse(f"the catch has no fish of age {first_age} or more; give a younger age", "first_age")
    for row in grid.table.rows:
        if row.age >= first_age and row.proportion and not row.selectivity:
            raise grid.table.refuse(
                "is 0 at an age that was caught; mend it, or start at a later age", row, "selectivity"
            )
    left_out = language.percent(float(composition[:, :first].sum()), 1)
    notes.append(
        language.gettext(
            "The forecast starts at age {age}, which leaves out {share} of the catch.", age=first_age, share=left_out
        )
    )
    return first
