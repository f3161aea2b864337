"""The closed loop in plain NumPy and SciPy, one replicate at a time.

It is the check on the compiled loop and the baseline of its benchmark. The algorithms and tolerances are
the same, but it shares only the study's inputs and the random draws. It covers stocks that are described
by curves, start unfished and recruit at age 1.
"""

from functools import cache

import numpy as np
from scipy.linalg.lapack import dgesv, dposv
from scipy.optimize import minimize_scalar
from scipy.special import expit, ndtr

from blackcod.simulation.streams import standard_normal

F_CAP = 2.0
SERIES = (
    "spawning_biomass", "legal_biomass", "recruitment", "harvest_rate", "catch", "releases", "tac",
    "estimated_biomass", "estimated_b_msy", "estimated_u_msy", "target_harvest_rate", "assessment_failed",
)  # fmt: skip


def at_age(given, stock, length=None):
    """An input as (sex, age)."""
    age, rows = np.arange(1.0, stock.plus_age + 1), []
    for sex, name in enumerate(("female", "male")[: stock.sexes]):
        c = getattr(given, name, given)
        match getattr(c, "curve", None):
            case "von-bertalanffy":
                rows.append(c.l_inf + (c.l1 - c.l_inf) * np.exp(-c.k * (age - 1)))
            case "power":
                rows.append(c.a * length[sex] ** c.b)
            case "logistic-age":
                rows.append(expit(np.log(19) * (age - c.a50) / (c.a95 - c.a50)))
            case "logistic":
                rows.append(expit(np.log(19) * (length[sex] - c.l50) / c.step))
            case "normal":
                rows.append(np.exp(-((length[sex] - c.mean) ** 2) / (2 * c.sd**2)))
            case _:
                rows.append(np.full(age.size, c))
    return np.array(rows)


class Gears:
    """Per unit of F and per fish, as (gear, sex × age)."""

    def __init__(self, study, size_limit):
        stock = study.stock
        length = at_age(stock.length, stock)
        weight = at_age(stock.weight, stock, length).ravel()
        selectivity = np.array([at_age(gear.selectivity, stock, length) for gear in study.gears])
        selectivity = (selectivity / selectivity.max(axis=2, keepdims=True)).reshape(len(study.gears), -1)
        legal = 1 - ndtr((stock.size_limit - length) / (stock.length_cv * length)).ravel()
        kept = 1 - ndtr((size_limit - length) / (stock.length_cv * length)).ravel() if size_limit else 1.0
        self.fishery = np.array([gear.kind == "fishery" for gear in study.gears])
        kept = np.where(self.fishery[:, None], kept, 1.0)
        dying = np.array([[gear.release_mortality] for gear in study.gears])
        self.killed = selectivity * (kept + (1 - kept) * dying)
        self.selected = selectivity * weight
        self.landed = self.selected * kept
        self.released = (self.selected * (1 - kept))[self.fishery]
        self.legal_landed = self.selected * np.minimum(kept, legal)
        self.legal_weight = weight * legal


def solve_f(numbers, m, gears, targets, f):
    """Newton's method on F = target / available biomass, from last year's F. Gives F, Z and mean numbers."""
    f = np.where(targets > 0, f, 0.0)
    for steps in range(301):
        z = m + f @ gears.killed
        survival = np.exp(-z)
        mean_share = (1 - survival) / z
        available = np.maximum(gears.landed @ (numbers * mean_share), 1e-280)
        needed = np.minimum(targets / available, F_CAP)
        if steps == 300 or (np.abs(needed - f) <= 1e-10 * needed).all():
            break
        loss = (gears.landed * (numbers * (mean_share - survival) / z)) @ gears.killed.T
        jacobian = np.eye(f.size) - np.where(needed < F_CAP, needed / available, 0.0)[:, None] * loss
        factors, _, step, _ = dgesv(jacobian, needed - f)
        sound = steps < 20 and factors.diagonal().min() > 1e-6
        f = np.clip(f + step, 0, F_CAP) if sound else needed
    return f, z, numbers * mean_share


