"""The three systems of a model: its parameters, its start, and its course in time."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

import casadi

from fmu_units.compiler import symbolic
from fmu_units.compiler.flat import Assertion, Equation, Events, FlatModel, Relation, Variable
from fmu_units.compiler.lowering.solving import Assignment, Block, DiscreteLoop, Step, names
from fmu_units.compiler.lowering.sorting import System, sort
from fmu_units.compiler.symbolic import Number, Symbol
from fmu_units.compiler.tape import is_linear

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Phase:
    steps: list[Step]
    events: Events
    """As they read in this phase. Both phases list the same ones in the same order."""


@dataclass(frozen=True)
class Systems:
    flat: FlatModel
    states: list[Variable]
    settable: list[Variable]
    """The parameters that depend on no other."""
    derived: list[Assignment]
    solved_at_start: list[Variable]
    """Parameters with `fixed = false`, and those that depend on them."""
    exact_states: list[Variable]
    """States that start from a plain number, which the importer may change."""
    start_conditions: list[Equation]
    initial: Phase
    update: Phase

    def at_defaults(self, numbers: Sequence[Number]) -> list[float]:
        """Expressions of parameters, with none of them set."""
        defaults = [Assignment(variable.symbol, variable.binding) for variable in self.settable]
        values = map(
            symbolic.folded, symbolic.inline(self.guessed(numbers), defaults + self.derived)
        )
        return [
            float("nan") if (known := symbolic.known(value)) is None else known for value in values
        ]

    def guessed(self, numbers: Sequence[Number]) -> list[Number]:
        """Expressions of parameters, with start values for those that are not known in advance."""
        late = [variable.symbol for variable in self.solved_at_start]
        starts = symbolic.substitute(
            [one.start for one in self.solved_at_start], late, [0.0] * len(late)
        )
        return symbolic.substitute(numbers, late, starts)


def analyse(flat: FlatModel) -> Systems:
    _fold_constants(flat)
    _find_time_events(flat)
    settable, derived, solved_at_start = _sort_parameters(flat)
    _add_range_assertions(flat, settable)

    equations = _substituted(flat.equations, [flat.initial], [0.0])
    events = _events_with(flat.events, [flat.initial], [0.0])
    states = _states(flat, equations)
    unknowns = [
        variable.derivative or variable
        for variable in flat.variables
        if not variable.is_parameter and variable.causality != "input"
    ]
    update = Phase(_sort_update(flat, unknowns, equations), events)
    _check_discreteness(flat, update.steps)

    initial, conditions, exact = _sort_start(flat, states, [*unknowns, *states, *solved_at_start])
    systems = Systems(
        flat, states, settable, derived, solved_at_start, exact, conditions, initial, update
    )
    return _free_parameters(systems)


def _sort_update(
    flat: FlatModel, unknowns: list[Variable], equations: list[Equation]
) -> list[Step]:
    try:
        return sort(System(flat, unknowns, equations))[0]
    except DiscreteLoop as loop:
        sampled = [variable for variable in loop.equations if variable.is_set_in_when]
        if not (flat.is_plant and sampled):
            raise
        # As between separate units, a sample reads the plant first and acts on it afterwards.
        readers = [one for variable, one in loop.equations.items() if not variable.is_set_in_when]
        old, new = [one.symbol for one in sampled], [one.pre.symbol for one in sampled if one.pre]
        if set(sampled).isdisjoint(flat.variables_in(*(one.residual for one in readers))):
            raise
        later = dict(zip(readers, _substituted(readers, old, new), strict=True))
        return _sort_update(flat, unknowns, [later.get(one, one) for one in equations])


def _substituted(
    items: Sequence[_Item], old: Sequence[Symbol], new: Sequence[Number]
) -> list[_Item]:
    """Equations or events with symbols replaced, all in one pass over the graph."""

    def mapped(item: Any, change: Callable[[Number], Number]) -> Any:
        changes = {
            field.name: tuple(map(change, value)) if field.name == "values" else change(value)
            for field in fields(item)
            if field.name in ("values", *_NUMBERS)
            and (value := getattr(item, field.name)) is not None
        }
        return replace(item, **changes)

    numbers: list[Number] = []
    for item in items:
        mapped(item, numbers.append)
    results = iter(symbolic.substitute(numbers, old, new))
    return [mapped(item, lambda _: next(results)) for item in items]


_NUMBERS = ("left", "right", "operand", "start", "interval", "active", "value", "holds")


def _events_with(events: Events, old: Sequence[Symbol], new: Sequence[Number]) -> Events:
    return Events(
        *(_substituted(getattr(events, field.name), old, new) for field in fields(events))
    )


def _substitute_everywhere(flat: FlatModel, old: Sequence[Symbol], new: Sequence[Number]) -> None:
    flat.equations = _substituted(flat.equations, old, new)
    flat.initial_equations = _substituted(flat.initial_equations, old, new)
    flat.events = _events_with(flat.events, old, new)


def _fold_constants(flat: FlatModel) -> None:
    """A parameter may have been read before it turned out to be structural."""
    constants = [variable for variable in flat.variables if variable.is_structural]
    old, new = [one.symbol for one in constants], [one.binding for one in constants]
    _substitute_everywhere(flat, old, new)
    for attribute in ("binding", "start", "minimum", "maximum", "nominal"):
        holders = [one for one in flat.variables if isinstance(getattr(one, attribute), casadi.SX)]
        numbers = symbolic.substitute([getattr(one, attribute) for one in holders], old, new)
        for variable, number in zip(holders, numbers, strict=True):
            known = symbolic.known(symbolic.folded(number))
            setattr(variable, attribute, number if known is None else known)


def _find_time_events(flat: FlatModel) -> None:
    """A relation between time and something discrete needs no search for its instant."""
    old, new = [], []
    for position, relation in enumerate(flat.events.relations):
        operand = relation.operand
        if relation.kind == "FLOOR" or not casadi.depends_on(operand, flat.time):
            continue
        offset = casadi.substitute(operand, flat.time, 0)
        slope = symbolic.known(symbolic.coefficients([operand], [flat.time]))
        if not slope or flat.varies_continuously(offset) or not is_linear([operand], [flat.time]):
            continue
        held = relation.held
        if slope < 0:  # `time < T` is `not time >= T`
            held = symbolic.symbol(held.name())
            old.append(relation.held)
            new.append(symbolic.negation(held))
        is_strict = (relation.kind == "POSITIVE") == (slope > 0)
        flat.events.relations[position] = Relation(
            "TIME_PASSED" if is_strict else "TIME_REACHED", -offset / slope, held, relation.place
        )
    _substitute_everywhere(flat, old, new)


def _sort_parameters(flat: FlatModel) -> tuple[list[Variable], list[Assignment], list[Variable]]:
    parameters = [variable for variable in flat.variables if variable.variability == "parameter"]
    late = [variable for variable in parameters if not variable.is_fixed]
    settable = [
        variable
        for variable in parameters
        if variable.is_fixed
        and variable.is_public
        and not variable.is_final
        and symbolic.known(variable.binding) is not None
    ]
    others = set(settable + late)
    pending = [variable for variable in parameters if variable not in others]
    derived: list[Assignment] = []
    done: set[Variable] = set()

    def visit(variable: Variable, trail: list[Variable]) -> None:
        if variable in trail:
            raise variable.place.error(
                f"the values of {names(trail[trail.index(variable) :])} depend on themselves."
            )
        if variable in others or variable in done:
            return
        used = flat.variables_in(variable.binding)
        for one in used:
            visit(one, [*trail, variable])
        done.add(variable)
        if all(one.is_fixed for one in used):
            derived.append(Assignment(variable.symbol, variable.binding))
        else:
            variable.is_fixed = False
            late.append(variable)
            flat.initial_equations.append(
                Equation(variable.symbol, variable.binding, variable.place)
            )

    for variable in pending:
        visit(variable, [])
    return settable, derived, late


def _free_parameters(systems: Systems) -> Systems:
    freed = [one for one in systems.flat.freed if one.is_fixed and one not in systems.settable]
    for variable, value in zip(
        freed, systems.at_defaults([one.symbol for one in freed]), strict=True
    ):
        variable.binding = value
    derived = [one for one in systems.derived if systems.flat.variable_of(one.symbol) not in freed]
    return replace(systems, settable=systems.settable + freed, derived=derived)


def _add_range_assertions(flat: FlatModel, settable: list[Variable]) -> None:
    checks = []
    for variable in dict.fromkeys(settable + flat.freed):
        for limit, word, sign in ((variable.minimum, "least", 1), (variable.maximum, "most", -1)):
            if limit is not None:
                texts = (f"{variable.name} must be at {word} ", ", not ", "")
                holds = sign * variable.symbol >= sign * limit
                checks.append(Assertion("ERROR", holds, texts, (limit, variable.symbol)))
    # The first failure is the one reported, so causes go before their consequences.
    flat.events.assertions = checks + sorted(
        flat.events.assertions, key=lambda one: one.is_from_function
    )


def _states(flat: FlatModel, equations: list[Equation]) -> list[Variable]:
    used = set(flat.variables_in(*(equation.residual for equation in equations)))
    states = [variable for variable in flat.variables if variable.derivative is not None]
    for state in states:
        if state.derivative not in used:
            raise state.place.error(
                f"`der({state.name})` is used, but stands in no equation that could give it."
            )
        if state.is_set_in_when:
            raise state.place.error(
                f"`{state.name}` has a derivative, so `when` must set it with `reinit`."
            )
    for reinit in flat.events.reinits:
        if reinit.state.derivative is None:
            raise reinit.place.error(
                f"`reinit` needs a state, but `der({reinit.state.name})` is never used."
            )
    return states


def _check_discreteness(flat: FlatModel, steps: list[Step]) -> None:
    """What is remembered from one event to the next must not change in between."""
    assignments = [
        one for step in steps for one in (step.inner if isinstance(step, Block) else [step])
    ]
    drifting: set[Variable] = set()
    for target, value in assignments:
        variable = flat.variable_of(target)
        assert variable is not None
        if variable.is_continuous or variable.is_set_in_when:
            continue
        if flat.varies_continuously(value) or not drifting.isdisjoint(flat.variables_in(value)):
            drifting.add(variable)
            if variable.pre is not None or variable.kind == "Real":
                raise variable.place.error(
                    f"{variable.name} must change only at events, but follows a continuous value. "
                    "Write the relation outside functions and `noEvent`, or assign it in `when`."
                )


def _stand_ins(flat: FlatModel, states: list[Variable]) -> set[Variable]:
    """Variables with a start value that only restate a state without one, as `T = port.T` does."""
    found = {state for state in states if not (state.has_own_start or state.is_fixed)}
    neighbours: dict[Variable, list[tuple[Variable, Number]]] = defaultdict(list)
    for equation in flat.equations if found else ():
        residual = equation.residual
        moving = [one for one in flat.variables_in(residual) if not one.is_parameter]
        if len(moving) == 2 and all(one.is_continuous and not one.origin for one in moving):
            neighbours[moving[0]].append((moving[1], residual))
            neighbours[moving[1]].append((moving[0], residual))
    pending = list(found)
    while pending:
        variable = pending.pop()
        for other, residual in neighbours[variable]:
            is_new = other not in found and other.causality != "input" and not other.derivative
            pair = [variable.symbol, other.symbol]
            if (
                is_new
                and not casadi.depends_on(residual, flat.time)
                and is_linear([residual], pair)
            ):
                found.add(other)
                pending.append(other)
    return {one for one in found if one.has_own_start and not one.is_fixed}


def _sort_start(
    flat: FlatModel, states: list[Variable], unknowns: list[Variable]
) -> tuple[Phase, list[Equation], list[Variable]]:
    remembered = [
        (variable, variable.pre) for variable in flat.variables if variable.pre is not None
    ]
    # At the start, an input, a continuous value or a condition is its own `pre`.
    stated = set(flat.variables_in(*(one.residual for one in flat.initial_equations)))
    own_past = {
        variable: pre
        for variable, pre in remembered
        if variable.is_continuous
        or variable.is_condition
        or (variable.causality == "input" and pre not in stated)
    }
    past_of = {variable: pre for variable, pre in remembered if variable not in own_past}
    old = [flat.initial, *(pre.symbol for pre in own_past.values())]
    new = [1.0, *(variable.symbol for variable in own_past)]
    events = _events_with(flat.events, old, new)
    conditions = _substituted(flat.initial_equations, old, new)
    for reinit in events.reinits:
        if symbolic.known(reinit.active) is None:
            raise reinit.place.error(
                "under `when initial()`, `reinit` cannot stand inside an `if`."
            )
        if symbolic.known(reinit.active):
            conditions.append(Equation(reinit.state.symbol, reinit.value, reinit.place))

    starts: dict[Equation, Variable] = {}
    stand_ins = _stand_ins(flat, states)
    fallbacks = []
    for variable in flat.variables:
        if variable.is_parameter or variable.causality == "input":
            continue
        target = past_of.get(variable, variable)
        start = Equation(target.symbol, variable.start, variable.place, variable.kind != "Real")
        if variable.is_fixed and (variable.is_continuous or variable in past_of):
            conditions.append(start)
        elif variable.derivative or variable in past_of:
            fallbacks.append(start)
        starts[start] = variable
    fallbacks += [start for start, variable in starts.items() if variable in stand_ins]
    fallbacks.sort(key=lambda start: (not starts[start].has_own_start, starts[start] in stand_ins))

    equations = [
        replace(one, is_discrete=False)
        if getattr(flat.variable_of(one.left), "kind", "") == "Real"
        else one
        for one in _substituted(flat.equations, old, new)
    ]
    system = System(flat, [*unknowns, *past_of.values()], equations + conditions, True, fallbacks)
    steps, needed = sort(system)
    conditions += needed
    exact = {
        starts[one]
        for one in conditions
        if one in starts and starts[one].derivative and isinstance(one.right, float)
    }
    steps = [
        one for one in steps if isinstance(one, Block) or flat.variable_of(one.symbol) not in exact
    ]
    steps += [Assignment(pre.symbol, variable.symbol) for variable, pre in own_past.items()]
    return Phase(steps, events), conditions, [state for state in states if state in exact]
