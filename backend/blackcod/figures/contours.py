"""Contours of a grid of values, each with a label that covers no other."""

import math
from collections.abc import Iterator

import numpy as np

from blackcod.compiled import Floats
from blackcod.design.settings import round_step, tidy
from blackcod.figures.labels import Pair
from blackcod.figures.lettering import KEY_LINE, text_width
from blackcod.language.measures import Measure

_ON_A_ROW = 1000  # what it costs, in pixels from the centre, for a label to lie where it may cover a mark


def contour_levels(values: Floats, most: int) -> list[float]:
    """Round values strictly between the lowest and the highest."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    if high - low <= 1e-6 * abs(high):
        return []
    step = round_step((high - low) / most)
    while (high - low) / step > most:
        step = round_step(2.5 * step)
    levels = (tidy(each * step) for each in range(math.floor(low / step), math.ceil(high / step)))
    return [level for level in levels if low < level < high]


def labelled_levels(xs: Floats, ys: Floats, values: Floats, measure: Measure, area: Pair) -> dict[float, Pair]:
    """The levels to draw in a plot of this many pixels, and where each one's label goes.

    `values` is (y, x), with NaN for gaps. A level whose label finds no room is left out.
    """
    pixels = np.array(area) / (np.ptp(xs) * xs.size / (xs.size - 1), np.ptp(ys) * ys.size / (ys.size - 1))
    centre = np.array([xs[[0, -1]].mean(), ys[[0, -1]].mean()])
    levels = contour_levels(values, 10 if area[0] > 600 else 6)
    size = np.array([max((text_width(measure.text(each, None)) for each in levels), default=0) + 8, KEY_LINE])
    placed: dict[float, Pair] = {}
    for level in levels:
        places = [(0, (x, y)) for x, y in _crossings(xs, ys, values, level)]
        places += [(_ON_A_ROW, (x, y)) for y, x in _crossings(ys, xs, values.T, level)]
        free = [
            (cost + float(np.hypot(*offset)), place)
            for cost, place in places
            for offset in [abs(place - centre) * pixels]
            if (offset + size / 2 <= np.array(area) / 2).all()
            and not any((abs(np.subtract(place, other)) * pixels < size).all() for other in placed.values())
        ]
        if free:
            placed[level] = min(free)[1]
    return placed


def _crossings(along: Floats, rows: Floats, values: Floats, level: float) -> Iterator[Pair]:
    """Where a level crosses the lines that run midway between the rows."""
    gaps = (values[1:] + values[:-1]) / 2 - level
    before, after = gaps[:, :-1], gaps[:, 1:]
    for row, column in zip(*np.nonzero((before * after <= 0) & (before != after)), strict=True):
        share = before[row, column] / (before[row, column] - after[row, column])
        yield float(along[column] + share * (along[column + 1] - along[column])), float(rows[row : row + 2].mean())
