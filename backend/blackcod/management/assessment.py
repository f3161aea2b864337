"""What every assessment gives to the control rule."""

from typing import NamedTuple, Protocol

import numpy as np

from blackcod.compiled import Floats
from blackcod.population.state import Population


class Belief(NamedTuple):
    """What a procedure believes of the stock, by replicate. Its advice is a rate times `biomass`.

    A method that has no B_MSY gives 0, which is below any stock, and gives its own rate as `u_msy`. One that has no
    biomass gives the stock as a multiple of its reference level, and its rate is then in tonnes.
    """

    biomass: Floats  # at the start of the year whose TAC is being set
    b_msy: Floats
    u_msy: Floats
    failed: Floats  # 1 where the assessment did not converge, and 0 elsewhere


def no_belief(replicates: int) -> Belief:
    return Belief(*np.zeros((4, replicates)))


class Assessment(Protocol):
    """One block of replicates' assessments, asked at most once a year and in order."""

    def assess(self, years: int) -> Belief:
        """The belief that follows from the first `years` years of data."""


class TrueState:
    """The assessment of perfect information: the only one that sees the operating model."""

    def __init__(self, population: Population, legal_b_msy: Floats, u_msy: Floats) -> None:
        self._population = population
        self._belief = no_belief(population.legal_biomass.size)
        self._belief.b_msy[:] = legal_b_msy
        self._belief.u_msy[:] = u_msy

    def assess(self, years: int) -> Belief:
        self._belief.biomass[:] = self._population.legal_biomass
        return self._belief
