"""A study from an ADMB report of the operating model of Cox et al., with or without its posterior draws."""

from collections.abc import Sequence

import numpy as np

from blackcod.errors import refuse
from blackcod.files.admb import Report
from blackcod.files.archives import SourceFile, listed
from blackcod.files.assessments.admb_data import AdmbData
from blackcod.files.assessments.admb_stock import TONNES, AdmbStock
from blackcod.files.assessments.defaults import bare_study, with_defaults
from blackcod.files.assessments.draw_table import DEVIATIONS, DrawTable, read_draws
from blackcod.files.assessments.findings import Findings
from blackcod.files.assessments.posterior import DRAWS_PER_SCENARIO, scenarios_from
from blackcod.files.assessments.sources import blamed_on, heading, is_admb_report, looks_like_draws, only_report
from blackcod.files.importing import Imported, ImportOptions
from blackcod.population.replay import Past
from blackcod.study.stock import Stock
from blackcod.study.study import Study
from blackcod.study.validation import at_field, validate

_REPLAY_TOLERANCE = 0.001
_UNINFORMED = 0.85  # a posterior sd that is this share of the prior's shows that no data saw the year class


def recognises(files: Sequence[SourceFile]) -> bool:
    """Draws that come without their report are recognised too, so as to say what is missing."""
    return any(is_admb_report(each) or each.content.startswith(b"SSB0 ") for each in files)


def read(files: Sequence[SourceFile], options: ImportOptions) -> Imported:
    findings, reports = Findings(), [each for each in files if is_admb_report(each)]
    if not reports:
        raise refuse("holds posterior draws; give the ADMB report that they belong to as well", file=listed(files))
    draws = _draws_among([each for each in files if each not in reports], options, findings)
    source = only_report(reports, [each for each in files if each is not draws], findings)
    with blamed_on(source):
        fit = AdmbStock(Report(source.content, source.name), options.gear_names)
        study = _as_fitted(fit, heading(source, options, "AD Model Builder"), findings)
        _compare_replay(study, fit, findings)
    if draws is None:
        findings.assume(
            "With no posterior draws there is one scenario, the report's estimates, so risks are understated."
        )
        with blamed_on(source):
            study = with_defaults(study, findings)
        return Imported(study, findings.assumptions, findings.warnings, findings.notes)
    with blamed_on(draws):
        table, count = read_draws(draws, fit.years), options.draws_per_scenario or DRAWS_PER_SCENARIO
        study = _drawing_from(study, _first_drawn_year(study, table, count, findings))
        study, posterior = scenarios_from(study, table, count, "the report", findings)
        study = with_defaults(study, findings)
    return Imported(study, findings.assumptions, findings.warnings, findings.notes, posterior=posterior)


def _draws_among(files: Sequence[SourceFile], options: ImportOptions, findings: Findings) -> SourceFile | None:
    named = [each for each in files if options.draws in (each.name, f"{each.name}.gz")]
    if options.draws and not named:
        raise refuse(f"{options.draws} is not among the files given, or is itself a report", "draws")
    found = named or [each for each in files if looks_like_draws(each.content)]
    if len(found) > 1:
        raise refuse("are each a table of draws; give only one, or name it with --draws", file=listed(found))
    found = found or [each for each in files if each.is_workbook and len(files) == 1]
    if options.draws_per_scenario and not found:
        raise refuse("needs posterior draws; give them with the report, or leave it out", "draws_per_scenario")
    return next(iter(found), None)


def _as_fitted(fit: AdmbStock, named: dict[str, str], findings: Findings) -> Study:
    with at_field("stock"):
        stock = validate(Stock, fit.stock(named["title"]))
    data, scenario = AdmbData(fit, findings), fit.scenario()
    gears = fit.fleet(stock, findings)
    parts = {"stock": stock.written(), "gears": gears, "scenarios": [scenario]}
    study = bare_study(
        named | parts | {"indices": data.indices(), "history": data.history()} | data.conditioning(gears)
    )
    return _drawing_from(study, max(scenario["recruitment_deviations"], default=fit.years[-1]) + 1)


def _drawing_from(study: Study, year: int) -> Study:
    recruitment = study.stock.recruitment.model_copy(update={"drawn_from": year})
    return study.model_copy(update={"stock": study.stock.model_copy(update={"recruitment": recruitment})})


def _first_drawn_year(study: Study, table: DrawTable, count: int, findings: Findings) -> int:
    """Many draws carry the uncertainty of the last year classes themselves. One would fix them at a chance value."""
    years, sigma = study.history.years, study.stock.recruitment.sigma
    spreads = {year: table.columns[name].std() for year in years if (name := f"{DEVIATIONS}.{year}") in table.columns}
    fitted = first = max(study.first_drawn_year, max(spreads, default=0) + 1)
    while count == 1 and first > years[1] and spreads.get(first - 1, 0) > _UNINFORMED * sigma:
        first -= 1
    reason = f" The draws have deviations up to {fitted - 1}, but no data have narrowed them." * (first < fitted)
    findings.assume(f"Each replicate draws its own recruitment from {first} on.{reason}")
    return first


def _compare_replay(study: Study, fit: AdmbStock, findings: Findings) -> None:
    reported = TONNES * fit.yearly("SSBt")
    if reported.min() <= 0:
        raise fit.report.fault("SSBt", "is not above 0 in every year; did the fit converge?")
    miss = float(np.abs(Past(study, study.scenarios[0]).replay().spawning_biomass[:, 0] / reported - 1).max())
    if miss <= _REPLAY_TOLERANCE:
        findings.notes.append(
            f"The report's estimates replay its spawning biomass with a relative error of {miss:.1e}."
        )
    else:
        findings.warn(
            f"The report's estimates replay its spawning biomass only to within {miss:.1%}. Its model does something "
            "that blackcod's does not."
        )
