"""The closed loop (Cox et al. 2019, section 2.4)."""

from collections.abc import Callable

import numpy as np

from blackcod.management.assessment import no_belief
from blackcod.management.control_rule import ControlRule
from blackcod.management.experiments import Records
from blackcod.management.release_caps import ReleaseAccounts
from blackcod.population.fisheries import fishery_series
from blackcod.population.operating_model import OperatingModel
from blackcod.simulation.assessments import assessment_of
from blackcod.simulation.fieldwork import Fieldwork
from blackcod.simulation.recruitment import recruitment_deviations
from blackcod.simulation.sampling import Sampling
from blackcod.simulation.series import SERIES, Values
from blackcod.study.procedure import Procedure


def simulate(
    model: OperatingModel,
    procedure: Procedure,
    seed: int,
    replicates: range,
    keep: Callable[[Records], None] | None = None,
    *,
    by_fishery: bool = False,
) -> dict[str, Values]:
    """A block of replicates over `model.years`: each of `SERIES` as (year, replicate). `keep` is given their data.

    With `by_fishery`, each fishery's own series and any revenue are added.
    """
    model = model.block(replicates)
    system, past, count = model.system, model.past, len(replicates)
    projected = system.projected_years
    assessed = projected[:: procedure.assessment.interval]
    fleets = model.fleets(procedure.size_limit)
    deviations = recruitment_deviations(model, seed, replicates)
    mortalities = model.natural_mortalities()
    population = model.start
    sampling = Sampling(model, seed, replicates)
    fieldwork = Fieldwork(model, procedure, sampling.data, seed, replicates)
    fieldwork.sample(population, fleets)  # in the year before the first, which the first TAC may rest on
    rule = ControlRule(procedure, system.last_tac, count)
    assessment = assessment_of(model, procedure, population, fieldwork.records, rule.tac)
    belief, in_full = no_belief(count), np.ones(count)
    record = np.empty((len(SERIES), len(model.years), count), dtype=np.float32)
    accounts = ReleaseAccounts(procedure.release_cap, system, count) if procedure.release_cap else None
    by_gear = np.zeros((3, len(model.years), len(system.gears), count if by_fishery else 0))

    for row, year in enumerate(model.years):
        population.begin_year(deviations[row])
        population.natural_mortality = mortalities[year]
        if year in assessed:
            belief = assessment.assess(year - past.years.start)
            rule.set_tac(belief, year - projected.start)
        else:
            belief.failed[:] = 0  # the last belief stands, but its failure counts only once
        if year in projected and accounts:
            population.fish(fleets[year], model.uptake, accounts.quotas(np.outer(model.allocation, rule.tac)))
            accounts.settle(population.harvest.releases_by_gear)
        elif year in projected:
            population.fish(fleets[year], model.shares, rule.tac)
        else:
            population.fish(fleets[year], past.landings[year - past.years.start], in_full)
        sampling.sample(population, fleets[year])
        fieldwork.sample(population, fleets)

        truth = (population.spawning_biomass, population.legal_biomass, population.recruitment)
        taken = (population.harvest_rate, population.harvest.catch, population.harvest.releases, rule.tac)
        believed = (belief.biomass, belief.b_msy, belief.u_msy, rule.target_harvest_rate, belief.failed)
        for series, values in zip(record, (*truth, *taken, *believed), strict=True):
            series[row] = values
        if by_fishery:
            by_gear[:2, row] = population.harvest.landings_by_gear, population.harvest.releases_by_gear
            by_gear[2, row] = 0 if model.prices is None else population.revenue(fleets[year], model.prices)

    if not np.isfinite(record).all():
        raise FloatingPointError("the simulation gave a value that is not finite")
    if keep:
        keep(fieldwork.records)
    own = fishery_series(system, *by_gear) if by_fishery else {}
    return dict(zip(SERIES, record, strict=True)) | {name: values.astype(np.float32) for name, values in own.items()}
