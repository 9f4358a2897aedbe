"""Long functions of few arguments, which are compiled once and called instead of inlined.

A call is one node of the expression graph. Its derivative calls a second shared function, which
gives all partial derivatives at once.
"""

import re
from collections.abc import Sequence
from typing import Any

import casadi

from fmu_units.compiler import symbolic
from fmu_units.compiler.symbolic import Number, Symbol
from fmu_units.compiler.tape import SHARED_PREFIX, is_linear

MAX_ARGUMENTS, MAX_RESULTS = 4, 12
"""What fits an entry of runtime/memo.h, with the partial derivatives."""
_MIN_OPERATIONS = 150


def shared(name: str, arguments: Sequence[Symbol], results: list[Number]) -> list[Number]:
    """The results, with a call in the place of as many as are worth it."""
    if not 0 < len(arguments) <= MAX_ARGUMENTS:
        return results
    # A call seems to need all its arguments, which must not make up an algebraic loop.
    chosen = [
        position
        for position, result in enumerate(results)
        if _needs_all(result, arguments) and not symbolic.is_symbol(result)
    ]
    if not 0 < len(chosen) <= MAX_RESULTS:
        return results
    numbers = [results[position] for position in chosen]
    if casadi.n_nodes(symbolic.column(numbers)) < _MIN_OPERATIONS:
        return results
    if any(is_linear(numbers, [argument]) for argument in arguments):
        return results  # an equation can be solved for that argument only if it shows
    label = SHARED_PREFIX + re.sub("[^A-Za-z0-9]", "", name) + "_"
    point = symbolic.column(arguments)
    calls = symbolic.elements(_function(label, point, symbolic.column(numbers))(point))
    replaced = dict(zip(chosen, calls, strict=True))
    return [replaced.get(position, result) for position, result in enumerate(results)]


def _needs_all(result: Number, arguments: Sequence[Symbol]) -> bool:
    used = set(map(symbolic.identity, symbolic.symbols_in(result)))
    return used == set(map(symbolic.identity, arguments))


def _function(label: str, point: Any, values: Any) -> Any:
    partials = casadi.sparsify(casadi.jacobian(values, point, {"allow_reverse": False}))
    slopes = casadi.Function(f"{label}slopes", [point], [partials], {"never_inline": True})
    name, change = f"{label}values", casadi.SX.sym("change", point.numel())
    unused = casadi.SX.sym("values", casadi.Sparsity(values.numel(), 1))
    forward = casadi.Function(
        f"fwd1_{name}",
        [point, unused, change],
        [casadi.densify(casadi.mtimes(slopes(point), change))],
        ["i0", "out_o0", "fwd_i0"],
        ["fwd_o0"],
    )
    options = {"never_inline": True, "cache": {forward.name(): forward}}
    return casadi.Function(name, [point], [values], options)
