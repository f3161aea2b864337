"""The assessment that a procedure names. Only that of perfect information is shown the operating model."""

from blackcod.compiled import Floats
from blackcod.management.assessment import Assessment, TrueState
from blackcod.management.experiments import Records
from blackcod.management.methods import assessment_from
from blackcod.population.operating_model import OperatingModel
from blackcod.population.state import Population
from blackcod.study.procedure import Procedure


def assessment_of(
    model: OperatingModel, procedure: Procedure, population: Population, records: Records, tac: Floats
) -> Assessment:
    if procedure.assessment.method == "perfect-information":
        return TrueState(population, model.points["legal_b_msy"], model.points["u_msy"])
    return assessment_from(records, model.system, procedure, tac)
