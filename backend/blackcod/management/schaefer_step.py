"""Newton's step for the production model.

A process error touches two neighbouring years, so the equations are tridiagonal in log biomass with a thin
border (log U_MSY, log K and each log q), and a step takes time in proportion to the number of years.
They are scaled so that a process error weighs 1.

`exact` is 1 for the true Hessian and 0 for Gauss-Newton's, which is always positive definite. Gauss-Newton
alone would not do: the model fits an age-structured stock loosely, and its steps then overshoot for ever.
"""

from blackcod.compiled import Lanes, Mask, Rows, fused, inline, routine, smaller, solve, spread
from blackcod.management.monitoring import Observations
from blackcod.management.schaefer import Fit, Settings, count_terms, prior_residuals

_U, _K, _FIRST_Q = range(3)


@routine
def _add_process_errors(years: int, right: int, exact: Lanes, fit: Fit) -> None:
    border, corner = fit.border, fit.corner
    # The first year's biomass is K, at which there is no production.
    rate, capacity, error = spread(0.0), fit.by_capacity[0] + fit.by_biomass[0], fit.process_error[0]
    uu = uk = u_right = spread(0.0)
    kk, k_right = capacity * (capacity + exact * error * (capacity - 1.0)), capacity * error
    for year in range(1, years):
        diagonal, by_u, by_k, rest = spread(1.0), -rate, -capacity, -error
        if year < years - 1:
            slope, rate, capacity = fit.by_biomass[year], fit.by_rate[year], fit.by_capacity[year]
            error = fit.process_error[year]
            # Each entry is (1 + ω) × the product of two slopes, less ω × E2.6's second derivative.
            bend = exact * error
            scaled, scaled_rate = fused(bend, slope, slope), fused(bend, rate, rate)
            diagonal += fused(scaled, slope, bend * (2.0 * capacity - slope))
            by_u += fused(scaled, rate, bend * (capacity - rate))
            by_k += capacity * (scaled - 2.0 * bend)
            rest = fused(slope, error, rest)
            uu = fused(rate, scaled_rate - bend, uu)
            uk = fused(capacity, scaled_rate - bend, uk)
            kk = fused(capacity, fused(bend, capacity, capacity) + bend, kk)
            u_right, k_right = fused(rate, error, u_right), fused(capacity, error, k_right)
        fit.inverse_pivot[year] = diagonal
        border[_U, year], border[_K, year], border[right, year] = by_u, by_k, rest
    corner[_U, _U], corner[_U, _K], corner[_K, _K] = uu, uk, kk
    corner[_U, right], corner[_K, right] = u_right, k_right


@routine
def _add_indices(data: Observations, years: int, weight: float, fit: Fit) -> None:
    border, corner, right = fit.border, fit.corner, _FIRST_Q + data.indices
    for column in range(_FIRST_Q, right):
        for year in range(1, years):
            border[column, year] = spread(0.0)
    for value in range(data.values_before[years]):
        year, column = data.year_of[value], _FIRST_Q + data.index_of[value]
        if year == 0:
            corner[_K, _K] += weight
            corner[_K, column] += weight
            corner[_K, right] += weight * fit.residual[value]
        else:
            fit.inverse_pivot[year] += weight
            border[column, year] = spread(weight)
            border[right, year] += weight * fit.residual[value]


@routine
def _eliminate_years(years: int, size: int, fit: Fit) -> Lanes:
    """Factor the tridiagonal part, leave its Schur complement in the corner, and return the least pivot."""
    border, inverse_pivot, scaled = fit.border, fit.inverse_pivot, fit.border[size + 1]
    least: Lanes = inverse_pivot[1]
    inverse = inverse_pivot[1] = 1.0 / least
    for year in range(2, years):
        slope = fit.by_biomass[year - 1]
        carried = slope * inverse
        pivot = fused(-slope * slope, inverse, inverse_pivot[year])
        least = smaller(least, pivot)
        inverse = inverse_pivot[year] = 1.0 / pivot
        for column in range(size + 1):
            border[column, year] = fused(carried, border[column, year - 1], border[column, year])
    for row in range(size + 1):
        for year in range(1, years):
            scaled[year] = border[row, year] * inverse_pivot[year]
        for column in range(row, size + 1):
            fit.corner[row, column] -= _dot(scaled, border[column], years)
    return least


