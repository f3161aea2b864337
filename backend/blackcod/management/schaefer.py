"""The errors-in-variables Schaefer model and its objective (Cox et al. 2019, E2.1 to E2.11).

A point is log U_MSY and then each year's log biomass, of which the first is log K.
"""

from typing import NamedTuple

from blackcod.compiled import (
    Lanes,
    Rows,
    exp,
    fused,
    inline,
    log,
    routine,
    smaller,
    spread,
    where,
)
from blackcod.management.monitoring import Observations

INFEASIBLE = 1e300
# Beyond this K would not fit in a stored result. Only a fit that has run away gets there.
MOST_LOG_K = 60.0


class Settings(NamedTuple):
    """The share ρ of variance that is observation error, and the priors. A weight is 1 / sd, or 0."""

    observation_share: float
    u_msy_mean: float
    u_msy_weight: float
    msy_mean: float
    msy_weight: float


class Fit(NamedTuple):
    """One group of lanes' data, and the terms of the model at the point last evaluated."""

    catch: Rows  # by year
    process_error: Rows
    by_biomass: Rows  # derivatives of log(next year's expected biomass), by log B, log U_MSY and log K
    by_rate: Rows
    by_capacity: Rows
    inverse_pivot: Rows
    log_index: Rows  # by index value
    residual: Rows
    log_q: Rows  # by index
    count: Rows
    border: Rows  # (border unknown, year), then the right side and a spare row
    corner: Rows
    border_step: Rows


@inline
def next_biomass(biomass: Lanes, u_msy: Lanes, capacity: Lanes, catch: Lanes) -> Lanes:
    """E2.6, without process error."""
    return biomass + 2.0 * u_msy * biomass * (1.0 - biomass / capacity) - catch


@inline
def count_terms(settings: Settings, data: Observations, years: int) -> int:
    """The number of residuals in E2.10."""
    return int(data.values_before[years]) + (years - 1 if settings.observation_share < 1 else 0)


@inline
def _process_errors(point: Rows, years: int, exact: bool, fit: Fit) -> tuple[Lanes, Lanes]:
    """Σω², and the least biomass left after a catch. If `exact`, biomass is set so that every ω is 0."""
    log_biomass = point[1:]
    growth_rate, inverse_capacity = 2.0 * exp(point[0]), exp(-log_biomass[0])
    squares, least = spread(0.0), spread(1.0)
    for year in range(years - 1):
        biomass = exp(log_biomass[year])
        growth = growth_rate * biomass
        crowding = growth * biomass * inverse_capacity
        production = growth - crowding
        left = biomass + production - fit.catch[year]
        least = smaller(least, left)
        inverse = 1.0 / left
        fit.by_biomass[year] = (biomass + production - crowding) * inverse
        fit.by_rate[year] = production * inverse
        fit.by_capacity[year] = crowding * inverse
        fit.process_error[year] = left
        if exact:
            log_biomass[year + 1] = log(left)
    # A loop of its own: shorter bodies let the processor overlap more years.
    for year in range(years - 1):
        error = log_biomass[year + 1] - log(fit.process_error[year])
        fit.process_error[year] = error
        squares = fused(error, error, squares)
    return squares, least


@inline
def _index_residuals(point: Rows, data: Observations, years: int, fit: Fit) -> Lanes:
    """The sum of squared residuals, each log q being its index's mean (E2.7 and E2.8)."""
    for index in range(data.indices):
        fit.log_q[index] = spread(0.0)
    for value in range(data.values_before[years]):
        fit.residual[value] = fit.log_index[value] - point[1 + data.year_of[value]]
        fit.log_q[data.index_of[value]] += fit.residual[value]
    for index in range(data.indices):
        fit.log_q[index] /= fit.count[index]
    squares = spread(0.0)
    for value in range(data.values_before[years]):
        residual = fit.residual[value] - fit.log_q[data.index_of[value]]
        fit.residual[value] = residual
        squares = fused(residual, residual, squares)
    return squares


@inline
def prior_residuals(point: Rows, settings: Settings) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The priors' standardised residuals, each followed by its derivative in the log of its parameter."""
    u_msy, msy = exp(point[0]), 0.5 * exp(point[0] + point[1])
    u_weight, msy_weight = settings.u_msy_weight, settings.msy_weight
    return (
        (u_msy - settings.u_msy_mean) * u_weight,
        u_msy * u_weight,
        (msy - settings.msy_mean) * msy_weight,
        msy * msy_weight,
    )


@routine
def evaluate(point: Rows, settings: Settings, data: Observations, years: int, fit: Fit) -> tuple[Lanes, Lanes]:
    """E2.11, or `INFEASIBLE` where a catch cannot be taken; and the total variance κ² (E2.9)."""
    share = settings.observation_share
    process, least = _process_errors(point, years, share == 1, fit)
    squares = _index_residuals(point, data, years, fit) / share
    if share < 1:
        squares += process / (1 - share)
    terms = count_terms(settings, data, years)
    squares += 1e-14 * terms  # so that data without error still have a finite optimum
    u_residual, _, msy_residual, _ = prior_residuals(point, settings)
    objective = 0.5 * (terms * log(squares) + u_residual * u_residual + msy_residual * msy_residual)
    feasible = (least > 0.0) & (point[0] < 0.0) & (point[1] < MOST_LOG_K) & (squares < INFEASIBLE)
    return where(feasible, objective, INFEASIBLE), squares / terms
