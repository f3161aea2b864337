"""The advice, as the command, the API and the page give it."""

from collections.abc import Iterable
from typing import Annotated

import numpy as np
from pydantic import Field

from blackcod.advice.adopted import Adopted
from blackcod.advice.columns import CATCH, surveys_of
from blackcod.advice.entries import Entry
from blackcod.advice.foresight import (
    ABUNDANCE,
    CATCH_ALLOWANCE,
    TAG_BIOMASS,
    Foreseen,
    Key,
    foreseen,
    observed_in,
    replicates_for,
)
from blackcod.advice.new_data import RealData, real_data
from blackcod.advice.steps import Step, Steps, in_figures
from blackcod.advice.working import Working, worked_out
from blackcod.calculators.finding import Finding, Plot, Row
from blackcod.calculators.options import about
from blackcod.errors import refuse
from blackcod.figures.estimates import band, chart, line, points
from blackcod.figures.style import FAIL, INK
from blackcod.language.catalog import N_, Language
from blackcod.study.study import Study

COVERAGE = 0.95
_YEARS_AHEAD = 3  # in the plots
_SERIES = {
    CATCH: N_("Landings, tonnes"),
    ABUNDANCE: N_("Exploited fish, from marks"),
    TAG_BIOMASS: N_("Vulnerable biomass from tags, tonnes"),
}


class Observation(Row):
    """`lower` and `upper` are the range that was foreseen, and are null in a year for which none was simulated."""

    series: str
    year: int
    value: float
    lower: float | None
    upper: float | None
    outside: bool


class Comparison(Row):
    """An observation in words."""

    series: Annotated[str, about(N_("Observation"))]
    verdict: Annotated[str, about(N_("Verdict"))]
    year: Annotated[int, about(N_("Year"))]
    value: Annotated[str, about(N_("Observed"))]
    range: Annotated[str, about(N_("Foreseen"))]


class Advice(Finding):
    """Masses are in tonnes. `steps` and `comparisons` say in words what `figures` and `observations` hold."""

    procedure: Annotated[str, about(N_("Procedure"))]
    year: Annotated[int, about(N_("Year"))]
    tac: Annotated[float, about(N_("Catch limit (TAC), tonnes"))]
    last_tac: Annotated[float, about(N_("The last TAC, tonnes"))]
    exceptional: Annotated[bool, about(N_("Exceptional circumstances"), "Whether any observation is `outside`.")]
    assessment_failed: Annotated[bool, about(N_("Assessment failed"))]
    decision: Annotated[int | None, about(N_("Decision record"), "The number of the one that adopted the procedure.")]
    steps: Annotated[list[Step], about(N_("From estimate to TAC"))]
    comparisons: Annotated[list[Comparison], about(N_("Beside what the simulations foresaw"))]
    figures: dict[str, float] = Field(
        description="The numbers behind the steps. Which there are depends on the method."
    )
    observations: list[Observation]

    @classmethod
    def _own_fields(cls) -> list[str]:
        """The numbers are of too many sizes to share a column, so people are shown the words."""
        return [name for name in super()._own_fields() if name not in ("figures", "observations")]


def advise(adopted: Adopted, entries: Iterable[Entry], language: Language, coverage: float = COVERAGE) -> Advice:
    """The TAC for the year after the last in `entries`, or with none for the first projected year."""
    if not 0.5 <= coverage <= 1:
        raise refuse(f"{coverage:g} is not from 0.5 to 1; write 0.95 for 95%", "coverage")
    study, procedure = adopted.study, adopted.procedure
    data = real_data(study, procedure, entries)
    with np.errstate(all="ignore"):
        working = worked_out(study, procedure, data)
    if not np.isfinite([working.tac, *working.figures.values()]).all():
        raise refuse("these data give no finite TAC; look for a value that is far too large or too small")
    seen = {key: float(f"{values.item():.10g}") for key, values in observed_in(data.records, adopted)}
    ranges = foreseen(adopted, data.year + _YEARS_AHEAD, coverage) if seen else {}
    observations = [_observation(key, value, ranges.get(key)) for key, value in seen.items()]
    comparisons = [_comparison(each, study, language) for each in observations]
    outside = [said for each, said in zip(observations, comparisons, strict=True) if each.outside]
    return Advice(
        procedure=procedure.label,
        year=data.year,
        tac=working.tac,
        last_tac=working.last_tac,
        exceptional=bool(outside),
        assessment_failed=working.failed,
        decision=adopted.decision,
        steps=Steps(procedure, data, working, language).listed(),
        comparisons=comparisons,
        figures=working.figures,
        observations=observations,
        warnings=_warnings(outside, working, language),
        notes=_notes(adopted, data, seen, ranges, coverage, language),
        plots=[_plot(name, observations, ranges, study, language) for name in dict.fromkeys(name for name, _ in seen)],
    )


