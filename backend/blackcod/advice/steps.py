"""Each step from estimate to TAC, in words."""

import math
from collections.abc import Iterator
from typing import Annotated

from blackcod.advice.new_data import RealData
from blackcod.advice.working import Working
from blackcod.calculators.finding import Row
from blackcod.calculators.options import about
from blackcod.language.catalog import N_, Language
from blackcod.management.tagging import TAG_SURVIVAL
from blackcod.study.methods import MarkRecapture, SurveyIndex, TagReturns
from blackcod.study.procedure import Procedure

_Said = tuple[str, str, str]


class Step(Row):
    step: Annotated[str, about(N_("Step"))]
    result: Annotated[str, about(N_("Result"))]
    how: Annotated[str, about(N_("How"))]


def in_figures(value: float, language: Language) -> str:
    """Four significant digits, or all of a whole number's."""
    return language.number(value, min(12, max(0, 3 - math.floor(math.log10(abs(value))))) if value else 0)


class Steps:
    def __init__(self, procedure: Procedure, data: RealData, working: Working, language: Language) -> None:
        self._procedure, self._data, self._working, self._language = procedure, data, working, language
        self._figures = working.figures

    def listed(self) -> list[Step]:
        _, working, year = self._language.gettext, self._working, self._data.year
        source = _("As given") if year - 1 in self._data.tacs else _("As the study or the procedure had it")
        said = [(_("TAC of {year}", year=year - 1), self._tonnes(working.last_tac), source)]
        how = ""
        if not working.assessed:
            how = _("It is set every {years} years, and holds in between", years=self._procedure.assessment.interval)
        elif working.failed:
            how = _("The assessment gave no estimate, so the last TAC is kept, within any floor and cap")
        else:
            said += [*self._estimate(), *self._rate(), *self._limits()]
        said.append((_("TAC for {year}", year=year), self._tonnes(working.tac), how))
        return [Step(step=step, result=result, how=how) for step, result, how in said]

    def _estimate(self) -> Iterator[_Said]:
        _, method, figures, year = self._language.gettext, self._procedure.assessment, self._figures, self._data.year
        if isinstance(method, MarkRecapture):
            yield from self._from_marks(method)
        elif isinstance(method, SurveyIndex):
            yield from self._from_index(method)
        elif isinstance(method, TagReturns):
            released, returned, sorted_catch = (each.item() for each in self._data.records.returns[year - 1])
            how = _(
                "{released} tags × {survival} surviving × {reporting} reported × {sorted} sorted / {returned} returned",
                released=self._language.number(released),
                survival=self._language.percent(TAG_SURVIVAL, None),
                reporting=self._language.percent(method.reporting_rate, None),
                sorted=self._tonnes(sorted_catch),
                returned=self._language.number(returned),
            )
            yield _("Vulnerable biomass in {year}", year=year - 1), self._tonnes(figures["biomass"]), how
        elif method.method == "production":
            how = _("The production model, fitted to the landings and indices at hand")
            yield _("Biomass at the start of {year}", year=year), self._tonnes(figures["biomass"]), how
            yield _("Estimated B_MSY"), self._tonnes(figures["b_msy"]), _("From the same fit")
            yield _("Stock status"), self._plain(figures["status"]), self._ratio("biomass", "b_msy")

    def _from_marks(self, method: MarkRecapture) -> Iterator[_Said]:
        _, number, figures, year = self._language.gettext, self._language.number, self._figures, self._data.year
        then = round(figures["experiment_year"])
        marked, examined, recaptured = (number(each.item()) for each in self._data.records.recaptures[then][:3])
        how = _(
            "Chapman’s estimate from {marked} marked, {examined} examined and {recaptured} recaptured. "
            "Standard error {error}",
            marked=marked,
            examined=examined,
            recaptured=recaptured,
            error=number(figures["abundance_std_error"]),
        )
        yield _("Exploited fish in {year}", year=then), number(figures["abundance"]), how
        yield _("Fishing mortality in {year}", year=year - 1), self._plain(figures["last_f"]), _("From the landings")
        how = _("By age and sex, with a natural mortality of {rate}", rate=number(method.natural_mortality or 0, None))
        yield _("Exploited fish in {year}", year=year), number(figures["forecast_abundance"]), how
        yield _("Forecast exploited biomass"), self._tonnes(figures["biomass"]), _("Those fish, at their mean weights")
        if "target_f" in figures:
            how = _(
                "It leaves {share} of unfished spawners per recruit", share=self._language.percent(method.spr, None)
            )
            yield _("F{percent}%", percent=number(100 * method.spr, None)), self._plain(figures["target_f"]), how

    def _from_index(self, method: SurveyIndex) -> Iterator[_Said]:
        _, figures = self._language.gettext, self._figures
        first, last = round(figures["first_survey_year"]), round(figures["last_survey_year"])
        how = _("The mean of the surveys from {first} to {last}", first=first, last=last)
        yield _("Smoothed survey index"), self._plain(figures["smoothed_index"]), how
        yield _("Reference level"), self._plain(figures["reference_index"]), _("The mean in the reference years")
        yield _("Stock status"), self._plain(figures["status"]), self._ratio("smoothed_index", "reference_index")
        yield _("Reference catch"), self._tonnes(figures["reference_catch"]), _("The mean in the reference years")
        how = _("The reference catch × {times}.", times=self._language.number(method.multiplier, None))
        yield _("Catch per unit of status"), self._tonnes(figures["catch_at_reference"]), f"{how} {self._ramp()}"

    def _rate(self) -> Iterator[_Said]:
        _, procedure, figures = self._language.gettext, self._procedure, self._figures
        if procedure.has_harvest_rate:
            highest, rate = (self._language.percent(figures[each], 2) for each in ("highest_rate", "harvest_rate"))
            if procedure.has_control_points:
                yield _("Highest harvest rate"), highest, self._source_of_rate()
            yield _("Harvest rate"), rate, self._ramp() if procedure.has_control_points else self._source_of_rate()
            how = f"{rate} × {self._tonnes(figures['biomass'])}"
        elif procedure.has_control_points:
            how = f"{self._plain(figures['status'])} × {self._tonnes(figures['catch_at_reference'])}"
        elif procedure.assessment.method == "plug-in":
            how = _("Plug-in {name}", name=procedure.assessment.name)
        else:
            how = _("Constant catch")
        yield _("Catch before limits"), self._tonnes(figures["advice"]), how

    def _source_of_rate(self) -> str:
        _, rule, method = self._language.gettext, self._procedure.rule, self._procedure.assessment
        if rule.phase_in and self._working.years_in_force < rule.phase_in.years - 1:
            return _(
                "Year {year} of a {years}-year phase-in",
                year=self._working.years_in_force + 1,
                years=rule.phase_in.years,
            )
        if rule.max_harvest_rate != "estimated":
            return _("Fixed by the procedure")
        if isinstance(method, MarkRecapture | TagReturns):
            return _("What fishing at F{percent}% takes", percent=self._language.number(100 * method.spr, None))
        return _("Estimated U_MSY")

    def _ramp(self) -> str:
        lower, upper = (
            self._language.number(each, None) for each in (self._procedure.rule.lower, self._procedure.rule.upper)
        )
        return self._language.gettext(
            "Nothing below a status of {lower}, and in full above {upper}", lower=lower, upper=upper
        )

    def _limits(self) -> Iterator[_Said]:
        _, limits, figures = self._language.gettext, self._procedure.limits, self._figures
        bounds = [_("{mass} floor", mass=self._language.tonnes(limits.floor, None))] if limits.floor else []
        bounds += [] if limits.cap is None else [_("{mass} cap", mass=self._language.tonnes(limits.cap, None))]
        if bounds:
            yield _("Within the floor and cap"), self._tonnes(figures["within_floor_and_cap"]), ", ".join(bounds)
        if limits.min_increase:
            how = _("A rise of less than {mass} is not made", mass=self._language.tonnes(limits.min_increase, None))
            yield _("After the smallest increase"), self._tonnes(figures["after_min_increase"]), how
        if limits.max_change is not None:
            how = _("At most {share} up or down", share=self._language.percent(limits.max_change, None))
            yield _("After the largest change"), self._tonnes(self._working.tac), how

    def _ratio(self, above: str, below: str) -> str:
        return f"{self._plain(self._figures[above])} / {self._plain(self._figures[below])}"

    def _plain(self, value: float) -> str:
        return in_figures(value, self._language)

    def _tonnes(self, mass: float) -> str:
        return f"{self._plain(mass)}\N{NO-BREAK SPACE}t"
