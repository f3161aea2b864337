"""The edges of what a study and a run may be."""

import numpy as np
import pytest

from blackcod.errors import InputError
from blackcod.population.operating_model import OperatingModel
from blackcod.study.limits import check_run_size
from blackcod.study.study import Study
from blackcod.study.validation import validate
from tests.studies import small_document, small_study
from tests.study.documents import edited, full_document


def study_with(changes):
    return validate(Study, edited(small_document(), changes))


@pytest.mark.parametrize(
    ("within", "beyond", "field"),
    [
        ((1, 1, 2, 0), (1, 1, 1, 0), "replicates"),
        ((1, 1, 10_000, 0), (1, 1, 10_001, 0), "replicates"),
        ((1, 1, 2, 0), (1, 1, 2, -1), "seed"),
        ((1, 1, 2, 2**32 - 1), (1, 1, 2, 2**32), "seed"),
        ((5000, 1, 2, 0), (5001, 1, 2, 0), "procedures"),
        ((1000, 100, 2000, 0), (1000, 100, 2001, 0), "replicates"),
    ],
)
def test_a_run_may_reach_each_limit_and_not_pass_it(within, beyond, field):
    check_run_size(*within)
    with pytest.raises(InputError) as refusal:
        check_run_size(*beyond)
    assert [problem.field for problem in refusal.value.problems] == [field]


def test_a_projection_may_last_a_hundred_years():
    assert len(study_with({"projection.last_year": 2120}).projected_years) == 100


@pytest.mark.parametrize("share", [0.799, 0.801])
def test_shares_within_a_thousandth_are_normalised(share):
    study = study_with({"gears.0.share": share})
    assert OperatingModel(study, study.scenarios[0]).shares == pytest.approx(np.array([share, 0.2, 0]) / (share + 0.2))


def test_every_wrong_field_is_reported_at_once():
    with pytest.raises(InputError) as refusal:
        study_with({"seed": -1, "gears.1.share": 20, "scenarios.1.b0": "many"})
    assert {problem.field for problem in refusal.value.problems} == {"seed", "gears[1].share", "scenarios[1].b0"}


def test_a_study_survives_being_written_and_read(sablefish):
    for study in (sablefish, validate(Study, full_document())):
        assert validate(Study, study.written()) == study


def test_a_run_takes_each_procedure_once_in_the_order_asked():
    chosen = small_study().for_run(["bold", "cautious", "bold"]).procedures
    assert [procedure.label for procedure in chosen] == ["bold", "cautious"]


def test_the_two_encodings_of_an_accent_are_one_label():
    whole, split = "mod\u00e9r\u00e9", "mode\u0301re\u0301"
    assert study_with({"procedures.0.label": split}).procedure(whole).label == whole
    assert study_with({"scenarios.0.name": split}).scenario(split).name == whole
    with pytest.raises(InputError, match="used 2 times"):
        study_with({"procedures.0.label": whole, "procedures.1.label": split})
