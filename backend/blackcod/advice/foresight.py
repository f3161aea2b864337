"""What the simulations foresaw of each observation, and where the real ones lie in that."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from blackcod.advice.adopted import Adopted
from blackcod.advice.columns import CATCH, surveys_of
from blackcod.compiled import Floats
from blackcod.jobs.cells import blocks_of, cells_of, operating_model
from blackcod.management.experiments import Records
from blackcod.management.tagging import chapman, tag_return_biomass
from blackcod.performance.envelopes import mixture_quantiles
from blackcod.simulation.loop import simulate
from blackcod.study.methods import TagReturns

ABUNDANCE, TAG_BIOMASS = "mark-recapture abundance", "tag-return biomass"
# Simulated fleets land the TAC to the tonne, which no real one does.
CATCH_ALLOWANCE = 0.05
_MOST_REPLICATE_YEARS = 1_000_000

Key = tuple[str, int]  # a series and a year


@dataclass(frozen=True)
class Foreseen:
    lower: float
    median: float
    upper: float

    def holds(self, value: float) -> bool:
        return self.lower <= value <= self.upper


def replicates_for(adopted: Adopted) -> int:
    """The study's own, within what an answer can wait for."""
    study = adopted.study
    return min(study.replicates, max(100, _MOST_REPLICATE_YEARS // (len(adopted.weights) * len(study.projected_years))))


def simulated_records(adopted: Adopted, scenario: str, replicates: range) -> Records:
    """The data that the procedure met in these replicates of a run."""
    study, kept = adopted.study, list[Records]()
    cells = cells_of(study.model_copy(update={"procedures": (adopted.procedure,)}))
    cell = next(each for each in cells if each.scenario.name == scenario)
    simulate(operating_model(study, cell), adopted.procedure, study.seed, replicates, kept.append)
    return kept[0]


def observed_in(records: Records, adopted: Adopted) -> Iterator[tuple[Key, Floats]]:
    """Every observation that was not known when the procedure was tested, by replicate."""
    study, data, method = adopted.study, records.observations, adopted.procedure.assessment
    first = study.history.years.start
    for index in surveys_of(study):
        for value in np.flatnonzero(data.index_of == study.indices.index(index)):
            if (year := first + int(data.year_of[value])) >= (index.simulate_from or 0):
                yield (index.name, year), np.exp(data.log_index[value])
    # With nothing recaptured each estimate is as if one had been, which puts it above all the others.
    for year, experiment in records.recaptures.items():
        yield (ABUNDANCE, year), chapman(experiment.marked, experiment.examined, experiment.recaptured)
    if isinstance(method, TagReturns):
        for year, (released, returned, sorted_catch) in records.returns.items():
            biomass = tag_return_biomass(released, np.maximum(returned, 1), sorted_catch, method.reporting_rate)
            yield (TAG_BIOMASS, year), biomass
    for year in range(study.projected_years.start, first + len(data.catch)):
        yield (CATCH, year), data.catch[year - first]


def foreseen(adopted: Adopted, last_year: int, coverage: float) -> dict[Key, Foreseen]:
    """The central range that holds `coverage` of the futures, pooled over the scenarios by their weights."""
    parts: dict[Key, dict[str, list[Floats]]] = {}
    for scenario in adopted.weights:
        for block in blocks_of(range(replicates_for(adopted))):
            for key, values in observed_in(simulated_records(adopted, scenario, block), adopted):
                if key[1] <= last_year:
                    parts.setdefault(key, {}).setdefault(scenario, []).append(values.copy())
    ranges = {}
    for key, by_scenario in parts.items():
        # A scenario with fewer surveys has no say in the years that it skips.
        weights = np.array([adopted.weights[name] for name in by_scenario])
        pooled = [np.hstack(each).astype(np.float32)[None] for each in by_scenario.values()]
        levels = mixture_quantiles(pooled, list(weights / weights.sum()), [(1 - coverage) / 2, 0.5, (1 + coverage) / 2])
        found = Foreseen(*(float(f"{each:.7g}") for each in levels.ravel()))
        if key[0] == CATCH:
            found = replace(found, lower=found.lower * (1 - CATCH_ALLOWANCE), upper=found.upper * (1 + CATCH_ALLOWANCE))
        ranges[key] = found
    return ranges
