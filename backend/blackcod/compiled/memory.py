"""Moving lanes to and from arrays whose last axis is the replicate."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from blackcod.compiled.kernels import Floats, inline, routine
from blackcod.compiled.lanes import LANES, VECTOR, WIDTH, Lanes, spread

_CACHE_LINE = 64

# An array of `Lanes`. Indexing it gives `Lanes`, or `Rows` with fewer axes.
Rows = Any


def workspace(*shape: int) -> Floats:
    """Working memory that a kernel sees, through `as_lanes`, as an array of lanes of this shape."""
    size = int(np.prod(shape)) * WIDTH
    memory = np.zeros(size + _CACHE_LINE // 8)
    start = -memory.ctypes.data % _CACHE_LINE // 8
    return memory[start : start + size].reshape(*shape, WIDTH)


def _as_lanes(typing: Any, array: Any) -> Any:
    """A `workspace` as an array of lanes."""
    rows = types.Array(LANES, array.ndim - 1, "C", aligned=False)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        source = context.make_array(array)(context, builder, values[0])
        view = context.make_array(rows)(context, builder)
        context.populate_array(
            view,
            data=builder.bitcast(source.data, view.data.type),
            shape=cgutils.unpack_tuple(builder, source.shape)[:-1],
            strides=cgutils.unpack_tuple(builder, source.strides)[:-1],
            itemsize=8 * WIDTH,
            meminfo=None,
        )
        return view._getvalue()

    return (rows(array), emit) if array.layout == "C" else None


def _address(context: Any, builder: Any, row_type: Any, row: Any, first: Any) -> Any:
    data = context.make_array(row_type)(context, builder, row).data
    return builder.bitcast(builder.gep(data, [first]), VECTOR.as_pointer())


def _load_whole(typing: Any, row: Any, first: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, row, *values), align=8, typ=VECTOR)

    return (LANES(row, types.intp), emit) if row.layout == "C" and row.dtype == types.float64 else None


def _store_whole(typing: Any, row: Any, first: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, row, *values[:2]), align=8)
        return context.get_dummy_value()

    fits = row.layout == "C" and row.dtype == types.float64
    return (types.none(row, types.intp, lanes), emit) if fits else None


def _lane(typing: Any, lanes: Any, index: Any) -> Any:
    return types.float64(lanes, types.intp), lambda c, b, s, values: ir.IRBuilder.extract_element(b, *values)


def _with_lane(typing: Any, lanes: Any, value: Any, index: Any) -> Any:
    signature = LANES(lanes, types.float64, types.intp)
    return signature, lambda c, b, s, values: ir.IRBuilder.insert_element(b, *values)


as_lanes: Callable[[Floats], Rows] = intrinsic(_as_lanes)
_read: Callable[[Floats, int], Lanes] = intrinsic(_load_whole)
_write: Callable[[Floats, int, Lanes], None] = intrinsic(_store_whole)
_extract: Callable[[Lanes, int], float] = intrinsic(_lane)
_insert: Callable[[Lanes, float, int], Lanes] = intrinsic(_with_lane)


@routine
def _load_tail(row: Floats, first: int) -> Lanes:
    lanes = spread(row[-1])
    for lane in range(row.size - first):
        lanes = _insert(lanes, row[first + lane], lane)
    return lanes


@routine
def _store_tail(row: Floats, first: int, lanes: Lanes) -> None:
    for lane in range(row.size - first):
        row[first + lane] = _extract(lanes, lane)


@inline
def load(row: Floats, first: int) -> Lanes:
    """The replicates of `row` from `first` on. Lanes past its end repeat its last value."""
    return _read(row, first) if first + WIDTH <= row.size else _load_tail(row, first)


@inline
def store(row: Floats, first: int, lanes: Lanes) -> None:
    """Write `lanes` into `row` from `first` on, as far as it goes."""
    if first + WIDTH <= row.size:
        _write(row, first, lanes)
    else:
        _store_tail(row, first, lanes)
