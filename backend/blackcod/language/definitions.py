"""Definitions written from the data themselves, so that they cannot disagree with what was computed."""

from blackcod.language.catalog import N_, Language
from blackcod.language.measures import QUANTITIES, Measure
from blackcod.language.methods import method_phrases
from blackcod.study.imported import ImportedProcedure
from blackcod.study.kinds import AnyProcedure
from blackcod.study.objective import Multiple, ReferencePoint, Statistic, Summary
from blackcod.study.scenario import ScenarioBase

REFERENCE_POINTS: dict[ReferencePoint, str] = {"b0": "B0", "b_msy": N_("B_MSY"), "msy": N_("MSY"), "u_msy": N_("U_MSY")}

_SUMMARIES: dict[Summary, str] = {
    "share_above": N_("Share of years with {quantity} above {threshold}, {years}."),
    "share_below": N_("Share of years with {quantity} below {threshold}, {years}."),
    "mean": N_("Mean of {quantity}, {years}."),
    "minimum": N_("Lowest value of {quantity}, {years}."),
    "maximum": N_("Highest value of {quantity}, {years}."),
    "aav": N_("Average annual variation (AAV) in {quantity}: the sum of its yearly changes over its sum, {years}."),
    "decline": N_("Chance of a downward trend in {quantity}, {years}."),
    "decline_tolerance": N_("The acceptable chance of a downward trend in {quantity}, {years}."),
    "decline_excess": N_("Chance of a downward trend in {quantity}, {years}, less the acceptable chance."),
    "kobe_green": N_(
        "Share of years in the green Kobe quadrant, with spawning biomass at B_MSY or above and {quantity} "
        "at 1 or below, {years}."
    ),
}


def statistic_definition(statistic: Statistic, language: Language) -> str:
    if statistic.quantity is None:
        given = language.gettext("Imported as {indicator}.", indicator=language.quoted(statistic.indicator or ""))
        own = language.own(statistic.description or "")
        return f"{own.removesuffix('.')}. {given}" if own else given
    _, words = language.gettext, QUANTITIES[statistic.quantity]
    first, last = statistic.span
    years = _("in {year}", year=first) if first == last else _("{first} to {last}", first=first, last=last)
    threshold = statistic.threshold
    if isinstance(threshold, Multiple):
        times = "" if threshold.times == 1 else f"{language.number(threshold.times, None)} × "
        level = times + _(REFERENCE_POINTS[threshold.of])
    else:
        level = Measure(language, words.unit, 0).text(threshold or 0, None)
    sentences = [_(_SUMMARIES[statistic.summary], quantity=_(words.in_sentence), threshold=level, years=years)]
    if statistic.fishery:
        sentences.append(_("In the fishery {name} alone.", name=language.quoted(statistic.fishery)))
    if tolerance := statistic.tolerance:
        sentences.append(
            _(
                "That is {low} for a stock that starts at {poor} × B_MSY, and {high} at {good} × B_MSY.",
                low=language.percent(tolerance.probability[0], None),
                high=language.percent(tolerance.probability[1], None),
                poor=language.number(tolerance.status[0], None),
                good=language.number(tolerance.status[1], None),
            )
        )
    median = statistic.over_replicates == "median"
    sentences.append(_("Median over replicates.") if median else _("Mean over replicates."))
    return " ".join([*filter(None, [language.own(statistic.description or "")]), *sentences])


def procedure_description(procedure: AnyProcedure, language: Language) -> str:
    """The settings that set a procedure apart, in a line."""
    if isinstance(procedure, ImportedProcedure):
        return language.own(procedure.title or "")
    _, rule, limits = language.gettext, procedure.rule, procedure.limits
    if rule.max_harvest_rate == 0 and not limits.floor and not rule.phase_in:
        return _("Nothing is caught")
    parts = method_phrases(procedure, language)
    if limits.floor:
        parts.append(_("{mass} floor", mass=language.tonnes(limits.floor, None)))
    elif procedure.assessment.method == "production":
        parts.append(_("no floor"))
    if limits.cap is not None:
        parts.append(_("{mass} cap", mass=language.tonnes(limits.cap, None)))
    if limits.max_change is not None:
        parts.append(_("changes of {share} at most", share=language.percent(limits.max_change, None)))
    if procedure.assessment.interval > 1:
        parts.append(_("set every {years} years", years=procedure.assessment.interval))
    if lag := getattr(procedure.assessment, "data_lag", 0):
        parts.append(language.ngettext("data {count} year late", "data {count} years late", lag))
    if rule.phase_in and rule.phase_in.years > 1:
        parts.append(_("{years}-year phase-in", years=rule.phase_in.years))
    if procedure.size_limit == 0:
        parts.append(_("all fish kept"))
    elif procedure.size_limit:
        parts.append(_("{length} cm size limit", length=language.number(procedure.size_limit, None)))
    if cap := procedure.release_cap:
        mass = language.tonnes(cap.tonnes, None)
        parts.append(
            language.ngettext(
                "releases over {mass} repaid in {count} year",
                "releases over {mass} repaid in {count} years",
                cap.years,
                mass=mass,
            )
        )
    return ", ".join(parts)


def scenario_title(scenario: ScenarioBase, language: Language) -> str:
    return language.own(scenario.label) if scenario.label else scenario.name
