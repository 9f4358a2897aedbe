"""Modelica's arithmetic and logical operators on scalars and arrays."""

import math
from collections.abc import Callable, Iterable
from functools import partial, reduce

import casadi
import numpy as np

from fmu_units.compiler import symbolic
from fmu_units.compiler.flattening import values
from fmu_units.compiler.flattening.values import Array, Fault, Scalar, Text, Value
from fmu_units.compiler.symbolic import Number

_ARITHMETIC: dict[str, Callable[[Number, Number], Number]] = {
    "+": symbolic.plus,
    "-": symbolic.minus,
    "*": symbolic.times,
    "/": symbolic.quotient,
    "^": casadi.power,
}
_LOGIC = {"and": symbolic.both, "or": symbolic.either}


def numeric(value: Value) -> Scalar:
    return values.scalar(value, "Real", "Integer")


def truth(value: Value) -> Number:
    return values.scalar(value, "Boolean").number


def unary(sign: str, value: Value) -> Value:
    def apply(item: Value) -> Scalar:
        if sign == "not":
            return Scalar("Boolean", symbolic.negation(truth(item)))
        return Scalar(numeric(item).kind, -numeric(item).number)

    result: Value = values.each(apply, value)
    return result


def binary(sign: str, left: Value, right: Value) -> Value:
    if isinstance(left, np.ndarray) or isinstance(right, np.ndarray):
        return _on_arrays(sign, left, right)
    if sign in _LOGIC:
        return Scalar("Boolean", _LOGIC[sign](truth(left), truth(right)))
    if sign == "+" and isinstance(left, Text):
        return Text(left.parts + values.text(right).parts)
    sign = sign[-1]
    left, right = numeric(left), numeric(right)
    is_whole = left.kind == right.kind == "Integer" and sign in "+-*"
    return Scalar("Integer" if is_whole else "Real", _ARITHMETIC[sign](left.number, right.number))


def total(items: Iterable[Value], sign: str = "+") -> Value:
    """The sum of the items, or with `*` their product."""
    items = list(items)
    return reduce(partial(binary, sign), items) if items else values.integer(int(sign == "*"))


def _on_arrays(sign: str, left: Value, right: Value) -> Value:
    shapes = values.shape(left), values.shape(right)
    if sign == "*" and all(shapes):
        return _product(values.array(left), values.array(right))
    if sign == "^" and len(shapes[0]) == 2 and not shapes[1]:
        count = symbolic.known(values.scalar(right, "Integer").number)
        if count is None or not 1 <= count <= 100:
            raise Fault("the power of a matrix must be a constant from 1 to 100.")
        return total([left] * int(count), "*")
    if sign == "^" or (sign == "/" and shapes[1]) or (sign in ("+", "-") and not all(shapes)):
        raise Fault(
            f"`{sign}` does not apply to {values.describe(left)} and {values.describe(right)}. "
            f"Use `.{sign}` to work element by element."
        )
    result: Value = values.each(partial(binary, sign), left, right)
    return result


def _product(left: Array, right: Array) -> Value:
    if left.ndim > 2 or right.ndim > 2 or left.shape[-1] != right.shape[0]:
        raise Fault(f"cannot multiply {values.describe(left)} by {values.describe(right)}.")
    if left.size * math.prod(right.shape[1:]) > values.MAX_ELEMENTS:
        raise Fault(f"this product has over {values.MAX_ELEMENTS:,} terms, which is the limit.")
    if left.ndim == 2:
        return values.assemble([_product(row, right) for row in left])
    if right.ndim == 2:
        return values.assemble([_product(left, column) for column in right.T])
    return total(map(partial(binary, "*"), left, right))
