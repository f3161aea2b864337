"""The assessment that a procedure names. The closed loop and the yearly advice both get it here."""

import numpy as np

from blackcod.compiled import Floats
from blackcod.errors import refuse
from blackcod.management.assessment import Assessment
from blackcod.management.assumed_fishery import Assumptions
from blackcod.management.empirical import Constant, IndexAssessment
from blackcod.management.experiments import Records
from blackcod.management.marking import MarkRecaptureAssessment, TagReturnAssessment
from blackcod.management.plug_in import PlugInAssessment
from blackcod.management.production import ProductionAssessment, first_fit
from blackcod.study.procedure import Procedure
from blackcod.study.system import FisherySystem


def assessment_from(records: Records, system: FisherySystem, procedure: Procedure, tac: Floats) -> Assessment:
    """It reads `records` as they grow, and `tac` as the rule changes it."""
    method, data, history = procedure.assessment, records.observations, system.history.years
    match method.method:
        case "production":
            fit = first_fit(method, system.landings().sum(axis=1), list(map(system.observations, system.indices)))
            return ProductionAssessment(method, data, np.log([fit.u_msy, *fit.biomass])[:, None])
        case "mark-recapture":
            return MarkRecaptureAssessment(Assumptions(system, method, procedure), records, history)
        case "tag-returns":
            return TagReturnAssessment(Assumptions(system, method, procedure), method.reporting_rate, records, history)
        case "survey-index":
            return IndexAssessment(system, method, data)
        case "constant-catch":
            return Constant(method.catch, records.replicates)
        case "plug-in":
            return PlugInAssessment(system, method, data, tac)
    raise refuse(
        f"{procedure.label} knows the true stock, which only a simulation does; choose a procedure that uses data",
        "procedure",
    )
