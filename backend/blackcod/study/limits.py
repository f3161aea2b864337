"""The stated limits on studies and runs."""

from blackcod.errors import refuse

MIN_REPLICATES = 2
MAX_REPLICATES = 10_000
MAX_SEED = 2**32 - 1
MAX_PROJECTION_YEARS = 100
MAX_HISTORY_YEARS = 300
MAX_AGE = 200
MAX_GEARS = 20
MAX_INDICES = 20
MAX_SCENARIOS = 100
MAX_DRAWS = 2_000
MAX_PROCEDURES = 200
MAX_STATISTICS = 100
MAX_CELLS = 5_000
MAX_REPLICATE_YEARS = 200_000_000
MAX_TONNES = 1e12


def check_run_size(cells: int, years: int, replicates: int, seed: int) -> None:
    """Refuse a run that is beyond the limits, before anything is computed."""
    if not MIN_REPLICATES <= replicates <= MAX_REPLICATES:
        raise refuse(
            f"{replicates:,} is beyond the limits; ask for {MIN_REPLICATES} to {MAX_REPLICATES:,}",
            "replicates",
        )
    if not 0 <= seed <= MAX_SEED:
        raise refuse(f"{seed} is beyond the limits; give a whole number from 0 to {MAX_SEED}", "seed")
    if cells > MAX_CELLS:
        raise refuse(
            f"scenarios × procedures make {cells:,} cells, and the limit is {MAX_CELLS:,}; "
            "run fewer procedures at a time",
            "procedures",
        )
    if cells * years * replicates > MAX_REPLICATE_YEARS:
        raise refuse(
            f"{cells:,} cells × {years} years × {replicates:,} replicates is beyond the limit of "
            f"{MAX_REPLICATE_YEARS:,}; ask for at most {MAX_REPLICATE_YEARS // (cells * years):,} replicates",
            "replicates",
        )
