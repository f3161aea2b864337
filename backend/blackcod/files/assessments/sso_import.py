"""A study from a Stock Synthesis Report.sso."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from blackcod.files.assessments.defaults import bare_study, with_defaults
from blackcod.files.assessments.findings import Findings, going_on, year_table
from blackcod.files.assessments.sources import blamed_on, heading, only_report
from blackcod.files.assessments.sso import Sso, version_in
from blackcod.files.assessments.sso_fleets import SsoFleets
from blackcod.files.assessments.sso_indices import SsoIndex, indices_of
from blackcod.files.assessments.sso_stock import SsoStock
from blackcod.files.importing import Imported, ImportOptions, SourceFile
from blackcod.files.program_output import opening
from blackcod.population.operating_model import OperatingModel
from blackcod.study.study import Study

_MSY_TOLERANCE = 0.1


def recognises(files: Sequence[SourceFile]) -> bool:
    return any(map(_is_from_stock_synthesis, files))


def read(files: Sequence[SourceFile], options: ImportOptions) -> Imported:
    findings = Findings()
    written = [each for each in files if _is_from_stock_synthesis(each)]
    # A model's other files begin with the same line.
    source = only_report([each for each in written if "KeyWords" in opening(each.content)] or written, files, findings)
    with blamed_on(source):
        sso = Sso(source.content, source.name)
        stock = SsoStock(sso)
        fleets = SsoFleets(stock)
        document = heading(source, options, f"Stock Synthesis {sso.version}")
        document |= {"stock": stock.stock(document["title"], findings), "history": fleets.history()}
        document |= {"gears": fleets.fisheries(findings), "scenarios": [stock.scenario(findings)]}
        _add_indices(document, indices_of(fleets, findings), stock, findings)
        study = with_defaults(bare_study(document), findings)
        _compare_reference_points(study, sso, findings)
    return Imported(study, findings.assumptions, findings.warnings, findings.notes)


def _is_from_stock_synthesis(file: SourceFile) -> bool:
    return version_in(opening(file.content).splitlines()[:5]) is not None


def _add_indices(document: dict[str, Any], found: list[SsoIndex], stock: SsoStock, findings: Findings) -> None:
    if not found:
        return
    running = going_on({each.index["name"]: max(each.observed) for each in found}, stock.years[-1])
    findings.assume(
        f"From {stock.start}, {' and '.join(running)} will be observed every year, with the report's catchability and "
        "the larger of its mean standard error and its scatter about the fit. Any other index has ended."
    )
    simulated = {"simulate_from": stock.start}
    document["gears"] += [each.gear for each in found]
    document["indices"] = [each.index | (simulated if each.index["name"] in running else {}) for each in found]
    document["scenarios"][0]["indices"] = {each.index["name"]: each.settings for each in found}
    values = {each.index["name"]: np.array([each.observed.get(year) for year in stock.years], float) for each in found}
    document["history"]["indices"] = year_table(stock.years, values)


def _compare_reference_points(study: Study, sso: Sso, findings: Findings) -> None:
    points = OperatingModel(study, study.scenarios[0]).baseline.reference_points
    derived = sso.table("DERIVED_QUANTITIES", "Label")
    for what, found, labels in (
        ("MSY, as landings,", points.msy, ("Ret_Catch_MSY", "RetYield_MSY")),
        ("B_MSY", points.b_msy, ("SSB_MSY",)),
    ):
        if (rows := derived.where("Label", *labels)) and (reported := rows.numbers("Value", -np.inf)[0]) > 0:
            findings.compare(what, found, reported, _MSY_TOLERANCE)
    findings.assume(
        "Reference points are blackcod's own, for landings in the TAC's shares. The report's may rest on other "
        "years' selectivity, on a proxy for MSY, or on dead catch."
    )
