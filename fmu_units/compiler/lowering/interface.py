"""The FMU's variables: the one description from which both the XML and the C tables are made."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from fmu_units.compiler import symbolic
from fmu_units.compiler.flat import Variable
from fmu_units.compiler.lowering.solving import Assignment, Block, Step
from fmu_units.compiler.lowering.systems import Phase, Systems
from fmu_units.compiler.symbolic import Number, Symbol, identity


class Slots:
    """The places in the runtime's array, and what each holds after instantiation."""

    def __init__(self) -> None:
        self.start: list[float] = []
        self._slots: dict[int, tuple[int, Symbol]] = {}

    def new(self, start: float = 0.0) -> int:
        self.start.append(start)
        return len(self.start) - 1

    def of(self, symbol: Symbol) -> int:
        key = identity(symbol)
        if key not in self._slots:
            self._slots[key] = self.new(), symbol  # the reference keeps the key unique
        return self._slots[key][0]

    def extend(self, symbols: Iterable[Symbol]) -> int:
        """Give consecutive slots to new symbols, and return the first."""
        first = len(self.start)
        for symbol in symbols:
            self.of(symbol)
        return first


@dataclass(eq=False)
class Export:
    """A variable as FMI 2.0 describes it."""

    variable: Variable
    slot: int
    causality: Literal["parameter", "calculatedParameter", "input", "output", "local"]
    variability: Literal["constant", "fixed", "tunable", "discrete", "continuous"]
    start: float | None = None
    limits: dict[str, float] = field(default_factory=dict)
    depends_on: list["Export"] = field(default_factory=list)
    initially_depends_on: list["Export"] = field(default_factory=list)


@dataclass(frozen=True)
class Layout:
    systems: Systems
    slots: Slots
    exports: list[Export]
    algebraics: list[Variable]
    rates: list[Symbol]
    """Stand for F: the states' derivatives, then the residuals."""
    inputs: list[Variable]
    """The continuous ones."""
    input_rates: list[Symbol]
    first_unknown: int
    first_rate: int
    first_input: int
    first_input_rate: int


def lay_out(systems: Systems) -> Layout:
    flat, slots = systems.flat, Slots()
    blocks = [step for step in systems.update.steps if isinstance(step, Block)]
    algebraics = [variable for block in blocks for variable in block.unknowns]
    implicit = set(algebraics)
    derivatives = [state.derivative for state in systems.states if state.derivative]
    rates = [symbolic.symbol("rate") if one in implicit else one.symbol for one in derivatives]
    rates += [symbolic.symbol("residual") for _ in algebraics]
    inputs = [one for one in flat.variables if one.causality == "input" and one.is_continuous]
    input_rates = [symbolic.symbol(f"der({variable.name})") for variable in inputs]
    slots.extend([flat.time, flat.initial])
    firsts = [
        slots.extend(variable.symbol for variable in systems.states + algebraics),
        slots.extend(rates),
        slots.extend(variable.symbol for variable in inputs),
        slots.extend(input_rates),
    ]
    shown = [one for one in flat.variables if one.is_public or one.derivative] + derivatives
    exports = _exports(systems, slots, shown)
    _find_dependencies(systems, exports)
    return Layout(systems, slots, exports, algebraics, rates, inputs, input_rates, *firsts)


def _exports(systems: Systems, slots: Slots, shown: list[Variable]) -> list[Export]:
    settable, exact, tunable = set(systems.settable), set(systems.exact_states), _tunable(systems)
    exports = []
    starts: dict[Export, Number] = {}
    for variable in shown:
        export = Export(
            variable,
            slots.of(variable.symbol),
            variable.causality or "local",
            "continuous" if variable.is_continuous else "discrete",
        )
        if variable.variability == "constant":
            export.variability = "constant"
        elif variable.is_parameter:
            export.causality = "parameter" if variable in settable else "calculatedParameter"
            export.variability = "tunable" if variable in tunable else "fixed"
        if variable.variability == "constant" or variable in settable:
            starts[export] = variable.binding
        elif variable.causality == "input" or variable in exact:
            starts[export] = variable.start
        exports.append(export)
    for export, start in zip(starts, systems.at_defaults(list(starts.values())), strict=True):
        export.start = slots.start[export.slot] = start
    for key, attribute in (("min", "minimum"), ("max", "maximum"), ("nominal", "nominal")):
        # A limit that moves with a parameter cannot be written down; an assertion checks it.
        given = {
            export: value
            for export in exports
            if (value := getattr(export.variable, attribute)) is not None
            and (key == "nominal" or symbolic.known(value) is not None)
        }
        for export, value in zip(given, systems.at_defaults(list(given.values())), strict=True):
            if _can_be_written(export, value) and (key != "nominal" or value != 0):
                export.limits[key] = abs(value) if key == "nominal" else value
    for export in exports:
        _check_start(export)
    return exports


