"""Absurd data get a refusal or a finite finding, and never a traceback."""

import json
import random

from blackcod.calculators.assess.age_structured import CALCULATOR
from blackcod.calculators.conditioning.report import finding_of
from blackcod.errors import InputError
from blackcod.jobs.conditioning import condition
from blackcod.language.catalog import Language
from blackcod.study.conditioning_options import ConditioningOptions
from blackcod.study.study import Study
from blackcod.study.validation import validate
from tests.study.documents import edited

PLACES = [
    "history.landings.columns.trawl.3",
    "history.abundance.0.estimates.columns.estimate.1",
    "history.abundance.0.estimates.columns.std_error.1",
    "history.ages.0.proportions.columns.sample_size.2",
    "scenarios.0.b0",
    "scenarios.0.natural_mortality",
    "gears.0.selectivity.a95",
    "stock.recruitment.sigma",
]
CASES = [(place, value) for place in PLACES for value in (1e-300, 1e-3, 2.9, 1e12)]
COUNT = 10


def test_extreme_numbers():
    document, answered = json.loads(CALCULATOR.example()["file"]["text"]), 0
    for place, value in random.Random(1).sample(CASES, COUNT):
        try:
            study = validate(Study, edited(document, {place: value}))
            done = condition(study, ConditioningOptions(peels=1, posterior="normal", draws=40))
            json.dumps(finding_of(done, Language()).model_dump(), allow_nan=False)
            answered += 1
        except InputError:
            continue
        except Exception as error:
            raise AssertionError(place, value) from error
    assert 0 < answered < COUNT
