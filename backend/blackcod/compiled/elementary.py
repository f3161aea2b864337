"""`exp` and `log` over lanes. The C library's take one number at a time; these are polynomials."""

import math
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.extending import intrinsic

from blackcod.compiled.kernels import inline
from blackcod.compiled.lanes import LANES, VECTOR, WIDTH, Lanes, fused, larger, lowering, smaller, where

_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_MANTISSA_BITS = 52

# ln 2 in two parts. The first has trailing zero bits, so that its multiples are exact.
_LN2_HIGH = 0.6931471803691238
_LN2_LOW = 1.9082149292705877e-10
# Adding this rounds a float to a whole number, and leaves that number's exponent field in the low bits.
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS + 1023
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(13))
_ATANH_SERIES = tuple(2 / (2 * power + 3) for power in range(9))


def _each(number: int) -> Any:
    return _INTEGERS([number] * WIDTH)


def _emit_power_of_two(builder: Any, rounded: Any) -> Any:
    return builder.bitcast(builder.shl(builder.bitcast(rounded, _INTEGERS), _each(_MANTISSA_BITS)), VECTOR)


def _emit_exponent_field(builder: Any, value: Any) -> Any:
    field = builder.lshr(builder.bitcast(value, _INTEGERS), _each(_MANTISSA_BITS))
    return builder.bitcast(builder.or_(field, _each(0x4338 << 48)), VECTOR)


def _emit_mantissa(builder: Any, value: Any) -> Any:
    fraction = builder.and_(builder.bitcast(value, _INTEGERS), _each(2**_MANTISSA_BITS - 1))
    return builder.bitcast(builder.or_(fraction, _each(1023 << _MANTISSA_BITS)), VECTOR)


def _bitwise(emit: Callable[..., Any]) -> Callable[[Lanes], Lanes]:
    function: Callable[[Lanes], Lanes] = intrinsic(lambda typing, value: (LANES(value), lowering(emit)))
    return function


_power_of_two = _bitwise(_emit_power_of_two)  # 2^n, from n + _ROUNDER
_exponent = _bitwise(_emit_exponent_field)  # floor(log2 x) + _ROUNDER
_mantissa = _bitwise(_emit_mantissa)  # x scaled by a power of two into [1, 2)


@inline
def exp(x: Lanes) -> Lanes:
    """e^x, with x held within ±700."""
    x = smaller(larger(x, -700.0), 700.0)
    rounded = fused(x, 1 / math.log(2.0), _ROUNDER)
    twos = rounded - _ROUNDER
    r = fused(twos, -_LN2_LOW, fused(twos, -_LN2_HIGH, x))
    # Even and odd terms apart: two short chains of dependent instructions in place of one long one.
    c, r2 = _EXP_SERIES, r * r
    even = fused(fused(fused(fused(fused(c[12], r2, c[10]), r2, c[8]), r2, c[6]), r2, c[4]), r2, c[2])
    odd = fused(fused(fused(fused(fused(c[11], r2, c[9]), r2, c[7]), r2, c[5]), r2, c[3]), r2, c[1])
    return (fused(even, r2, odd * r) + 1.0) * _power_of_two(rounded)


@inline
def log(x: Lanes) -> Lanes:
    """The natural logarithm of a finite x, with x held above 1e-300."""
    x = larger(x, 1e-300)
    mantissa = _mantissa(x)
    high = mantissa > math.sqrt(2.0)
    mantissa = where(high, 0.5 * mantissa, mantissa)
    twos = _exponent(x) - where(high, _ROUNDER - 1.0, _ROUNDER)
    # log m = 2 atanh s
    s = (mantissa - 1.0) / (mantissa + 1.0)
    c, s2 = _ATANH_SERIES, s * s
    s4 = s2 * s2
    even = fused(fused(fused(fused(c[8], s4, c[6]), s4, c[4]), s4, c[2]), s4, c[0])
    odd = fused(fused(fused(c[7], s4, c[5]), s4, c[3]), s4, c[1])
    series = fused(fused(odd, s2, even), s2 * s, 2.0 * s)
    return fused(twos, _LN2_HIGH, fused(twos, _LN2_LOW, series))
