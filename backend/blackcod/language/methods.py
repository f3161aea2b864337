"""Each way of setting the catch, in words."""

from blackcod.language.catalog import N_, Language
from blackcod.study.methods import MarkRecapture, PlugIn, SurveyIndex, TagReturns
from blackcod.study.procedure import Procedure

METHOD_TITLES = {
    "production": N_("Production model"),
    "mark-recapture": N_("Mark-recapture"),
    "tag-returns": N_("Tag returns"),
    "survey-index": N_("Survey index"),
    "constant-catch": N_("Constant catch"),
    "plug-in": N_("Plug-in"),
    "perfect-information": N_("Stock known exactly"),
}


def method_phrases(procedure: Procedure, language: Language) -> list[str]:
    """How a procedure arrives at its advice, as the first parts of a line."""
    _, method, rate = language.gettext, procedure.assessment, procedure.rule.max_harvest_rate
    fixed = None if rate == "estimated" else _("{rate} harvest", rate=language.percent(rate, None))
    match method.method:
        case "production":
            return [fixed or _("Estimated best rate")]
        case "perfect-information":
            return [fixed or _("Best long-term rate"), _("stock known exactly")]
        case "constant-catch":
            return [_("{mass} every year", mass=language.tonnes(method.catch, None))]
        case "survey-index":
            return [_("Survey index"), *_index_phrases(method, language)]
        case "plug-in":
            return [_("Plug-in {name}", name=method.name), *_settings(method, language)]
    own = _("F{percent}%", percent=language.number(100 * method.spr, None))
    return [_(METHOD_TITLES[method.method]), fixed or own, *_marking_phrases(method, language)]


def _marking_phrases(method: MarkRecapture | TagReturns, language: Language) -> list[str]:
    _ = language.gettext
    if isinstance(method, MarkRecapture):
        marks, years = language.number(method.marks), method.experiment_interval
        if years == 1:
            return [_("{count} marks a year", count=marks)]
        return [_("{count} marks every {years} years", count=marks, years=years)]
    phrases = [_("{count} tags a year", count=language.number(method.tags))]
    if method.true_reporting_rate and method.true_reporting_rate != method.reporting_rate:
        true, assumed = (language.percent(each, None) for each in (method.true_reporting_rate, method.reporting_rate))
        phrases.append(_("{true} reported where {assumed} is assumed", true=true, assumed=assumed))
    return phrases


def _index_phrases(method: SurveyIndex, language: Language) -> list[str]:
    _, times = language.gettext, language.number(method.multiplier, None)
    smoothing = language.ngettext("the last survey", "mean of {count} surveys", method.smoothing)
    if not method.reference_years:
        return [smoothing, _("{times} × the recent catch per unit of index", times=times)]
    first, last = method.reference_years
    return [
        smoothing,
        _("{times} × the catch per unit of index of {first} to {last}", times=times, first=first, last=last),
    ]


def _settings(method: PlugIn, language: Language) -> list[str]:
    return [
        f"{key} {value if isinstance(value, str | bool) else language.number(value, None)}"
        for key, value in method.settings.items()
    ]
