"""An assessment's files, uploaded."""

import base64

from tests.assessments import DRAWS_2016, REPORT_2016, SABLEFISH_SSO, content_of
from tests.servers import in_process


def test_assessments_are_previewed_and_saved(shared, tmp_path):
    draws = "\n".join(content_of(shared, DRAWS_2016).decode().splitlines()[:100])
    files = [{"name": "fit.rep", "text": content_of(shared, REPORT_2016).decode()}, {"name": "mc.dat", "text": draws}]
    packed = base64.b64encode((shared / "realdata" / SABLEFISH_SSO).read_bytes()).decode()
    with in_process(tmp_path) as client:
        html = client.post("/tools/import", json={"files": files, "options": {"draws_per_scenario": 2}}).json()["html"]
        assert "Central 57% of the posterior" in html
        assert "In 10 of the 10 chosen draws" in html
        body = {"files": [{"name": "Report.sso.gz", "base64": packed}], "options": {"name": "west-coast"}}
        saved = client.post("/api/v1/studies", json=body).json()
        assert (saved["kind"], saved["scenarios"][0]["spawning_biomass"][-1]) == ("stock-synthesis", 53125.2)
        assert len(client.get("/api/v1/studies/west-coast/procedures").json()) == 7
