"""The names of a procedure's settings, and the answers of tunings and searches in words."""

from dataclasses import dataclass

from blackcod.design.answers import GridPoint, Searched, Tuned
from blackcod.design.settings import SETTINGS, SettingName, SettingUnit
from blackcod.design.tuning import Outcome
from blackcod.language.catalog import N_, Language
from blackcod.language.measures import Measure
from blackcod.performance.estimate import Estimate
from blackcod.performance.ranking import Verdict, verdict_on
from blackcod.study.objective import Statistic
from blackcod.study.procedure import Procedure

# As a title, and in a sentence.
_NAMES: dict[SettingName, tuple[str, str]] = {
    "max_harvest_rate": (N_("Harvest rate"), N_("the harvest rate")),
    "lower": (N_("Lower control point"), N_("the lower control point")),
    "upper": (N_("Upper control point"), N_("the upper control point")),
    "floor": (N_("Catch floor"), N_("the catch floor")),
    "cap": (N_("Catch cap"), N_("the catch cap")),
    "min_increase": (N_("Smallest increase"), N_("the smallest increase")),
    "max_change": (N_("Largest yearly change"), N_("the largest yearly change")),
    "phase_in_years": (N_("Phase-in"), N_("the phase-in")),
    "interval": (N_("Time between assessments"), N_("the time between assessments")),
    "data_lag": (N_("Data lag"), N_("the data lag")),
    "size_limit": (N_("Size limit"), N_("the size limit")),
    "release_cap": (N_("Release cap"), N_("the release cap")),
    "spr": (N_("Spawners kept per recruit"), N_("the share of spawners kept per recruit")),
    "marks": (N_("Fish marked"), N_("the number marked")),
    "examined": (N_("Fish examined"), N_("the number examined")),
    "experiment_interval": (N_("Time between experiments"), N_("the time between experiments")),
    "tags": (N_("Tags released"), N_("the number of tags")),
    "true_reporting_rate": (N_("True reporting rate"), N_("the true reporting rate")),
    "multiplier": (N_("Catch multiplier"), N_("the catch multiplier")),
    "smoothing": (N_("Surveys averaged"), N_("the smoothing")),
    "catch": (N_("Constant catch"), N_("the constant catch")),
}
_UNIT_NAMES: dict[SettingUnit, str] = {
    "share": "%",
    "ratio": N_("× B_MSY"),
    "tonnes": N_("tonnes"),
    "years": N_("years"),
    "cm": N_("cm"),
    "fish": N_("fish"),
    "surveys": N_("surveys"),
    "times": "×",
}
_OUTCOMES: dict[Outcome, str] = {
    "highest": N_("With {procedure}, {setting} can be as high as {value} and still meet the target."),
    "lowest": N_("With {procedure}, {setting} must be at least {value} to meet the target."),
    "never_met": N_(
        "With {procedure}, no value of {setting} tried from {low} to {high} meets the target. The nearest is {value}."
    ),
    "always_met": N_(
        "With {procedure}, every value of {setting} tried from {low} to {high} meets the target. "
        "It has least to spare at {value}."
    ),
}
# By whether the target is met, and whether that is too close to call.
_CONFIRMATIONS = {
    (True, False): N_("On fresh random draws it is {estimate}, which clearly meets the target."),
    (True, True): N_("On fresh random draws it is {estimate}, which meets the target, but is too close to call."),
    (False, True): N_("On fresh random draws it is {estimate}, which misses the target, but is too close to call."),
    (False, False): N_("On fresh random draws it is {estimate}, which clearly misses the target."),
}


@dataclass(frozen=True)
class SettingWords:
    """Writes the name and the values of one setting."""

    name: SettingName
    language: Language
    procedure: Procedure | None = None

    @property
    def title(self) -> str:
        return self.language.gettext(_NAMES[self.name][0])

    @property
    def in_sentence(self) -> str:
        return self.language.gettext(_NAMES[self.name][1])

    @property
    def unit_name(self) -> str:
        unit = SETTINGS[self.name].unit
        if unit == "ratio" and self.procedure and not self.procedure.has_b_msy:
            return self.language.gettext("× reference level")
        return self.language.gettext(_UNIT_NAMES[unit])

    @property
    def scale(self) -> int:
        """What a stored value is multiplied by to be shown."""
        return 100 if SETTINGS[self.name].unit == "share" else 1

    def text(self, value: float) -> str:
        language = self.language
        match SETTINGS[self.name].unit:
            case "share":
                return language.percent(value, None)
            case "tonnes":
                return language.tonnes(value, None)
            case "years":
                return language.ngettext("{count} year", "{count} years", round(value))
            case "surveys":
                return language.ngettext("{count} survey", "{count} surveys", round(value))
        return f"{language.number(value, None)}\N{NO-BREAK SPACE}{self.unit_name}"


