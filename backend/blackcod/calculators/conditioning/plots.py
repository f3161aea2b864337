"""The plots of a fit: the stock's history, the residuals, the retrospective analysis and the posterior."""

from collections.abc import Iterator

import numpy as np

from blackcod.calculators.conditioning.cautions import title_of
from blackcod.calculators.finding import Plot
from blackcod.compiled import Floats
from blackcod.estimation.conditioning.compositions import Compositions
from blackcod.estimation.conditioning.fit import Fit, Peel
from blackcod.estimation.conditioning.series import AbundanceSeries, Series
from blackcod.figures import estimates as draw
from blackcod.figures.posterior import posterior_chart
from blackcod.figures.style import FAIL, MUTED, PASS, Plotly, axis, faded
from blackcod.jobs.conditioning import Conditioned, Sample
from blackcod.language.catalog import Language

_Z = 1.96
_MOST_TRACE_POINTS = 500


def plots_of(done: Conditioned, language: Language) -> list[Plot]:
    _, fit = language.gettext, done.fit
    plots = [_biomass(fit, language), _recruitment(fit, language)]
    if done.posterior:
        figure = posterior_chart(done.posterior.choice, done.posterior.year, language, columns=1).figure
        caption = _("The five scenarios among the posterior’s draws, each with its weight.")
        plots.append(Plot(name="scenarios", title=_("Scenarios"), caption=caption, figure=figure))
    if done.sample and done.sample.draws.chains:
        plots.append(_chains(done.sample, language))
    if done.peels:
        plots.append(_retrospective(fit, done.peels, language))
    plots += _selectivities(fit, language)
    for number, term in enumerate(fit.objective.shown, 1):
        if isinstance(term, Series):
            plots.append(_series(fit, term, f"{term.kind}-{number}", language))
        elif isinstance(term, Compositions):
            plots.append(_ages(fit, term, f"ages-{number}", language))
    return plots


def _interval(fit: Fit, quantity: str) -> tuple[Floats, Floats] | None:
    """Log-normal, so that it stays above 0."""
    estimate, error = fit.yearly[quantity], fit.yearly_std_errors[quantity]
    if not np.isfinite(error).all():
        return None
    factor = np.exp(_Z * np.sqrt(np.log1p((error / np.maximum(estimate, 1e-100)) ** 2)))
    return estimate / factor, estimate * factor


def _biomass(fit: Fit, language: Language) -> Plot:
    _, years, interval = language.gettext, fit.model.years, _interval(fit, "spawning_biomass")
    traces = [draw.band(years, *interval, _("95% interval"))] if interval else []
    traces.append(draw.line(years, fit.yearly["spawning_biomass"], _("Best fit")))
    traces.append(draw.level(years, float(np.mean(fit.state.biology.b0)), _("Unfished")))
    figure = draw.chart(traces, language, _("Year"), _("Spawning biomass, t"), whole_x=True)
    caption = _("The interval comes from the curvature of the fit, and takes the model itself to be right.")
    return Plot(name="biomass", title=_("Spawning biomass"), caption=caption, figure=figure)


def _recruitment(fit: Fit, language: Language) -> Plot:
    _ = language.gettext
    trace = draw.points(fit.model.years, fit.yearly["recruitment"], _("Recruitment"), 0, _interval(fit, "recruitment"))
    trace["marker"]["size"] = 6
    trace.get("error_y", {}).update(width=0, thickness=1)
    figure = draw.chart([trace], language, _("Year"), _("Recruits, thousands"), whole_x=True)
    caption = _("Recruits of both sexes in the year that they enter the model, with 95% intervals.")
    return Plot(name="recruitment", title=_("Recruitment"), caption=caption, figure=figure)


def _retrospective(fit: Fit, peels: list[Peel], language: Language) -> Plot:
    _, shown = language.gettext, slice(-len(peels) - 15, None)
    years = fit.model.years[shown]
    traces = [draw.line(years, fit.yearly["spawning_biomass"][shown], str(years[-1]))]
    for position, peel in enumerate(peels, 1):
        rows = slice(years.start - peel.years.start, None)
        trace = draw.line(peel.years[rows], peel.yearly["spawning_biomass"][rows], str(peel.years[-1]), position)
        ends = {"size": [0] * (len(trace["x"]) - 1) + [9], "opacity": 1, "color": trace["line"]["color"]}
        traces.append(trace | {"mode": "lines+markers", "marker": ends, "line": trace["line"] | {"width": 1.5}})
    figure = draw.chart(traces, language, _("Year"), _("Spawning biomass, t"), whole_x=True)
    caption = _(
        "Each line is a fit to the data up to its last year. Ends that all lie on one side of the whole fit show a "
        "bias, which Mohn’s rho measures."
    )
    return Plot(name="retrospective", title=_("Retrospective analysis"), caption=caption, figure=figure)


