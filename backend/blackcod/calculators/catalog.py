"""Every calculator."""

from typing import Any

from blackcod.calculators import assess, estimate
from blackcod.calculators.calculator import Calculator

CALCULATORS: tuple[Calculator[Any, Any], ...] = (*assess.CALCULATORS, *estimate.CALCULATORS)
