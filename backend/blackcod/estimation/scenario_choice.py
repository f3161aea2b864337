"""Five weighted scenarios from posterior draws of steepness and spawning biomass (Cox et al. 2019, Figure 1)."""

from dataclasses import dataclass

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import refuse

FEWEST_DRAWS = 20
NEIGHBOURHOOD = 0.75  # the Mahalanobis distance from its centre within which a scenario's draws lie
LABELS = {
    "base": "Expected",
    "hiProd": "High productivity",
    "loProd": "Low productivity",
    "hiSSB": "Larger stock",
    "loSSB": "Smaller stock",
}


@dataclass(frozen=True)
class Centre:
    """A scenario's place in the posterior. `draws` are rows, counted from 0, the nearest to the centre first."""

    name: str
    steepness: float
    spawning_biomass: float
    weight: float
    draws: tuple[int, ...]

    @property
    def label(self) -> str:
        return LABELS[self.name]


@dataclass(frozen=True)
class ScenarioChoice:
    """The draws, and the centres in the order of `LABELS`. Warnings are of centres that few draws lie near."""

    steepness: Floats
    spawning_biomass: Floats
    centres: tuple[Centre, ...]
    warnings: tuple[str, ...]

    def ellipse(self, share: float, points: int = 73) -> Floats:
        """The outline (steepness or biomass, point) that holds this share of the normal fitted to the draws."""
        draws = np.array([self.steepness, self.spawning_biomass])
        angles = np.linspace(0, 2 * np.pi, points)
        circle = np.sqrt(-2 * np.log1p(-share)) * np.array([np.cos(angles), np.sin(angles)])
        return np.asarray(draws.mean(axis=1, keepdims=True) + np.linalg.cholesky(np.cov(draws)) @ circle)


@dataclass(frozen=True)
class Posterior:
    """Where the scenarios lie among the draws. `year` is that of the spawning biomass, and `msy` is by draw."""

    choice: ScenarioChoice
    year: int
    msy: Floats | None


def choose_scenarios(steepness: Floats, spawning_biomass: Floats, draws_each: int = 1, seed: int = 1) -> ScenarioChoice:
    """The centres are the mean, and the 90th and 10th percentile of each quantity with the other at its mean.

    A weight is the density at a centre of the bivariate normal fitted to the draws. A scenario takes the nearest draw
    and, up to `draws_each` in all, a random sample of the others in its neighbourhood.
    """
    if draws_each < 1:
        raise refuse(f"{draws_each} is too few; give 1 or more", "draws per scenario")
    draws = np.column_stack([steepness, spawning_biomass])
    _check(draws)
    mean, (high, low) = draws.mean(axis=0), np.quantile(draws, [0.9, 0.1], axis=0)
    places = np.array([mean, [high[0], mean[1]], [low[0], mean[1]], [mean[0], high[1]], [mean[0], low[1]]])
    whitening = np.linalg.inv(np.linalg.cholesky(np.cov(draws.T))).T
    density = np.exp(-0.5 * np.sum(((places - mean) @ whitening) ** 2, axis=1))
    generator, centres, warnings = np.random.default_rng(seed), [], []
    for name, place, weight in zip(LABELS, places, density / density.sum(), strict=True):
        distance = np.linalg.norm((draws - place) @ whitening, axis=1)
        nearest, *others = np.argsort(distance, kind="stable")[: max(1, np.sum(distance <= NEIGHBOURHOOD))]
        # Left shuffled: a run of few replicates takes the first, and in a chain's order those would be alike.
        rows = (int(nearest), *generator.permutation(others)[: draws_each - 1].tolist())
        if distance[nearest] > NEIGHBOURHOOD:
            warnings.append(
                f"No draw lies near the centre of {name}, so it takes the nearest, at a Mahalanobis distance of "
                f"{distance[nearest]:.2g}. The draws are too few, or strongly correlated, or far from normal."
            )
        elif len(rows) < draws_each:
            warnings.append(f"{name} has {len(rows)} draws, not {draws_each}: no more lie near its centre.")
        centres.append(Centre(name, float(place[0]), float(place[1]), float(weight), rows))
    return ScenarioChoice(draws[:, 0], draws[:, 1], tuple(centres), tuple(warnings))


def _check(draws: Floats) -> None:
    if len(draws) < FEWEST_DRAWS:
        raise refuse(f"{len(draws)} draws are too few to choose scenarios from; give at least {FEWEST_DRAWS}")
    for name, values in zip(("steepness", "spawning biomass"), draws.T, strict=True):
        if not (usable := (values > 0) & (values < 1e100)).all():
            raise refuse(f"{name} is {values[usable.argmin()]:g} in draw {usable.argmin() + 1}; it must be above 0")
        if values.std() <= 1e-9 * values.mean():
            raise refuse(f"{name} is the same in every draw, so scenarios cannot differ in it; let the fit estimate it")
    if abs(np.asarray(np.corrcoef(draws.T))[0, 1]) > 0.9999:
        raise refuse("steepness and spawning biomass lie on a line, so they make no five scenarios; check the draws")
