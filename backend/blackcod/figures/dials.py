"""The designer's form as data: the range of each slider, and where a procedure puts it."""

import json
from dataclasses import dataclass
from typing import Any

from blackcod.design.settings import SETTINGS, SettingName, round_step, round_up, tidy, usual_range
from blackcod.study.limits import MAX_PROJECTION_YEARS, MAX_TONNES
from blackcod.study.methods import MOST_FISH, MarkRecapture, PlugIn, SurveyIndex, TagReturns
from blackcod.study.procedure import Procedure, Production, ReleaseCap
from blackcod.study.study import Study

_LEAST_STEPS = 50  # along a slider
_SMALLEST = 0.01  # of a setting that must be above zero, in the unit shown


@dataclass(frozen=True)
class Dial:
    """In the unit shown, which is `scale` times the document's.

    The slider goes from `least` to `top`, and its number field on to `most`.
    """

    value: float | None
    least: float
    top: float
    most: float
    step: float
    scale: int
    whole: bool


def dials_of(study: Study, procedure: Procedure) -> dict[str, Dial]:
    """By path in the procedure's document. A setting that is switched off holds what it would be switched on at."""
    plain = procedure.model_copy(update={"limits": type(procedure.limits)()})
    document, others = procedure.written(), [each.written() for each in study.procedures]

    def top(name: SettingName) -> float:
        return usual_range(name, study, plain)[1]

    def dial(
        path: str, top: float, most: float, *, least: float = 0, off: float | None = None, unit: str = "plain"
    ) -> tuple[str, Dial]:
        scale, whole = 100 if unit == "share" else 1, unit in ("years", "fish", "surveys")
        value = _number_at(document, path)
        if value is None and off is not None:
            value = next((found for each in others if (found := _number_at(each, path))), off)
        shown = None if value is None else float(f"{value * scale:.15g}")
        step = 1 if whole and unit != "fish" else round_step(top * scale / _LEAST_STEPS)
        return path, Dial(shown, least, tidy(top * scale), most * scale, tidy(step), scale, whole)

    def setting(name: SettingName, most: float, **more: Any) -> tuple[str, Dial]:
        return dial(".".join(SETTINGS[name].path), more.pop("top", top(name)), most, unit=SETTINGS[name].unit, **more)

    usual = {
        key: each.default
        for kind in (MarkRecapture, TagReturns, SurveyIndex)
        for key, each in kind.model_fields.items()
    }
    rate, catch, longest = top("max_harvest_rate"), top("floor"), top("size_limit") or 1
    phase_in, share = procedure.rule.phase_in, Production.model_fields["observation_share"].default
    document["rule"]["phase_in"] = phase_in.written() if phase_in else {"years": 0}
    document["assessment"].setdefault("data_lag", 0)
    if cap := procedure.release_cap:  # a fishery's name may hold a dot, so its dial goes by its position
        shares = {str(position): cap.shares.get(gear.name) for position, gear in enumerate(study.fisheries)}
        document["release_cap"]["shares"] = shares
    return dict(
        [
            setting("max_harvest_rate", 1, off=rate / 2),
            setting("floor", MAX_TONNES),
            setting("cap", MAX_TONNES),
            setting("max_change", 1),
            setting("lower", 5, top=1.5),
            setting("upper", 5, top=1.5),
            setting("min_increase", MAX_TONNES),
            setting("phase_in_years", MAX_PROJECTION_YEARS),
            dial("rule.phase_in.start_rate", rate, 1, off=0.75 * rate, unit="share"),
            setting("interval", 20, least=1),
            setting("data_lag", 10),
            setting("size_limit", 2 * longest + 2, top=longest, off=study.stock.size_limit or longest // 2),
            setting("release_cap", MAX_TONNES),
            dial("release_cap.years", 10, MAX_PROJECTION_YEARS, least=1, off=ReleaseCap(tonnes=0).years, unit="years"),
            *(dial(f"release_cap.shares.{position}", 1, 1, unit="share") for position in range(len(study.fisheries))),
            dial("assessment.u_msy_prior.mean", rate, 0.9999, least=_SMALLEST, off=rate / 2, unit="share"),
            dial("assessment.u_msy_prior.sd", rate / 2, 1, least=_SMALLEST, off=rate / 4, unit="share"),
            dial("assessment.msy_prior.mean", round_up(3 * catch), MAX_TONNES, least=_SMALLEST, off=catch),
            dial("assessment.msy_prior.sd", catch, MAX_TONNES, least=_SMALLEST, off=catch / 2),
            dial("assessment.observation_share", 1, 1, least=_SMALLEST, off=share, unit="share"),
            setting("spr", 0.9999, least=_SMALLEST, off=usual["spr"]),
            dial("assessment.natural_mortality", 0.5, 5, least=0.001),
            setting("marks", MOST_FISH, least=1, top=20_000, off=usual["marks"]),
            setting("examined", MOST_FISH, least=1, top=200_000),
            dial("assessment.aged", 5000, MOST_FISH, least=50, off=usual["aged"], unit="fish"),
            setting("experiment_interval", 10, least=1, off=1),
            setting("tags", MOST_FISH, least=1, top=40_000, off=usual["tags"]),
            dial("assessment.reporting_rate", 1, 1, least=_SMALLEST, off=usual["reporting_rate"], unit="share"),
            setting("true_reporting_rate", 1, least=_SMALLEST),
            dial("assessment.reporting_sd", 0.5, 2, off=usual["reporting_sd"]),
            setting("multiplier", 100, off=usual["multiplier"]),
            setting("smoothing", 20, least=1, off=usual["smoothing"]),
            setting("catch", MAX_TONNES, off=round(study.last_tac, 2)),
        ]
    )


def switches_of(study: Study, procedure: Procedure) -> dict[str, str | bool]:
    """The form's check boxes and lists, by id."""
    method, size_limit, history = procedure.assessment, procedure.size_limit, study.history.years
    assessment = method.written()
    years = [str(min(max(year, history[0]), history[-1])) for year in assessment.get("reference_years", ())]
    return {
        "rate-estimated": procedure.rule.max_harvest_rate == "estimated",
        "size-rule": "stock" if size_limit is None else "length" if size_limit else "none",
        "method": procedure.assessment.method,
        "u-msy-prior": "u_msy_prior" in assessment,
        "msy-prior": "msy_prior" in assessment,
        "gear": assessment.get("gear", ""),
        "index": assessment.get("index", ""),
        **dict(zip(("reference-from", "reference-to"), years or ("", ""), strict=True)),
        "plug-in": assessment.get("name", ""),
        "plug-in-settings": json.dumps(method.settings) if isinstance(method, PlugIn) and method.settings else "",
    }


def _number_at(document: Any, path: str) -> float | None:
    for key in path.split("."):
        document = document.get(key) if isinstance(document, dict) else None
    # A size limit of 0 is a choice in a list, and not a length.
    is_number = isinstance(document, int | float) and (document or path != "size_limit")
    return float(document) if is_number else None
