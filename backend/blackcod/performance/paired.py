"""Two procedures compared replicate by replicate, since they meet the same random draws."""

from dataclasses import dataclass
from typing import Literal

from blackcod.performance.estimate import Estimate
from blackcod.performance.results import Results
from blackcod.performance.statistics import by_replicate
from blackcod.performance.weights import Weights
from blackcod.study.objective import Statistic

Outcome = Literal["better", "worse", "same", "too_close_to_call"]


@dataclass(frozen=True)
class Paired:
    """The shares are of futures, weighted by scenario, in which `focus` does better or worse than `rival`."""

    statistic: Statistic
    focus: Estimate
    rival: Estimate
    share_better: float
    share_worse: float

    @property
    def difference(self) -> Estimate:
        return self.focus - self.rival

    @property
    def outcome(self) -> Outcome:
        difference = self.difference
        if difference.is_close_to(0):
            return "too_close_to_call"
        if difference.value == 0:
            return "same"
        return "better" if self.statistic.sign * difference.value > 0 else "worse"


def paired(
    ours: tuple[Results, str],
    theirs: tuple[Results, str],
    statistic: Statistic,
    weights: Weights,
    *,
    worst: bool = False,
) -> Paired:
    """Each side is a procedure's label and results that hold it. The two must share their seed and replicates."""
    ours[0].check_replicated()
    better = worse = 0.0
    for scenario, weight in weights.items():
        one, other = (by_replicate(statistic, results.cell(scenario, label)) for results, label in (ours, theirs))
        gain = statistic.sign * (one - other)
        better += weight * float((gain > 0).mean())
        worse += weight * float((gain < 0).mean())
    focus, rival = (results.estimate(statistic, label, weights, worst=worst) for results, label in (ours, theirs))
    return Paired(statistic, focus, rival, better, worse)