def _chains(sample: Sample, language: Language) -> Plot:
    _, by_chain = language.gettext, sample.spawning_biomass.reshape(sample.draws.chains, -1)
    kept = range(0, by_chain.shape[1], -(-by_chain.shape[1] // _MOST_TRACE_POINTS))
    traces = [draw.line(kept, chain[kept], _("Chain {number}", number=at), at) for at, chain in enumerate(by_chain, 1)]
    for trace in traces:
        trace["line"]["width"] = 1
    figure = draw.chart(traces, language, _("Draw"), _("Spawning biomass, t"), from_zero=False)
    caption = _("The last year’s spawning biomass along each chain. Chains that have mixed overlap, and show no trend.")
    return Plot(name="chains", title=_("MCMC chains"), caption=caption, figure=figure)


def _selectivities(fit: Fit, language: Language) -> Iterator[Plot]:
    _, model, stock = language.gettext, fit.model, fit.model.study.stock
    for row, gear in enumerate(model.study.gears):
        if not any(curve.gear == gear.name for curve in model.curves):
            continue
        starts = sorted({model.years.start, *(year for year in gear.selectivity_from if year in model.years)})
        traces = []
        for position, year in enumerate(starts):
            by_sex = fit.state.selectivity[year - model.past.years.start][row, :, 0].reshape(stock.sexes, -1)
            sexes = [""] if (by_sex == by_sex[0]).all() else [_("Females"), _("Males")]
            for sex, values, dash in zip(sexes, by_sex, ("solid", "dash"), strict=False):
                name = ", ".join(filter(None, [_("From {year}", year=year) * (len(starts) > 1), sex]))
                traces.append(draw.line(stock.ages, values, name or _("Selectivity"), position, dash))
        figure = draw.chart(traces, language, _("Age"), _("Selectivity"), whole_x=True, height=320)
        title = _("Selectivity: {name}", name=language.own(gear.label or gear.name))
        caption = _("How readily the gear catches each age, as a share of the age that it catches best.")
        yield Plot(name=f"selectivity-{row + 1}", title=title, caption=caption, figure=figure)


def _series(fit: Fit, term: Series, name: str, language: Language) -> Plot:
    _, years, observed = language.gettext, term.years.tolist(), term.observed[:, 0]
    errors = _Z * term.std_error[:, 0] if isinstance(term, AbundanceSeries) else None
    interval = None if errors is None else (np.maximum(observed - errors, 0), observed + errors)
    fitted = draw.line(years, term.predicted(fit.state)[:, 0], _("Fitted"))
    residuals = draw.bars(years, term.standardised(fit.state), _("Standardised residual"))
    traces = [
        draw.points(years, observed, _("Observed"), 1, interval),
        fitted | ({"mode": "markers"} if len(years) == 1 else {}),
        residuals | {"yaxis": "y2", "showlegend": False, "marker": {"color": MUTED}, "width": 0.6},
    ]
    below = axis(title={"text": _("Residual")}, domain=[0, 0.26], automargin=True, zeroline=True, zerolinecolor=MUTED)
    unit = _("Releases, t") if term.kind == "releases" else _("Value")
    figure = draw.chart(traces, language, _("Year"), unit, whole_x=True, yaxis2=below, height=440)
    figure["layout"]["yaxis"]["domain"] = [0.34, 1]
    figure["layout"]["xaxis"]["anchor"] = "y2"
    caption = _("The bars are residuals, in standard deviations. A long run on one side of 0 is a sign of a poor fit.")
    return Plot(name=name, title=title_of(term, language), caption=caption, figure=figure)


def _ages(fit: Fit, term: Compositions, name: str, language: Language) -> Plot:
    _, residuals = language.gettext, term.by_age(fit.state)
    years, ages = np.meshgrid(term.years, term.ages, indexing="ij")
    # A residual of 2 fills its cell.
    cell = float(np.clip(min(300 / len(term.ages), 420 / (np.ptp(term.years) + 1)), 5, 22))
    traces: list[Plotly] = []
    for label, chosen, colour, fill in (
        (_("More than fitted"), residuals > 0, PASS, 0.65),
        (_("Fewer than fitted"), residuals < 0, FAIL, 0),
    ):
        sizes = (cell * np.sqrt(np.minimum(np.abs(residuals[chosen]), 6) / 2)).round(1).tolist()
        marker = {"size": sizes, "color": faded(colour, fill), "opacity": 1, "line": {"color": colour, "width": 1}}
        hover = {"customdata": residuals[chosen].round(2).tolist(), "hovertemplate": "%{x}, %{y}: %{customdata}"}
        traces.append(draw.points(years[chosen].tolist(), ages[chosen].tolist(), label) | {"marker": marker, **hover})
    figure = draw.chart(traces, language, _("Year"), _("Age"), whole_x=True, from_zero=False, height=440)
    figure["layout"]["legend"]["itemsizing"] = "constant"
    caption = _(
        "A circle’s area is its residual. A row of one colour points to selectivity or mortality, and a diagonal to a "
        "year class that the model misses."
    )
    return Plot(name=name, title=title_of(term, language), caption=caption, figure=figure)
