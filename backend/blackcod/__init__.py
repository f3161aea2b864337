"""Management strategy evaluation for age-structured fish stocks.

The names in `__all__` are the Python interface, and keep working in later releases. Every submodule is
internal, and may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from blackcod.errors import InputError
from blackcod.version import __version__

if TYPE_CHECKING:
    from blackcod.library import assess_production, run_study

__all__ = ["InputError", "__version__", "assess_production", "run_study"]


def __getattr__(name: str) -> Any:
    # Late, so that `blackcod --help` does not wait for Numba.
    if name in __all__:
        return getattr(import_module("blackcod.library"), name)
    raise AttributeError(f"module 'blackcod' has no attribute {name!r}")
