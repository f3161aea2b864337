"""A scenario made ready for projection. Its history is replayed once, for all procedures and all its draws."""

import copy
from functools import lru_cache, partial
from typing import Self

import numpy as np

from blackcod.compiled import Floats
from blackcod.population.baseline import Baseline, Draws, IndexFit, ReferencePoints, as_series, central, fit_index
from blackcod.population.biology import columns_at
from blackcod.population.fisheries import fishery_series, prices_by_class
from blackcod.population.fishing import F_CAP
from blackcod.population.fleet import Fleet, Handling, fleets_of
from blackcod.population.reference_points import at_msy
from blackcod.population.replay import Past, Replay
from blackcod.study.draws import IndexSettings
from blackcod.study.scenario import Scenario
from blackcod.study.stress import Stress
from blackcod.study.system import FisherySystem

RECENT_YEARS = 5


class OperatingModel:
    """It does not change once built, so threads share it.

    `start`, `deviations`, `points` and `index_errors` have a column for each draw, or in a `block` for each replicate.
    """

    def __init__(self, system: FisherySystem, scenario: Scenario) -> None:
        self.system = system
        self.scenario = scenario
        self.stress = scenario.stress or Stress()
        self.past = Past(system, scenario, by_draw=True)
        shares = np.array([gear.share for gear in system.gears])
        self.allocation = shares / shares.sum()
        # What each gear sets out to land of its quota, and of a TAC.
        self.uptake = 1 + np.array([self.stress.overage * (gear.kind == "fishery") for gear in system.gears])
        self.shares = self.allocation * self.uptake
        starts = [index.simulate_from for index in system.indices if index.simulate_from]
        # From the first draw on, replicates differ.
        self.years = range(min([system.first_drawn_year, *starts]), system.projected_years.stop)
        self.start = self.past.population_before(self.years.start)
        self.deviations = self.past.deviations
        self._draws = np.arange(len(self.past.draws))
        # By size limit. It takes a twentieth of a small block's time, and a search has hundreds that share it.
        self._handling = lru_cache(maxsize=8)(partial(Handling, system.stock, system.gears))
        self.prices = prices_by_class(system)
        replay = self.past.replay(prices=self.prices)
        self.points, f_msy = self._reference_points(replay)
        self.index_errors, fits = self._index_fits(replay)
        history = self._history(replay)
        capped = replay.fishing_mortality.max(axis=(1, 2)) >= F_CAP
        self.baseline = Baseline(
            reference_points=ReferencePoints(
                **{name: float(central(values)) for name, values in self.points.items()}, f_msy=tuple(central(f_msy))
            ),
            first_year=self.past.years.start,
            history={name: as_series(central(values)) for name, values in history.items()},
            releases_by_gear={
                gear.name: as_series(central(replay.releases_by_gear[:, position]))
                for position, gear in enumerate(system.gears)
            },
            indices=fits,
            capped_years=tuple(year for year, hit in zip(self.past.years, capped, strict=True) if hit),
            draws=Draws.of(self.points, history) if self._draws.size > 1 else None,
        )

    def block(self, replicates: range) -> Self:
        """The model of these replicates, with a `start` that is theirs to change. They take the draws in turn."""
        block, draws = copy.copy(self), np.array(replicates) % self._draws.size
        block._draws = draws
        block.start = self.start.taken(draws)
        block.deviations = self.deviations.take(draws, axis=1)
        block.points = {name: values[draws] for name, values in self.points.items()}
        block.index_errors = {name: values.take(draws, axis=1) for name, values in self.index_errors.items()}
        return block

    def fleets(self, size_limit: float | None = None) -> dict[int, Fleet]:
        """In each simulated year, and the one before. A procedure's size limit holds in the projected ones."""
        projected = self.system.projected_years

        def over(years: range, limit: float | None) -> dict[int, Fleet]:
            handling = self._handling(limit)
            return fleets_of(years, self.past.selectivity, lambda by: handling.fleet(columns_at(self._draws, by, 2)))

        years = range(self.years.start - 1, self.years.stop)
        if size_limit is None:
            return over(years, None)
        return over(range(years.start, projected.start), None) | over(projected, size_limit)

    def natural_mortalities(self) -> dict[int, Floats]:
        """By class, or (class, draw), in each simulated year."""
        usual, change = self.start.biology.natural_mortality, self.stress.natural_mortality
        if change is None:
            return dict.fromkeys(self.years, usual)
        changed, since = usual * change.factor, change.from_year or self.system.projected_years.start
        return {year: changed if year >= since else usual for year in self.years}

    def _reference_points(self, replay: Replay) -> tuple[dict[str, Floats], Floats]:
        """Those that are one number for each draw, and F_MSY as (gear, draw)."""
        biology, system = self.past.biology, self.system
        (fleet,) = self.past.fleets_in(system.projected_years[:1]).values()
        recent = np.nansum(replay.fishing_mortality[-RECENT_YEARS:], axis=0)
        # With no recent fishing to go by: the ratio at which the gears would land their shares.
        available = np.maximum(np.einsum("gc...,c...->g...", fleet.landed, self.start.numbers), 1e-280)
        ratio = np.where(fleet.is_fishery @ recent > 0, recent, self.allocation[:, None] / available)
        best = at_msy(biology, fleet, ratio)
        points = {
            "b0": np.full(self._draws.size, biology.b0, dtype=float),
            "b_msy": best.spawning_biomass,
            "msy": best.landings,
            "u_msy": best.harvest_rate,
            "legal_b_msy": best.legal_biomass,
        }
        return points, best.fishing_mortality

    def _history(self, replay: Replay) -> dict[str, Floats]:
        """Each is (year, draw)."""
        names = ("spawning_biomass", "legal_biomass", "recruitment", "harvest_rate", "catch", "releases")
        history, past = {name: getattr(replay, name).copy() for name in names}, self.past
        fisheries = [gear.kind == "fishery" for gear in self.system.gears]
        for row, year in enumerate(range(past.years.start, past.first_year)):
            history["spawning_biomass"][row] = past.earlier_spawning_biomass.get(year, np.nan)
            history["catch"][row] = past.landings[row, fisheries].sum()
        landings = replay.landings_by_gear.copy()
        unreplayed = past.first_year - past.years.start
        landings[:unreplayed] = past.landings[:unreplayed, :, None]
        history |= fishery_series(self.system, landings, replay.releases_by_gear, replay.revenue_by_gear)
        history["tac"] = past.landings.sum(axis=1, keepdims=True)
        history["tac"][-1] = self.system.last_tac
        return history

    def _index_fits(self, replay: Replay) -> tuple[dict[str, Floats], dict[str, IndexFit]]:
        """By index: its catchability and sd as two rows of draws, and the central fit."""
        errors, fits = {}, {}
        for position, index in enumerate(self.system.indices):
            settings = [each.indices.get(index.name) or IndexSettings() for each in self.past.draws]
            given = np.array([[each.catchability for each in settings], [each.sd for each in settings]], dtype=float)
            observed, biomass = self.system.observations(index, for_fitting=True), replay.selected_biomass[:, position]
            if (found := fit_index(observed, biomass, given)) is not None:
                errors[index.name], fits[index.name] = found, IndexFit.of(observed, biomass, found)
        return errors, fits
