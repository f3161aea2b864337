"""Writes the page that sets the bundled study beside the paper: `python -m validation.comparison FILE`."""

import argparse
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path

from blackcod.files.studies import load_study
from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.results import Results
from validation.published import B_MSY_BOUND, BOUNDS, MSY_BOUND, TABLE_4, TABLE_10, Comparison

_CONSERVATION = ("p_above_lrp", "p_above_bmsy", "p_above_08bmsy", "first_depletion")
_VERDICTS = {"p_above_lrp": "1", "decline_excess": "2", "p_above_bmsy": "3a", "p_above_08bmsy": "3b"}

_INTRODUCTION = """
The bundled study is a reconstruction from published tables, not official advice. This page sets it, at
{replicates:,} replicates and seed {seed}, beside Cox, Holt and Johnson (2019), *Evaluating the robustness of
management procedures for the Sablefish (Anoplopoma fimbria) fishery in British Columbia, Canada for
2017-18*, DFO Can. Sci. Advis. Sec. Res. Doc. 2019/032, whose figures rest on 100 replicates.
`make comparison` writes the page.
"""

_CALIBRATION = """
**The agreement below is partly calibration.** The paper prints neither its scenarios' recruitment series
nor their selectivities.
"""

_INPUTS = (
    ("Steepness, natural mortality, B0, weights", "Table 4", "No"),
    ("Landings, releases, indices", "Tables B-1 to B-3", "No"),
    ("Procedures, priors, objectives", "The paper", "No"),
    ("Growth, maturity, release mortality", "Cox et al. 2023, Res. Doc. 2023/023", "No"),
    ("Selectivities", "Round values among the authors' fits, chosen with the results in view", "**Yes**"),
    ("Recruitment in 2013 and 2014", "The authors' estimates, rounded", "Borrowed"),
    ("Recruitment from 1974 to 2012", "Fitted to the indices, the releases and the next row", "**Yes**"),
    ("Depletion in 2017", "A target of that fit, from Tables 5 to 9", "**Yes**"),
)

_UNCALIBRATED = """
So `first_depletion` agrees by construction, and the reference points and projections inherit the chosen
selectivities. Two checks owe nothing to calibration, and both are in `tests/science`: the operating model
replays the authors' own 2016 fit to 1e-5 in spawning biomass, F and selectivity (and in releases given
their share retained, or to 1.6e-5 with blackcod's: see [the model](model.md)), and the production model
finds the known optima for South Atlantic albacore and New Zealand rock lobster.
"""


def page(results: Results) -> str:
    comparison, study = Comparison(results), results.study
    parts = [
        "# Comparison with the published study",
        _prose(_INTRODUCTION.format(replicates=study.replicates, seed=study.seed)),
        "## What is calibrated",
        _prose(_CALIBRATION),
        _table(("Input", "Source", "Calibrated"), _INPUTS),
        _prose(_UNCALIBRATED),
        "## Largest misses from Table 10",
        _prose("Over the ten procedures. Where the paper prints only *met*, a miss is any shortfall."),
        _misses(comparison),
        "## Table 10",
        "Weighted over the five scenarios. Each cell is blackcod / paper. Catches are in tonnes, `aav` in %.",
        _beside(comparison, _CONSERVATION),
        _beside(comparison, [each for each in BOUNDS if each not in _CONSERVATION]),
        "## Verdicts",
        "Each cell is blackcod / paper. A star marks a value within two standard errors of its level.",
        _verdicts(comparison),
        "## Table 4",
        _prose(
            f"Each cell is blackcod / paper. The bounds are {B_MSY_BOUND:.0%} for B_MSY and {MSY_BOUND:.0%} for MSY."
        ),
        _reference_points(results),
        "## Findings",
        "\n".join(_prose(each, "- ") for each in _findings(comparison)),
    ]
    return "\n\n".join(parts) + "\n"


def _prose(text: str, bullet: str = "") -> str:
    return textwrap.fill(
        text.strip(), 110, initial_indent=bullet, subsequent_indent=" " * len(bullet), break_on_hyphens=False
    )


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _shown(statistic: str, value: float | str, more_digits: int = 0) -> str:
    if value == "met":
        return "met"
    if statistic.endswith("_catch"):
        return f"{float(value):,.0f}"
    return f"{float(value):.{(1 if statistic == 'aav' else 2) + more_digits}f}"


def _misses(comparison: Comparison) -> str:
    rows = []
    for statistic, bound in BOUNDS.items():
        miss, procedure = comparison.largest_miss(statistic)
        name = comparison.statistics[statistic].name
        shown = _shown(statistic, miss, 1), _shown(statistic, bound), "yes" if miss <= bound else "**no**"
        rows.append((f"`{statistic}`", name, *shown, "all" if statistic == "first_depletion" else procedure))
    return _table(("Statistic", "Name", "Largest miss", "Bound", "Within", "Procedure"), rows)


