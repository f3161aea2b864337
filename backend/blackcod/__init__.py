"""Management strategy evaluation for age-structured fish stocks.

The names in `__all__` and the module `blackcod.estimate` are the Python interface, and keep working in later
releases. Every other submodule is internal, and may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from blackcod.errors import InputError
from blackcod.version import __version__

if TYPE_CHECKING:
    from blackcod.calculators.assess.functions import (
        assess_abc,
        assess_age_structured,
        assess_equilibrium,
        assess_mark_recapture,
        assess_tag_bias,
        assess_tag_returns,
        assess_unmixed_tags,
    )
    from blackcod.library import assess_production, run_study
    from blackcod.management.plug_in import ManagerData

__all__ = [
    "InputError",
    "ManagerData",
    "__version__",
    "assess_abc",
    "assess_age_structured",
    "assess_equilibrium",
    "assess_mark_recapture",
    "assess_production",
    "assess_tag_bias",
    "assess_tag_returns",
    "assess_unmixed_tags",
    "run_study",
]
_HOMES = ("calculators.assess.functions", "library", "management.plug_in")


def __getattr__(name: str) -> Any:
    # Late, so that `blackcod --help` does not wait for Numba.
    for home in _HOMES if name in __all__ else ():
        if found := getattr(import_module(f"blackcod.{home}"), name, None):
            return found
    raise AttributeError(f"module 'blackcod' has no attribute {name!r}")
