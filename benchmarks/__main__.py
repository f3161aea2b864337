"""Runs the named benchmarks, or all of them."""

import argparse
import importlib
import os
import pkgutil
import warnings

import benchmarks
from benchmarks._measure import machine


def main() -> None:
    known = [each.name for each in pkgutil.iter_modules(benchmarks.__path__) if not each.name.startswith("_")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="name", help=f"any of: {', '.join(known)}")
    names = parser.parse_args().names or known
    if unknown := [name for name in names if name not in known]:
        parser.error(f"{unknown[0]!r} is not a benchmark; choose from {', '.join(known)}")
    # Before NumPy loads, so that one core means one core.
    for library in ("OPENBLAS", "MKL", "OMP"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    warnings.filterwarnings("ignore", "Using `httpx` with")
    print(machine())
    for name in names:
        print(f"\n{name}")
        importlib.import_module(f"benchmarks.{name}").run()


if __name__ == "__main__":
    main()
