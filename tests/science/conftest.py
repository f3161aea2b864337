import pytest

from blackcod.jobs.in_memory import run_in_memory
from blackcod.performance.results import Results


@pytest.fixture(scope="package")
def sablefish_results(sablefish) -> Results:
    """The whole bundled study, computed once."""
    results, failures = run_in_memory(sablefish)
    assert not failures
    return results
