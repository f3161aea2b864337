"""`blackcod estimate`: from raw samples to a model's inputs."""

from typing import Any

from blackcod.calculators.calculator import Calculator

# Each also needs its `route_name` in accounts/roles.py.
CALCULATORS: tuple[Calculator[Any, Any], ...] = ()
