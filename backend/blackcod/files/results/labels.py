"""Scenarios and procedures from their names in the results, and from any tables of labels."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from blackcod.errors import refuse
from blackcod.files.records import Records
from blackcod.files.results.tables import unescaped
from blackcod.files.table_cells import quoted
from blackcod.study.scenario import WEIGHTED, WORST

Labels = dict[str, dict[str, Any]]

_LONGEST_NAME, _LONGEST_LABEL = 60, 120


def name_from(text: str, taken: Sequence[str] = ()) -> str:
    """Text as a name that may stand in an address, and that is not among those taken."""
    stem = re.sub(r"[^\w.+-]+", "_", text).lstrip("_.+-").rstrip("_")[:_LONGEST_NAME] or "unnamed"
    return next(name for name in (stem, *(f"{stem}_{n + 2}" for n in range(len(taken)))) if name not in taken)


def label_from(text: str) -> str:
    return textwrap.shorten(text, _LONGEST_LABEL, placeholder="…", break_long_words=True)


def labels_in(records: Records, key: str) -> Labels:
    """What each row says of its scenario, procedure or indicator, without the blanks."""
    labels: Labels = {}
    for at, text in enumerate(records.texts[key]):
        if not text or unescaped(text) in labels:
            cause = f"{quoted(text)} is given twice" if text else "The name is blank"
            raise records.refuse(f"{cause}. Give each one row, with its name.", at, key)
        said: dict[str, Any] = {name: column[at] for name, column in records.texts.items() if column[at]}
        if "weight" in records.numbers:
            said["weight"] = _weight(records, at)
        labels[unescaped(text)] = said
    return labels


def weights_in(records: Records, only_scenario: str) -> dict[str, float]:
    """A column of weights in the results themselves, where each scenario's is repeated."""
    weights: dict[str, float] = {}
    scenarios = records.texts.get("scenario", [only_scenario] * len(records))
    pairs = list(zip(scenarios, np.nan_to_num(records.numbers["weight"], nan=-1).tolist(), strict=True))
    for scenario, weight in dict.fromkeys(pairs):
        at = pairs.index((scenario, weight))
        if weights.setdefault(unescaped(scenario), _weight(records, at)) != weight:
            raise records.refuse(f"The scenario {scenario} has two weights. Give it one throughout.", at, "weight")
    return weights


def _weight(records: Records, at: int) -> float:
    weight = float(records.numbers["weight"][at])
    if not weight >= 0:
        raise records.refuse("A weight is missing or negative. Give each scenario one of 0 or more.", at, "weight")
    return weight


def scenarios_from(given: Sequence[str], labels: Labels, factors: Mapping[str, str]) -> list[dict[str, Any]]:
    """`factors` are the headers of the columns that tell scenarios apart, which describe any that has no label."""
    scenarios: list[dict[str, Any]] = []
    weighted = any("weight" in each for each in labels.values())
    for text in given:
        said = labels.get(text, {})
        if text in (WEIGHTED, WORST):
            raise refuse(f"{text!r} names a summary of all scenarios; remove its rows, or rename it", "scenarios")
        if weighted and "weight" not in said:
            raise refuse(f"{text} has no weight, and others have; add its row to the table of scenarios", "scenarios")
        levels = ", ".join(f"{header} {said[key]}" for key, header in factors.items() if key in said)
        short = f"OM {text}" if text.isdigit() else text
        scenarios.append(
            {
                "name": name_from(text, [each["name"] for each in scenarios]),
                "label": label_from(said.get("label") or ": ".join(filter(None, (short, levels)))),
                "description": said.get("description"),
                "weight": said.get("weight", 1.0),
                "set": "robustness" if said.get("set", "").casefold().startswith("robust") else "reference",
            }
        )
    return scenarios


def procedures_from(given: Sequence[str], labels: Labels) -> list[dict[str, Any]]:
    return [
        {"label": text, "title": label_from(said.get("label", "")) or None, "note": said.get("description")}
        for text in given
        for said in [labels.get(text, {})]
    ]
