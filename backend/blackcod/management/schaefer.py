"""The errors-in-variables Schaefer model (Cox et al. 2019, E2.1 to E2.11), and its Gauss-Newton step.

The unknowns are log U_MSY and each year's log biomass, of which the first is log K. A process error then
touches two neighbouring years, so the normal equations are tridiagonal with a thin border (log U_MSY,
log K and each log q), and a step takes time in proportion to the number of years.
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
    solve,
    spread,
    where,
)
from blackcod.management.monitoring import Observations

INFEASIBLE = 1e300
# Beyond this K would not fit in a stored result. Only a fit that has run away gets there.
_MOST_LOG_K = 60.0
_U, _K, _FIRST_Q = range(3)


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
    border: Rows  # (year, border unknown), and the right side last
    corner: Rows
    border_step: Rows


@inline
def next_biomass(biomass: Lanes, u_msy: Lanes, capacity: Lanes, catch: Lanes) -> Lanes:
    """E2.6, without process error."""
    return biomass + 2.0 * u_msy * biomass * (1.0 - biomass / capacity) - catch


@inline
def _terms(settings: Settings, data: Observations, years: int) -> int:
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
def _prior_residuals(point: Rows, settings: Settings) -> tuple[Lanes, Lanes, Lanes, Lanes]:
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
    terms = _terms(settings, data, years)
    squares += 1e-14 * terms  # so that data without error still have a finite optimum
    u_residual, _, msy_residual, _ = _prior_residuals(point, settings)
    objective = 0.5 * (terms * log(squares) + u_residual * u_residual + msy_residual * msy_residual)
    feasible = (least > 0.0) & (point[0] < 0.0) & (point[1] < _MOST_LOG_K) & (squares < INFEASIBLE)
    return where(feasible, objective, INFEASIBLE), squares / terms


@routine
def _fill_border(data: Observations, years: int, weight: float, fit: Fit) -> None:
    """The normal equations, a process error weighing 1 and an index residual `weight`."""
    border, corner, diagonal = fit.border, fit.corner, fit.inverse_pivot
    right = _FIRST_Q + data.indices
    # The first year's biomass is K.
    rate, capacity, error = fit.by_rate[0], fit.by_capacity[0] + fit.by_biomass[0], fit.process_error[0]
    uu, uk, kk, u_right, k_right = rate * rate, rate * capacity, capacity * capacity, rate * error, capacity * error
    for year in range(1, years):
        border[year, _U], border[year, _K], border[year, right] = -rate, -capacity, -error
        diagonal[year] = spread(1.0)
        for column in range(_FIRST_Q, right):
            border[year, column] = spread(0.0)
        if year == years - 1:
            break
        slope = fit.by_biomass[year]
        rate, capacity, error = fit.by_rate[year], fit.by_capacity[year], fit.process_error[year]
        diagonal[year] += slope * slope
        border[year, _U] += slope * rate
        border[year, _K] += slope * capacity
        border[year, right] += slope * error
        uu, uk, kk = fused(rate, rate, uu), fused(rate, capacity, uk), fused(capacity, capacity, kk)
        u_right, k_right = fused(rate, error, u_right), fused(capacity, error, k_right)
    corner[_U, _U], corner[_U, _K], corner[_K, _K] = uu, uk, kk
    corner[_U, right], corner[_K, right] = u_right, k_right
    for value in range(data.values_before[years]):
        year, column = data.year_of[value], _FIRST_Q + data.index_of[value]
        if year == 0:
            corner[_K, _K] += weight
            corner[_K, column] += weight
            corner[_K, right] += weight * fit.residual[value]
        else:
            diagonal[year] += weight
            border[year, column] = spread(weight)
            border[year, right] += weight * fit.residual[value]


@routine
def _eliminate_years(years: int, size: int, fit: Fit) -> None:
    """Factor the tridiagonal part, and leave its Schur complement in the corner's upper triangle."""
    border, corner, inverse_pivot = fit.border, fit.corner, fit.inverse_pivot
    inverse_pivot[1] = 1.0 / inverse_pivot[1]
    for year in range(2, years):
        carried = fit.by_biomass[year - 1] * inverse_pivot[year - 1]
        inverse_pivot[year] = 1.0 / (inverse_pivot[year] - carried * fit.by_biomass[year - 1])
        for column in range(size + 1):
            border[year, column] = fused(carried, border[year - 1, column], border[year, column])
    for year in range(1, years):
        for row in range(size + 1):
            scaled = -border[year, row] * inverse_pivot[year]
            for column in range(row, size + 1):
                corner[row, column] = fused(scaled, border[year, column], corner[row, column])