def _observation(key: Key, value: float, expected: Foreseen | None) -> Observation:
    lower, upper = (expected.lower, expected.upper) if expected else (None, None)
    outside = expected is not None and not expected.holds(value)
    return Observation(series=key[0], year=key[1], value=value, lower=lower, upper=upper, outside=outside)


def series_title(series: str, study: Study, language: Language) -> str:
    labels = {index.name: index.label or index.name for index in study.indices}
    return language.gettext(_SERIES[series]) if series in _SERIES else language.own(labels[series])


def _comparison(seen: Observation, study: Study, language: Language) -> Comparison:
    _, verdict, span = language.gettext, language.gettext("Not simulated"), ""
    if seen.lower is not None and seen.upper is not None:
        verdict = _("Below") if seen.value < seen.lower else _("Above") if seen.outside else _("Within")
        span = _("{lower} to {upper}", lower=in_figures(seen.lower, language), upper=in_figures(seen.upper, language))
    title, value = series_title(seen.series, study, language), in_figures(seen.value, language)
    return Comparison(series=title, verdict=verdict, year=seen.year, value=value, range=span)


def _warnings(outside: list[Comparison], working: Working, language: Language) -> list[str]:
    _ = language.gettext
    sentence = N_("Exceptional circumstances: {series} was {value} in {year}, where the simulations foresaw {range}.")
    warnings = [_(sentence, **each.model_dump() | {"series": language.quoted(each.series)}) for each in outside]
    if working.failed:
        warnings.append(_("The assessment did not converge, or last year brought back no marks or tags."))
    return warnings


def _notes(
    adopted: Adopted,
    data: RealData,
    seen: dict[Key, float],
    ranges: dict[Key, Foreseen],
    coverage: float,
    language: Language,
) -> list[str]:
    _, study = language.gettext, adopted.study
    notes = [language.own(study.notice)] if study.notice else []
    due = {(index.name, year) for index in surveys_of(study) for year in range(index.simulate_from or 0, data.year)}
    missing = sorted((due | {key for key in ranges if key[1] < data.year}) - seen.keys())
    for series in dict.fromkeys(name for name, _year in missing):
        years = language.listed(str(year) for name, year in missing if name == series)
        title = language.quoted(series_title(series, study, language))
        notes.append(_("{series} has no value in {years}, so the procedure did without.", series=title, years=years))
    if adopted.procedure.release_cap:
        notes.append(_("This is the TAC before anything is taken off a fishery’s quota for releases over its cap."))
    if data.unused:
        notes.append(_("Not used, since the procedure was tested without: {columns}.", columns=", ".join(data.unused)))
    if ranges:
        count, share = language.number(replicates_for(adopted)), language.percent(coverage, None)
        sentence = N_("Each range holds the central {share} of {count} futures in each scenario, pooled by weight.")
        notes.append(_(sentence, share=share, count=count))
    if any(series == CATCH for series, _year in ranges):
        sentence = N_("The range of landings is widened by {share} each way: simulated fleets land the TAC exactly.")
        notes.append(_(sentence, share=language.percent(CATCH_ALLOWANCE, None)))
    return notes


def _plot(
    series: str, observations: list[Observation], ranges: dict[Key, Foreseen], study: Study, language: Language
) -> Plot:
    _, title = language.gettext, series_title(series, study, language)
    expected = {year: each for (name, year), each in sorted(ranges.items()) if name == series}
    lower, median, upper = ([getattr(each, end) for each in expected.values()] for end in ("lower", "median", "upper"))
    traces = [band(expected, lower, upper, _("Foreseen")), line(expected, median, _("Median"))]
    for outside, name in ((False, _("Observed")), (True, _("Outside the range"))):
        if some := [each for each in observations if each.series == series and each.outside == outside]:
            marker = {"color": FAIL, "size": 12, "symbol": "x"} if outside else {"color": INK, "size": 8}
            traces.append(
                points([each.year for each in some], [each.value for each in some], name) | {"marker": marker}
            )
    caption = _("The band is what the simulations of this procedure foresaw. A cross lies outside it.")
    figure = chart(traces, language, _("Year"), "", whole_x=True, height=320)
    return Plot(name=series.replace(" ", "-"), title=title, caption=caption, figure=figure)