def _beside(comparison: Comparison, statistics: Sequence[str]) -> str:
    def both(label: str, each: str) -> str:
        return f"{_shown(each, comparison.value(label, each))} / {_shown(each, TABLE_10[label][each])}"

    rows = ([label, *(both(label, each) for each in statistics)] for label in TABLE_10)
    return _table(["Procedure", *(f"`{each}`" for each in statistics)], rows)


def _verdicts(comparison: Comparison) -> str:
    words, rows = {True: "met", False: "not met"}, []
    for label, standing in comparison.standings.items():
        printed = TABLE_10[label]
        cells = [
            words[bool(verdict.met)] + "\\*" * verdict.too_close + f" / {words[printed[verdict.objective.id] == 'met']}"
            for verdict in standing.verdicts
            if verdict.objective.id in _VERDICTS
        ]
        rows.append([label, f"{standing.rank} / {list(TABLE_10).index(label) + 1}", *cells])
    return _table(["Procedure", "Rank / row", *(f"Objective {each}" for each in _VERDICTS.values())], rows)


def _reference_points(results: Results) -> str:
    rows = []
    for name, printed in TABLE_4.items():
        points, row = results.baseline(name).reference_points, [name]
        for here, column in ((points.b_msy, "b_msy_kt"), (points.msy, "msy_kt")):
            paper = 1000 * float(printed[column])
            row.append(f"{here:,.0f} / {paper:,.0f} ({here / paper - 1:+.1%})")
        rows.append([*row, f"{points.u_msy:.3f} / {float(printed['legal_u_msy']):.3f}"])
    return _table(("Scenario", "B_MSY, t", "MSY, t", "Legal U_MSY"), rows)


def _findings(comparison: Comparison) -> list[str]:
    results, weights = comparison.results, comparison.weights
    points, printed = results.baseline("base").reference_points, TABLE_4["base"]
    paper_rate, paper_msy = float(printed["legal_u_msy"]), 1000 * float(printed["msy_kt"])
    floors = [label for label in TABLE_10 if results.study.procedure(label).limits.floor]
    phased = "Fl0.00_HR5.5_ph5"
    declines = [
        f"{label} {comparison.value(label, 'p_decline'):.2f} / {TABLE_10[label]['p_decline']}" for label in floors
    ]
    passing = [label for label in floors if comparison.met(label, "decline_excess")]
    agreement = f"{', '.join(passing)} meet it" if passing else "they all fail too, a starred one narrowly"
    gains = [
        comparison.value(retained, "p_above_08bmsy") - comparison.value(released, "p_above_08bmsy")
        for released, retained in comparison.full_retention_pairs()
    ]
    failed = {label: results.failed_assessments(results.study.procedure(label), weights) for label in TABLE_10}
    with_floor = max(count / total for label, (count, total) in failed.items() if label in floors)
    without = sum(count for label, (count, _) in failed.items() if label not in floors)
    return [
        f"**Legal U_MSY is higher than the paper's**: {points.u_msy:.3f} against {paper_rate:.3f} in the "
        f"base scenario, with MSY {points.msy / paper_msy - 1:.0%} higher. The cause is not established; the "
        "rate depends on selectivities that the paper does not print. None of the ten procedures uses it, "
        "but the perfect-information reference and `fishing_pressure` do.",
        "**Objective 2 is compared by its verdict alone.** The paper's tolerances do not follow from its own "
        "biomasses, and Table 10's 0.23 does not follow from Tables 5 to 9. The paper fails every procedure "
        f"with a floor on it; here {agreement}. The chance of decline, blackcod / paper, is "
        f"{'; '.join(declines)}.",
        f"**Full retention improves conservation**, as in the paper: it adds {min(gains):.2f} to "
        f"{max(gains):.2f} to `p_above_08bmsy` over the same procedure without it.",
        f"**The first year's catch is lower without a floor**: {comparison.value(phased, 'first_catch'):,.0f} t "
        f"against {float(TABLE_10[phased]['first_catch']):,.0f} t under a phase-in. "
        "The rule is the same, so the first assessment is less hopeful here than in the paper.",
        "**The order differs from that of Table 10's rows.** blackcod orders the procedures that meet the "
        "same objectives by average catch, and those that fail Objective 1 by their shortfall on it.",
        f"**Assessments that do not converge** number {without:,} in the procedures without a floor, and "
        f"under {int(1000 * with_floor) / 1000 + 0.001:.1%} in each procedure "
        "with one, where some replicates collapse.",
    ]


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Set the bundled study beside the paper.")
    parser.add_argument("file", type=Path, help="the Markdown page to write")
    file = parser.parse_args(arguments).file
    results, failures = run_in_memory(load_study())
    if failures:
        raise ExceptionGroup("some cells failed", list(failures.values()))
    file.write_text(page(results), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
