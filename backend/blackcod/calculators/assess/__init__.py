"""`blackcod assess`: from a stock's data to its size and its catch limit."""

from typing import Any

from blackcod.calculators.assess import production
from blackcod.calculators.calculator import Calculator

# Each also needs its `route_name` in accounts/roles.py.
CALCULATORS: tuple[Calculator[Any, Any], ...] = (production.CALCULATOR,)
