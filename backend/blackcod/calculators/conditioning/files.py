"""The folder that a conditioning makes: the study, the report of its fit, and any draws."""

import json

from blackcod.calculators.conditioning.records import FitFinding
from blackcod.calculators.presenting import offline_page
from blackcod.files.conditioned import DRAWS_FILE, draws_csv
from blackcod.files.study_writer import study_files
from blackcod.jobs.conditioning import Conditioned
from blackcod.language.catalog import Language

FIT_JSON, FIT_PAGE = "fit.json", "fit.html"


def files_of(done: Conditioned, finding: FitFinding, language: Language) -> dict[str, bytes]:
    heading = [
        f"Written by `blackcod condition`. {FIT_PAGE} shows the fit.",
        *(f"- {each}" for each in finding.warnings),
    ]
    title = language.gettext("The fit of {study}", study=language.own(done.study.title))
    texts = {FIT_JSON: json.dumps(finding.written(), indent=1), FIT_PAGE: offline_page(finding, title, language)}
    if done.sample:
        texts[DRAWS_FILE] = draws_csv(done.sample.table)
    return study_files(done.study, {"": "\n".join(heading)}) | {name: text.encode() for name, text in texts.items()}
