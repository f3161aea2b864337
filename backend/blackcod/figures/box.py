"""Box plots: how a statistic varies from one future to another."""

from dataclasses import dataclass, replace

from blackcod.figures.lettering import LINE, SMALL, caption, fitted, key_below, key_entry, least_width, note, text_width
from blackcod.figures.scatter import bars, hover_of
from blackcod.figures.selection import Selection
from blackcod.figures.statistic_axis import estimate_text, failing_key, failing_region, statistic_scale, with_interval
from blackcod.figures.style import INK, MUTED, PAPER, Chart, Plotly, axis, faded, figure
from blackcod.figures.view import View
from blackcod.language.measures import Measure
from blackcod.performance.envelopes import mixture_quantiles
from blackcod.performance.estimate import Estimate
from blackcod.performance.statistics import by_replicate
from blackcod.study.kinds import AnyProcedure
from blackcod.study.objective import Statistic

_PROBABILITIES = (0.05, 0.25, 0.5, 0.75, 0.95)
_HEADER = ("procedure", "statistic", "p5", "p25", "median", "p75", "p95", "value", "std_error")
_THICKNESS, _TICKS_HEIGHT, _WIDEST_NAME = 17, 26, 260  # pixels
_DIAMOND = {"symbol": "diamond", "size": 9, "color": INK, "line": {"color": PAPER, "width": 1}}


@dataclass(frozen=True)
class Box:
    """`quantiles` are at 5, 25, 50, 75 and 95%."""

    procedure: AnyProcedure
    quantiles: tuple[float, ...]
    estimate: Estimate


@dataclass(frozen=True)
class Spread:
    """`yes_or_no` says that a future gives one of two outcomes, and then the estimates are means."""

    statistic: Statistic
    yes_or_no: bool
    boxes: list[Box]


def chosen_statistic(selection: Selection, view: View) -> Statistic:
    """By default the last objective, which is the one to be bettered."""
    return selection.study.statistic(view.statistic or selection.results.objectives[-1].id)


def spread_of(selection: Selection, statistic: Statistic) -> Spread:
    results, mixture = selection.results, selection.mixture
    results.check_replicated()
    one_year = statistic.years is not None and statistic.years[0] == statistic.years[1]
    yes_or_no = statistic.summary in ("decline", "decline_excess") or (
        one_year and statistic.summary in ("share_above", "share_below", "kobe_green")
    )
    if yes_or_no and statistic.over_replicates == "median":
        # A required level was set on the median, so it does not carry over to the mean.
        statistic = Statistic(**statistic.model_dump(include=set(Statistic.model_fields)) | {"over_replicates": "mean"})
    boxes = []
    for procedure in selection.procedures:
        parts = [by_replicate(statistic, results.cell(name, procedure.label))[None].astype("f4") for name in mixture]
        quantiles = mixture_quantiles(parts, list(mixture.values()), _PROBABILITIES)[:, 0]
        estimate = results.estimate(statistic, procedure.label, mixture)
        boxes.append(Box(procedure, tuple(float(f"{each:.7g}") for each in quantiles), estimate))
    return Spread(statistic, yes_or_no, boxes)


