"""Selectivity at length from tag recoveries: three curves, constant or varying by year (Cox 2023, App. E)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from blackcod.errors import refuse
from blackcod.estimation.samples.by_sex import SizeClass, warn_of_millimetres
from blackcod.estimation.samples.choices import Shape
from blackcod.estimation.samples.rows import Findings, Rows, groups, listed, no_fit, totals
from blackcod.estimation.samples.selectivity_models import PARAMETERS, CurveFit, Recoveries, fit_curve
from blackcod.estimation.samples.tag_counts import tag_counts
from blackcod.estimation.samples.uncertainty import Parameter, critical, digits
from blackcod.study.fields import Document

_FEWEST_RECOVERIES, _FEWEST_CLASSES = 20, 4
_MOST_CLASSES, _MOST_YEARS = 200, 100


class SelectivityYear(Document):
    """`rate` is the share of fully selected tags recovered. `year` is None if the data have no years."""

    year: int | None
    rate: Parameter
    parameters: dict[str, Parameter]


class SelectivityModel(Document):
    """`varying` names the parameter that has a value for each year. A model that did not converge has no numbers."""

    curve: Shape
    varying: str | None
    converged: bool
    parameter_count: int | None = None
    log_likelihood: float | None = None
    aic: float | None = None
    delta_aic: float | None = None
    dispersion: float | None = None
    years: tuple[SelectivityYear, ...] = ()


class TagSelectivity(Findings):
    """`models` is in order of AIC. `classes` has the recoveries as selectivities, beside the best model's."""

    models: tuple[SelectivityModel, ...]
    classes: tuple[SizeClass, ...]

    def for_study(self, gear: str) -> dict[str, Any]:
        """The best model as a gear's selectivity. Outside the years of the data a varying one takes its mean."""
        best = self.models[0]

        def curve(years: tuple[SelectivityYear, ...]) -> dict[str, Any]:
            means = {name: np.mean([each.parameters[name].value for each in years]) for name in PARAMETERS[best.curve]}
            return {"curve": best.curve, **{name: digits(value) for name, value in means.items()}}

        periods = {}
        for each in best.years if best.varying else ():
            periods[each.year or 0] = curve((each,))
            periods[(each.year or 0) + 1] = curve(best.years)
        return {"gears": [{"name": gear, "selectivity": curve(best.years), "selectivity_from": periods}]}


def tag_selectivity(
    length: ArrayLike,
    recovered: ArrayLike,
    *,
    released: ArrayLike | None = None,
    year: ArrayLike | None = None,
    bin_width: float | None = None,
    curve: Shape | None = None,
    constant: bool = False,
) -> TagSelectivity:
    """Fit one gear's recoveries, within a year of release, by length at release (cm).

    A row is a length class or, without `released`, one tag. `year` is that of recovery. `bin_width` gathers lengths
    into classes. `curve` tries only that shape, and `constant` only curves that are the same in all years.
    """
    rows = tag_counts(released, recovered)
    rows.add_numbers(length=length, year=year)
    rows.keep_positive("length")
    rows.check_years()
    warn_of_millimetres(rows)
    data, years = _cells(rows, bin_width)
    fits: dict[tuple[Shape, int | None], CurveFit | None] = {}
    for shape in [curve] if curve else PARAMETERS:
        fits[shape, None] = fit_curve(data, shape, None)
        for varying in () if constant or len(years) == 1 else (0, 1):
            fits[shape, varying] = fit_curve(data, shape, varying, fits[shape, None])
    ranked = sorted(((_aic(fit), key, fit) for key, fit in fits.items() if fit), key=lambda each: each[0])
    if not ranked:
        raise no_fit(
            "The fit did not converge for any curve: the share recovered does not rise or fall with length clearly "
            "enough to place one. Add tags on smaller and larger fish."
        )
    models = [_model(*key, fit, data, years, ranked[0][0]) for _, key, fit in ranked]
    failed = [SelectivityModel(curve=s, varying=_name(s, v), converged=False) for (s, v), f in fits.items() if not f]
    if failed:
        names = [f"{each.curve} ({f'{each.varying} by year' if each.varying else 'constant'})" for each in failed]
        rows.warnings.append(f"These did not converge, as the data do not fix their parameters: {listed(names)}.")
    if (widening := _widening(ranked[0][2], data)) > 1:
        rows.warnings.append(
            f"Recoveries scatter {widening:.1f} times as much as the best model allows. Its intervals are widened to "
            "match, but AIC will favour models that vary by year."
        )
    return TagSelectivity(models=(*models, *failed), classes=_classes(ranked[0][2], data), **rows.findings())


