"""The routines and tables that runtime/model.h asks for, still as expression graphs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import casadi

from fmu_units.compiler import symbolic
from fmu_units.compiler.flat import Events, Variable
from fmu_units.compiler.lowering.interface import Layout
from fmu_units.compiler.lowering.jacobians import Gradient, gradients, needed_by
from fmu_units.compiler.lowering.matching import ordered_blocks, square_pattern
from fmu_units.compiler.lowering.solving import Assignment, Block, Step
from fmu_units.compiler.symbolic import Number, Symbol, identity
from fmu_units.compiler.tape import record


@dataclass(frozen=True)
class Routine:
    """Writes `values` to these positions of `array`."""

    array: str
    positions: Sequence[int]
    values: Sequence[Number]
    seeds: Sequence[tuple[Symbol, int]] = ()
    """Symbols that are read from these positions of `out` rather than from v."""


class Unknown(NamedTuple):
    slot: int
    nominal_slot: int
    minimum: float
    maximum: float


class Pattern(NamedTuple):
    column_starts: list[int]
    rows: list[int]
    order: list[int]


class Implicit(NamedTuple):
    residual: Routine
    jacobian: Routine
    unknowns: list[Unknown]
    pattern: Pattern
    label: str


class Stage(NamedTuple):
    assign: Routine
    implicit: Implicit | None


class Programs:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._systems = systems = layout.systems
        self._flat = systems.flat
        self._slots = layout.slots
        self._precomputed = list(systems.derived)
        early = [one.symbol for one in systems.settable] + [one.symbol for one in systems.derived]
        self._early_symbols = symbolic.column(early)
        self._nominals: dict[Variable, int] = {}
        self._event_symbols: dict[tuple[str, int, int], Symbol] = {}

        self.unknowns = [self._unknown(one) for one in systems.states + layout.algebraics]
        self.update = self._program(
            systems.update.steps + self._event_steps(systems.update.events, False)
        )
        self.initial = self._program(
            systems.initial.steps + self._event_steps(systems.initial.events, True), True
        )
        self.rates, self.jacobian, self.pattern, self.tangent = self._dynamics()
        targets = [assignment.symbol for assignment in self._precomputed]
        values = symbolic.inline(targets, self._precomputed)
        self.parameters = Routine("v", list(map(self._slots.of, targets)), values)

    def event_slots(self, kind: str, position: int, count: int = 1) -> list[int]:
        """Where the numbers of an event are kept, in the order of `_event_steps`."""
        return [self._slots.of(self._event_symbols[kind, position, n]) for n in range(count)]

    def _event_steps(self, events: Events, is_initial: bool) -> list[Step]:
        groups: dict[str, list[tuple[Number, ...]]] = {
            "relation": [(one.operand,) for one in events.relations],
            "sampler": [(one.start, one.interval) for one in events.samplers],
            "reinit": [(0.0 if is_initial else one.active, one.value) for one in events.reinits],
            "assertion": [
                (one.holds if is_initial or not one.is_initial else 1.0, *one.values)
                for one in events.assertions
            ],
        }
        return [
            Assignment(
                self._event_symbols.setdefault((kind, position, n), symbolic.symbol(kind)), number
            )
            for kind, items in groups.items()
            for position, numbers in enumerate(items)
            for n, number in enumerate(numbers)
        ]

    def _program(self, steps: list[Step], is_initial: bool = False) -> list[Stage]:
        layout = self.layout
        for state, rate in zip(self._systems.states, layout.rates, strict=False):
            if state.derivative and state.derivative.symbol is not rate:
                steps = [*steps, Assignment(rate, state.derivative.symbol)]
        parts: list[tuple[list[Assignment], Block | None]] = []
        pending: list[Assignment] = []
        for step in steps:
            if isinstance(step, Assignment):
                pending.append(step)
                continue
            if is_initial:
                guesses = self._systems.guessed([one.start for one in step.unknowns])
                pending += map(Assignment, (one.symbol for one in step.unknowns), guesses)
            parts.append((pending, step))
            pending = list(step.inner)
        parts.append((pending, None))

        # Only what is shown, remembered or read later is stored; the rest is never computed.
        kept = [export.variable for export in layout.exports] + layout.algebraics
        kept += [
            one for one in self._flat.variables if one.pre or one.is_set_in_when or one.is_parameter
        ]
        kept += [one.pre for one in self._flat.variables if one.pre]
        wanted = set(
            map(
                identity,
                [*(one.symbol for one in kept), *layout.rates, *self._event_symbols.values()],
            )
        )
        stages = []
        for assignments, block in reversed(parts):
            implicit = self._implicit(block) if block else None
            if block and implicit:
                wanted.update(identity(variable.symbol) for variable in block.unknowns)
                wanted.update(
                    map(
                        identity,
                        symbolic.symbols_in(*implicit.residual.values, *implicit.jacobian.values),
                    )
                )
            targets = [one.symbol for one in assignments if identity(one.symbol) in wanted]
            assign = self._routine(
                symbolic.inline(targets, assignments), "v", list(map(self._slots.of, targets))
            )
            wanted.update(map(identity, symbolic.symbols_in(*assign.values)))
            stages.append(Stage(assign, implicit))
        return stages[::-1]

    def _implicit(self, block: Block) -> Implicit:
        seeds = {identity(variable.symbol): {n: 1.0} for n, variable in enumerate(block.unknowns)}
        pattern, entries = _compress(gradients(block.residuals, block.inner, seeds))
        residual = self._routine(symbolic.inline(block.residuals, block.inner))
        jacobian = self._routine(symbolic.inline(entries, block.inner))
        return Implicit(
            residual, jacobian, list(map(self._unknown, block.unknowns)), pattern, block.label
        )

    def _dynamics(self) -> tuple[Routine, Routine, Pattern, Routine]:
        layout, flat, slots = self.layout, self._flat, self._slots
        rates = [state.derivative.symbol for state in self._systems.states if state.derivative]
        assignments: list[Assignment] = []
        for step in self._systems.update.steps:
            if isinstance(step, Block):
                assignments += step.inner
                rates += step.residuals
            elif not getattr(flat.variable_of(step.symbol), "is_set_in_when", False):
                assignments.append(step)
        unknowns = [variable.symbol for variable in self._systems.states + layout.algebraics]
        inputs = [variable.symbol for variable in layout.inputs]

        used = needed_by(rates, assignments)
        by_time = len(unknowns)
        seeds: dict[int, Gradient] = {identity(one): {n: 1.0} for n, one in enumerate(unknowns)}
        for moving, speed in zip([flat.time, *inputs], [1.0, *layout.input_rates], strict=True):
            seeds[identity(moving)] = {by_time: speed}
        rows = gradients(rates, used, seeds)
        time_column = [row.pop(by_time, 0.0) for row in rows]
        pattern, entries = _compress(rows)

        sources = [flat.time, *unknowns, *inputs]
        changes = [symbolic.symbol("change") for _ in sources]
        given = set(map(identity, sources))
        outputs = [
            one.symbol
            for one in flat.variables
            if one.causality == "output" and one.is_continuous and identity(one.symbol) not in given
        ]
        results = symbolic.column(symbolic.inline(rates + outputs, assignments))
        slopes = casadi.jtimes(results, symbolic.column(sources), symbolic.column(changes))
        tangent = Routine(
            "out",
            list(map(slots.of, layout.rates + outputs)),
            self._hoisted(symbolic.elements(slopes) if rates or outputs else []),
            list(zip(changes, map(slots.of, sources), strict=True)),
        )
        jacobian = self._routine(symbolic.inline(entries + time_column, used))
        return self._routine(symbolic.inline(rates, used)), jacobian, pattern, tangent

    def _routine(
        self, values: list[Number], array: str = "out", positions: list[int] | None = None
    ) -> Routine:
        return Routine(
            array, range(len(values)) if positions is None else positions, self._hoisted(values)
        )

    def _hoisted(self, values: list[Number]) -> list[Number]:
        """Move what depends on parameters alone into `parameters`, which runs once."""
        if not values or not self._early_symbols.numel():
            return values
        rest, names, parts = casadi.extract_parametric(symbolic.column(values), self._early_symbols)
        # Every cell of a grid asks for the same few, which then share a slot.
        firsts: dict[int, Assignment] = {}
        kept = [
            firsts.setdefault(position, Assignment(name, part)).symbol
            for position, name, part in zip(record(parts).results, names, parts, strict=True)
        ]
        self._precomputed += firsts.values()
        return symbolic.substitute(symbolic.elements(rest), names, kept)

    def _unknown(self, variable: Variable) -> Unknown:
        if variable not in self._nominals:
            source = variable.origin or variable
            (nominal,) = self._systems.guessed([1.0 if source.nominal is None else source.nominal])
            magnitude = casadi.fabs(symbolic.expression(nominal))
            name = symbolic.symbol("nominal")
            self._precomputed.append(
                Assignment(name, symbolic.choose(magnitude > 0, magnitude, 1.0))
            )
            self._nominals[variable] = self._slots.of(name)
        low, high = (
            default if limit is None or (known := symbolic.known(limit)) is None else known
            for limit, default in ((variable.minimum, -math.inf), (variable.maximum, math.inf))
        )
        return Unknown(self._slots.of(variable.symbol), self._nominals[variable], low, high)


def _elimination_order(rows: list[list[int]]) -> list[int]:
    """Downstream blocks go first, so that no fill and no pivot crosses a one-way coupling."""
    block_of = {n: place for place, block in enumerate(ordered_blocks(rows)) for n in block}
    within = square_pattern(
        [
            [column for column in row if block_of[column] == block_of[n]]
            for n, row in enumerate(rows)
        ]
    )
    return sorted((within + within.T).amd(), key=lambda n: -block_of[n])


def _compress(rows: list[Gradient]) -> tuple[Pattern, list[Number]]:
    sparsity = square_pattern([list(row) for row in rows])
    order = _elimination_order([list(row) for row in rows]) if rows else []
    entries = [
        rows[row].get(column, 0.0) for row, column in zip(*sparsity.get_triplet(), strict=True)
    ]
    return Pattern(list(sparsity.colind()), list(sparsity.row()), order), entries
