"""How a statistic settles as replicates are added, and how many more a close call would take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from blackcod.performance.estimate import CLOSE, Estimate
from blackcod.performance.ranking import Standing
from blackcod.performance.results import Results, combined
from blackcod.performance.statistics import by_replicate, estimate_of
from blackcod.performance.weights import Weights
from blackcod.study.kinds import AnyProcedure
from blackcod.study.objective import Objective, Statistic

_STEPS = [step * 10**power for power in range(1, 5) for step in (1, 2, 5)]


def settling(
    results: Results, statistic: Statistic, procedure: str, weights: Weights, *, worst: bool = False
) -> dict[int, Estimate]:
    """What runs of 10, 20, 50, 100 and so on replicates would have given, up to the run's own."""
    results.check_replicated()
    total = results.study.replicates
    values = {name: by_replicate(statistic, results.cell(name, procedure)) for name in weights}
    earlier = {
        count: combined(
            statistic,
            {name: estimate_of(statistic, each[:count]) for name, each in values.items()},
            weights,
            worst=worst,
        )
        for count in _STEPS
        if count < total
    }
    return earlier | {total: results.estimate(statistic, procedure, weights, worst=worst)}


@dataclass(frozen=True)
class CloseCall:
    """A verdict on an objective or, with a `rival`, the order of two procedures."""

    procedure: AnyProcedure
    objective: Objective
    rival: AnyProcedure | None
    replicates_needed: int | None  # if the gap is what it now seems; None where there is no gap


def close_calls(standings: Sequence[Standing], replicates: int) -> list[CloseCall]:
    def needed(gap: float, std_error: float) -> int | None:
        return math.ceil(replicates * (CLOSE * std_error / gap) ** 2) if abs(gap) > 1e-6 * std_error else None

    calls = []
    for place, standing in enumerate(standings):
        calls += [
            CloseCall(standing.procedure, each.objective, None, needed(each.margin, each.estimate.std_error))
            for each in standing.verdicts
            if each.too_close and standing.rank
        ]
        # Where two differ by a verdict, that verdict is the close call.
        if standing.too_close_to_next and (rival := standings[place + 1]).pattern == standing.pattern:
            gap = standing.deciding.estimate - rival.deciding.estimate
            objective = standing.deciding.objective
            calls.append(CloseCall(standing.procedure, objective, rival.procedure, needed(gap.value, gap.std_error)))
    return calls
