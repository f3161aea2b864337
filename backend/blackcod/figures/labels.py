"""Placing labels beside points, so that none covers another label or a point. All lengths are in pixels."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from blackcod.compiled import Floats

Pair = tuple[float, float]

_STEP = 6  # between the places that are tried
_NEAREST, _WEIGHED = 1200, 300  # free places near a point, and how many of them are weighed
_MARK = 9  # half the room that a point keeps clear
_MOST_REVISED = 20  # labels
# What each fault costs, as pixels of leader line.
_OVER_A_LINE, _THROUGH_A_LABEL, _PAST_A_POINT, _CROSSING = 50, 120, 30, 60
_LEVEL = 15  # a level leader line looks like an error bar


def place_labels(
    points: Sequence[Pair], sizes: Sequence[Pair], area: Pair, lines: Sequence[Sequence[Pair]] = ()
) -> Floats | None:
    """The centre of each point's label, or None if they do not all fit in an area of this width and height.

    The most crowded points choose first. Each takes the free place with the shortest and clearest leader line,
    and keeps off `lines` if it can. Where there are few, each then chooses again, knowing where the rest are,
    and ahead of any whose leader line crosses its own.
    """
    marks, halves = np.array(points, dtype=float).reshape(-1, 2), np.array(sizes, dtype=float).reshape(-1, 2) / 2
    ink = _along([pair for line in lines for pair in pairwise(line)])
    crowding = (1 / (20 + np.linalg.norm(marks[:, None] - marks, axis=2))).sum(axis=1)
    order = np.argsort(-crowding, kind="stable").tolist()

    def placed_anew(centres: Floats, these: Sequence[int]) -> Floats | None:
        centres = centres.copy()
        centres[list(these)] = np.nan
        for each in these:
            if (place := _best_place(each, marks, halves, centres, area, ink)) is None:
                return None
            centres[each] = place
        return centres

    centres = placed_anew(np.empty_like(marks), order)
    if centres is None or len(order) > _MOST_REVISED:
        return centres
    for each in order:
        crossed = _crossed(marks, centres)
        rivals = np.flatnonzero(crossed[each]).tolist()
        revised = placed_anew(centres, [each, *rivals])
        if revised is not None and _crossed(marks, revised).sum() <= crossed.sum():
            centres = revised
    return centres


def _best_place(each: int, marks: Floats, halves: Floats, centres: Floats, area: Pair, ink: Floats) -> Floats | None:
    """`centres` is NaN for the labels that have no place yet."""
    mark, half, placed = marks[each], halves[each], np.isfinite(centres[:, 0])
    taken = np.vstack([marks, centres[placed]])
    places = _free_places(half, area, taken, np.vstack([np.full_like(marks, _MARK), halves[placed]]))
    if not places.size:
        return None
    # The gap to the label's edge, and a little for being off its centre.
    lengths = np.hypot(*np.maximum(abs(places - mark) - half, 0).T) + 0.15 * np.hypot(*(places - mark).T)
    nearest = np.argsort(lengths, kind="stable")[: _NEAREST : _NEAREST // _WEIGHED]
    places = places[nearest]
    leaders = mark + np.geomspace(0.05, 1, 12)[:, None, None] * (places - mark)
    others = marks[np.hypot(*(marks - mark).T) > _MARK / 2]
    costs = (
        lengths[nearest]
        + _OVER_A_LINE * _covers(places, ink, half)
        + _THROUGH_A_LABEL * _covers(places, _along(np.stack([marks, centres], axis=1)[placed]), half)
        + _THROUGH_A_LABEL * _covers(leaders, centres[placed], halves[placed]).any(axis=0)
        + _PAST_A_POINT * _covers(leaders, others, np.full(2, _MARK / 2)).any(axis=0)
        + _LEVEL * (abs(places - mark) @ (0.2, -1) > 0)
        + _CROSSING * _crossings(mark, places, marks[placed], centres[placed]).sum(axis=1)
    )
    return np.asarray(places[np.argmin(costs)])


def _crossed(marks: Floats, centres: Floats) -> Floats:
    """1 for each pair of leader lines that cross."""
    return np.vstack(
        [_crossings(mark, centre[None], marks, centres) for mark, centre in zip(marks, centres, strict=True)]
    )


def _free_places(half: Floats, area: Pair, taken: Floats, halves: Floats) -> Floats:
    """Where a label could be centred: inside the area, and clear of the boxes that are taken."""
    across, up = (np.arange(room, length - room, _STEP, dtype=float) for room, length in zip(half, area, strict=True))
    free = np.ones((across.size, up.size), dtype=bool)
    lows, highs = (taken - halves - half).T, (taken + halves + half).T
    edges = (*np.searchsorted(across, [lows[0], highs[0]]), *np.searchsorted(up, [lows[1], highs[1]]))
    for left, right, bottom, top in zip(*edges, strict=True):
        free[left:right, bottom:top] = False
    columns, rows = np.nonzero(free)
    return np.column_stack([across[columns], up[rows]])


def _along(segments: Sequence[tuple[Pair, Pair]] | Floats) -> Floats:
    """Points along each segment."""
    ends = np.array(segments, dtype=float).reshape(-1, 2, 2)
    return np.linspace(ends[:, 0], ends[:, 1], 12).reshape(-1, 2)


def _covers(places: Floats, others: Floats, half: Floats) -> Floats:
    """1 for each place that is within `half` of any of the others, both across and up."""
    across, up = (abs(places[..., None, axis] - others[:, axis]) < half[..., axis] for axis in (0, 1))
    return np.asarray((across & up).any(axis=-1), dtype=float)


def _crossings(mark: Floats, places: Floats, starts: Floats, ends: Floats) -> Floats:
    """1 where the line from `mark` to a place crosses one from `starts` to `ends`, as (place, line)."""

    def side(one: Floats, other: Floats, point: Floats) -> Floats:
        line, offset = other - one, point - one
        return np.asarray(line[..., 0] * offset[..., 1] - line[..., 1] * offset[..., 0])

    tips = places[:, None]
    straddled = side(mark, tips, starts) * side(mark, tips, ends) < 0
    return np.asarray((straddled & (side(starts, ends, mark) * side(starts, ends, tips) < 0)), dtype=float)
