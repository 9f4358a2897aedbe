"""Solving one block of equations: symbolically where that is safe, else down to a few unknowns."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import casadi

from fmu_units.compiler import symbolic
from fmu_units.compiler.flat import Equation, FlatModel, Variable
from fmu_units.compiler.lowering.matching import Matching
from fmu_units.compiler.symbolic import Number, Symbol
from fmu_units.compiler.tape import is_linear
from fmu_units.errors import ModelError

_MAX_CRAMER = 3


class Row(NamedTuple):
    equation: Equation
    unknowns: list[Variable]


class Assignment(NamedTuple):
    symbol: Symbol
    value: Number


@dataclass(frozen=True)
class Block:
    """Newton's method varies `unknowns` until, by way of `inner`, the residuals are zero."""

    unknowns: list[Variable]
    inner: list[Assignment]
    residuals: list[Number]
    label: str


Step = Assignment | Block


class DiscreteLoop(ModelError):
    def __init__(self, message: str, equations: dict[Variable, Equation]) -> None:
        super().__init__(message)
        self.equations = equations


def names(variables: Sequence[Variable]) -> str:
    listed = ", ".join(f"`{variable.name}`" for variable in variables[:6])
    return listed + (f" and {len(variables) - 6} more" if len(variables) > 6 else "")


def solve_block(
    flat: FlatModel, unknowns: list[Variable], rows: list[Row], is_initial: bool
) -> list[Step]:
    place = rows[0].equation.place
    if len(rows) == 1 and (value := _isolate(rows[0].equation, unknowns[0])) is not None:
        return [Assignment(unknowns[0].symbol, value)]
    for variable, row in zip(unknowns, rows, strict=True):
        if variable.kind != "Real" or (variable.is_set_in_when and not is_initial):
            raise DiscreteLoop(
                f"{row.equation.place}: the discrete variable `{variable.name}` depends on itself, "
                f"through {names(unknowns)}. Break the loop with `pre`.",
                dict(zip(unknowns, (row.equation for row in rows), strict=True)),
            )
    torn, inner, leftover = _tear(flat, unknowns, rows)
    symbols = [variable.symbol for variable in torn]
    residuals = [row.equation.residual for row in leftover]
    expanded = symbolic.inline(residuals, inner)
    if len(torn) <= _MAX_CRAMER and is_linear(expanded, symbols):
        matrix = symbolic.coefficients(expanded, symbols)
        if symbolic.known(casadi.det(matrix)) == 0:
            raise place.error(f"the equations for {names(unknowns)} are not independent.")
        offsets = symbolic.column(symbolic.substitute(expanded, symbols, [0.0] * len(symbols)))
        solution = symbolic.elements(-casadi.mtimes(casadi.inv_minor(matrix), offsets))
        return [*map(Assignment, symbols, solution), *inner]
    label = f"{names(torn).replace('`', '')} ({place.label})"
    return [Block(torn, inner, _on_diagonal(residuals, expanded, symbols), label)]


def _isolate(equation: Equation, variable: Variable) -> Number | None:
    """The variable's value, if the equation gives it by plain rearrangement."""
    wanted = variable.symbol
    side, other = symbolic.expression(equation.left), symbolic.expression(equation.right)
    if casadi.depends_on(other, wanted):
        side, other = (side - other, 0.0) if casadi.depends_on(side, wanted) else (other, side)
    if symbolic.is_symbol(side):
        return other
    if equation.is_discrete or not is_linear([side], [wanted]):
        return None
    slope = symbolic.coefficients([side], [wanted])
    if symbolic.known(slope) == 0:
        raise equation.place.error(
            f"`{variable.name}` cancels out of the equation that must give it."
        )
    return (other - casadi.substitute(side, wanted, 0)) / slope


def _tear(
    flat: FlatModel, unknowns: list[Variable], rows: list[Row]
) -> tuple[list[Variable], list[Assignment], list[Row]]:
    """Choose unknowns from which the others follow by assignment.

    Those with a start value of their own are chosen first, since Newton's method needs a guess.
    """
    members = set(unknowns)
    open_in = [{variable for variable in row.unknowns if variable in members} for row in rows]
    sizes = [len(variables) for variables in open_in]
    rows_of = defaultdict(list)
    for position, variables in enumerate(open_in):
        for variable in variables:
            rows_of[variable].append(position)
    on_left = {flat.variable_of(row.equation.left) for row in rows}
    torn: list[Variable] = []
    inner: list[Assignment] = []
    used: set[int] = set()
    ready: deque[int] = deque()

    def settle(variable: Variable) -> None:
        members.remove(variable)
        for position in rows_of[variable]:
            open_in[position].remove(variable)
            if len(open_in[position]) == 1:
                ready.append(position)

    for choice in sorted(
        unknowns, key=lambda v: (not v.has_own_start, v in on_left, -len(rows_of[v]))
    ):
        if choice not in members:
            continue
        torn.append(choice)
        settle(choice)
        while ready:
            position = ready.popleft()
            if open_in[position]:
                (variable,) = open_in[position]
                value = _safe_assignment(flat, rows[position].equation, variable, sizes[position])
                if value is not None:
                    inner.append(Assignment(variable.symbol, value))
                    used.add(position)
                    settle(variable)
    return torn, inner, [row for position, row in enumerate(rows) if position not in used]


def _safe_assignment(
    flat: FlatModel, equation: Equation, variable: Variable, unknown_count: int
) -> Number | None:
    """Turning an equation round may divide by zero, or amplify errors along a chain of cells."""
    for side, other in ((equation.left, equation.right), (equation.right, equation.left)):
        is_alone = flat.variable_of(side) is variable
        if is_alone and (side is equation.left or unknown_count <= 2):
            return None if casadi.depends_on(symbolic.expression(other), variable.symbol) else other
    if unknown_count > 2:
        return None
    residual, wanted = [equation.residual], [variable.symbol]
    is_plain = is_linear(residual, wanted) and symbolic.known(
        symbolic.coefficients(residual, wanted)
    )
    return _isolate(equation, variable) if is_plain else None


def _on_diagonal(
    residuals: list[Number], expanded: list[Number], symbols: list[Symbol]
) -> list[Number]:
    """The residuals, each in the position of an unknown that it depends on."""
    pattern = casadi.jacobian_sparsity(symbolic.column(expanded), symbolic.column(symbols))
    columns: list[list[int]] = [[] for _ in residuals]
    for row, column in zip(*pattern.get_triplet(), strict=True):
        columns[row].append(column)
    matching = Matching()
    if not all(map(matching.add, columns)):
        return residuals
    return [residuals[matching.equation_of[n]] for n in range(len(symbols))]