@inline
def _dot(left: Rows, right: Rows, years: int) -> Lanes:
    """Over the years after the first, in two sums that the processor works on side by side."""
    odd = even = spread(0.0)
    for year in range(1, years - 1, 2):
        odd, even = fused(left[year], right[year], odd), fused(left[year + 1], right[year + 1], even)
    if years % 2 == 0:
        odd = fused(left[years - 1], right[years - 1], odd)
    return odd + even


@routine
def _substitute_years(years: int, size: int, fit: Fit, step: Rows) -> None:
    border, later = fit.border, spread(0.0)
    for year in range(years - 1, 0, -1):
        rest = border[size, year]
        for column in range(size):
            rest = fused(-border[column, year], fit.border_step[column], rest)
        if year < years - 1:
            rest = fused(fit.by_biomass[year], later, rest)
        later = step[1 + year] = rest * fit.inverse_pivot[year]


@routine
def _add_indices_alone(data: Observations, years: int, fit: Fit) -> None:
    """Gauss-Newton's equations without process error, when biomass follows from U_MSY and K."""
    slopes, corner, right = fit.border, fit.corner, _FIRST_Q + data.indices
    slopes[_U, 0], slopes[_K, 0] = spread(0.0), spread(1.0)
    for year in range(years - 1):
        slopes[_U, year + 1] = fit.by_biomass[year] * slopes[_U, year] + fit.by_rate[year]
        slopes[_K, year + 1] = fit.by_biomass[year] * slopes[_K, year] + fit.by_capacity[year]
    for value in range(data.values_before[years]):
        year = data.year_of[value]
        for row in range(_FIRST_Q):
            for column in range(row, _FIRST_Q):
                corner[row, column] += slopes[row, year] * slopes[column, year]
            corner[row, _FIRST_Q + data.index_of[value]] += slopes[row, year]
            corner[row, right] += slopes[row, year] * fit.residual[value]


@inline
def _add_priors(point: Rows, settings: Settings, terms: int, weight: Lanes, exact: Lanes, corner: Rows) -> None:
    u_residual, u_slope, msy_residual, msy_slope = prior_residuals(point, settings)
    k_pull = msy_slope * msy_residual
    u_pull = u_slope * u_residual + k_pull
    both = msy_slope * msy_slope + exact * k_pull
    # The logarithm in E2.10 flattens the objective along the data's pull, which at the optimum is the priors'.
    flattening = exact * (2 / terms)
    corner[_U, _U] += weight * (both + u_slope * (u_slope + exact * u_residual) - flattening * u_pull * u_pull)
    corner[_U, _K] += weight * (both - flattening * u_pull * k_pull)
    corner[_K, _K] += weight * (both - flattening * k_pull * k_pull)
    corner[_U, -1] -= weight * u_pull
    corner[_K, -1] -= weight * k_pull


@routine
def newton_step(
    point: Rows,
    variance: Lanes,
    exact: Lanes,
    settings: Settings,
    data: Observations,
    years: int,
    fit: Fit,
    step: Rows,
) -> tuple[Lanes, Mask]:
    """Write the step from `point`, which was the last evaluated.

    Returns the fall in E2.11 that it promises, and the lanes whose matrix was positive definite.
    """
    corner, share, size = fit.corner, settings.observation_share, _FIRST_Q + data.indices
    for row in range(size + 1):
        for column in range(size + 1):
            corner[row, column] = spread(0.0)
    index_weight, prior_weight, least = 1.0, variance, spread(1.0)
    if share < 1:
        index_weight, prior_weight = (1 - share) / share, (1 - share) * variance
        _add_process_errors(years, size, exact, fit)
        _add_indices(data, years, index_weight, fit)
        least = _eliminate_years(years, size, fit)
    else:
        _add_indices_alone(data, years, fit)
    for index in range(data.indices):
        corner[_FIRST_Q + index, _FIRST_Q + index] += index_weight * fit.count[index]
    _add_priors(point, settings, count_terms(settings, data, years), prior_weight, exact, corner)
    # As U_MSY nears 0 Gauss-Newton sees no curvature in its logarithm, and would leap.
    corner[_U, _U] += (1.0 - exact) * abs(corner[_U, size])
    for row in range(size + 1):
        for column in range(row):
            corner[row, column] = corner[column, row]
    least = smaller(solve(corner, size, fit.border_step), least)
    step[0], step[1] = fit.border_step[_U], fit.border_step[_K]
    if share < 1:
        _substitute_years(years, size, fit, step)
    return -0.5 * corner[size, size] / prior_weight, least > 0.0
