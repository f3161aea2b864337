"""`blackcod assess`: from a stock's data to its size and its catch limit."""

from typing import Any

from blackcod.calculators.assess import (
    abc,
    age_structured,
    equilibrium,
    mark_recapture,
    production,
    tag_bias,
    tag_returns,
)
from blackcod.calculators.calculator import Calculator

# Each also needs its `route_name` in accounts/roles.py.
CALCULATORS: tuple[Calculator[Any, Any], ...] = (
    production.CALCULATOR,
    mark_recapture.CALCULATOR,
    abc.CALCULATOR,
    tag_returns.CALCULATOR,
    age_structured.CALCULATOR,
    equilibrium.CALCULATOR,
    tag_bias.BIAS,
    tag_bias.UNMIXED,
)
