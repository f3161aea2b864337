"""What a fit estimates: each parameter's scale, bounds and prior (L.16 to L.20)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit, xlogy

from blackcod.compiled import Floats
from blackcod.study.conditioning import BetaPrior, LogNormalPrior, NormalPrior, Prior

Group = Literal["b0", "steepness", "natural_mortality", "selectivity", "recruitment", "starting_numbers"]

_WIDEST_DEVIATION = 15.0


@dataclass(frozen=True)
class Parameter:
    """A quantity above 0. The fit moves its logarithm, which is its working value."""

    name: str
    group: Group
    start: float
    bounds: tuple[float, float]
    prior: Prior | None

    def natural(self, working: Floats) -> Floats:
        return np.exp(working)

    def working(self, natural: Floats) -> Floats:
        return np.log(natural)

    def slope(self, working: Floats) -> Floats:
        """Of the natural value against the working one."""
        return np.exp(working)

    def prior_residual(self, working: Floats) -> Floats:
        """Half its square is the negative log of the prior, less its value at the mode."""
        prior, value = self.prior, self.natural(working)
        if isinstance(prior, NormalPrior):
            return (value - prior.mean) / prior.sd
        if isinstance(prior, LogNormalPrior):
            return np.asarray(np.log(value / prior.median) / np.sqrt(np.log1p(prior.cv**2)))
        if isinstance(prior, BetaPrior) and prior.alpha + prior.beta > 2:
            above, below = prior.alpha - 1, prior.beta - 1
            mode = above / (above + below)
            drop = xlogy(above, mode / value) + xlogy(below, (1 - mode) / (1 - value))
            return np.asarray(np.sign(value - mode) * np.sqrt(2 * np.abs(drop)))
        return np.zeros_like(working)

    def log_jacobian(self, working: Floats) -> Floats:
        """What a sampler of working values adds to the log prior, where that is a density of natural values."""
        on_log_scale = self.group == "b0" and not isinstance(self.prior, NormalPrior)
        if isinstance(self.prior, LogNormalPrior) or on_log_scale:
            return np.log(self.slope(working) / self.natural(working))
        return np.log(self.slope(working))


class Steepness(Parameter):
    """Its working value is the logit of its place between 0.2 and 1."""

    def natural(self, working: Floats) -> Floats:
        return np.asarray(0.2 + 0.8 * expit(working))

    def working(self, natural: Floats) -> Floats:
        return np.asarray(logit((natural - 0.2) / 0.8))

    def slope(self, working: Floats) -> Floats:
        return np.asarray(0.8 * expit(working) * expit(-working))


@dataclass(frozen=True)
class Deviation(Parameter):
    """A log deviation, with a normal prior around 0."""

    sd: float

    @classmethod
    def of(cls, name: str, group: Group, start: float, sd: float) -> "Deviation":
        return cls(name, group, start, (-_WIDEST_DEVIATION, _WIDEST_DEVIATION), None, sd)

    def natural(self, working: Floats) -> Floats:
        return working

    def working(self, natural: Floats) -> Floats:
        return natural

    def slope(self, working: Floats) -> Floats:
        return np.ones_like(working)

    def prior_residual(self, working: Floats) -> Floats:
        return working / self.sd

    def log_jacobian(self, working: Floats) -> Floats:
        return np.zeros_like(working)


class Parameters:
    """In the order of a point's rows. Points are working values, (parameter, replicate)."""

    def __init__(self, each: list[Parameter]) -> None:
        self.each = each
        self.names = [parameter.name for parameter in each]
        given = np.array([one.working(np.array([np.clip(one.start, *one.bounds), *one.bounds])) for one in each])
        self.start, self.lower, self.upper = given.T

    def natural(self, points: Floats) -> dict[str, Floats]:
        return {one.name: one.natural(row) for one, row in zip(self.each, points, strict=True)}

    def prior_residuals(self, points: Floats) -> Floats:
        return np.array([one.prior_residual(row) for one, row in zip(self.each, points, strict=True)])

    def log_jacobian(self, points: Floats) -> Floats:
        return np.asarray(sum(one.log_jacobian(row) for one, row in zip(self.each, points, strict=True)))

    def clipped(self, points: Floats) -> Floats:
        return np.clip(points, self.lower[:, None], self.upper[:, None])

    def within_bounds(self, points: Floats) -> NDArray[np.bool_]:
        return np.asarray((points == self.clipped(points)).all(axis=0))
