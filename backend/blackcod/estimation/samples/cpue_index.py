"""Catch rates standardized by a GLM or GAM with year effects (ADF&G 2016, App. II; Haist 2001, Table 6)."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.special import ndtri

from blackcod.errors import refuse
from blackcod.estimation.samples.additive_model import AdditiveFit, Response, Term, fit_additive
from blackcod.estimation.samples.catch_rates import catch_rates, index_for_study
from blackcod.estimation.samples.choices import Family
from blackcod.estimation.samples.rows import Codes, Findings, Rows, groups, joined_codes, levels_of, listed, no_fit
from blackcod.estimation.samples.uncertainty import Parameter, std_errors
from blackcod.study.curves import Values
from blackcod.study.fields import Document

_MOST_TERMS, _MOST_LEVELS = 12, 1000
_FEWEST_IN_A_YEAR, _FEWEST_SPARE, _FEWEST_VALUES = 3, 5, 5
_OWN_COLUMNS = ("year", "catch", "effort", "rate", "cluster", "unit")


class CpueYear(Document):
    """`nominal` and `nominal_sd` are the plain mean and SD of the year's rates."""

    year: int
    rows: int
    index: Parameter
    nominal: float
    nominal_sd: float


class Effect(Document):
    """A term's effect at one level or value, from its mean over the rows, on the model's scale."""

    at: str | float
    effect: Parameter


class ModelTerm(Document):
    """`explained_alone` is the share of deviance, or R², of a model with no other term.

    Effects that cannot be told from another term's are not listed.
    """

    name: str
    kind: Literal["factor", "smooth"]
    explained_alone: float | None
    effects: tuple[Effect, ...]


class CpueIndex(Findings):
    """`residual_quantiles` pairs normal quantiles with those of the standardized deviance residuals."""

    family: Family
    years: tuple[CpueYear, ...]
    explained: float
    dispersion: float
    model_df: float
    terms: tuple[ModelTerm, ...]
    residual_quantiles: tuple[tuple[float, float], ...]

    def for_study(self, index: str) -> dict[str, Any]:
        """The column of `history.indices` for the study's index of that name."""
        return index_for_study(index, {each.year: each.index.value for each in self.years})


def cpue_index(
    year: ArrayLike,
    catch: ArrayLike,
    *,
    effort: ArrayLike | None = None,
    factors: Mapping[str, ArrayLike] | None = None,
    smooths: Mapping[str, ArrayLike] | None = None,
    cluster: ArrayLike | None = None,
    family: Family = "normal",
    power: float = 1.5,
) -> CpueIndex:
    """Fit catch / effort to year, `factors` and `smooths`, each a mapping from names to columns.

    A year's index is the mean rate predicted for all rows, had they been fished in that year. Rows of one year that
    share a `cluster`, such as the skates of a set, are not taken as independent. `power` is the Tweedie family's.
    """
    rows = catch_rates(year, catch, effort)
    factors, smooths = factors or {}, smooths or {}
    _add_covariates(rows, factors, smooths, cluster)
    if family in ("lognormal", "gamma") and (zeros := np.count_nonzero(rows["rate"] == 0)):
        raise refuse(
            f"{zeros:,} rows caught nothing, which {family} cannot fit, and leaving them out would hide a decline; "
            "choose poisson or tweedie",
            "family",
        )
    _keep_usable_years(rows)
    response = _response(rows, family, power)
    years, when = np.unique(rows["year"].astype(int), return_inverse=True)
    terms = [Term.factor("year", list(map(str, years)), when), *_covariates(rows, list(factors), list(smooths))]
    fit = _checked_fit(response, terms)
    units = joined_codes(rows["unit"])
    indices = _indices(fit, when, units, family)
    meat = _meat(fit.design * fit.scores[:, None], units)
    covariance = fit.bread @ (meat + fit.dispersion * fit.penalty) @ fit.bread
    if low := [int(key) for key, index in zip(years, indices, strict=True) if index.value <= 0]:
        rows.warnings.append(f"The index is not above 0 in {listed(low)}. Choose a family with a logarithmic link.")
    rate = rows["rate"]
    rates = [rate[members] for _, members in groups(when)]
    return CpueIndex(
        family=family,
        years=tuple(
            CpueYear(year=key, rows=own.size, index=index, nominal=own.mean(), nominal_sd=own.std(ddof=1))
            for key, own, index in zip(years.tolist(), rates, indices, strict=True)
        ),
        explained=1 - fit.deviance / response.null_deviance,
        dispersion=fit.dispersion,
        model_df=fit.leverages.sum(),
        terms=tuple(_summary(term, at, fit, response, covariance) for term, at in zip(terms, fit.columns, strict=True)),
        residual_quantiles=_residual_quantiles(fit, response),
        **rows.findings(),
    )


