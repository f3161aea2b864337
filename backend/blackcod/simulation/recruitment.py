"""Each replicate's good and bad years of recruitment."""

import numpy as np

from blackcod.compiled import Floats
from blackcod.population.operating_model import OperatingModel
from blackcod.simulation.streams import standard_normal


def recruitment_deviations(model: OperatingModel, seed: int, replicates: range) -> Floats:
    """ω over `model.years`: as fitted, then N(−σ²/2, σ²), so that mean recruitment follows the curve."""
    system, past, stress = model.system, model.past, model.stress
    sigma, drawn = system.stock.recruitment.sigma, range(system.first_drawn_year, model.years.stop)
    normal = standard_normal(seed, "recruitment", len(drawn), replicates)
    if rho := stress.recruitment_autocorrelation:
        # This keeps the variance, and so the mean.
        for row in range(max(drawn.index(system.projected_years.start), 1), len(drawn)):
            normal[row] = rho * normal[row - 1] + np.sqrt(1 - rho**2) * normal[row]
    deviations = sigma * normal - sigma**2 / 2
    if poor := stress.poor_recruitment:
        deviations[drawn.index(poor.years[0]) : drawn.index(poor.years[1]) + 1] += np.log(max(poor.factor, 1e-30))
    fitted = model.deviations[model.years.start - past.years.start : drawn.start - past.years.start]
    return np.vstack([fitted * np.ones(len(replicates)), deviations])
