"""Tables 4 and 10 of the paper, and how far a run of the bundled study lies from them.

Source: Cox, S., Holt, K. and Johnson, S. 2019. Evaluating the robustness of management procedures for the
Sablefish (Anoplopoma fimbria) fishery in British Columbia, Canada for 2017-18. DFO Can. Sci. Advis. Sec.
Res. Doc. 2019/032. Catches are converted to tonnes. `met` stands where the paper prints only that an
objective was met, and its Objective 2 column is filed as `p_decline`.
"""

import csv
from pathlib import Path

from blackcod.performance.ranking import Standing, standings
from blackcod.performance.results import Results
from blackcod.performance.weights import default_weights

# The largest accepted miss from Table 10, which itself rests on 100 replicates.
BOUNDS = {
    "p_above_lrp": 0.07,
    "p_above_bmsy": 0.07,
    "p_above_08bmsy": 0.08,
    "p_catch_above_1992": 0.09,
    "avg_catch": 90,
    "min_catch": 110,
    "max_catch": 140,
    "aav": 2.0,
    "first_depletion": 0.01,
    "first_catch": 200,
}
B_MSY_BOUND = 0.03
MSY_BOUND = 0.08


def _read(name: str, key: str) -> dict[str, dict[str, str]]:
    with (Path(__file__).parent / name).open(encoding="utf-8", newline="") as file:
        return {row.pop(key): row for row in csv.DictReader(file)}


TABLE_4 = _read("table_4.csv", "scenario")
TABLE_10 = _read("table_10.csv", "procedure")


class Comparison:
    """A run's weighted table and verdicts, for the paper's procedures."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.weights = default_weights(results.study)
        self.statistics = {each.id: each for each in results.statistics}
        self.standings: dict[str, Standing] = {
            each.procedure.label: each for each in standings(results, self.weights) if each.rank
        }

    def value(self, procedure: str, statistic: str) -> float:
        return self.results.estimate(self.statistics[statistic], procedure, self.weights).value

    def met(self, procedure: str, objective: str) -> bool | None:
        return next(v.met for v in self.standings[procedure].verdicts if v.objective.id == objective)

    def miss(self, procedure: str, statistic: str) -> float:
        """The distance from the paper's figure or, where it prints only `met`, any shortfall."""
        printed = TABLE_10[procedure][statistic]
        if printed != "met":
            return abs(self.value(procedure, statistic) - float(printed))
        verdict = next(v for v in self.standings[procedure].verdicts if v.objective.id == statistic)
        return max(0.0, -verdict.margin)

    def largest_miss(self, statistic: str) -> tuple[float, str]:
        return max((self.miss(procedure, statistic), procedure) for procedure in TABLE_10)

    def full_retention_pairs(self) -> list[tuple[str, str]]:
        return [(label.removesuffix("_frt"), label) for label in TABLE_10 if label.endswith("_frt")]