def _add_covariates(
    rows: Rows, factors: Mapping[str, ArrayLike], smooths: Mapping[str, ArrayLike], cluster: ArrayLike | None
) -> None:
    names = [*factors, *smooths]
    if len(names) > _MOST_TERMS:
        raise refuse(f"there are {len(names)} terms, and the limit is {_MOST_TERMS}; remove some", "factors")
    for name in names:
        if name in _OWN_COLUMNS or names.count(name) > 1:
            raise refuse(f"{name} is in the model already; remove it, or rename the column", "factors")
    rows.add_labels(**factors, cluster=cluster)
    rows.add_numbers(**smooths)
    rows.leave_out_missing(*names, "cluster")
    rows.replace("unit", joined_codes(rows["year"], rows["cluster"]) if "cluster" in rows else np.arange(len(rows)))


def _keep_usable_years(rows: Rows) -> None:
    units, rates = rows["unit"], rows["rate"]
    few, empty = [], []
    for key, members in groups(rows["year"]):
        if np.unique(units[members]).size < _FEWEST_IN_A_YEAR:
            few.append(key)
        elif not rates[members].any():
            empty.append(key)
    if few:
        kind = "clusters" if "cluster" in rows else "rows"
        rows.warnings.append(f"Too few {kind} for an index, under {_FEWEST_IN_A_YEAR}, in {listed(few)}.")
    if empty:
        rows.warnings.append(f"Nothing was caught in {listed(empty)}, so there is no index.")
    rows.leave_out(np.isin(rows["year"], few + empty), "unusable", "year")


def _response(rows: Rows, family: Family, tweedie_power: float) -> Response:
    power = {"poisson": 1.0, "tweedie": tweedie_power, "gamma": 2.0}.get(family)
    rate = rows["rate"]
    if np.ptp(rate) == 0:
        raise refuse(f"Every rate is {rate[0]:g}, so there is nothing to fit. Check the columns.")
    values = np.log(rate) if family == "lognormal" else np.sqrt(rate) if family == "square-root" else rate
    # These weights on the rate are the same model as an offset on the catch.
    weights = rows["effort"] ** (2 - power) if power and "effort" in rows else np.ones(len(rows))
    return Response(values, weights, power)


def _covariates(rows: Rows, factors: list[str], smooths: list[str]) -> list[Term]:
    terms = [Term.factor(name, *levels_of(rows[name])) for name in factors]
    for name in smooths:
        if (distinct := np.unique(rows[name]).size) < _FEWEST_VALUES:
            raise refuse(f"has {distinct} distinct values, too few for a smooth term; make it a factor", name)
        terms.append(Term.smooth(name, rows[name]))
    return terms


def _checked_fit(response: Response, terms: list[Term]) -> AdditiveFit:
    if (levels := sum(term.design.shape[1] for term in terms)) > _MOST_LEVELS:
        widest = max(terms, key=lambda term: term.design.shape[1])
        raise refuse(f"brings the levels to {levels:,}, over {_MOST_LEVELS:,}; merge some, or smooth it", widest.name)
    fit = fit_additive(response, terms)
    if fit is None:
        raise no_fit("The fit did not converge. Look for a wild catch or effort, or try fewer terms or another family.")
    if response.values.size - fit.leverages.sum() < _FEWEST_SPARE or fit.deviance < 1e-14 * response.null_deviance:
        raise refuse("Too few rows for so many effects: the model passes through nearly all. Use fewer terms.")
    years = terms[0].design.shape[1]
    contrasts = np.tile(fit.design.mean(axis=0), (years, 1))
    contrasts[:, :years] = np.eye(years)
    if not fit.determined(contrasts).all():
        raise refuse(
            "The years cannot be told apart from the other terms, as when the vessels or stations of some years "
            "appear in no others. Remove that term, or those years."
        )
    return fit


