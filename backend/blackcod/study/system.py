"""The stock, its gears and indices, and its past: all that the scenarios have in common."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from blackcod.errors import refuse
from blackcod.study import limits
from blackcod.study.curves import AtAge, Values
from blackcod.study.fields import Document, Year
from blackcod.study.history import History
from blackcod.study.prices import Prices
from blackcod.study.stock import Gear, Index, Stock

SHARE_TOLERANCE = 0.001
FEWEST_INDEX_VALUES = 3


def check_unique(names: Iterable[str], field: str) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise refuse(f"{name!r} is used {count} times; give each its own", field)


def check_known(name: str, known: Iterable[str], kind: str, field: str) -> None:
    if name not in known:
        raise refuse(f"{name!r} is not one of the {kind}; choose from {', '.join(known)}", field)


class Projection(Document):
    """The projection starts in the year after the last landings."""

    last_year: Year


class FisherySystem(Document):
    """The part of a study that is true in every scenario."""

    stock: Stock
    gears: Annotated[tuple[Gear, ...], Field(min_length=1, max_length=limits.MAX_GEARS)]
    indices: Annotated[tuple[Index, ...], Field(max_length=limits.MAX_INDICES)] = ()
    history: History
    projection: Projection
    prices: Prices | None = None

    @property
    def projected_years(self) -> range:
        return range(self.history.years.stop, self.projection.last_year + 1)

    @property
    def first_drawn_year(self) -> int:
        """The first year whose recruitment each replicate draws for itself."""
        return self.stock.recruitment.drawn_from or self.projected_years.start

    @property
    def gear_names(self) -> list[str]:
        return [gear.name for gear in self.gears]

    @property
    def fisheries(self) -> list[Gear]:
        return [gear for gear in self.gears if gear.kind == "fishery"]

    @property
    def last_tac(self) -> float:
        """The TAC before the projection: as given, or else the last year's landings."""
        given = self.history.last_tac
        return float(self.landings()[-1].sum()) if given is None else given

    def landings(self) -> Values:
        """Tonnes, (historical year, gear). A gear with no column landed nothing."""
        columns = [self.history.landings.column(name, self.history.years) for name in self.gear_names]
        return np.nan_to_num(np.column_stack(columns))

    def observations(self, index: Index, *, for_fitting: bool = False) -> Values:
        """An index over the historical years, NaN where it has no value or is not used."""
        years = self.history.years
        if self.history.indices is None:
            return np.full(len(years), np.nan)
        first = max(index.first_year or 0, (index.fit_from or 0) if for_fitting else 0)
        used = (np.array(years) >= first) & (np.array(years) <= (index.last_year or years[-1]))
        return np.where(used, self.history.indices.column(index.name, years), np.nan)

    def facts(self) -> dict[str, Any]:
        """All of the system that bears on the results."""
        unnamed = {"__all__": {"label"}}
        return self.model_dump(
            mode="json",
            include=set(FisherySystem.model_fields),
            exclude={"stock": {"name"}, "gears": unnamed, "indices": unnamed, "history": {"ages", "abundance"}},
            exclude_defaults=True,
        )

    @model_validator(mode="after")
    def _consistent_system(self) -> Self:
        self._check_years()
        self._check_gears()
        self._check_columns()
        self._check_indices()
        self._check_samples()
        return self

    def _check_years(self) -> None:
        first = self.history.years.stop
        if not 1 <= len(self.projected_years) <= limits.MAX_PROJECTION_YEARS:
            raise refuse(
                f"the projection starts in {first} and the limit is {limits.MAX_PROJECTION_YEARS} years; "
                f"give a year from {first} to {first + limits.MAX_PROJECTION_YEARS - 1}",
                "projection.last_year",
            )
        if self.first_drawn_year not in range(self.history.years.start + 1, first + 1):
            raise refuse(f"give a year from {self.history.years.start + 1} to {first}", "stock.recruitment.drawn_from")

    def _check_gears(self) -> None:
        check_unique(self.gear_names, "gears")
        total = sum(gear.share for gear in self.gears)
        if round(abs(total - 1), 12) > SHARE_TOLERANCE:
            raise refuse(
                f"the shares of the TAC sum to {total:.6g}; make them sum to 1, within {SHARE_TOLERANCE}",
                "gears[].share",
            )
        if not any(gear.kind == "fishery" and gear.share > 0 for gear in self.gears):
            raise refuse("no fishery has a share of the TAC; give one a share", "gears[].share")
        for position, gear in enumerate(self.gears):
            field = f"gears[{position}]"
            self.check_selectivity(gear.selectivity, gear.selectivity_from, field)
            if gear.catch_weight is not None:
                self.stock.check_weight(gear.catch_weight, f"{field}.catch_weight")
            if gear.retention is not None:
                self.stock.share_at_age(gear.retention, f"{field}.retention")

    def check_selectivity(self, selectivity: AtAge, later: Mapping[int, AtAge], field: str) -> None:
        if (first := min(later, default=None)) and first < self.history.years.start:
            raise refuse(
                f"{first} is before the history begins; give {self.history.years.start} or later",
                f"{field}.selectivity_from",
            )
        periods = {f"selectivity_from.{year}": each for year, each in later.items()}
        for name, given in {"selectivity": selectivity, **periods}.items():
            if not self.stock.at_age(given, f"{field}.{name}", scale_curves=True).any():
                raise refuse("is 0 at every age; correct it", f"{field}.{name}")

    def _check_columns(self) -> None:
        history = self.history
        for field, table, kind, known in (
            ("landings", history.landings, "gears", self.gear_names),
            ("releases", history.releases, "gears", self.gear_names),
            ("indices", history.indices, "indices", [index.name for index in self.indices]),
        ):
            for name in table.columns if table else ():
                check_known(name, known, kind, f"history.{field}")
        for gear in self.gears:
            if gear.kind == "fishery" and gear.name not in history.landings.columns:
                raise refuse(f"has no column for the fishery {gear.name}; add one", "history.landings")

    def _check_samples(self) -> None:
        history, ages = self.history, self.stock.ages
        check_unique((f"{each.gear}, {each.sex}" for each in history.ages), "history.ages")
        check_unique((each.name for each in history.abundance), "history.abundance")
        for position, series in enumerate(history.abundance):
            check_known(series.gear, self.gear_names, "gears", f"history.abundance[{position}].gear")
        for position, each in enumerate(history.ages):
            field = f"history.ages[{position}]"
            check_known(each.gear, self.gear_names, "gears", f"{field}.gear")
            if each.sex != "combined" and self.stock.sexes == 1:
                raise refuse(f"is {each.sex}, but the stock has one sex; write combined", f"{field}.sex")
            if not ages.start <= min(each.headers) < ages[-1]:
                raise refuse(
                    f"begins at age {min(each.headers)}; begin at {ages.start} to {ages[-1] - 1}, the stock's ages",
                    f"{field}.proportions",
                )

    def _check_indices(self) -> None:
        check_unique((index.name for index in self.indices), "indices")
        years = self.history.years
        for position, index in enumerate(self.indices):
            field = f"indices[{position}]"
            check_known(index.gear, self.gear_names, "gears", f"{field}.gear")
            observed = np.array(years)[np.isfinite(self.observations(index))]
            if index.simulate_from is None and not observed.size:
                raise refuse(f"{index.name} has no values in use; add some, or simulate_from", field)
            earliest = int(observed.max(initial=years.start)) + 1
            if index.simulate_from is not None and index.simulate_from < earliest:
                raise refuse(
                    f"would replace observed values; give {earliest} or later, or an earlier last_year",
                    f"{field}.simulate_from",
                )
