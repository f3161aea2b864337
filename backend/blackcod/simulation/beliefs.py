"""Which of the stored beliefs a procedure really holds."""

from blackcod.study.procedure import Procedure


def beliefs_lacking(procedure: Procedure) -> tuple[str, ...]:
    """The series that hold only the rule's working numbers for this method, and must never be shown by their names."""
    of_msy = () if procedure.has_b_msy else ("estimated_b_msy", "estimated_u_msy")
    return of_msy if procedure.has_harvest_rate else (*of_msy, "estimated_biomass", "target_harvest_rate")
