"""How often the estimators' 95% intervals hold the truth: `python -m validation.coverage [SAMPLES]`."""

import sys
from dataclasses import dataclass

import numpy as np

from blackcod.errors import InputError
from validation.simulated_samples import CASES


@dataclass(frozen=True)
class Record:
    """Of one quantity over many samples. `bias` is the median error, in SDs of the estimates."""

    covered: float
    bias: float


def measured(case: str, samples: int) -> tuple[dict[str, Record], int]:
    """Also the number of samples that were refused. An estimate with no interval counts as a miss."""
    trials = []
    for seed in range(samples):
        try:
            trials.append(CASES[case](np.random.default_rng([seed, *case.encode()])))
        except InputError:
            continue
    records = {}
    for name in trials[0]:
        pairs = [trial[name] for trial in trials]
        errors = np.array([found.value - truth for truth, found in pairs])
        held = [each.lower is not None and each.lower <= truth <= (each.upper or 0) for truth, each in pairs]
        records[name] = Record(float(np.mean(held)), float(np.median(errors) / errors.std()))
    return records, samples - len(trials)


def main(samples: int = 500) -> None:
    print("| Samples | Intervals that hold the truth, % | Largest bias, in SDs |\n|---|---|---|")
    for case in CASES:
        records, refused = measured(case, samples)
        covered = ", ".join(f"{name} {100 * each.covered:.1f}" for name, each in records.items())
        bias = max((each.bias for each in records.values()), key=abs)
        print(f"| {case} | {covered}{f'; {refused} refused' if refused else ''} | {bias:z.2f} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