class Stock:
    """One scenario: its history up to the first draw, its fitted indices and its reference points."""

    def __init__(self, study, scenario):
        stock, self.study, self.scenario = study.stock, study, scenario
        length = at_age(stock.length, stock)
        spawning = at_age(stock.maturity, stock) * at_age(stock.weight, stock, length)
        spawning[1:] = 0
        self.shape, self.spawning = spawning.shape, spawning.ravel()
        self.m = at_age(scenario.natural_mortality, stock).ravel()
        self.r0 = scenario.b0 / (self.per_recruit(self.m) @ self.spawning)
        self.gears, self.landings = Gears(study, stock.size_limit), study.landings()
        self.index_gears = [study.gear_names.index(index.gear) for index in study.indices]

        numbers, f = self.r0 * self.per_recruit(self.m), np.zeros(len(study.gears))
        past_f, seen = [], []
        for year, targets in zip(study.history.years, self.landings, strict=True):
            f, z, _ = solve_f(numbers, self.m, self.gears, targets, f)
            past_f.append(f)
            seen.append([self.seen_by(index, numbers, z) for index in range(len(study.indices))])
            if year == study.first_drawn_year - 1:
                self.start = numbers, z, f
            numbers = self.next_year(numbers, z, scenario.recruitment_deviations.get(year + 1, 0.0))
        fitted = np.array([study.observations(index, for_fitting=True) for index in study.indices])
        residuals = np.log(fitted / np.transpose(seen))
        self.log_q, self.tau = np.nanmean(residuals, axis=1), np.nanstd(residuals, axis=1, ddof=1)

        ratio = np.mean(past_f[-5:], axis=0)
        ratio /= ratio.max()
        sustained = [f for f in np.geomspace(0.01, F_CAP, 30) if self.equilibrium(f * ratio)[1] > 0]
        best = minimize_scalar(
            lambda f: -self.equilibrium(f * ratio)[0], bounds=(0, sustained[-1]), options={"xatol": 1e-12}
        )
        self.msy, self.b_msy, self.legal_b_msy, self.u_msy = self.equilibrium(best.x * ratio)

    def per_recruit(self, z):
        survival = np.exp(-z).reshape(self.shape)
        numbers = np.ones(self.shape)
        numbers[:, 1:] = np.cumprod(survival[:, :-1], axis=1)
        numbers[:, -1] /= 1 - survival[:, -1]
        return numbers.ravel()

    def equilibrium(self, f):
        """Landings, spawning biomass, legal biomass and legal harvest rate. Negative past collapse."""
        h, b0, gears = self.scenario.steepness, self.scenario.b0, self.gears
        z = self.m + f @ gears.killed
        numbers = self.per_recruit(z)
        spawners = (4 * h * self.r0 * (numbers @ self.spawning) - b0 * (1 - h)) / (5 * h - 1)
        numbers *= spawners / (numbers @ self.spawning)
        mean, legal = numbers * (1 - np.exp(-z)) / z, numbers @ gears.legal_weight
        return f @ gears.landed @ mean, spawners, legal, f @ gears.legal_landed @ mean / legal

    def next_year(self, numbers, z, deviation):
        h, b0, spawners = self.scenario.steepness, self.scenario.b0, numbers @ self.spawning
        survivors = (numbers * np.exp(-z)).reshape(self.shape)
        older = np.empty(self.shape)
        older[:, 0] = 4 * h * self.r0 * spawners / (b0 * (1 - h) + (5 * h - 1) * spawners) * np.exp(deviation)
        older[:, 1:] = survivors[:, :-1]
        older[:, -1] += survivors[:, -1]
        return older.ravel()

    def seen_by(self, index, numbers, z):
        alive = numbers * np.exp(-self.study.indices[index].timing * z)
        return self.gears.selected[self.index_gears[index]] @ alive


@cache
def _positions(years):
    """Where each process error's four unknowns (log U, log K, log B_t, log B_t+1) stand in the point."""
    t = np.arange(years - 1)
    unknowns = np.array([0 * t, 0 * t + 1, t + 1, t + 2])
    return unknowns.ravel(), (unknowns[:, None] * (years + 1) + unknowns).ravel()


