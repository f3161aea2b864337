"""Writing rows of 32-bit numbers as text. A run holds tens of millions, which is too many for Python's formatting."""

import math

import numpy as np
from numpy.typing import NDArray

from blackcod.compiled import kernel, routine
from blackcod.simulation.series import Values

_Bytes = NDArray[np.uint8]

_WIDEST = 18  # a comma, a sign, "0.00000" and nine digits, with one to spare
_POWERS = np.array([float(10**power) for power in range(60)])
_EXACT = 22  # the highest power of ten that a 64-bit number holds exactly
_COMMA, _MINUS, _POINT, _ZERO, _E = b",-.0e"


def numeric_lines(before: bytes, rows: Values, after: bytes) -> bytes:
    """For each row: `before`, a comma and each value, then `after`. A value that is not finite is blank.

    Read back and rounded to 32 bits, each value is exactly what was given.
    """
    out = np.empty(len(rows) * (len(before) + rows.shape[1] * _WIDEST + len(after)), np.uint8)
    end = _write_lines(np.frombuffer(before, np.uint8), np.ascontiguousarray(rows), np.frombuffer(after, np.uint8), out)
    return out[:end].tobytes()


@routine
def _shifted(value: float, places: int) -> float:
    return value * _POWERS[places] if places >= 0 else value / _POWERS[-places]  # type: ignore[no-any-return]


@routine
def _decimal(size: float) -> tuple[int, int]:
    """The digits and decimal places of a positive 32-bit number: as few as give it back, which nine always do."""
    leading = math.floor(math.log10(size))
    digits = places = 0
    for count in range(6, 10):
        places = count - 1 - leading
        digits = int(_shifted(size, places) + 0.5)
        if abs(places) <= _EXACT and np.float32(_shifted(float(digits), -places)) == size:
            break
    while digits % 10 == 0:
        digits //= 10
        places -= 1
    return digits, places


@routine
def _write_digits(digits: int, places: int, out: _Bytes, at: int) -> int:
    """`digits` / 10^`places`, from position `at`. Returns the position after it."""
    count = places + 1
    while digits >= _POWERS[count]:
        count += 1
    end = at + count + (places > 0)
    for position in range(end - 1, at - 1, -1):
        if places > 0 and position == end - 1 - places:
            out[position] = _POINT
        else:
            out[position] = _ZERO + digits % 10
            digits //= 10
    return end


@routine
def _write_number(value: float, out: _Bytes, at: int) -> int:
    if not math.isfinite(value):
        return at
    if value < 0:
        out[at] = _MINUS
        at += 1
    size = abs(value)
    if size < 1e7 and size == int(size):
        return _write_digits(int(size), 0, out, at)
    digits, places = _decimal(size)
    if 1e-6 <= size < 1e15:
        return _write_digits(digits * int(_POWERS[max(-places, 0)]), max(places, 0), out, at)
    at = _write_digits(digits, 0, out, at)
    out[at] = _E
    if places > 0:
        at += 1
        out[at] = _MINUS
    return _write_digits(abs(places), 0, out, at + 1)


@routine
def _write_text(text: _Bytes, out: _Bytes, at: int) -> int:
    for position in range(text.size):
        out[at + position] = text[position]
    return at + text.size


@kernel
def _write_lines(before: _Bytes, rows: Values, after: _Bytes, out: _Bytes) -> int:
    at = 0
    for row in range(rows.shape[0]):
        at = _write_text(before, out, at)
        for column in range(rows.shape[1]):
            out[at] = _COMMA
            at = _write_number(np.float64(rows[row, column]), out, at + 1)
        at = _write_text(after, out, at)
    return at