def box_chart(selection: Selection, view: View) -> Chart:
    shown, language = spread_of(selection, chosen_statistic(selection, view)), selection.language
    statistic, boxes, width, narrow = shown.statistic, shown.boxes, least_width(view.columns), view.columns <= 2
    measure = Measure.of(statistic, language, max((abs(box.estimate.value) for box in boxes), default=0))
    ends = [end for box in boxes for end in (*box.estimate.interval, *((0,) if shown.yes_or_no else box.quantiles))]
    scale = statistic_scale(statistic, measure, ends, 0.04)
    scale = replace(scale, detail=f"{scale.detail} · {selection.pooled_title}")
    shapes = failing_region(statistic, measure, scale, "x")

    # On a narrow screen each name goes above its box, and not beside it.
    room = width - 20 if narrow else min(max((text_width(b.procedure.label) for b in boxes), default=0), _WIDEST_NAME)
    left, row_height = (10, 46) if narrow else (int(room) + 14, 30 if len(boxes) > 5 else 48)
    place = {"yshift": _THICKNESS / 2} if narrow else {"xanchor": "right", "yanchor": "middle", "xshift": -8}
    names = [
        note([fitted(box.procedure.label, room)], 0, row, yref="y", font={"size": SMALL}, **place)
        for row, box in enumerate(boxes)
    ]
    traces = [
        trace | {"showlegend": False}
        for row, box in enumerate(boxes)
        for trace in _traces(shown, box, row, _THICKNESS / row_height, selection.colour(box.procedure), measure)
    ]
    lines = caption(scale.title, scale.detail, width)
    top, height = LINE * len(lines) + _TICKS_HEIGHT + 8, row_height * max(len(boxes), 1)
    entries = [*_key(shown, measure), *([failing_key(measure)] if shapes else [])]
    key, whole = key_below(entries, 1 if narrow else view.columns - 1, top + height + 8)
    first = -0.75 if narrow else -0.5
    between_rows = {"tick0": first, "dtick": 1, "showticklabels": False, "showline": False, "showgrid": narrow}
    drawn = figure(
        [*traces, *entries],
        language,
        xaxis=axis(range=[scale.low, scale.high], side="top", showline=True, nticks=5 if narrow else 10),
        yaxis=axis(range=[first + max(len(boxes), 1), first], **between_rows),
        barmode="overlay",
        shapes=shapes,
        annotations=[*names, note(lines, 0, 1, xshift=-left, yshift=_TICKS_HEIGHT)],
        height=whole,
        margin={"l": left, "r": 16, "t": top, "b": whole - top - height, "autoexpand": False},
        **key,
    )
    rows = [(b.procedure.label, statistic.id, *b.quantiles, b.estimate.value, b.estimate.std_error) for b in boxes]
    return Chart(drawn, _HEADER, rows)


def _traces(shown: Spread, box: Box, row: int, thickness: float, colour: str, measure: Measure) -> list[Plotly]:
    _, value = measure.language.gettext, with_interval(box.estimate, measure)
    hover = [estimate_text(shown.statistic, box.estimate, measure)]
    body: Plotly = {"y": [row], "orientation": "h", "width": thickness, "hoverinfo": "skip"}
    if shown.yes_or_no:
        marker = {"color": faded(colour, 0.45), "line": {"color": colour, "width": 1.5}}
        body |= {"type": "bar", "x": [value.value], "marker": marker}
    else:
        parts = zip(("lowerfence", "q1", "median", "q3", "upperfence"), box.quantiles, strict=True)
        body |= {name: [quantile * measure.scale] for name, quantile in parts}
        body |= {"type": "box", "fillcolor": faded(colour, 0.3), "line": {"color": colour, "width": 2}}
        lowest, low, middle, high, highest = map(measure.text, box.quantiles)
        hover += [
            _("Middle future: {value}", value=middle),
            _("Half of futures: {low} to {high}", low=low, high=high),
            _("90% of futures: {low} to {high}", low=lowest, high=highest),
        ]
    diamond = {"type": "scatter", "mode": "markers", "x": [value.value], "y": [row], "marker": _DIAMOND}
    words = {"hovertext": [hover_of(box.procedure.label, hover)], "hoverinfo": "text"}
    return [body, diamond | words | {"error_x": bars(value, INK, 2)}]


def _key(shown: Spread, measure: Measure) -> list[Plotly]:
    _ = measure.language.gettext
    diamond = key_entry(
        _("Mean, with its error") if shown.yes_or_no else _("The statistic, with its error"), marker=_DIAMOND
    )
    if shown.yes_or_no:
        return [diamond]
    square = {"symbol": "square", "size": 14, "color": faded(MUTED, 0.3), "line": {"color": MUTED, "width": 2}}
    whisker = key_entry(_("90% of futures"), mode="lines", line={"color": MUTED, "width": 2})
    return [key_entry(_("Half of futures"), marker=square), whisker, diamond]
