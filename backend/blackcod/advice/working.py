"""The procedure applied year after year to the real data, by the closed loop's own code, with the last year's sums."""

from dataclasses import dataclass

import numpy as np

from blackcod.advice.new_data import RealData
from blackcod.management.allowable_catch import exploited_abundance
from blackcod.management.assessment import Assessment, Belief
from blackcod.management.control_rule import ControlRule
from blackcod.management.empirical import IndexAssessment
from blackcod.management.marking import MarkRecaptureAssessment
from blackcod.management.methods import assessment_from
from blackcod.management.tagging import chapman, chapman_variance
from blackcod.study.methods import SurveyIndex
from blackcod.study.procedure import Limits, Procedure
from blackcod.study.study import Study


@dataclass(frozen=True)
class Working:
    """`figures` are the numbers on the way to `tac`. There are none in a year that is not `assessed`, or `failed`."""

    tac: float
    last_tac: float
    years_in_force: int
    assessed: bool
    failed: bool
    figures: dict[str, float]


def worked_out(study: Study, procedure: Procedure, data: RealData) -> Working:
    projected, rule = study.projected_years, ControlRule(procedure, study.last_tac, 1)
    assessment, belief = assessment_from(data.records, study, procedure, rule.tac), None
    for year in range(projected.start, data.year + 1):
        rule.tac[:] = last_tac = data.tacs.get(year - 1, float(rule.tac[0]))
        belief = None
        if year in projected[:: procedure.assessment.interval]:
            belief = assessment.assess(year - study.history.years.start)
            rule.set_tac(belief, year - projected.start)
    figures = {}
    if belief is not None and not belief.failed[0]:
        figures = _estimates(study, procedure, data, assessment, belief)
        figures |= _through_the_rule(procedure, belief, last_tac, data.year - projected.start)
    failed = belief is not None and bool(belief.failed[0])
    return Working(float(rule.tac[0]), last_tac, data.year - projected.start, belief is not None, failed, figures)


def _estimates(
    study: Study, procedure: Procedure, data: RealData, assessment: Assessment, belief: Belief
) -> dict[str, float]:
    biomass, b_msy, own_rate = (float(each[0]) for each in belief[:3])
    method, records = procedure.assessment, data.records
    if isinstance(assessment, IndexAssessment) and isinstance(method, SurveyIndex):
        level, landings = method.reference_in(study)
        averaged = records.observations.year_of[assessment.latest(data.year - study.history.years.start)]
        first, last = (float(study.history.years.start + each) for each in averaged[[0, -1]])
        index = {"smoothed_index": biomass * level, "first_survey_year": first, "last_survey_year": last}
        return index | {"reference_index": level, "status": biomass, "reference_catch": landings}
    if isinstance(assessment, MarkRecaptureAssessment):
        year = int(assessment.experiment_year[0])
        counts, fishery = records.recaptures[year][:3], assessment.assumptions.in_year(data.year)
        figures = {
            "experiment_year": float(year),
            "abundance": chapman(*counts).item(),
            "abundance_std_error": np.sqrt(chapman_variance(*counts)).item(),
            "last_f": assessment.last_f.item(),
            "forecast_abundance": 1000 * exploited_abundance(fishery.schedules, assessment.numbers).item(),
            "biomass": biomass,
        }
        return figures | ({} if fishery.spr is None else {"target_f": fishery.target_f})
    if procedure.has_b_msy:
        return {"biomass": biomass, "b_msy": b_msy, "u_msy": own_rate, "status": biomass / b_msy}
    return {"biomass": biomass} if procedure.has_harvest_rate else {}


def _through_the_rule(procedure: Procedure, belief: Belief, last_tac: float, years_in_force: int) -> dict[str, float]:
    """Each stage is the rule itself, with one more of its limits switched on."""

    def applied(limits: Limits, to: Belief = belief) -> ControlRule:
        rule = ControlRule(procedure.model_copy(update={"limits": limits}), last_tac, 1)
        rule.set_tac(to, years_in_force)
        return rule

    limits, plain = procedure.limits, applied(Limits())
    figures = {}
    if procedure.has_harvest_rate:
        healthy = applied(Limits(), belief._replace(b_msy=np.zeros(1)))
        figures = {"highest_rate": healthy.target_harvest_rate.item(), "harvest_rate": plain.target_harvest_rate.item()}
    elif procedure.has_control_points:
        figures = {"catch_at_reference": plain.target_harvest_rate.item()}
    return figures | {
        "advice": plain.tac.item(),
        "within_floor_and_cap": applied(Limits(floor=limits.floor, cap=limits.cap)).tac.item(),
        "after_min_increase": applied(limits.model_copy(update={"max_change": None})).tac.item(),
    }
