"""The assessment that a procedure names, joined to the simulated data that it needs."""

import numpy as np

from blackcod.management.assessment import Assessment, TrueState
from blackcod.management.production import ProductionAssessment, first_fit
from blackcod.population.operating_model import OperatingModel
from blackcod.population.state import Population
from blackcod.simulation.sampling import Sampling
from blackcod.study.procedure import Procedure


def assessment_of(
    model: OperatingModel, procedure: Procedure, population: Population, sampling: Sampling
) -> Assessment:
    method = procedure.assessment
    if method.method == "perfect-information":
        return TrueState(population, model.baseline.reference_points)
    fit = first_fit(method, model.past.landings.sum(axis=1), sampling.real_indices)
    return ProductionAssessment(method, sampling.data, np.log([fit.u_msy, *fit.biomass])[:, None])