def _indices(fit: AdditiveFit, when: Codes, units: Codes, family: Family) -> list[Parameter]:
    """With sandwich standard errors, which do not rest on the family's variance being right."""
    effects = fit.coefficients[fit.columns[0]]
    rest, rows = fit.predictor - effects[when], when.size
    others = fit.design[:, effects.size :]
    spare = rows - fit.leverages.sum()
    # A transformed rate's mean depends on the scatter, whose own error is `by_scatter` times the mean of `scatter`.
    scatter, by_scatter = np.zeros(rows), np.ones(effects.size)
    if family == "normal":
        values, by_year, by_others = effects + rest.mean(), by_scatter, np.outer(by_scatter, others.mean(axis=0))
    elif family == "square-root":
        scatter = fit.scores**2 * rows / spare
        by_year = 2 * (effects + rest.mean())
        values = by_year**2 / 4 + rest.var() + scatter.mean()
        by_others = 2 * (np.outer(effects, others.mean(axis=0)) + rest @ others / rows)
    else:
        relative = np.exp(rest - rest.max())
        values = np.exp(effects + rest.max()) * relative.mean()
        if family == "lognormal":
            smearing = np.exp(fit.scores * np.sqrt(rows / spare))
            values *= smearing.mean()
            # Moving the fit moves the residuals the other way, which takes out the linear part.
            scatter = smearing / smearing.mean() - fit.scores
        by_year = by_scatter = values
        by_others = np.outer(values, relative @ others / relative.sum())
    reach = np.column_stack([np.diag(by_year), by_others]) @ fit.bread
    scores = sparse.hstack([fit.design * fit.scores[:, None], (scatter - scatter.mean())[:, None] / rows])
    variances = std_errors(np.column_stack([reach, by_scatter]), _meat(scores, units)) ** 2
    in_year = np.bincount(when[np.unique(units, return_index=True)[1]])
    variances *= in_year / (in_year - 1) * (rows - effects.size) / spare
    variances += fit.dispersion * std_errors(reach, fit.penalty) ** 2  # Smoothing's bias, as Wood's intervals allow.
    kind = Parameter.normal if family == "normal" else Parameter.positive
    return list(map(kind, values, np.sqrt(variances), in_year - 1))


def _meat(scores: sparse.csr_array, units: Codes) -> Values:
    totals = sparse.csr_array((np.ones(units.size), (units, np.arange(units.size)))) @ scores
    return np.asarray((totals.T @ totals).toarray())


def _summary(term: Term, at: slice, fit: AdditiveFit, response: Response, covariance: Values) -> ModelTerm:
    constant = Term.factor("", [""], np.zeros(response.values.size, dtype=np.intp))
    alone = fit_additive(response, [term] if term.penalty is None else [constant, term])
    contrasts = np.zeros((len(term.points), fit.coefficients.size))
    contrasts[:, at] = term.shown.toarray() - term.design.mean(axis=0)
    found = zip(contrasts @ fit.coefficients, std_errors(contrasts, covariance), fit.determined(contrasts), strict=True)
    return ModelTerm(
        name=term.name,
        kind="factor" if term.penalty is None else "smooth",
        explained_alone=1 - alone.deviance / response.null_deviance if alone else None,
        effects=tuple(
            Effect(at=point, effect=Parameter.normal(value, error))
            for point, (value, error, known) in zip(term.points, found, strict=True)
            if known
        ),
    )


def _residual_quantiles(fit: AdditiveFit, response: Response) -> tuple[tuple[float, float], ...]:
    deviances = response.deviances(response.mean(fit.predictor))
    residuals = np.sign(fit.scores) * np.sqrt(deviances / deviances.mean())
    size = residuals.size
    ranks = np.unique(np.searchsorted(ndtri((np.arange(size) + 0.5) / size), np.linspace(-5, 5, 101)).clip(0, size - 1))
    return tuple(zip(ndtri((ranks + 0.5) / size).tolist(), np.sort(residuals)[ranks].tolist(), strict=True))
