"""The one sentence that answers: is the draft safe, and what does it gain or cost?"""

from blackcod.language.catalog import Language
from blackcod.language.measures import Measure
from blackcod.performance.paired import Paired
from blackcod.performance.ranking import Standing


def trial_verdict(standing: Standing, against: tuple[str, Paired] | None, language: Language) -> str:
    """`against` is the rival's label, and the comparison on the objective that orders procedures."""
    _, standards = language.gettext, _standards(standing, language)
    if against is None:
        return _("{standards}.", standards=standards)
    return _("{standards}; {comparison}.", standards=standards, comparison=_comparison(*against, language))


def _standards(standing: Standing, language: Language) -> str:
    _ = language.gettext
    standards = [verdict for verdict in standing.verdicts if verdict.objective.minimum_standard]
    if not standards:
        return _("The draft has no minimum standard to meet")
    # A clear failure settles it, whatever else is in doubt.
    troubles = sorted((v for v in standards if v.too_close or not v.met), key=lambda v: (v.too_close, bool(v.met)))
    if not troubles:
        return _("The draft meets the minimum standards")
    verdict = troubles[0]
    measure = Measure.of(verdict.objective, language, verdict.estimate.value)
    words = {
        "objective": language.quoted(language.own(verdict.objective.name)),
        "value": measure.verdict(verdict),
        "aim": measure.aim(verdict.objective),
    }
    if verdict.too_close:
        return _("The draft is too close to call on the minimum standard {objective} ({value}, needs {aim})", **words)
    return _("The draft fails the minimum standard {objective} ({value}, needs {aim})", **words)


def _comparison(rival: str, pair: Paired, language: Language) -> str:
    _ = language.gettext
    measure = Measure.of(pair.statistic, language, max(abs(pair.focus.value), abs(pair.rival.value)))
    words = {"objective": language.quoted(language.own(pair.statistic.name)), "rival": rival}
    amount = measure.difference(abs(pair.difference.value)).removeprefix("+")
    match pair.outcome:
        case "better":
            return _("on {objective} it is {amount} better than {rival}", amount=amount, **words)
        case "worse":
            return _("on {objective} it is {amount} worse than {rival}", amount=amount, **words)
        case "same":
            return _("on {objective} it is level with {rival}", **words)
        case "too_close_to_call":
            return _("on {objective} it cannot be told apart from {rival}", **words)