def _cells(rows: Rows, bin_width: float | None) -> tuple[Recoveries, list[int | None]]:
    if (total := rows["recovered"].sum()) < _FEWEST_RECOVERIES:
        raise refuse(f"Too few fish: {total:g} tags were recovered, and a fit needs {_FEWEST_RECOVERIES}.")
    if "year" in rows:
        recovered = rows["recovered"]
        if empty := [key for key, members in groups(rows["year"]) if not recovered[members].any()]:
            rows.warnings.append(f"No tag was recovered in {listed(empty)}, which says nothing of selectivity.")
            rows.leave_out(np.isin(rows["year"], empty), "unusable", "year")
    years, year = np.unique(rows["year"] if "year" in rows else np.zeros(len(rows)), return_inverse=True)
    middles = (np.floor(rows["length"] / bin_width + 1e-9) + 0.5) * bin_width if bin_width else rows["length"]
    lengths, length = np.unique(middles, return_inverse=True)
    if lengths.size < _FEWEST_CLASSES:
        raise refuse(f"The tags are in only {lengths.size} of the {_FEWEST_CLASSES} length classes that a curve needs.")
    if lengths.size > _MOST_CLASSES:
        raise refuse(f"there are {lengths.size:,} lengths, over {_MOST_CLASSES}; gather them in classes", "bin_width")
    if years.size > _MOST_YEARS:
        raise refuse(f"has {years.size} years, and the limit is {_MOST_YEARS}; leave some out", "year")
    cells, cell = np.unique(year * lengths.size + length, return_inverse=True)
    counts = (totals(cell, rows[name]) for name in ("released", "recovered"))
    data = Recoveries(cells // lengths.size, lengths[cells % lengths.size], *counts)
    return data, [int(each) if "year" in rows else None for each in years]


def _aic(fit: CurveFit) -> float:
    return 2 * fit.logarithms.size - 2 * fit.log_likelihood


def _name(shape: Shape, varying: int | None) -> str | None:
    return None if varying is None else PARAMETERS[shape][varying]


def _pearson(fit: CurveFit, data: Recoveries) -> tuple[float, int]:
    """The statistic and its degrees of freedom, over the cells that expect enough tags for it to hold."""
    expected = data.released * fit.chances
    squares = ((data.recovered - expected) ** 2 / (expected * (1 - fit.chances)))[expected >= 1]
    return float(squares.sum()), squares.size - fit.logarithms.size


def _widening(fit: CurveFit, data: Recoveries) -> float:
    statistic, spare = _pearson(fit, data)
    return statistic / spare if spare > 0 and chdtrc(spare, statistic) < 0.05 else 1


def _model(
    shape: Shape, varying: int | None, fit: CurveFit, data: Recoveries, years: list[int | None], least_aic: float
) -> SelectivityModel:
    values = np.exp(fit.logarithms)
    found = list(map(Parameter.positive, values, values * np.sqrt(np.diag(fit.covariance) * _widening(fit, data))))
    statistic, spare = _pearson(fit, data)
    return SelectivityModel(
        curve=shape,
        varying=_name(shape, varying),
        converged=True,
        parameter_count=values.size,
        log_likelihood=fit.log_likelihood,
        aic=_aic(fit),
        delta_aic=_aic(fit) - least_aic,
        dispersion=statistic / spare if spare > 0 else None,
        years=tuple(
            SelectivityYear(
                year=year,
                rate=found[at],
                parameters={
                    name: found[place] for name, place in zip(PARAMETERS[shape], fit.places[:, at], strict=True)
                },
            )
            for at, year in enumerate(years)
        ),
    )


def _classes(fit: CurveFit, data: Recoveries) -> tuple[SizeClass, ...]:
    """Recoveries over those expected of fully selected fish, with the score interval of a count."""
    exposed, expected = data.released * np.exp(fit.logarithms[data.year]), data.released * fit.chances
    found = []
    for length, at in groups(data.length):
        count, full, half = data.recovered[at].sum(), exposed[at].sum(), critical() / 2
        lower, upper = ((np.sqrt(count + half**2) + side) ** 2 / full for side in (-half, half))
        fish, fitted = int(data.released[at].sum()), expected[at].sum() / full
        found.append(SizeClass(at=length, fish=fish, observed=count / full, lower=lower, upper=upper, fitted=fitted))
    return tuple(found)