class Schaefer:
    """E2.11 for one set of data, as a function of the point (log U_MSY, log B_1 = log K, ..., log B_T)."""

    def __init__(self, method, catch, log_indices):
        self.method, self.catch = method, catch
        self.seen = np.isfinite(log_indices)
        self.log_indices, self.counts = np.where(self.seen, log_indices, 0.0), self.seen.sum(axis=1)[:, None]
        self.terms = self.counts.sum() + catch.size - 1
        # Each log q is concentrated out. This part of the Hessian is the same at every point.
        curvature = np.diag(self.seen.sum(axis=0)) - (self.seen / self.counts).T @ self.seen
        self.index_hessian = curvature / method.observation_share

    def value(self, point):
        rho, rate, msy = self.method.observation_share, self.method.u_msy_prior, self.method.msy_prior
        u, biomass = np.exp(point[0]), np.exp(point[1:-1])
        growth = 2 * u * biomass
        crowding = growth * biomass / biomass[0]
        left = biomass + growth - crowding - self.catch[:-1]
        if u >= 1 or left.min() <= 0:
            return np.inf
        omega = point[2:] - np.log(left)
        residuals = (self.log_indices - point[1:]) * self.seen
        residuals = (residuals - residuals.sum(axis=1, keepdims=True) / self.counts) * self.seen
        squares = np.vdot(residuals, residuals) / rho + omega @ omega / (1 - rho)
        values, sds = np.array([u, u * biomass[0] / 2]), np.array([rate.sd, msy.sd])
        priors = (values - (rate.mean, msy.mean)) / sds
        self.parts = biomass / left, growth / left, crowding / left, omega, residuals, squares
        self.priors = priors, values / sds
        return 0.5 * (self.terms * np.log(squares) + priors @ priors)

    def step(self, exact):
        """Newton's or Gauss-Newton's step from the point last valued, and the fall that it promises."""
        rho, size = self.method.observation_share, self.catch.size + 1
        biomass, growth, crowding, omega, residuals, squares = self.parts
        production = growth - crowding
        # First and second derivatives of next year's expected biomass, over that biomass.
        first = np.array([production, crowding, biomass + production - crowding, -np.ones(size - 2)])
        local = first[:, None] * first
        if exact:
            second = np.array([
                [production, crowding, production - crowding],
                [crowding, -crowding, 2 * crowding],
                [production - crowding, 2 * crowding, biomass + growth - 4 * crowding],
            ])  # fmt: skip
            local[:3, :3] += omega * (local[:3, :3] - second)
        in_gradient, in_hessian = _positions(size - 1)
        gradient = np.bincount(in_gradient, (first * omega).ravel()) / (rho - 1)
        gradient[1:] -= residuals.sum(axis=0) / rho
        hessian = np.bincount(in_hessian, local.ravel() / (1 - rho)).reshape(size, size)
        hessian[1:, 1:] += self.index_hessian

        variance, (priors, slopes) = squares / self.terms, self.priors
        by_unknown = np.array([[1.0, 0.0], [1.0, 1.0]])  # log U_MSY and log MSY, by log U_MSY and log K
        pull = (priors * slopes) @ by_unknown
        corner = by_unknown.T * (slopes * (slopes + exact * priors)) @ by_unknown
        hessian[:2, :2] += variance * (corner - exact * 2 / self.terms * np.outer(pull, pull))
        gradient[:2] += variance * pull
        if not exact:
            hessian[0, 0] += abs(gradient[0])
        _, step, indefinite = dposv(hessian.T, -gradient, overwrite_a=True)
        return (None, np.inf) if indefinite else (step, -0.5 * (gradient @ step) / variance)

    def fit(self, point, tolerance=1e-8):
        """The optimum from this start, and whether it converged."""
        point = point.copy()
        while (value := self.value(point)) == np.inf:
            point[1:] = np.minimum(point[1:], point[1]) + 0.2
        for _ in range(100):
            step, promise = self.step(exact=True)
            if promise < tolerance:
                return point, True
            if step is None:
                step, _ = self.step(exact=False)
            step /= max(1, abs(step[0]), abs(step[1]))
            for _ in range(21):
                if (reached := self.value(point + step)) < value:
                    break
                step /= 2
            else:
                break
            point, value = point + step, reached
        return point, False


def forecast(point, biomass, catch):
    return biomass + 2 * np.exp(point[0]) * biomass * (1 - biomass / np.exp(point[1])) - catch


