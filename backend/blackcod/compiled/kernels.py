"""The ways in which a function is compiled.

All of them go without Numba's memory manager: a kernel that tried to allocate would not compile.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_ALWAYS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It frees the interpreter's lock, and is cached on disk."""
    return cast(_Function, numba.njit(nogil=True, cache=True, **_ALWAYS)(function))


def routine(function: _Function) -> _Function:
    """Compile a function that only compiled code calls."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, **_ALWAYS)(function))


def inline(function: _Function) -> _Function:
    """Compile a few lines of arithmetic into each of their callers."""
    return cast(_Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_ALWAYS)(function))
