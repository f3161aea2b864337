"""The control rule and the TAC limits, against values worked by hand."""

import numpy as np
import pytest

from blackcod.management.assessment import Belief
from blackcod.management.control_rule import ControlRule
from blackcod.study.procedure import Procedure


def decide(biomass, *, rule=None, limits=None, last=1000.0, failed=False, year=0):
    """The rate and the TAC, where B_MSY is believed to be 10,000 t and U_MSY 0.2."""
    document = {"label": "p", "assessment": {"method": "production"}, "limits": limits or {}}
    procedure = Procedure.model_validate(document | {"rule": {"max_harvest_rate": 0.1} | (rule or {})})
    control = ControlRule(procedure, last, 1)
    control.set_tac(Belief(*np.array([[biomass], [10_000], [0.2], [failed]], dtype=float)), year)
    return control.target_harvest_rate[0], control.tac[0]


@pytest.mark.parametrize(
    ("biomass", "rate"), [(0, 0), (3999, 0), (4000, 0), (4500, 0.025), (5000, 0.05), (6000, 0.1), (30_000, 0.1)]
)
def test_the_ramp(biomass, rate):
    assert decide(biomass) == pytest.approx((rate, rate * biomass))


def test_equal_control_points_make_a_step():
    step = {"lower": 0.5, "upper": 0.5}
    assert [decide(biomass, rule=step)[0] for biomass in (4999, 5000)] == [0, 0.1]


@pytest.mark.parametrize(
    ("final", "years", "rates"),
    [
        (0.1, 3, [0.16, 0.13, 0.1, 0.1]),
        (0.1, 4, [0.16, 0.14, 0.12, 0.1]),
        (0.1, 1, [0.1] * 4),
        (0.1, 0, [0.1] * 4),
        ("estimated", 3, [0.16, 0.18, 0.2, 0.2]),
    ],
)
def test_a_phase_in_reaches_the_final_rate_in_its_last_year(final, years, rates):
    rule = {"max_harvest_rate": final, "phase_in": {"years": years, "start_rate": 0.16}}
    assert [decide(8000, rule=rule, year=year)[0] for year in range(4)] == pytest.approx(rates)


@pytest.mark.parametrize(
    ("biomass", "limits", "failed", "tac"),
    [
        pytest.param(11_990, {"min_increase": 200}, False, 1000, id="a small increase is not made"),
        pytest.param(12_000, {"min_increase": 200}, False, 1200, id="the smallest increase is made"),
        pytest.param(9990, {"min_increase": 200}, False, 999, id="a small decrease is made"),
        pytest.param(3000, {"floor": 800}, False, 800, id="the floor holds below the lower point"),
        pytest.param(3000, {"floor": 1100, "min_increase": 200}, False, 1100, id="the floor beats the limit"),
        pytest.param(20_000, {}, True, 1000, id="a failure prevents an increase"),
        pytest.param(3000, {}, True, 1000, id="a failure prevents a decrease"),
        pytest.param(20_000, {"floor": 1100}, True, 1100, id="the floor beats a failure"),
    ],
)
def test_limits_on_a_tac_of_1000(biomass, limits, failed, tac):
    assert decide(biomass, limits=limits, failed=failed)[1] == pytest.approx(tac)
