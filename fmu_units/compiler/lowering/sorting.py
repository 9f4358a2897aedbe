"""Sorting equations into assignments and the smallest implicit blocks."""

from collections.abc import Sequence
from dataclasses import dataclass

from fmu_units.compiler.flat import Equation, FlatModel, Variable
from fmu_units.compiler.lowering.matching import Matching, ordered_blocks
from fmu_units.compiler.lowering.solving import Row, Step, names, solve_block
from fmu_units.errors import ModelError


@dataclass(frozen=True)
class System:
    flat: FlatModel
    unknowns: Sequence[Variable]
    equations: Sequence[Equation]
    is_initial: bool = False
    fallbacks: Sequence[Equation] = ()
    """Equations that are used only as far as the others leave something open."""


def sort(system: System) -> tuple[list[Step], list[Equation]]:
    """The steps that solve the system, and the fallbacks that it needed."""
    index = {variable: position for position, variable in enumerate(system.unknowns)}
    matching = Matching()
    rows: list[Row] = []
    surplus: list[tuple[Row, list[Variable]]] = []
    for equation in [*system.equations, *system.fallbacks]:
        used = system.flat.variables_in(equation.residual)
        row = Row(equation, [variable for variable in used if variable in index])
        is_matched = matching.add([index[variable] for variable in _candidates(system, row)])
        if not is_matched and len(rows) < len(system.equations):
            surplus.append((row, [system.unknowns[n] for n in sorted(matching.visited)]))
        rows.append(row)
    undetermined = [variable for variable, n in index.items() if n not in matching.equation_of]
    if surplus or undetermined:
        raise _imbalance(system, surplus, undetermined)
    matched = [rows[matching.equation_of[n]] for n in range(len(index))]
    steps = [
        step
        for block in ordered_blocks([[index[one] for one in row.unknowns] for row in matched])
        for step in solve_block(
            system.flat,
            [system.unknowns[n] for n in block],
            [matched[n] for n in block],
            system.is_initial,
        )
    ]
    chosen = sorted(n for n in matching.equation_of.values() if n >= len(system.equations))
    return steps, [rows[n].equation for n in chosen]


def _candidates(system: System, row: Row) -> list[Variable]:
    """What an equation could be solved for, the variable on its left first."""
    sides = map(system.flat.variable_of, (row.equation.left, row.equation.right))
    alone = [variable for variable in sides if variable is not None and variable in row.unknowns]
    if row.equation.is_discrete:
        return alone
    return [
        variable
        for variable in alone + row.unknowns
        if variable.kind == "Real" and (system.is_initial or not variable.is_set_in_when)
    ]


def _imbalance(
    system: System, surplus: list[tuple[Row, list[Variable]]], undetermined: list[Variable]
) -> ModelError:
    flat = system.flat
    equation_count, unknown_count = len(system.equations), len(system.unknowns)
    if system.is_initial:
        head = f"the initial equations of `{flat.name}` are not balanced."
    elif equation_count == unknown_count:
        head = f"the equations of `{flat.name}` are structurally singular."
    else:
        counts = f"{equation_count} equations for {unknown_count} unknowns"
        head = f"`{flat.name}` is not balanced: {counts}."
    lines = [f"{flat.place}: {head}"]
    for variable in undetermined[:5]:
        mend = "Add one, or declare it as an input or a parameter."
        lines.append(
            f"{variable.place}: no equation is left to determine `{variable.name}`. {mend}"
        )
    for row, contested in surplus[:5]:
        equation = row.equation
        states = [one for one in flat.variables_in(equation.left, equation.right) if one.derivative]
        if contested:
            cause = f"is one too many for {names(contested)}. Remove one"
            cause += ", or a `fixed = true`." if system.is_initial else "."
        elif states and not system.is_initial:
            cause = (
                f"only constrains states ({names(states)}). Index reduction is not supported: "
                "differentiate the equation, or choose other states."
            )
        else:
            cause = "has no unknown that it could determine. Remove it."
        lines.append(f"{equation.place}: this equation {cause}")
    return ModelError("\n".join(lines))