def extended(point, catch):
    """Last year's solution with one more year, its last biomass raised if it could not yield the catch."""
    biomass = np.exp(point[-1])
    if forecast(point, biomass, catch) < 0.1 * biomass:
        biomass = max(biomass, 1.25 * catch)
    return np.append(point[:-1], np.log([biomass, max(forecast(point, biomass, catch), 0.1 * biomass)]))


def harvest_rate(rule, years_in_force, biomass, b_msy, u_msy):
    highest = u_msy if rule.max_harvest_rate == "estimated" else rule.max_harvest_rate
    if rule.phase_in:
        highest = np.interp(years_in_force, (0, rule.phase_in.years - 1), (rule.phase_in.start_rate, highest))
    if biomass >= rule.upper * b_msy:
        return highest
    return highest * max(0.0, (biomass / b_msy - rule.lower) / (rule.upper - rule.lower))


def simulate(stock, procedure, seed, replicates):
    """Each of `SERIES` as (year, replicate), from the first year whose recruitment is drawn."""
    study, method, limits = stock.study, procedure.assessment, procedure.limits
    origin, projected = study.history.years.start, study.projected_years
    years, sigma = range(study.first_drawn_year, projected.stop), study.stock.recruitment.sigma
    size_limit = study.stock.size_limit if procedure.size_limit is None else procedure.size_limit
    future_gears, shares = Gears(study, size_limit), np.array([gear.share for gear in study.gears])
    shares /= shares.sum()
    deviations = sigma * standard_normal(seed, "recruitment", len(years), replicates) - sigma**2 / 2
    errors = {
        (position, first): standard_normal(seed, f"index {index.name}", projected.stop - first, replicates)
        for position, index in enumerate(study.indices)
        if (first := index.simulate_from)
    }
    past_catch, past_indices = stock.landings.sum(axis=1), np.log(list(map(study.observations, study.indices)))
    first_point = None
    if method.method == "production":
        u, msy = method.u_msy_prior.mean, method.msy_prior.mean
        unfished = np.log([u] + [2 * msy / u] * past_catch.size)
        first_point, _ = Schaefer(method, past_catch, past_indices).fit(unfished, 1e-13)

    record = np.empty((len(SERIES), len(years), len(replicates)))
    for replicate in range(len(replicates)):
        catch = np.pad(past_catch, (0, len(projected)))
        log_indices = np.pad(past_indices, ((0, 0), (0, len(projected))), constant_values=np.nan)
        (numbers, z, f), point, tac = stock.start, first_point, study.last_tac
        belief, rate, failed = (0, 0, 0), 0, False
        for row, year in enumerate(years):
            t, numbers = year - origin, stock.next_year(numbers, z, deviations[row, replicate])
            legal = numbers @ stock.gears.legal_weight
            if year in projected:
                if method.method == "production":
                    start = point if year == projected.start else extended(point, catch[t - 2])
                    point, converged = Schaefer(method, catch[:t], log_indices[:, :t]).fit(start)
                    biomass, failed = forecast(point, np.exp(point[-1]), catch[t - 1]), not converged
                    belief = max(biomass, 0.0), np.exp(point[1]) / 2, np.exp(point[0])
                else:
                    belief = legal, stock.legal_b_msy, stock.u_msy
                rate = harvest_rate(procedure.rule, year - projected.start, *belief)
                advice = max(limits.floor, rate * belief[0])
                tac = max(limits.floor, tac if failed or 0 < advice - tac < limits.min_increase else advice)
                gears, targets = future_gears, shares * tac
            else:
                gears, targets = stock.gears, stock.landings[t]
            f, z, mean = solve_f(numbers, stock.m, gears, targets, f)
            landed = f * (gears.landed @ mean)
            catch[t] = landed.sum()
            for (index, first), error in errors.items():
                if year >= first:
                    noise = stock.tau[index] * error[year - first, replicate] - stock.tau[index] ** 2 / 2
                    log_indices[index, t] = stock.log_q[index] + np.log(stock.seen_by(index, numbers, z)) + noise
            record[:, row, replicate] = (
                numbers @ stock.spawning, legal, numbers[0] * stock.shape[0],
                f @ gears.legal_landed @ mean / legal, landed @ gears.fishery,
                f[gears.fishery] @ gears.released @ mean, tac, *belief, rate, failed,
            )  # fmt: skip
    return dict(zip(SERIES, record, strict=True))
