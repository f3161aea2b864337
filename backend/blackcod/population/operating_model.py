"""A scenario made ready for projection. Its history is replayed once, for all procedures."""

import numpy as np

from blackcod.compiled import Floats
from blackcod.population.baseline import Baseline, IndexFit, ReferencePoints, as_series
from blackcod.population.fishing import F_CAP
from blackcod.population.fleet import fleet_in
from blackcod.population.reference_points import at_msy
from blackcod.population.replay import Past, Replay
from blackcod.study.scenario import IndexSettings, Scenario
from blackcod.study.stress import Stress
from blackcod.study.system import FisherySystem

RECENT_YEARS = 5


class OperatingModel:
    """It does not change once built, so threads share it."""

    def __init__(self, system: FisherySystem, scenario: Scenario) -> None:
        self.system = system
        self.scenario = scenario
        self.stress = scenario.stress or Stress()
        self.past = Past(system, scenario)
        shares = np.array([gear.share for gear in system.gears])
        overage = [self.stress.overage * (gear.kind == "fishery") for gear in system.gears]
        # What each gear sets out to land of a TAC.
        self.shares = shares / shares.sum() * np.add(1, overage)
        starts = [index.simulate_from for index in system.indices if index.simulate_from]
        # From the first draw on, replicates differ.
        self.years = range(min([system.first_drawn_year, *starts]), system.projected_years.stop)
        self.start = self.past.population_before(self.years.start)
        replay = self.past.replay()
        capped = replay.fishing_mortality[..., 0].max(axis=1) >= F_CAP
        self.baseline = Baseline(
            reference_points=self._reference_points(replay),
            first_year=self.past.years.start,
            history={name: as_series(values) for name, values in self._history(replay).items()},
            releases_by_gear={
                gear.name: as_series(replay.releases_by_gear[:, position, 0])
                for position, gear in enumerate(system.gears)
            },
            indices=self._index_fits(replay),
            capped_years=tuple(year for year, hit in zip(self.past.years, capped, strict=True) if hit),
        )

    def natural_mortalities(self) -> dict[int, Floats]:
        """By class, in each simulated year."""
        usual, change = self.past.biology.natural_mortality, self.stress.natural_mortality
        if change is None:
            return dict.fromkeys(self.years, usual)
        changed, since = usual * change.factor, change.from_year or self.system.projected_years.start
        return {year: changed if year >= since else usual for year in self.years}

    def _reference_points(self, replay: Replay) -> ReferencePoints:
        biology, system = self.past.biology, self.system
        fleet = fleet_in(system.projected_years.start, system.stock, system.gears)
        ratio = np.nansum(replay.fishing_mortality[-RECENT_YEARS:, :, 0], axis=0)
        if not (ratio * fleet.is_fishery).any():
            # With no recent fishing to go by: the ratio at which the gears would land their shares.
            shares = np.array([gear.share for gear in system.gears])
            ratio = shares / np.maximum(fleet.landed @ self.start.numbers[:, 0], 1e-280)
        best = at_msy(biology, fleet, ratio)
        return ReferencePoints(
            b0=biology.b0,
            b_msy=best.spawning_biomass,
            msy=best.landings,
            u_msy=best.harvest_rate,
            legal_b_msy=best.legal_biomass,
            f_msy=tuple(best.fishing_mortality),
        )

    def _history(self, replay: Replay) -> dict[str, Floats]:
        names = ("spawning_biomass", "legal_biomass", "recruitment", "harvest_rate", "catch", "releases")
        history = {name: getattr(replay, name)[:, 0].copy() for name in names}
        earlier = self.scenario.start.earlier_spawning_biomass if self.scenario.start else {}
        fisheries = [gear.kind == "fishery" for gear in self.system.gears]
        for row, year in enumerate(range(self.past.years.start, self.past.first_year)):
            history["spawning_biomass"][row] = earlier.get(year, np.nan)
            history["catch"][row] = self.past.landings[row, fisheries].sum()
        history["tac"] = self.past.landings.sum(axis=1)
        history["tac"][-1] = self.system.last_tac
        return history

    def _index_fits(self, replay: Replay) -> dict[str, IndexFit]:
        fits = {}
        for position, index in enumerate(self.system.indices):
            given = self.scenario.indices.get(index.name, IndexSettings())
            observed = self.system.observations(index, for_fitting=True)
            if fit := IndexFit.of(observed, replay.selected_biomass[:, position, 0], given.catchability, given.sd):
                fits[index.name] = fit
        return fits
