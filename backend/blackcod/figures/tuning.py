"""The values that a tuning tried, against its target."""

from collections.abc import Mapping
from dataclasses import replace

from blackcod.design.answers import Tuned
from blackcod.design.records import TUNING_HEADER, TuningAnswer
from blackcod.figures.lettering import LINE, caption, key_below, least_width, note, tick_room
from blackcod.figures.scatter import hover_of
from blackcod.figures.statistic_axis import estimate_text, failing_key, failing_region, statistic_scale
from blackcod.figures.style import INK, PAPER, PASS, Chart, Plotly, as_text, axis, faded, figure
from blackcod.language.catalog import Language
from blackcod.language.inquiries import SettingWords, tuning_measure
from blackcod.performance.estimate import CLOSE, Estimate

_HEIGHT, _TICKS_HEIGHT = 250, 28  # pixels


def tuning_chart(tuned: Tuned, language: Language, columns: int) -> Chart:
    _, tuning, width = language.gettext, tuned.tuning, least_width(columns)
    setting, measure = SettingWords(tuned.setting, language, tuned.original), tuning_measure(tuned, language)
    ends = [end for each in (*tuning.tried.values(), tuning.confirmation) for end in each.interval]
    y = statistic_scale(tuned.aim, measure, ends, 0.08)
    first, last = tuned.aim.span
    years = _("in {year}", year=first) if first == last else _("{first} to {last}", first=first, last=last)
    y = replace(y, detail=f"{years} · {y.detail}")
    low, high = (each * setting.scale for each in tuned.ends)
    room, answer = 0.04 * (high - low), tuning.value * setting.scale

    tried = _marks(tuned, tuning.tried, language, _("Values tried"), {"size": 7, "color": PASS})
    tried |= {"mode": "lines+markers", "line": {"color": faded(PASS, 0.55), "width": 1.5}}
    diamond = {"symbol": "diamond-open", "size": 15, "color": INK, "line": {"width": 2, "color": INK}}
    fresh = _marks(tuned, {tuning.value: tuning.confirmation}, language, _("On fresh draws"), diamond)
    traces = [tried, fresh, failing_key(measure) | {"name": _("Misses the target")}]

    over, under = caption(y.title, y.detail, width), caption(setting.title, setting.unit_name, width)
    left, top = tick_room(language, max(abs(y.low), abs(y.high))), LINE * (len(over) + 1) + 12
    key, whole = key_below(traces, 1 if columns == 1 else 3, top + _HEIGHT + _TICKS_HEIGHT + LINE * len(under) + 4)
    upright = {"type": "line", "x0": answer, "x1": answer, "yref": "paper", "y0": 0, "y1": 1, "layer": "between"}
    side = ("left", "center", "center", "center", "right")[round(4 * (answer - low) / (high - low))]
    drawn = figure(
        traces,
        language,
        xaxis=axis(range=[low - room, high + room], showline=True, ticks="outside", nticks=5 if columns == 1 else 9),
        yaxis=axis(range=[y.low, y.high], showline=True, nticks=7),
        shapes=[*failing_region(tuned.aim, measure, y, "y"), upright | {"line": {"color": INK, "width": 1}}],
        annotations=[
            note(over, 0, 1, xshift=-left, yshift=LINE + 4),
            note(under, 1, 0, xanchor="right", yanchor="top", align="right", yshift=-_TICKS_HEIGHT),
            note([f"<b>{as_text(setting.text(tuning.value))}</b>"], answer, 1, xref="x", xanchor=side, bgcolor=PAPER),
        ],
        height=whole,
        margin={"l": left, "r": 14, "t": top, "b": whole - top - _HEIGHT, "autoexpand": False},
        **key,
    )
    return Chart(drawn, TUNING_HEADER, TuningAnswer.of(tuned).rows())


def _marks(tuned: Tuned, estimates: Mapping[float, Estimate], language: Language, name: str, marker: Plotly) -> Plotly:
    setting, measure = SettingWords(tuned.setting, language, tuned.original), tuning_measure(tuned, language)
    lengths = [CLOSE * each.std_error * measure.scale for each in estimates.values()]
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": [value * setting.scale for value in estimates],
        "y": [each.value * measure.scale for each in estimates.values()],
        "error_y": {"type": "data", "array": lengths, "color": marker["color"], "thickness": 1.2, "width": 3},
        "marker": marker,
        "hovertext": [
            hover_of(setting.text(value), [estimate_text(tuned.aim, each, measure)])
            for value, each in estimates.items()
        ],
        "hoverinfo": "text",
    }
