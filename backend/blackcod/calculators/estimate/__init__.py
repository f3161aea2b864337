"""`blackcod estimate`: from raw samples to a model's inputs."""

from typing import Any

from blackcod.calculators.calculator import Calculator
from blackcod.calculators.estimate import (
    age_length_key,
    ageing_error,
    agreement,
    cpue,
    growth,
    length_weight,
    maturity,
    movement,
    selectivity,
    survey,
    tag_types,
)

_MODULES = (
    agreement, ageing_error, age_length_key, growth, length_weight, maturity, selectivity, survey, cpue, movement,
    tag_types,
)  # fmt: skip
# Each also needs its `route_name` in accounts/roles.py.
CALCULATORS: tuple[Calculator[Any, Any], ...] = tuple(module.CALCULATOR for module in _MODULES)
