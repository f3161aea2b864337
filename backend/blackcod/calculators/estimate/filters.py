"""Tests that choose a file's rows, such as year<=2017."""

import operator
import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from blackcod.errors import refuse
from blackcod.estimation.samples.rows import Mask, levels_of, listed
from blackcod.files.records import Kind, Records
from blackcod.files.table_numbers import readings

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_FORM = re.compile(r"([^<>=!]+)(<=|>=|!=|==?|<|>)([^<>=]+)")


@dataclass(frozen=True)
class Filter:
    """A row with no value in the column passes no test."""

    text: str
    header: str
    relation: str
    values: tuple[str, ...]

    @classmethod
    def of(cls, text: str) -> Self:
        match = _FORM.fullmatch(text)
        if not match or not match[1].strip():
            raise refuse(f"{text!r} is not a test; write one such as year<=2017, gear=trap|hook or code!=02", "where")
        relation, value = match[2], match[3].strip()
        if relation in _ORDERS and "." not in readings(value):
            raise refuse(f"{text!r} compares with {value!r}, which is not a number with a decimal point", "where")
        return cls(text, match[1].strip(), relation, tuple(each.strip() for each in value.split("|")))

    @property
    def kind(self) -> Kind:
        return "number" if self.relation in _ORDERS else "text"

    def passes(self, records: Records) -> Mask:
        """The records hold its column under its own text."""
        if self.relation in _ORDERS:
            return np.asarray(_ORDERS[self.relation](records.numbers[self.text], readings(self.values[0])["."]))
        levels, codes = levels_of(np.array(records.texts[self.text], dtype=object))
        wanted = set(map(_meaning, self.values))
        passing = np.array([bool(each) and (_meaning(each) in wanted) != (self.relation == "!=") for each in levels])
        if not passing.any():
            raise refuse(
                f"no row has {self.text}; the column holds {listed([each or 'blank' for each in levels])}", "where"
            )
        return np.asarray(passing[codes])


def _meaning(text: str) -> str | float:
    """So that Trap is trap, and 02 is 2."""
    found = readings(text)
    return found.get(".", found.get(",", text.casefold()))