@routine
def _fill_corner_exactly(data: Observations, years: int, fit: Fit) -> None:
    """The normal equations without process error, when biomass follows from U_MSY and K alone."""
    slopes, corner, right = fit.border, fit.corner, _FIRST_Q + data.indices
    slopes[0, _U], slopes[0, _K] = spread(0.0), spread(1.0)
    for year in range(years - 1):
        slopes[year + 1, _U] = fit.by_biomass[year] * slopes[year, _U] + fit.by_rate[year]
        slopes[year + 1, _K] = fit.by_biomass[year] * slopes[year, _K] + fit.by_capacity[year]
    for value in range(data.values_before[years]):
        slope = slopes[data.year_of[value]]
        for row in range(_FIRST_Q):
            for column in range(row, _FIRST_Q):
                corner[row, column] += slope[row] * slope[column]
            corner[row, _FIRST_Q + data.index_of[value]] += slope[row]
            corner[row, right] += slope[row] * fit.residual[value]


@inline
def _add_priors(point: Rows, settings: Settings, weight: Lanes, right: int, corner: Rows) -> None:
    u_residual, u_slope, msy_residual, msy_slope = _prior_residuals(point, settings)
    curvature, pull = weight * msy_slope * msy_slope, weight * msy_slope * msy_residual
    corner[_U, _U] += curvature + weight * u_slope * u_slope
    corner[_U, _K] += curvature
    corner[_K, _K] += curvature
    corner[_U, right] -= pull + weight * u_slope * u_residual
    corner[_K, right] -= pull


@routine
def gauss_newton(
    point: Rows, variance: Lanes, settings: Settings, data: Observations, years: int, fit: Fit, step: Rows
) -> Lanes:
    """Write the step from `point`, which was the last evaluated, and return the fall in E2.11 it promises."""
    corner, share, size = fit.corner, settings.observation_share, _FIRST_Q + data.indices
    for row in range(size + 1):
        for column in range(size + 1):
            corner[row, column] = spread(0.0)
    index_weight, unit = 1.0, variance
    if share < 1:
        index_weight, unit = (1 - share) / share, (1 - share) * variance
        _fill_border(data, years, index_weight, fit)
        _eliminate_years(years, size, fit)
    else:
        _fill_corner_exactly(data, years, fit)
    for index in range(data.indices):
        corner[_FIRST_Q + index, _FIRST_Q + index] += index_weight * fit.count[index]
    _add_priors(point, settings, unit, size, corner)
    for row in range(size + 1):
        for column in range(row):
            corner[row, column] = corner[column, row]
    sound = solve(corner, size, fit.border_step) > 0.0

    step[0], step[1] = fit.border_step[_U], fit.border_step[_K]
    later = spread(0.0)
    for year in range(years - 1, 0, -1):
        if share < 1:
            rest = fit.border[year, size]
            for column in range(size):
                rest -= fit.border[year, column] * fit.border_step[column]
            later = (rest + fit.by_biomass[year] * later if year < years - 1 else rest) * fit.inverse_pivot[year]
        step[1 + year] = later
    return where(sound, -0.5 * corner[size, size] / unit, INFEASIBLE)
