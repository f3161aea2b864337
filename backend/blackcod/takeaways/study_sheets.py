"""The workbook's sheets of what went into a run."""

import json

from blackcod.figures.selection import Selection
from blackcod.language.definitions import procedure_description, scenario_title, statistic_definition
from blackcod.language.measures import Measure
from blackcod.language.stress import stress_sentences
from blackcod.study.imported import ImportedStudy
from blackcod.study.kinds import simulated
from blackcod.study.objective import Objective
from blackcod.study.procedure import Procedure
from blackcod.study.scenario import Scenario
from blackcod.takeaways.result_sheets import pattern, unit_pattern, yes_or_no
from blackcod.takeaways.sheets import Content, Sheet, Shown

_TONNES, _SHARE = pattern("tonnes", 0), pattern("share", 1)


def objectives_sheet(selection: Selection) -> Sheet:
    """The objectives in order of priority, then the other statistics."""
    language = selection.language
    _ = language.gettext
    rows: list[list[Content]] = []
    for each in selection.results.statistics:
        measure = Measure.of(each, language, 0)
        ranking: list[Content] = [None] * 3
        if isinstance(each, Objective):
            required = None if each.required is None else Shown(each.required, unit_pattern(each))
            ranking = [each.priority, yes_or_no(each.minimum_standard, language), required]
        definition = statistic_definition(each, language)
        years = each.years or (None, None)
        rows.append([each.id, language.own(each.name), *ranking, measure.aim(each), *years, definition])
    header = [_("Statistic"), _("Name"), _("Priority"), _("Minimum standard"), _("Required level"), _("Aim")]
    return Sheet(_("Objectives"), [*header, _("First year"), _("Last year"), _("Definition")], rows)


def procedures_sheet(selection: Selection) -> Sheet:
    language = selection.language
    _ = language.gettext
    if isinstance(study := selection.study, ImportedStudy):
        listed: list[list[Content]] = [
            [each.label, procedure_description(each, language), language.own(each.note or "")]
            for each in selection.procedures
        ]
        return Sheet(_("Procedures"), [_("Procedure"), _("Description"), _("Note")], listed)
    header = [
        _("Procedure"),
        _("Description"),
        _("For reference, not ranked"),
        _("Assessment"),
        _("Highest harvest rate"),
        _("Lower control point (× B_MSY)"),
        _("Upper control point (× B_MSY)"),
        _("Years of phase-in"),
        _("Catch floor"),
        _("Catch cap"),
        _("Smallest increase"),
        _("Largest yearly change"),
        _("Years between assessments"),
        _("Data lag (years)"),
        _("Size limit (cm)"),
        _("Failed assessments"),
        _("Assessments"),
        _("Author"),
        _("Note"),
        _("The method’s own settings"),
    ]
    rows: list[list[Content]] = [
        [
            each.label,
            procedure_description(each, language),
            yes_or_no(each.reference, language),
            each.assessment.method,
            (rate if each.has_harvest_rate else None) if isinstance(rate, str) else Shown(rate, pattern("share", 2)),
            each.rule.lower if each.has_b_msy else None,
            each.rule.upper if each.has_b_msy else None,
            each.rule.phase_in.years if each.rule.phase_in else None,
            Shown(each.limits.floor, _TONNES),
            None if each.limits.cap is None else Shown(each.limits.cap, _TONNES),
            Shown(each.limits.min_increase, _TONNES),
            None if each.limits.max_change is None else Shown(each.limits.max_change, _SHARE),
            each.assessment.interval,
            getattr(each.assessment, "data_lag", None),
            each.size_limit,
            *(Shown(count, "#,##0") for count in selection.results.failed_assessments(each, selection.mixture)),
            each.author,
            language.own(each.note or ""),
            _own_settings(each),
        ]
        for each in (study.procedure(shown.label) for shown in selection.procedures)
        for rate in [each.rule.max_harvest_rate]
    ]
    return Sheet(_("Procedures"), header, rows)


def _own_settings(procedure: Procedure) -> str:
    """Those that have no column, under the keys of a procedure's file."""
    settings = procedure.assessment.written(without={"method", "interval", "data_lag"})
    if procedure.has_control_points and not procedure.has_b_msy:
        settings |= {"rule.lower": procedure.rule.lower, "rule.upper": procedure.rule.upper}
    return "; ".join(f"{key}: {json.dumps(value, ensure_ascii=False)}" for key, value in settings.items())


def scenarios_sheet(selection: Selection) -> Sheet:
    language, study = selection.language, selection.study
    _ = language.gettext
    rows: list[list[Content]] = [
        [
            each.name,
            scenario_title(each, language),
            _("Reference set") if each.set == "reference" else _("Robustness set"),
            Shown(selection.weights.get(each.name, 0), _SHARE),
            *(_model_of(each, selection) if isinstance(each, Scenario) else [language.own(each.description or "")]),
        ]
        for each in study.scenarios
    ]
    model = [] if study.imported else [_("Steepness"), "B0", _("B_MSY"), _("MSY"), _("U_MSY")]
    return Sheet(_("Scenarios"), [_("Scenario"), _("Name"), _("Set"), _("Weight"), *model, _("Description")], rows)


def _model_of(scenario: Scenario, selection: Selection) -> list[Content]:
    language, results = selection.language, selection.results
    levels: list[Content] = [None] * 3
    if results.complete({scenario.name: 1}):
        points = results.baseline(scenario.name).reference_points
        levels = [Shown(points.b_msy, _TONNES), Shown(points.msy, _TONNES), Shown(points.u_msy, _SHARE)]
    words = " ".join([language.own(scenario.description or ""), *stress_sentences(scenario, language)]).strip()
    central = scenario.central(simulated(selection.study).stock)
    return [Shown(central.steepness, "0.000"), Shown(central.b0, _TONNES), *levels, words]
