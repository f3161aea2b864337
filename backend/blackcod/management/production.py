"""Fitting the production model: from scratch, and year after year from the last solution."""

from dataclasses import dataclass

import numpy as np

from blackcod.compiled import (
    WIDTH,
    Floats,
    Lanes,
    Rows,
    any_of,
    as_lanes,
    exp,
    kernel,
    larger,
    load,
    log,
    routine,
    smaller,
    spread,
    store,
    where,
    workspace,
)
from blackcod.management.assessment import Belief, no_belief
from blackcod.management.monitoring import Observations, observations_of
from blackcod.management.schaefer import INFEASIBLE, MOST_LOG_K, Fit, Settings, evaluate, next_biomass
from blackcod.management.schaefer_step import newton_step
from blackcod.study.procedure import Production

# A fit has converged when the objective curves upwards, and a step promises to lower E2.11 by less than this.
TOLERANCE = 1e-8
MOST_STEPS = 100
MOST_HALVINGS = 20
MOST_REPAIRS = 60
_FIRST_FIT = (1e-13, 1000)


@routine
def _extend(point: Rows, fitted: int, years: int, fit: Fit) -> None:
    """Carry the last solution over the new years, raising any biomass that could not yield its catch."""
    u_msy, capacity = exp(point[0]), exp(point[1])
    for year in range(fitted - 1, years - 1):
        biomass, catch = exp(point[1 + year]), fit.catch[year]
        short = next_biomass(biomass, u_msy, capacity, catch) < 0.1 * biomass
        raised = larger(biomass, 1.25 * catch)
        point[1 + year] = where(short, log(raised), point[1 + year])
        biomass = where(short, raised, biomass)
        point[2 + year] = log(larger(next_biomass(biomass, u_msy, capacity, catch), 0.1 * biomass))


@routine
def _feasible_start(point: Rows, settings: Settings, data: Observations, years: int, fit: Fit) -> tuple[Lanes, Lanes]:
    """Evaluate the start, first scaling up all of its biomass for as long as a catch cannot be taken.

    Biomass is also held at or below K: far above K production is so negative that no scale would help.
    """
    objective, variance = evaluate(point, settings, data, years, fit)
    for _ in range(MOST_REPAIRS):
        short = objective >= INFEASIBLE
        if not any_of(short):
            break
        log_capacity = smaller(point[1] + 0.2, MOST_LOG_K - 1.0)
        for row in range(1, years + 1):
            point[row] = where(short, smaller(point[row] + 0.2, log_capacity), point[row])
        objective, variance = evaluate(point, settings, data, years, fit)
    return objective, variance


@routine
def _minimise(
    points: Rows, settings: Settings, data: Observations, years: int, fit: Fit, effort: tuple[float, int]
) -> tuple[Rows, Lanes, Lanes]:
    """The best point found from `points[0]`, its objective, and the fall that one more step promises.

    The lanes move in lockstep, but each stops on its own test and is then carried along unchanged.
    """
    point, trial, step = points[0], points[1], points[2]
    tolerance, most_steps = effort
    objective, variance = _feasible_start(point, settings, data, years, fit)
    moving = objective < INFEASIBLE
    promise = spread(INFEASIBLE)
    for steps in range(most_steps + 1):
        exact = spread(1.0 if settings.observation_share < 1 else 0.0)
        fall, convex = newton_step(point, variance, exact, settings, data, years, fit, step)
        if any_of(moving & ~convex):
            newton_step(point, variance, where(convex, exact, 0.0), settings, data, years, fit, step)
        promise = where(moving, where(convex, fall, INFEASIBLE), promise)
        moving = moving & (promise >= tolerance)
        if steps == most_steps or not any_of(moving):
            break
        # Neither U_MSY nor K changes by more than a factor of e at once.
        length = 1.0 / larger(abs(step[0]), larger(abs(step[1]), 1.0))
        for halvings in range(MOST_HALVINGS + 2):
            for row in range(years + 1):
                trial[row] = where(moving, point[row] + length * step[row], point[row])
            reached, variance = evaluate(trial, settings, data, years, fit)
            worse = moving & ~(reached < objective)
            if not any_of(worse):
                break
            length = where(worse, 0.5 * length, length)
            if halvings == MOST_HALVINGS:
                moving = moving & ~worse
        point, trial, objective = trial, point, reached
    return point, objective, promise


