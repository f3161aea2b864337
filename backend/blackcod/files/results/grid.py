"""Blocks of rows as arrays by scenario, procedure, year and replicate, with a cause for each gap or repeat."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from blackcod.errors import InputError, refuse
from blackcod.files.results.tables import ABSENT, Block, Codes, Names
from blackcod.study import limits
from blackcod.study.imported import MAX_VALUES, Array

ONLY_SCENARIO = "base"
_SHOWN = 5


class Grid:
    """The axes that the projections span. Every procedure must have every replicate and year of every scenario."""

    def __init__(self, blocks: Sequence[Block], names: Mapping[str, Names]) -> None:
        self._names, self._file = names, ", ".join(dict.fromkeys(block.file for block in blocks))
        for axis in names:
            _check_given(blocks, axis)
        keys = {key: np.concatenate([block.keys[key] for block in blocks]) for key in (*names, "year")}
        self._scenarios, self._procedures = np.unique(keys["scenario"]), np.unique(keys["procedure"])
        self.years = range(int(keys["year"].min()), int(keys["year"].max()) + 1)
        self._check_limit(len(self._scenarios), limits.MAX_SCENARIOS, "scenarios")
        self._check_limit(len(self._procedures), limits.MAX_PROCEDURES, "procedures")
        self.scenarios = [ONLY_SCENARIO if code == ABSENT else names["scenario"][code] for code in self._scenarios]
        self.procedures = [names["procedure"][code] for code in self._procedures]
        scenario = np.searchsorted(self._scenarios, keys["scenario"])
        procedure = np.searchsorted(self._procedures, keys["procedure"])
        # Scenarios may number their replicates apart, as 1 to 100 and then 101 to 200.
        self._replicates = [np.unique(keys["replicate"][scenario == at]) for at in range(len(self.scenarios))]
        self.replicates = max(map(len, self._replicates))
        self._check_limit(self.replicates, limits.MAX_REPLICATES, "replicates in a scenario")
        self._check_years(scenario, procedure, keys["year"])
        self._check_replicates(scenario, procedure, self._places(scenario, keys["replicate"]))

    def future(self, blocks: Sequence[Block], names: Sequence[str]) -> Array:
        """(name, scenario, procedure, year, replicate)."""
        shape = (len(self.scenarios), len(self.procedures), len(self.years), self.replicates)
        self._check_limit(len(names) * int(np.prod(shape)), MAX_VALUES, "values when complete")
        values = np.full((len(names), *shape), np.nan, np.float32)
        for name, array in zip(names, values, strict=True):
            having = [block for block in blocks if name in block.values]
            for block in having:
                _check_values(block, name, blanks=False)
            _fill(array, name, having, [self._cells(block) for block in having], may_repeat=False)
            if len(holes := np.argwhere(np.isnan(array))):
                scenario, procedure, year, replicate = holes[0]
                code = self._replicates[scenario][replicate]
                place = f", replicate {self._names['replicate'][code]}" if code != ABSENT else ""
                place += f", year {self.years[year]}" if self.years.start else ""
                raise self._refuse(
                    f"No row gives {name} for {self._cell(scenario, procedure)}{place}"
                    + (f", nor {len(holes) - 1:,} more of its values" if len(holes) > 1 else "")
                    + ". Add the rows, or leave the quantity out."
                )
        return values

    def past(self, blocks: Sequence[Block], names: Sequence[str]) -> Array:
        """(name, scenario, year, replicate), up to the projection, with one replicate where all are the same."""
        blocks = [each for block in blocks for each in self._by_scenario(block) if len(each.rows)]
        first = min((int(block.keys["year"].min()) for block in blocks), default=self.years.start)
        self._check_limit(self.years.start - first, limits.MAX_HISTORY_YEARS, "years of history")
        differ = any(len(np.unique(block.keys["replicate"])) > 1 for block in blocks)
        shape = (len(names), len(self.scenarios), self.years.start - first, self.replicates if differ else 1)
        self._check_limit(int(np.prod(shape)), MAX_VALUES, "values of history")
        values = np.full(shape, np.nan, np.float32)
        for name, array in zip(names, values, strict=True):
            having, cells = [block for block in blocks if name in block.values], []
            for block in having:
                _check_values(block, name, blanks=True)
                scenario = np.searchsorted(self._scenarios, block.keys["scenario"])
                replicate = self._places(scenario, block.keys["replicate"]) if differ else np.zeros_like(scenario)
                if (replicate == ABSENT).any():
                    row = block.rows[np.argmax(replicate == ABSENT)]
                    cause = "This row of history is of no replicate that is projected. Correct it, or remove it."
                    raise refuse(cause, f"row {row}", block.file)
                cells.append((scenario, block.keys["year"] - first, replicate))
            _fill(array, name, having, cells, may_repeat=True)
        same = np.array_equal(values, np.broadcast_to(values[..., :1], shape), equal_nan=True)
        return values[..., :1] if same else values

    def _by_scenario(self, block: Block) -> list[Block]:
        """History that names no scenario is of them all. That of a scenario with no projection is of no use."""
        if (block.keys["scenario"] != ABSENT).any():
            return [block.where(np.isin(block.keys["scenario"], self._scenarios))]
        return [
            Block(block.file, block.rows, {**block.keys, "scenario": np.full(len(block.rows), code)}, block.values)
            for code in self._scenarios
        ]

    def _cells(self, block: Block) -> tuple[Codes, ...]:
        keys = block.keys
        scenario = np.searchsorted(self._scenarios, keys["scenario"])
        procedure = np.searchsorted(self._procedures, keys["procedure"])
        return scenario, procedure, keys["year"] - self.years.start, self._places(scenario, keys["replicate"])

    def _places(self, scenario: Codes, codes: Codes) -> Codes:
        """Each row's place among its scenario's replicates."""
        places = np.empty_like(codes)
        for at, own in enumerate(self._replicates):
            rows = scenario == at
            found = np.searchsorted(own, codes[rows]).clip(max=len(own) - 1)
            places[rows] = np.where(own[found] == codes[rows], found, ABSENT)
        return places

    def _check_years(self, scenario: Codes, procedure: Codes, year: Codes) -> None:
        if gaps := sorted(set(self.years) - set(np.unique(year).tolist())):
            raise self._refuse(f"The years have a gap at {_some(gaps)}. Give every year of the projection.")
        if len(self.years) > limits.MAX_PROJECTION_YEARS:
            raise self._refuse(
                f"The projection runs from {self.years[0]} to {self.years[-1]}, and the limit is "
                f"{limits.MAX_PROJECTION_YEARS} years. If some are history, give the first projected year."
            )
        seen = self._seen(scenario, procedure, year - self.years.start, len(self.years))
        for one, other in np.argwhere(~seen.any(axis=2))[:1]:
            raise self._refuse(
                f"There are no rows for {self._cell(one, other)}. Every procedure needs results in every scenario: "
                "add them, or remove the procedure or the scenario."
            )
        for one, other in np.argwhere(~seen.all(axis=2))[:1]:
            lacking = [self.years[at] for at in np.flatnonzero(~seen[one, other])]
            raise self._refuse(
                f"The years are unequal: {self._cell(one, other)} lacks {_some(lacking)}, which others have. "
                "Give all the same years."
            )

    def _check_replicates(self, scenario: Codes, procedure: Codes, place: Codes) -> None:
        seen = self._seen(scenario, procedure, place, self.replicates)
        for at, own in enumerate(self._replicates):
            for other in np.flatnonzero(~seen[at, :, : len(own)].all(axis=1))[:1]:
                lacking = [self._names["replicate"][code] for code in own[~seen[at, other, : len(own)]]]
                raise self._refuse(
                    f"Replicates are missing: {self._cell(at, other)} lacks {_some(lacking)}, which other procedures "
                    "have. They are compared replicate by replicate, so add these, or remove them from all."
                )
        counts = list(map(len, self._replicates))
        if min(counts) < self.replicates:
            few, many = (self.scenarios[counts.index(count)] for count in (min(counts), self.replicates))
            raise self._refuse(
                f"Replicates are missing: the scenario {few} has {min(counts):,}, and {many} has "
                f"{self.replicates:,}. Give each scenario as many."
            )

    def _seen(self, scenario: Codes, procedure: Codes, place: Codes, places: int) -> NDArray[np.bool_]:
        seen = np.zeros((len(self.scenarios), len(self.procedures), places), bool)
        seen[scenario, procedure, place] = True
        return seen

    def _cell(self, scenario: int | np.integer, procedure: int | np.integer) -> str:
        return f"the procedure {self.procedures[procedure]} in the scenario {self.scenarios[scenario]}"

    def _check_limit(self, count: int, most: int, what: str) -> None:
        if count > most:
            raise self._refuse(f"There are {count:,} {what}, and the limit is {most:,}. Import fewer.")

    def _refuse(self, message: str) -> InputError:
        return refuse(message, file=self._file)


def _some(items: Sequence[object]) -> str:
    return ", ".join(map(str, items[:_SHOWN])) + (f" and {len(items) - _SHOWN:,} more" if items[_SHOWN:] else "")


def _check_given(blocks: Sequence[Block], axis: str) -> None:
    """Results may have no scenarios or replicates, but not in some rows only."""
    blanks = [block.keys[axis] == ABSENT for block in blocks]
    if axis == "procedure" or not all(each.all() for each in blanks):
        for block, blank in zip(blocks, blanks, strict=True):
            if blank.any():
                raise refuse(f"No {axis} is given. Give it in every row.", f"row {block.rows[blank][0]}", block.file)


def _check_values(block: Block, name: str, *, blanks: bool) -> None:
    header, values = block.values[name]
    wrong = (values < 0) | (values > limits.MAX_TONNES) | (np.isnan(values) & (not blanks))
    if wrong.any():
        value = values[wrong][0]
        cause = (
            f"The value of {name} is missing, and a gap is never taken for zero. Fill it, or leave the quantity out."
            if np.isnan(value)
            else f"{value:g} cannot be a value of {name}. Give a number from 0 to {limits.MAX_TONNES:g}."
        )
        raise refuse(cause, f"row {block.rows[wrong][0]}, column {header}", block.file)


def _fill(
    array: Array, name: str, blocks: Sequence[Block], cells: Sequence[tuple[Codes, ...]], *, may_repeat: bool
) -> None:
    """Two files may give the same value. So may one file of the past, which each procedure's rows repeat."""
    if not blocks:
        return
    places = np.concatenate([np.ravel_multi_index(each, array.shape) for each in cells])
    values = np.concatenate([block.values[name][1] for block in blocks]).astype(np.float32)
    source = np.repeat(np.arange(len(blocks)), [len(block.rows) for block in blocks])
    order = np.flatnonzero(~np.isnan(values))
    order = order[np.argsort(places[order], kind="stable")]
    repeats = np.flatnonzero(np.diff(places[order]) == 0)
    earlier, later = order[repeats], order[repeats + 1]
    differs = values[earlier] != values[later]
    wrong = differs | ((source[earlier] == source[later]) & (not may_repeat))
    if wrong.any():
        at = np.flatnonzero(wrong)[np.argmin(later[wrong])]
        rows, (one, other) = np.concatenate([block.rows for block in blocks]), source[[earlier[at], later[at]]]
        there = f"row {rows[earlier[at]]}" + (f" of {blocks[one].file}" if one != other else "")
        cause = "Remove the duplicate."
        if differs[at]:
            cause = "Their values differ. If a column such as fleet or area tells them apart, give one total."
            cause += " The past must be the same under every procedure." if may_repeat else ""
        raise refuse(
            f"{name} is given twice for one scenario, procedure, replicate and year: here and in {there}. {cause}",
            f"row {rows[later[at]]}",
            blocks[other].file,
        )
    array.flat[places[order]] = values[order]
