"""The columns of new data that a procedure reads."""

import re

from blackcod.study.procedure import Procedure
from blackcod.study.stock import Index, Stock
from blackcod.study.study import Study

CATCH, TAC = "catch", "tac"
RECAPTURES = ("marked", "examined", "recaptured")
RETURNS = ("tags_released", "tags_returned", "sorted_catch")


def experiment_columns(procedure: Procedure) -> tuple[str, ...]:
    return {"mark-recapture": RECAPTURES, "tag-returns": RETURNS}.get(procedure.assessment.method, ())


def surveys_of(study: Study) -> list[Index]:
    """The indices that the simulations went on with."""
    return [index for index in study.indices if index.simulate_from is not None]


def age_columns(stock: Stock) -> list[str]:
    """In the order of the classes."""
    return [f"{sex}_{age}" for sex in _sexes(stock) for age in stock.ages]


def class_of(column: str, stock: Stock) -> tuple[int, int] | None:
    """The positions of an age column's sex and age. Older fish are in the plus group."""
    found = re.fullmatch(r"([a-z]+)_(\d{1,3})", column)
    if not found or found[1] not in _sexes(stock) or int(found[2]) < stock.first_age:
        return None
    return _sexes(stock).index(found[1]), min(int(found[2]), stock.plus_age) - stock.first_age


def _sexes(stock: Stock) -> tuple[str, ...]:
    return ("female", "male") if stock.sexes == 2 else ("age",)
