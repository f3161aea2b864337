"""A statistic and its 95% interval, as replicates are added."""

import math

from blackcod.figures.panels import Panels
from blackcod.figures.selection import Selection
from blackcod.figures.style import FAIL, Chart, Plotly, as_text, axis, faded, rounded
from blackcod.figures.view import View
from blackcod.performance.estimate import Estimate
from blackcod.performance.settling import settling
from blackcod.study.objective import Objective, Statistic


def settling_statistic(selection: Selection, view: View) -> Statistic:
    return selection.study.statistic(view.statistic) if view.statistic else selection.results.objectives[0]


def settling_chart(selection: Selection, view: View) -> Chart:
    language, statistic = selection.language, settling_statistic(selection, view)
    _, measure = language.gettext, selection.measure(statistic)
    paths = {
        each.label: settling(selection.results, statistic, each.label, selection.mixture, worst=selection.worst)
        for each in selection.procedures
    }
    required = statistic.required if isinstance(statistic, Objective) else None
    ends = [end for path in paths.values() for each in path.values() for end in each.interval]
    ends += [] if required is None else [required]
    panels = Panels(list(paths), view.columns)
    for panel, procedure in enumerate(selection.procedures):
        path = paths[procedure.label]
        traces = _traces(selection, path, selection.colour(procedure), statistic)
        if required is not None:
            level = {"x": [min(path), max(path)], "y": [required * measure.scale] * 2, "name": _("Required level")}
            line = {"color": FAIL, "dash": "dot", "width": 1.5}
            traces.append({"type": "scatter", "mode": "lines", "hoverinfo": "skip", "line": line, **level})
        for trace in traces:
            panels.add(panel, trace | {"showlegend": panel == 0 and "name" in trace})
    low, high = min(ends, default=0) * measure.scale, max(ends, default=1) * measure.scale
    margin = 0.05 * (high - low or 1)
    total = selection.study.replicates
    span = [math.log10(min(10, total)) - 0.1, math.log10(total) + 0.1]
    x_axis = axis(type="log", range=span, dtick=1, tickformat=",d", showgrid=False, showline=True, ticks="outside")
    unit = _(
        "{statistic} ({unit}), by number of replicates", statistic=language.own(statistic.name), unit=measure.unit_name
    )
    figure = panels.figure(language, x_axis, {"range": [low - margin, high + margin], "nticks": 5}, unit)
    rows = [
        (label, statistic.id, count, each.value, each.std_error)
        for label, path in paths.items()
        for count, each in path.items()
    ]
    return Chart(figure, ("procedure", "statistic", "replicates", "value", "std_error"), rows)


def _traces(selection: Selection, path: dict[int, Estimate], colour: str, statistic: Statistic) -> list[Plotly]:
    _, measure = selection.language.gettext, selection.measure(statistic)
    low, high = (rounded(ends, measure.scale) for ends in zip(*(each.interval for each in path.values()), strict=True))
    edge = {"type": "scatter", "mode": "lines", "x": list(path), "hoverinfo": "skip", "line": {"width": 0}}
    return [
        edge | {"y": low},
        edge | {"y": high, "fill": "tonexty", "fillcolor": faded(colour, 0.22), "name": _("95% interval")},
        {
            "type": "scatter",
            "mode": "lines+markers",
            "x": list(path),
            "y": rounded((each.value for each in path.values()), measure.scale),
            "text": [as_text(f"{measure.text(each.value)} {measure.error(each)}") for each in path.values()],
            "hovertemplate": "%{x:,d} · %{text}<extra></extra>",
            "line": {"color": colour, "width": 2.4},
            "name": _("Estimate"),
        },
    ]
