"""Sparse Jacobians, by the chain rule through the sorted assignments.

Differentiating each equation by its own few variables keeps the cost in proportion to the model's
size, where one sum over all cells would make a single sweep quadratic.
"""

from collections.abc import Mapping, Sequence

import casadi

from fmu_units.compiler import symbolic
from fmu_units.compiler.lowering.solving import Assignment
from fmu_units.compiler.symbolic import Number, identity

Gradient = dict[int, Number]
"""Derivatives by column."""

_BATCH = 32
_WIDE = 200


def needed_by(numbers: Sequence[Number], assignments: Sequence[Assignment]) -> list[Assignment]:
    """The assignments on which the numbers depend."""
    wanted = set(map(identity, symbolic.symbols_in(*numbers)))
    kept = []
    for assignment in reversed(assignments):
        if identity(assignment.symbol) in wanted:
            kept.append(assignment)
            wanted.update(map(identity, symbolic.symbols_in(assignment.value)))
    return kept[::-1]


def gradients(
    numbers: Sequence[Number], assignments: Sequence[Assignment], seeds: Mapping[int, Gradient]
) -> list[Gradient]:
    """The gradient of each number, from those of the symbols that `seeds` names by identity."""
    known = dict(seeds)
    targets = [identity(assignment.symbol) for assignment in assignments]
    active = set(known).union(targets)
    values = [assignment.value for assignment in assignments] + list(numbers)
    rows: list[Gradient] = []
    for first in range(0, len(values), _BATCH):
        for partials in _partials(values[first : first + _BATCH], active):
            row: Gradient = {}
            for source, partial in partials:
                for column, slope in known[source].items():
                    term = symbolic.times(partial, slope)
                    row[column] = symbolic.plus(row[column], term) if column in row else term
            if len(rows) < len(targets):
                known[targets[len(rows)]] = row
            rows.append(row)
    return rows[len(targets) :]


def _partials(values: Sequence[Number], active: set[int]) -> list[list[tuple[int, Number]]]:
    symbols = [one for one in symbolic.symbols_in(*values) if identity(one) in active]
    if len(symbols) > _WIDE and len(values) > 1:
        half = len(values) // 2
        return _partials(values[:half], active) + _partials(values[half:], active)
    # Reverse mode lets a NaN out of a branch that is not taken, so only long sums get it.
    options = {"allow_reverse": len(symbols) > _WIDE}
    matrix = casadi.jacobian(symbolic.column(values), symbolic.column(symbols), options)
    keys = list(map(identity, symbols))
    partials: list[list[tuple[int, Number]]] = [[] for _ in values]
    for row, column, entry in zip(*matrix.sparsity().get_triplet(), matrix.nonzeros(), strict=True):
        if not entry.is_zero():
            partials[row].append((keys[column], entry))
    return partials
