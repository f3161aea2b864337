"""A run of fewer replicates than a scenario has draws says so, wherever its table is."""

import pytest

from tests.servers import finished_run, in_process
from tests.studies import small_document, small_study


@pytest.mark.parametrize("replicates", [4, 5])
def test_the_summary_and_the_report_say_when_draws_are_left_out(tmp_path, replicates):
    scenario = small_document()["scenarios"][0] | {"weight": 1, "draws": [{"b0": 12_000 + each} for each in range(5)]}
    with in_process(tmp_path, small_study(scenarios=[scenario], replicates=replicates)) as client:
        run = finished_run(client)
        for address in (f"/runs/{run}", f"/api/v1/runs/{run}/report.html"):
            page = client.get(address, follow_redirects=True).raise_for_status().text
            assert ("uses only the first 4 of 5" in page) == (replicates == 4)
