"""`Lanes`: one number for each of `WIDTH` replicates, held in vector registers.

A kernel written with lanes reads like the arithmetic of one replicate and computes `WIDTH` at once. Each
operation is an LLVM vector instruction, which LLVM splits to fit the processor, so nothing rests on a
compiler's willingness to vectorise a loop. Every lane gets the same IEEE operations in the same order:
a replicate's result cannot depend on its lane or on its neighbours.
"""

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 16
VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class Mask:
    """A truth value for each lane. It exists only in compiled code; this class is for annotations."""

    if TYPE_CHECKING:

        def __and__(self, other: "Mask") -> "Mask": ...
        def __or__(self, other: "Mask") -> "Mask": ...
        def __invert__(self) -> "Mask": ...


class Lanes:
    """A float for each lane. It exists only in compiled code; this class is for annotations."""

    if TYPE_CHECKING:

        def __add__(self, other: "Lanes | float") -> "Lanes": ...
        def __lt__(self, other: "Lanes | float") -> Mask: ...
        def __neg__(self) -> "Lanes": ...

        __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = __add__
        __le__ = __gt__ = __ge__ = __lt__
        __abs__ = __neg__


class LanesType(types.Type):  # type: ignore[misc]
    """Numba's type for `Lanes`."""


class MaskType(types.Type):  # type: ignore[misc]
    """Numba's type for `Mask`."""


@register_model(LanesType)
@register_model(MaskType)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, front: Any) -> None:
        element = ir.DoubleType() if isinstance(front, LanesType) else ir.IntType(1)
        super().__init__(manager, front, ir.VectorType(element, WIDTH))


LANES = LanesType("lanes")
MASK = MaskType("mask")


def _operands(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments of an operation, with each plain number copied into every lane."""
    index = ir.IntType(32)
    operands = []
    for kind, value in zip(signature.args, values, strict=True):
        if isinstance(kind, types.Number):
            number = context.cast(builder, value, kind, types.float64)
            single = builder.insert_element(VECTOR(ir.Undefined), number, index(0))
            value = builder.shuffle_vector(single, single, ir.VectorType(index, WIDTH)(None))
        operands.append(value)
    return operands


def lowering(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's code generator for an operation that `emit(builder, *operands)` writes."""
    return lambda context, builder, signature, values: emit(builder, *_operands(context, builder, signature, values))


def _call(builder: Any, name: str, *operands: Any) -> Any:
    kind = ir.FunctionType(VECTOR, [VECTOR] * len(operands))
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
    return builder.call(function, operands)


def _define_binary(function: Any, result: Any, emit: Callable[..., Any], operand: Any = LANES) -> None:
    def typer(left: Any, right: Any) -> Any:
        others = [kind for kind in (left, right) if kind != operand]
        if not others or (operand == LANES and len(others) == 1 and isinstance(others[0], types.Number)):
            return result
        return None

    type_callable(function)(lambda context: typer)
    kind = type(operand)
    for pair in ((kind, kind), (kind, types.Number), (types.Number, kind)):
        lower_builtin(function, *pair)(lowering(emit))


def _define_unary(function: Any, operand: Any, emit: Callable[..., Any]) -> None:
    type_callable(function)(lambda context: lambda kind: operand if kind == operand else None)
    lower_builtin(function, type(operand))(lowering(emit))


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, left, right: builder.fcmp_ordered(symbol, left, right)


for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    for _function in (getattr(operator, _name), getattr(operator, f"i{_name}")):
        _define_binary(_function, LANES, getattr(ir.IRBuilder, _instruction))
for _name, _symbol in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">=")):
    _define_binary(getattr(operator, _name), MASK, _comparison(_symbol))
_define_binary(operator.and_, MASK, ir.IRBuilder.and_, MASK)
_define_binary(operator.or_, MASK, ir.IRBuilder.or_, MASK)
_define_unary(operator.invert, MASK, ir.IRBuilder.not_)
_define_unary(operator.neg, LANES, ir.IRBuilder.fneg)
_define_unary(abs, LANES, lambda builder, value: _call(builder, "fabs", value))


def _spread(typing: Any, number: Any) -> Any:
    """The same number in every lane."""
    return LANES(number), lowering(lambda builder, value: value)


def _where(typing: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """`chosen` in the lanes where `mask` holds, and `other` in the rest."""
    return LANES(mask, chosen, other), lowering(ir.IRBuilder.select)


def _larger(typing: Any, value: Any, bound: Any) -> Any:
    """The larger of two. Where `value` is NaN, `bound`."""
    return LANES(value, bound), lowering(lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))


def _smaller(typing: Any, value: Any, bound: Any) -> Any:
    """The smaller of two. Where `value` is NaN, `bound`."""
    return LANES(value, bound), lowering(lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))


def _fused(typing: Any, factor: Any, other: Any, term: Any) -> Any:
    """`factor * other + term`, in one instruction on processors that have it."""
    return LANES(factor, other, term), lowering(lambda builder, *each: _call(builder, "fmuladd", *each))


def _any_of(typing: Any, mask: Any) -> Any:
    """Whether `mask` holds in any lane."""
    bits = ir.IntType(WIDTH)
    return types.boolean(mask), lowering(lambda b, m: b.icmp_unsigned("!=", b.bitcast(m, bits), bits(0)))


spread: Callable[[float], Lanes] = intrinsic(_spread)
where: Callable[[Mask, Lanes | float, Lanes | float], Lanes] = intrinsic(_where)
larger: Callable[[Lanes, Lanes | float], Lanes] = intrinsic(_larger)
smaller: Callable[[Lanes, Lanes | float], Lanes] = intrinsic(_smaller)
fused: Callable[[Lanes | float, Lanes | float, Lanes | float], Lanes] = intrinsic(_fused)
any_of: Callable[[Mask], bool] = intrinsic(_any_of)
