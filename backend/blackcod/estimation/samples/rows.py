"""Columns of raw records, with a count of the rows that an estimate leaves out."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from blackcod.errors import InputError, Problem, refuse
from blackcod.study.curves import Values
from blackcod.study.fields import Document
from blackcod.study.limits import MAX_TONNES

Mask = NDArray[np.bool_]
Codes = NDArray[np.intp]
Labels = NDArray[np.object_]

Reason = Literal[
    "filtered", "missing", "negative", "not_positive", "outlier", "one_reading", "few_trips", "no_aged_fish", "unusable"
]
REASONS: dict[Reason, str] = {
    "filtered": "not {subject}",
    "missing": "no {subject}",
    "negative": "{subject} below 0",
    "not_positive": "{subject} of 0 or less",
    "outlier": "outlying {subject}",
    "one_reading": "fewer than two readings",
    "few_trips": "too few trips in the year",
    "no_aged_fish": "no aged fish of that length",
    "unusable": "no estimate for that {subject}",
}


class LeftOut(Document):
    """Rows left out for one reason, which concerns a column or a filter. A row counts once, under its first reason."""

    reason: Reason
    subject: str
    rows: int

    def __str__(self) -> str:
        return f"{self.rows:,} with {REASONS[self.reason].format(subject=self.subject)}"


class Findings(Document):
    """What every estimate says of its data. `warnings` are reasons to distrust it, or parts that it lacks."""

    rows_used: int
    left_out: tuple[LeftOut, ...]
    warnings: tuple[str, ...]


class RowError(InputError):
    """A value that cannot be used. A reader of files says which row `index` was."""

    def __init__(self, message: str, column: str, index: int) -> None:
        super().__init__(Problem(message, f"{column}[{index}]"))
        self.column, self.index = column, index


class NoFitError(InputError):
    """Sound data for which the fit does not converge."""


def no_fit(message: str) -> NoFitError:
    return NoFitError(Problem(message))


class Rows:
    """Columns of one length, from which rows are struck out. Indexing gives the rows that are left."""

    def __init__(self) -> None:
        self._columns: dict[str, NDArray[Any]] = {}
        self._kept: Codes = np.empty(0, dtype=np.intp)
        self._left_out: dict[tuple[Reason, str], int] = {}
        self._size = 0
        self.warnings: list[str] = []

    def __len__(self) -> int:
        return self._kept.size

    def __contains__(self, name: str) -> bool:
        return name in self._columns

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._columns[name][self._kept]

    def add_numbers(self, **columns: ArrayLike | None) -> None:
        """None or NaN is a missing value."""
        for name, given in columns.items():
            if given is None:
                continue
            try:
                values = np.asarray(given, dtype=np.float64)
            except (TypeError, ValueError) as error:
                raise refuse(f"is not a column of numbers ({error}); use NaN for a missing one", name) from None
            self._add(name, values)
            self.require(name, ~(np.abs(self[name]) > MAX_TONNES), "is too large to be data; check its unit")

    def add_labels(self, **columns: ArrayLike | None) -> None:
        """None, NaN or "" is a missing label."""
        for name, given in columns.items():
            if given is not None:
                values = np.asarray(given, dtype=object)
                labels = [each if type(each) is str else _label(each) for each in values.ravel()]
                self._add(name, np.array(labels, dtype=object).reshape(values.shape))

    def _add(self, name: str, values: NDArray[Any]) -> None:
        if values.ndim != 1 or not values.size:
            raise refuse("is not a column; give a list with one value for each record", name)
        if not self._columns:
            self._size, self._kept = values.size, np.arange(values.size)
        if values.size != self._size:
            raise refuse(f"has {values.size} values, but {next(iter(self._columns))} has {self._size}", name)
        self._columns[name] = values

    def replace(self, name: str, values: NDArray[Any]) -> None:
        column = np.zeros(self._size, dtype=values.dtype)
        column[self._kept] = values
        self._columns[name] = column

    def leave_out(self, unwanted: Mask, reason: Reason, subject: str = "") -> None:
        if count := int(np.count_nonzero(unwanted)):
            self._left_out[reason, subject] = self._left_out.get((reason, subject), 0) + count
            self._kept = self._kept[~unwanted]
        if not len(self):
            said = "; ".join(map(str, self._reasons()))
            raise refuse(" ".join([f"No row is left to use. Rows left out: {said}.", *self.warnings]))

    def missing(self, name: str) -> Mask:
        values = self[name]
        return np.asarray(values == "" if values.dtype == object else np.isnan(values))

    def leave_out_missing(self, *names: str) -> None:
        for name in filter(self.__contains__, names):
            self.leave_out(self.missing(name), "missing", name)

    def keep_positive(self, name: str, *, or_zero: bool = False) -> None:
        """Codes such as 0 and -999 often stand for a measurement that was not made."""
        self.leave_out_missing(name)
        if or_zero:
            self.leave_out(self[name] < 0, "negative", name)
        else:
            self.leave_out(self[name] <= 0, "not_positive", name)

    def require(self, name: str, sound: Mask, fault: str) -> None:
        if not sound.all():
            at = int(np.argmin(sound))
            value = self[name][at]
            shown = repr(value[:40]) if isinstance(value, str) else "a blank" if np.isnan(value) else f"{value:g}"
            raise RowError(f"{shown} {fault}", name, int(self._kept[at]))

    def require_whole(self, name: str, most: float = MAX_TONNES, *, or_missing: bool = False) -> None:
        if name in self:
            values = self[name]
            sound = (values >= 0) & (values <= most) & (values == np.round(values))
            fault = "is not a whole number " + ("of 0 or more" if most == MAX_TONNES else f"from 0 to {most:g}")
            self.require(name, sound | (np.isnan(values) & or_missing), f"{fault}; correct it")

    def counts(self) -> Values:
        """How many records each row stands for."""
        return self["count"] if "count" in self else np.ones(len(self))

    def check_counts(self) -> None:
        if "count" in self:
            self.require_whole("count")
            self.keep_positive("count")

    def check_years(self) -> None:
        if "year" in self:
            self.leave_out_missing("year")
            self.require_whole("year", 9999)

    def _reasons(self) -> tuple[LeftOut, ...]:
        return tuple(LeftOut(reason=why, subject=what, rows=rows) for (why, what), rows in self._left_out.items())

    def findings(self) -> dict[str, Any]:
        """The fields of `Findings`."""
        return {"rows_used": len(self), "left_out": self._reasons(), "warnings": tuple(self.warnings)}


def _label(value: object) -> str:
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else f"{value:.15g}"
    return "" if value is None or type(value).__name__ == "NAType" else str(value)


def levels_of(labels: NDArray[Any]) -> tuple[list[Any], Codes]:
    """The distinct labels in order of appearance, and each row's position among them."""
    places: dict[Any, int] = {}
    codes = [places.setdefault(label, len(places)) for label in labels.tolist()]
    return list(places), np.array(codes, dtype=np.intp)


def joined_codes(*columns: NDArray[Any]) -> Codes:
    """A number from 0 for each combination of the columns' values."""
    codes = np.zeros(len(columns[0]), dtype=np.intp)
    for column in columns:
        levels, own = levels_of(column)
        codes = np.unique(codes * len(levels) + own, return_inverse=True)[1]
    return codes


def totals(codes: Codes, values: NDArray[Any], size: int = 0) -> Values:
    """The sum of the values under each code."""
    return np.bincount(codes, values, size).astype(float)


def groups(keys: NDArray[Any]) -> Iterator[tuple[Any, Codes]]:
    """Each distinct key in order, with the positions of its rows."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return zip(distinct.tolist(), np.split(order, starts[1:]), strict=False)


def listed(items: list[Any], most: int = 8) -> str:
    shown = ", ".join(f"{each:g}" if isinstance(each, float) else str(each) for each in items[:most])
    return shown + (f" and {len(items) - most} more" if len(items) > most else "")
