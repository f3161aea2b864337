"""What the two indices share: a file's catch and effort, and the correction for hook spacing."""

import re
from typing import TYPE_CHECKING, Annotated, Any, Literal

from blackcod.calculators.estimate.common import SampleOptions, Several
from blackcod.calculators.options import Seldom, about
from blackcod.errors import refuse
from blackcod.estimation.samples.choices import HOOK_LIMIT, HOOK_RATE
from blackcod.language.catalog import N_, Language
from blackcod.study.fields import Flag, Name, Positive

if TYPE_CHECKING:
    from blackcod.calculators.estimate.reading import Samples
    from blackcod.study.curves import Values

NEEDED, OPTIONAL = "year catch", "effort invalid spacing"
_METRES = {"m": 1, "in": 0.0254, "ft": 0.3048}
_SPACING = re.compile(r"(?:(\d{1,4}) *= *)?(\d{1,6}(?:\.\d+)?)")


class IndexOptions(SampleOptions):
    index: Annotated[Name, about(N_("Index"), N_("Its name in the study."))] = "index"
    gear: Annotated[Name | None, about(N_("Gear"), N_("The index's gear, if the study lacks the index."))] = None
    spacing: Annotated[
        Several,
        about(
            N_("Hook spacing"),
            N_("To count standard hooks: a spacing such as 2, or one that holds from a year on, as in 1998=1.6."),
        ),
        Seldom,
    ] = []
    spacing_unit: Annotated[
        Literal["m", "in", "ft"], about(N_("Unit of spacing"), N_("Of `spacing`, or of a column of that name.")), Seldom
    ] = "m"
    hook_limit: Annotated[
        Positive, about(N_("Hook limit"), N_("The standard hooks that a hook with no neighbour is worth.")), Seldom
    ] = HOOK_LIMIT
    hook_rate: Annotated[
        Positive, about(N_("Hook rate"), N_("How fast a hook nears that limit, per metre of spacing.")), Seldom
    ] = HOOK_RATE
    blank_is_zero: Annotated[
        Flag, about(N_("Blank is zero"), N_("Take a blank catch as none caught, and keep its row.")), Seldom
    ] = False


def catch_and_effort(samples: "Samples", options: IndexOptions, language: Language) -> dict[str, Any]:
    """The estimator's `year`, `catch` and `effort`, the last less invalid hooks and in standard hooks."""
    import numpy as np

    from blackcod.estimation.samples.catch_rates import standard_hooks

    _, year, catch = language.gettext, samples.numbers("year"), samples.numbers("catch")
    found = {"year": year, "catch": np.nan_to_num(catch) if options.blank_is_zero else catch}
    if options.blank_is_zero and (blanks := int(np.isnan(catch).sum())):
        samples.notes.append(_("Blank catches taken as 0: {count}.", count=language.number(blanks)))
    is_rate = samples.records.headers["catch"].casefold() == "cpue"
    if is_rate or "effort" not in samples:
        if options.spacing:
            raise refuse("needs a column of catch and one of hooks; name them with `column`", "spacing")
        samples.notes.append(
            _("The column {column} is taken as the catch rate.", column=samples.records.headers["catch"])
        )
        return found
    effort = samples.numbers("effort") - (np.nan_to_num(samples.numbers("invalid")) if "invalid" in samples else 0)
    if options.spacing or "spacing" in samples:
        spacing = _by_year(options.spacing, year) if options.spacing else samples.numbers("spacing")
        metres = spacing * _METRES[options.spacing_unit]
        effort = standard_hooks(effort, metres, limit=options.hook_limit, rate=options.hook_rate)
        samples.notes.append(_("Effort is in standard hooks, corrected for their spacing."))
    return found | {"effort": effort}


def _by_year(given: list[str], year: "Values") -> "Values":
    import numpy as np

    schedule = {}
    for text in given:
        if not (match := _SPACING.fullmatch(text)) or not float(match[2]):
            raise refuse(f"{text!r} is not a spacing above 0; write one such as 2, or 1998=1.6", "spacing")
        schedule[int(match[1] or 0)] = float(match[2])
    if len(schedule) < len(given):
        raise refuse("gives two spacings for the same years; keep one", "spacing")
    starts = sorted(schedule)
    if (year < starts[0]).any():
        raise refuse(
            f"begins in {starts[0]}, but rows go back to {np.nanmin(year):g}; add one, or use `where`", "spacing"
        )
    return np.array([schedule[start] for start in starts])[np.searchsorted(starts, year, side="right") - 1]


def with_gear(fragment: dict[str, Any], options: IndexOptions) -> dict[str, Any]:
    return {"indices": [{"name": options.index, "gear": options.gear}], **fragment} if options.gear else fragment
