"""Flattening a whole model."""

import math
from collections.abc import Mapping
from dataclasses import replace

from fmu_units.compiler import symbolic
from fmu_units.compiler.flat import Assertion, Equation, FlatModel, Kind, Variable
from fmu_units.compiler.flattening import plants, values
from fmu_units.compiler.flattening.algorithms import section_equations
from fmu_units.compiler.flattening.equations import EquationExpander, equate
from fmu_units.compiler.flattening.evaluator import Evaluator
from fmu_units.compiler.flattening.modifiers import NO_MODIFIER
from fmu_units.compiler.flattening.nodes import IN_MODEL, INTERFACE, Leaf, default_start
from fmu_units.compiler.flattening.parameters import Setting
from fmu_units.compiler.flattening.scopes import Class, Instance
from fmu_units.compiler.flattening.values import Fault, Text
from fmu_units.compiler.symbolic import Number

_EXPERIMENT = {"StartTime": "startTime", "StopTime": "stopTime", "Tolerance": "tolerance"}


def flatten(model: Class, settings: Mapping[str, Setting]) -> FlatModel:
    definition = model.definition
    flat = FlatModel(model.name, definition.place, definition.description)
    flat.documentation = str(definition.annotation.literal("Documentation", "info") or "")
    flat.is_plant = definition.annotation.literal("__steamcosim", "plant") is True
    for key, name in _EXPERIMENT.items():
        value = definition.annotation.literal("experiment", key)
        if isinstance(value, int | float) and math.isfinite(value):
            flat.experiment[name] = float(value)
    try:
        _fill(flat, model, Evaluator(flat, settings))
    except RecursionError:
        raise definition.place.error(
            "definitions or calls are nested too deeply. Does something refer to itself?"
        ) from None
    return flat


def _fill(flat: FlatModel, model: Class, evaluator: Evaluator) -> None:
    top = Instance(model, NO_MODIFIER, "", flat.events, frozenset({IN_MODEL, INTERFACE}))
    nodes = list(evaluator.expander.walk(top))
    declared = [(node, node.variable) for node in nodes if isinstance(node, Leaf) and node.variable]
    flat.variables += [variable for _, variable in declared]
    for leaf, variable in declared:
        if not variable.is_parameter:
            _bind_variable(evaluator, leaf, variable)
    expander = EquationExpander(evaluator)
    for scope in (scope for node in nodes if isinstance(node, Instance) for scope in node.scopes):
        for section in scope.definition.sections:
            context = replace(
                evaluator.context(scope, not section.is_initial), is_initial=section.is_initial
            )
            if section.is_algorithm:
                equations = section_equations(evaluator, section, context)
            else:
                equations = expander.expand(section.body, context)
            (flat.initial_equations if section.is_initial else flat.equations).extend(equations)
    flat.equations += expander.connections.equations([leaf for leaf, _ in declared])
    for describe in (_read_attributes, _bind_parameter, _note_constant):
        for leaf, variable in declared:
            try:
                describe(evaluator, leaf, variable)
            except Fault as fault:
                raise variable.place.error(f"in `{variable.name}`: {fault}") from None
    if flat.is_plant:
        plants.adapt(flat)
    evaluator.parameters.check_settings()
    for variable, place in flat.remembered_outside_when.items():
        if variable.is_continuous:
            raise place.error(
                f"`{variable.name}` is continuous, so `pre` of it can stand only in `when`."
            )


def _bind_variable(evaluator: Evaluator, leaf: Leaf, variable: Variable) -> None:
    binding = leaf.modifier.binding
    if binding is None:
        return
    value = values.scalar(evaluator.converted(binding, leaf, makes_events=True))
    if variable.causality == "input" and symbolic.known(value.number) is not None:
        variable.binding = value.number  # only a default
        return
    if variable.causality == "input":
        variable.causality = None
    evaluator.flat.equations += equate(evaluator.read(leaf), value, binding.place)


def _read_attributes(evaluator: Evaluator, leaf: Leaf, variable: Variable) -> None:
    flat = evaluator.flat

    def number(name: str, kind: Kind | None = None) -> Number | None:
        value = evaluator.attribute(leaf, name, kind)
        if value is None or isinstance(value, Text):
            return None
        if not flat.depends_only_on_parameters(value.number):
            raise Fault(f"`{name}` must depend on parameters and constants alone.")
        return value.number

    def text(name: str) -> str:
        return str(evaluator.attribute(leaf, name, "String") or "")

    # A start value is often only a guess, so it must not trip the assertions of what it calls.
    assertion_count = len(flat.events.assertions)
    start, fixed = number("start"), number("fixed", "Boolean")
    variable.minimum, variable.maximum = number("min"), number("max")
    variable.nominal = number("nominal", "Real")
    del flat.events.assertions[assertion_count:]
    if variable.causality == "input":
        setting = evaluator.parameters.setting(leaf)
        default = values.scalar(setting).number if setting else variable.binding
        start = start if default is None else default
    variable.start = default_start(leaf.kind) if start is None else start
    variable.is_fixed = variable.is_parameter
    if fixed is not None:
        variable.is_fixed = bool(
            evaluator.parameters.constant(values.Scalar("Boolean", fixed), "`fixed`")
        )
    variable.unit, variable.display_unit = text("unit"), text("displayUnit")
    variable.is_relative |= text("quantity") == "TemperatureDifference"


def _bind_parameter(evaluator: Evaluator, leaf: Leaf, variable: Variable) -> None:
    if variable.is_parameter:
        evaluator.read(leaf)  # which settles constants and Strings
    if variable.variability != "parameter":
        return
    flat, given = evaluator.flat, evaluator.parameters.given(leaf)
    if not variable.is_fixed:
        if given is not None:
            flat.initial_equations.append(
                Equation(variable.symbol, values.scalar(given).number, variable.place)
            )
        return
    variable.binding = variable.start if given is None else values.scalar(given).number
    if given is None and not variable.has_own_start and variable.kind == "Real":
        message = (
            f"the parameter {variable.name} has no value in the model and was not set, so it is "
        )
        is_set = symbolic.expression(variable.symbol) != variable.start
        flat.events.assertions.append(
            Assertion("WARNING", is_set, (message, ""), (variable.start,))
        )
    if not (flat.is_plant or flat.depends_only_on_parameters(variable.binding)):
        raise Fault("a parameter must depend on parameters and constants alone.")
    if leaf.name in evaluator.parameters.settings and symbolic.known(variable.binding) is None:
        flat.freed.append(variable)


def _note_constant(_: Evaluator, leaf: Leaf, variable: Variable) -> None:
    if isinstance(leaf.current, Text):
        variable.text, variable.binding = str(leaf.current), 0.0
    elif leaf.current is not None:
        variable.binding = leaf.current.number
