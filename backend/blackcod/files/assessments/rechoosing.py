"""Choosing the scenarios of an existing study afresh, from a table of posterior draws."""

from blackcod.files.archives import SourceFile
from blackcod.files.assessments.draw_table import DEVIATIONS, read_draws
from blackcod.files.assessments.findings import Findings
from blackcod.files.assessments.posterior import DRAWS_PER_SCENARIO, scenarios_from
from blackcod.files.assessments.sources import blamed_on
from blackcod.files.importing import Imported, ImportOptions
from blackcod.study.study import Study


def with_new_scenarios(study: Study, draws: SourceFile, options: ImportOptions) -> Imported:
    findings, drawn = Findings(), study.first_drawn_year
    origin = f"the former scenario {next(each.name for each in study.scenarios if each.set == 'reference')}"
    with blamed_on(draws):
        table = read_draws(draws, study.history.years)
        if f"{DEVIATIONS}.{drawn}" in table.columns:
            findings.assume(f"The draws' recruitment from {drawn} on is left out, since each replicate draws its own.")
        count = options.draws_per_scenario or DRAWS_PER_SCENARIO
        study, posterior = scenarios_from(study, table, count, origin, findings)
    return Imported(study, findings.assumptions, findings.warnings, findings.notes, posterior=posterior)
