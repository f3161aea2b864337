"""A study damaged at random is either refused, or can be checked and simulated."""

import json
import math
import random

import pytest

from tests.study.documents import REMOVED, edited, full_document

NUMBERS = [0, 1, 2, 5, 100, 1e-300, 1e-6, 0.2000001, 0.9999999, 1e6, 1e12, 1e300, 2001, 2020, 2021, 2040]
OTHERS = [
    *(REMOVED, None, True, -1, 10**400, math.nan, math.inf, "", "x", "\ud800"),
    *([], [1], {}, {"a": 1}, {"curve": []}, {"method": {}}, {"table": "absent.csv", "column": "a"}),
]


def paths(value, path=""):
    """Every key and position, but only the ends of a long list."""
    if isinstance(value, list):
        value = {position: value[position] for position in {0, len(value) - 1} if value}
    for key, each in value.items() if isinstance(value, dict) else ():
        yield f"{path}{key}"
        yield from paths(each, f"{path}{key}.")


@pytest.mark.parametrize("seed", range(4))
def test_a_damaged_study_is_refused_or_runs(blackcod, tmp_path, seed):
    chance, path, statuses = random.Random(seed), tmp_path / "study.json", []
    document = full_document()
    for _ in range(80):
        change = {chance.choice(list(paths(document))): chance.choice(chance.choice([NUMBERS, NUMBERS, OTHERS]))}
        path.write_text(json.dumps(edited(document, change)))
        status, _, err = blackcod("study", "check", path)
        statuses.append(status)
        if status:
            assert (status, err.startswith(f"error: {tmp_path}")) == (2, True), (change, err)
            continue
        status, out, err = blackcod("run", path, "--replicates", 2, "--threads", 1, "--format", "json")
        assert status == 0, (change, err)
        assert all(math.isfinite(row["value"] + row["std_error"]) for row in json.loads(out)), change
        # Changes that were accepted pile up, so that extremes meet one another.
        document = edited(document, change)
    assert min(statuses.count(0), statuses.count(2)) >= 10