@kernel
def _refit(
    solution: Floats,
    fitted: int,
    years: int,
    settings: Settings,
    data: Observations,
    effort: tuple[float, int],
    belief: Belief,
    objectives: Floats,
    work: tuple[Floats, ...],
) -> None:
    """Refit to `years` years of data, from a `solution` that covers the first `fitted` of them."""
    points, yearly, by_value, by_index = (
        as_lanes(work[0]),
        as_lanes(work[1]),
        as_lanes(work[2]),
        as_lanes(work[3]),
    )
    border, corner = as_lanes(work[4]), as_lanes(work[5])
    fit = Fit(
        yearly[0], yearly[1], yearly[2], yearly[3], yearly[4], yearly[5],
        by_value[0], by_value[1], by_index[0], by_index[1], border, corner, by_index[2],
    )  # fmt: skip
    for index in range(data.indices):
        count = 0
        for value in range(data.values_before[years]):
            count += data.index_of[value] == index
        fit.count[index] = spread(max(count, 1))
    for first in range(0, objectives.size, WIDTH):
        for row in range(fitted + 1):
            points[0, row] = load(solution[row], first)
        for year in range(years):
            fit.catch[year] = load(data.catch[year], first)
        for value in range(data.values_before[years]):
            fit.log_index[value] = load(data.log_index[value], first)
        _extend(points[0], fitted, years, fit)
        point, objective, promise = _minimise(points, settings, data, years, fit, effort)
        for row in range(years + 1):
            store(solution[row], first, point[row])
        u_msy, capacity = exp(point[0]), exp(point[1])
        forecast = next_biomass(exp(point[years]), u_msy, capacity, fit.catch[years - 1])
        store(belief.biomass, first, larger(forecast, 0.0))
        store(belief.b_msy, first, 0.5 * capacity)
        store(belief.u_msy, first, u_msy)
        store(belief.failed, first, where(promise < TOLERANCE, 0.0, 1.0))
        store(objectives, first, objective)


class ProductionAssessment:
    """The production model over a block of replicates. Each fit starts from the one before."""

    def __init__(self, method: Production, data: Observations, start: Floats) -> None:
        """`start` is (1 + year, 1 or replicate): log U_MSY, then log biomass in the first years."""
        years, replicates = data.catch.shape
        rate, msy = method.u_msy_prior, method.msy_prior
        self._settings = Settings(
            method.observation_share,
            *((rate.mean, 1 / rate.sd) if rate else (0.0, 0.0)),
            *((msy.mean, 1 / msy.sd) if msy else (0.0, 0.0)),
        )
        self._data = data.delayed(method.data_lag)
        self._fitted = len(start) - 1
        self.solution = np.zeros((years + 1, replicates))
        self.solution[: len(start)] = start
        self.objective = np.zeros(replicates)
        self._belief = no_belief(replicates)
        size = data.indices + 3
        shapes = (
            (3, years + 1),
            (6, years),
            (2, len(data.year_of)),
            (3, size),
            (size + 1, years),
            (size, size),
        )
        self._work = tuple(workspace(*shape) for shape in shapes)

    def assess(self, years: int, effort: tuple[float, int] = (TOLERANCE, MOST_STEPS)) -> Belief:
        fitted, self._fitted = min(self._fitted, years), years
        settings, data, belief = self._settings, self._data, self._belief
        _refit(self.solution, fitted, years, settings, data, effort, belief, self.objective, self._work)
        return belief


@dataclass(frozen=True)
class ProductionFit:
    """The production model's optimum. Masses are in the unit of the catch."""

    u_msy: float
    msy: float
    b_msy: float
    forecast_biomass: float
    objective: float
    converged: bool
    biomass: tuple[float, ...]


def first_fit(method: Production, catch: Floats, indices: list[Floats]) -> ProductionFit:
    """The best fit to one set of data, from a grid of starts. Indices are NaN where missing."""
    u_msy, msy = (grid.ravel() for grid in np.meshgrid([0.03, 0.08, 0.2, 0.4], [0.4, 0.8, 1.5, 3]))
    start = np.log([u_msy, *[2 * msy * catch.max() / u_msy] * catch.size])
    assessment = ProductionAssessment(method, observations_of(catch, indices, u_msy.size), start)
    belief = assessment.assess(catch.size, _FIRST_FIT)
    # A start that is still sliding must be clearly better to be preferred to one that converged.
    best = int(np.argmin(assessment.objective + 1e-3 * belief.failed))
    return ProductionFit(
        u_msy=float(belief.u_msy[best]),
        msy=float(belief.u_msy[best] * belief.b_msy[best]),
        b_msy=float(belief.b_msy[best]),
        forecast_biomass=float(belief.biomass[best]),
        objective=float(assessment.objective[best]),
        converged=not belief.failed[best],
        biomass=tuple(np.exp(assessment.solution[1:, best]).tolist()),
    )