def with_error(statistic: Statistic, estimate: Estimate, measure: Measure) -> str:
    """Never rounded across a required level."""
    verdict = verdict_on(statistic, estimate)
    text = measure.verdict(verdict) if verdict else measure.text(estimate.value)
    return f"{text}\N{NO-BREAK SPACE}{measure.error(estimate)}"


def tuning_measure(tuned: Tuned, language: Language) -> Measure:
    return Measure.of(tuned.aim, language, max(abs(each.value) for each in tuned.tuning.tried.values()))


@dataclass(frozen=True)
class TuningWords:
    answer: str
    result: str
    confirmation: str
    advice: list[str]

    @property
    def sentences(self) -> list[str]:
        return [self.answer, self.result, self.confirmation, *self.advice]


def tuning_words(tuned: Tuned, language: Language) -> TuningWords:
    _, tuning, aim = language.gettext, tuned.tuning, tuned.aim
    setting, measure = SettingWords(tuned.setting, language, tuned.original), tuning_measure(tuned, language)
    low, high = map(setting.text, tuned.ends)
    answer = _(
        _OUTCOMES[tuning.outcome],
        procedure=tuned.original.label,
        setting=setting.in_sentence,
        value=setting.text(tuning.value),
        low=low,
        high=high,
    )
    first, last = aim.span
    result = _(
        "There, {statistic} ({years}) is {estimate}, against a target of {aim}.",
        statistic=language.quoted(language.own(aim.name)),
        years=_("in {year}", year=first) if first == last else _("{first} to {last}", first=first, last=last),
        estimate=with_error(aim, tuning.estimate, measure),
        aim=measure.aim(aim),
    )
    fresh = Verdict(aim, tuning.confirmation)
    confirmation = _(
        _CONFIRMATIONS[bool(fresh.met), fresh.too_close], estimate=with_error(aim, tuning.confirmation, measure)
    )
    return TuningWords(answer, result, confirmation, _advice(tuned, fresh, language))


def _advice(tuned: Tuned, fresh: Verdict, language: Language) -> list[str]:
    _, tuning, advice = language.gettext, tuned.tuning, []
    if tuning.outcome in ("never_met", "always_met"):
        values = {each.value for each in tuning.tried.values()}
        advice.append(
            _("This setting makes no difference to this statistic in this range.")
            if len(values) == 1
            else _("Try another range, setting or procedure.")
        )
    elif fresh.too_close:
        advice.append(_("That is usual for a value at the very edge. For a margin of safety, tune to a harder target."))
    elif not fresh.met:
        advice.append(_("Do not rely on this value: tune again with more replicates, or to a harder target."))
    if tuning.other_crossings:
        advice.append(_("The target is crossed again at a higher value; narrow the range to find it."))
    return advice


def search_measure(searched: Searched, statistic: Statistic, language: Language) -> Measure:
    return Measure.of(statistic, language, max(abs(each.estimates[statistic.id].value) for each in searched.points))


def place_text(searched: Searched, point: GridPoint, language: Language) -> str:
    x, y = (SettingWords(each, language, searched.original) for each in (searched.x_setting, searched.y_setting))
    return language.gettext(
        "{one} at {x} and {other} at {y}", one=x.in_sentence, x=x.text(point.x), other=y.in_sentence, y=y.text(point.y)
    )


def search_sentences(searched: Searched, statistic: Statistic, language: Language) -> list[str]:
    """How many points meet the minimum standards, and which of those is best on this statistic."""
    _, points, best = language.gettext, searched.points, searched.best(statistic)
    total = language.number(len(points))
    if best is None:
        return [
            _("None of the {total} combinations meets every minimum standard.", total=total),
            _("Try other ranges, settings or another procedure."),
        ]
    if any(verdict.objective.minimum_standard for verdict in best.standing.verdicts):
        count = language.ngettext(
            "{count} of the {total} combinations meets every minimum standard.",
            "{count} of the {total} combinations meet every minimum standard.",
            sum(point.standing.meets_standards for point in points),
            total=total,
        )
    else:
        count = _("The study has no minimum standard, so all {total} combinations are in the running.", total=total)
    leader = _(
        "Of those, the best on {statistic} has {place}: {estimate}.",
        statistic=language.quoted(language.own(statistic.name)),
        place=place_text(searched, best, language),
        estimate=with_error(statistic, best.estimates[statistic.id], search_measure(searched, statistic, language)),
    )
    close = [_("Whether it meets the standards is too close to call.")] if best.standing.standards_too_close else []
    return [count, leader, *close]
