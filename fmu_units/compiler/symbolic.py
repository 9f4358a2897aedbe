"""Numbers that are either known floats or CasADi expressions. Booleans are 0 and 1."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import casadi

Symbol: TypeAlias = Any
"""A symbolic casadi.SX of one element."""
Number: TypeAlias = Any
"""A float, or a casadi.SX of one element."""

_binary = casadi.SX.binary


def symbol(name: str) -> Symbol:
    return casadi.SX.sym(name)


def expression(number: Any) -> Any:
    """As a casadi.SX, whose constructor is slow even when it has nothing to do."""
    return number if isinstance(number, casadi.SX) else casadi.SX(number)


def known(number: Number) -> float | None:
    """The number's value, if it has no symbol in it."""
    if isinstance(number, float):
        return number
    return float(number) if number.is_constant() else None


def identity(number: Number) -> int:
    """Tells nodes of the expression graph apart, as long as they live."""
    return int(number.element_hash())


def is_symbol(number: Number) -> bool:
    return not isinstance(number, float) and bool(number.is_symbolic())


def symbols_in(*numbers: Number) -> list[Symbol]:
    open_numbers = [number for number in numbers if not isinstance(number, float)]
    if len(open_numbers) != 1:
        return list(casadi.symvar(column(open_numbers))) if open_numbers else []
    return open_numbers if is_symbol(open_numbers[0]) else list(casadi.symvar(open_numbers[0]))


def column(numbers: Iterable[Number]) -> Any:
    return expression(casadi.vcat(list(numbers)))


def elements(vector: Any) -> list[Number]:
    return list(casadi.densify(expression(vector)).elements())


def substitute(
    numbers: Sequence[Number], old: Sequence[Symbol], new: Sequence[Number]
) -> list[Number]:
    if not numbers or not old:
        return list(numbers)
    return elements(casadi.substitute(column(numbers), column(old), column(new)))


def inline(numbers: Sequence[Number], definitions: Sequence[tuple[Symbol, Number]]) -> list[Number]:
    """Substitute definitions, of which each may use those before it."""
    if not numbers or not definitions:
        return list(numbers)
    names, values = zip(*definitions, strict=True)
    name_column, value_column, number_column = map(column, (names, values, numbers))
    if not _has_calls(casadi.vertcat(value_column, number_column)):
        _, (result,) = casadi.substitute_inplace(
            [name_column], [value_column], [number_column], False
        )
        return elements(result)
    # That routine garbles calls, so each layer of definitions is substituted into the next.
    depths: dict[int, int] = {}
    layers: dict[int, list[tuple[Symbol, Number]]] = {}
    for name, value in definitions:
        depth = 1 + max((depths.get(identity(one), 0) for one in symbols_in(value)), default=0)
        depths[identity(name)] = depth
        layers.setdefault(depth, []).append((name, value))
    done: dict[int, Number] = {}

    def expanded(items: Sequence[Number]) -> list[Number]:
        old = [one for one in symbols_in(*items) if identity(one) in done]
        return substitute(items, old, [done[identity(one)] for one in old])

    for layer in layers.values():
        names, values = zip(*layer, strict=True)
        done.update(zip(map(identity, names), expanded(values), strict=True))
    return expanded(numbers)


def _has_calls(vector: Any) -> bool:
    return bool(casadi.Function("probe", [], [vector], {"allow_free": True}).find_functions(0))


def folded(number: Number) -> Number:
    """CasADi leaves a call with known arguments as it is. This gives its value."""
    if known(number) is not None or symbols_in(number):
        return number
    return float(casadi.evalf(number))


def coefficients(numbers: Sequence[Number], unknowns: Sequence[Symbol]) -> Any:
    """The dense matrix of numbers that are linear in the unknowns."""
    vector, by = column(numbers), column(unknowns)
    if not _has_calls(vector):
        return casadi.densify(casadi.jacobian(vector, by))
    # The derivative of a call is a call, which seems to depend on all that it is given.
    wanted = set(map(identity, unknowns))
    others = column(one for one in symbols_in(*numbers) if identity(one) not in wanted)
    rest, names, parts = casadi.extract_parametric(vector, others)
    matrix = casadi.densify(casadi.jacobian(rest, by))
    return casadi.substitute(matrix, column([*names, by]), column([*parts, 0 * by]))


def choose(condition: Number, if_true: Number, if_false: Number) -> Number:
    """Both are computed, but a NaN in the one not chosen does no harm."""
    verdict = known(condition)
    if verdict is not None:
        return if_true if verdict else if_false
    if casadi.is_equal(expression(if_true), expression(if_false)):
        return if_true
    return casadi.if_else(condition, if_true, if_false)


def both(left: Number, right: Number) -> Number:
    for one, other in ((left, right), (right, left)):
        verdict = known(one)
        if verdict is not None:
            return other if verdict else 0.0
    return casadi.logic_and(left, right)


def either(left: Number, right: Number) -> Number:
    for one, other in ((left, right), (right, left)):
        verdict = known(one)
        if verdict is not None:
            return 1.0 if verdict else other
    return casadi.logic_or(left, right)


def negation(condition: Number) -> Number:
    verdict = known(condition)
    return casadi.logic_not(condition) if verdict is None else float(not verdict)


# CasADi's operators spend ten times as long on choosing an overload as `binary` does on the work.


def plus(left: Number, right: Number) -> Number:
    return left + right if _are_floats(left, right) else _binary(casadi.OP_ADD, left, right)


def minus(left: Number, right: Number) -> Number:
    return left - right if _are_floats(left, right) else _binary(casadi.OP_SUB, left, right)


def times(left: Number, right: Number) -> Number:
    return left * right if _are_floats(left, right) else _binary(casadi.OP_MUL, left, right)


def quotient(left: Number, right: Number) -> Number:
    is_plain = _are_floats(left, right) and right != 0  # Python would raise
    return left / right if is_plain else _binary(casadi.OP_DIV, left, right)


def _are_floats(left: Number, right: Number) -> bool:
    return isinstance(left, float) and isinstance(right, float)
