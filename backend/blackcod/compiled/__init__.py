"""What the Numba kernels are written with: lanes of replicates, their mathematics, and the decorators."""

from blackcod.compiled.elementary import exp, log
from blackcod.compiled.kernels import Floats, inline, kernel, routine
from blackcod.compiled.lanes import WIDTH, Lanes, Mask, any_of, fused, larger, smaller, spread, where
from blackcod.compiled.linear import solve
from blackcod.compiled.memory import Rows, as_lanes, load, store, workspace

__all__ = [
    "WIDTH",
    "Floats",
    "Lanes",
    "Mask",
    "Rows",
    "any_of",
    "as_lanes",
    "exp",
    "fused",
    "inline",
    "kernel",
    "larger",
    "load",
    "log",
    "routine",
    "smaller",
    "solve",
    "spread",
    "store",
    "where",
    "workspace",
]