def _can_be_written(export: Export, value: float) -> bool:
    return math.isfinite(value) if export.variable.kind == "Real" else -(2**31) <= value < 2**31


def _check_start(export: Export) -> None:
    name, start = export.variable.name, export.start
    if start is None:
        return
    if not _can_be_written(export, start):
        beyond = ", beyond FMI's 32 bits. Declare it Real" if math.isfinite(start) else ""
        raise export.variable.place.error(f"the value of `{name}` comes out as {start:g}{beyond}.")
    low, high = export.limits.get("min", -math.inf), export.limits.get("max", math.inf)
    if not low <= start <= high:
        raise export.variable.place.error(
            f"`{name}` must lie between {low:g} and {high:g}, but starts at {start:g}."
        )


def _tunable(systems: Systems) -> set[Variable]:
    """Parameters that act during the run and have no say in its start or its sample times.

    Changing any other would leave the state at odds with it, as a vessel's mass with its volume.
    """
    flat = systems.flat
    definitions = [
        (flat.variable_of(target), flat.variables_in(value)) for target, value in systems.derived
    ]

    def sources(numbers: list[Number]) -> set[Variable]:
        found = set(flat.variables_in(*numbers))
        for variable, used in reversed(definitions):
            if variable in found:
                found.update(used)
        return found

    events = systems.update.events
    at_start = [side for one in systems.start_conditions for side in (one.left, one.right)]
    at_start += [number for one in events.samplers for number in (one.start, one.interval)]
    running = [number for _, used in _flow(systems.update) for number in used]
    running += [
        one.holds for one in events.assertions if not flat.depends_only_on_parameters(one.holds)
    ]
    tunable = (sources(running) - sources(at_start)).intersection(systems.settable)
    for variable, used in definitions:
        if variable is not None and not tunable.isdisjoint(used):
            tunable.add(variable)
    return tunable


def _flow(phase: Phase) -> list[tuple[list[Symbol], list[Number]]]:
    """What each step or event writes, and the expressions that it reads."""
    flow = [_step_flow(step) for step in phase.steps]
    flow += [([relation.held], [relation.operand]) for relation in phase.events.relations]
    return flow + [([one.state.symbol], [one.active, one.value]) for one in phase.events.reinits]


def _step_flow(step: Step) -> tuple[list[Symbol], list[Number]]:
    if isinstance(step, Assignment):
        return [step.symbol], [step.value]
    targets = [variable.symbol for variable in step.unknowns] + [one.symbol for one in step.inner]
    return targets, step.residuals + [one.value for one in step.inner]


def _find_dependencies(systems: Systems, exports: list[Export]) -> None:
    memories = [([one.pre.symbol], [one.symbol]) for one in systems.flat.variables if one.pre]
    knowns = [one for one in exports if one.causality == "input" or one.variable.derivative]
    for export, found in _reached(knowns, _flow(systems.update) + memories, exports):
        export.depends_on = found
    knowns = [one for one in exports if one.start is not None and one.variability != "constant"]
    flow = [*map(_step_flow, systems.derived), *_flow(systems.initial)]
    for export, found in _reached(knowns, flow, exports):
        export.initially_depends_on = found


def _reached(
    knowns: Sequence[Export],
    flow: Sequence[tuple[list[Symbol], list[Number]]],
    exports: list[Export],
) -> Iterable[tuple[Export, list[Export]]]:
    """For each export that FMI lists as an unknown, the knowns that reach it."""
    masks: dict[int, int] = defaultdict(int)
    masks.update({identity(known.variable.symbol): 1 << n for n, known in enumerate(knowns)})
    edges = [
        (list(map(identity, targets)), list(map(identity, symbolic.symbols_in(*numbers))))
        for targets, numbers in flow
    ]
    has_grown = True
    while has_grown:  # events feed back into the steps before them
        has_grown = False
        for targets, sources in edges:
            mask = 0
            for source in sources:
                mask |= masks[source]
            for target in targets:
                has_grown |= bool(mask & ~masks[target])
                masks[target] |= mask
    for export in exports:
        variable = export.variable
        if export.causality != "local" or variable.origin or variable.derivative:
            mask, found = masks[identity(variable.symbol)], []
            while mask:
                lowest = mask & -mask
                found.append(knowns[lowest.bit_length() - 1])
                mask ^= lowest
            yield export, found
