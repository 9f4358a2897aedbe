"""Calling Modelica functions and record constructors. A call is inlined or shared."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import casadi
import numpy as np

from fmu_units.compiler import symbolic
from fmu_units.compiler.flat import Assertion, Enumeration, Events
from fmu_units.compiler.flattening import values
from fmu_units.compiler.flattening.algorithms import Algorithm
from fmu_units.compiler.flattening.context import Context
from fmu_units.compiler.flattening.modifiers import Binding, Modifier, Source
from fmu_units.compiler.flattening.nodes import enumeration_of
from fmu_units.compiler.flattening.scopes import Class, Instance
from fmu_units.compiler.flattening.values import Fault, Record, Scalar, Text, Value, suggestion
from fmu_units.compiler.parsing import syntax
from fmu_units.compiler.sharing import shared
from fmu_units.compiler.symbolic import Number
from fmu_units.errors import ModelError

if TYPE_CHECKING:
    from fmu_units.compiler.flattening.evaluator import Evaluator

_MAX_DEPTH = 30


@dataclass(frozen=True)
class _Outcome:
    outputs: list[Value]
    assertions: list[Assertion]

    def numbers(self) -> list[Number]:
        found = [number for output in self.outputs for number in _open_numbers(output)]
        return found + [n for one in self.assertions for n in (one.holds, *one.values)]

    def with_numbers(self, numbers: Iterator[Number]) -> _Outcome:
        outputs = [_refilled(output, numbers) for output in self.outputs]
        assertions = [
            replace(one, holds=next(numbers), values=tuple(next(numbers) for _ in one.values))
            for one in self.assertions
        ]
        return _Outcome(outputs, assertions)


class Functions:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._traces: dict[Hashable, tuple[_Outcome, Any] | None] = {}
        self._depth = 0

    def call(self, call: syntax.Call, context: Context) -> list[Value]:
        function = context.scope.resolve(call.function)
        if isinstance(function, Class) and (kind := enumeration_of(function)):
            return [self._literal(kind, call, context)]
        if not isinstance(function, Class) or function.definition.restriction not in (
            "function",
            "record",
        ):
            raise Fault(f"`{call.function}` is not a function.")
        names = _input_names(function)
        if len(call.arguments) > len(names):
            raise Fault(f"`{call.function}` takes at most {len(names)} arguments.")
        given = dict(zip(names, call.arguments, strict=False))
        for name in call.named:
            if name not in names or name in given:
                cause = "is given twice" if name in given else "is not an input"
                raise Fault(f"in `{call.function}`, `{name}` {cause}.{suggestion(name, names)}")
        arguments = {
            name: self._evaluator.value(argument, context)
            for name, argument in (given | call.named).items()
        }
        spread = [name for name, value in arguments.items() if _is_spread(function, name, value)]
        if not spread:
            return self._apply(function, arguments, call, context)

        def on_elements(*items: Value) -> Value:
            return self._apply(
                function, arguments | dict(zip(spread, items, strict=True)), call, context
            )[0]

        return [values.each(on_elements, *(arguments[name] for name in spread))]

    def _literal(self, kind: Enumeration, call: syntax.Call, context: Context) -> Scalar:
        if len(call.arguments) != 1:
            raise Fault(f"`{call.function}` takes the number of one of its literals.")
        number = values.scalar(self._evaluator.value(call.arguments[0], context), "Integer").number
        size = symbolic.expression(len(kind.literals))
        message = (f"{call.place.label}: {kind} has no literal ", Scalar("Integer", number))
        context.require(
            symbolic.both(size >= number, symbolic.expression(number) >= 1), Text(message)
        )
        return Scalar(kind, number)

    def _apply(
        self, function: Class, arguments: dict[str, Value], call: syntax.Call, context: Context
    ) -> list[Value]:
        if self._depth >= _MAX_DEPTH:
            raise Fault(f"calls nest more than {_MAX_DEPTH} deep. Write the recursion as a loop.")
        self._depth += 1
        try:
            outcome = self._traced(function, arguments, call) or self._run(
                function, arguments, call
            )
        finally:
            self._depth -= 1
        for assertion in outcome.assertions:
            context.adopt(replace(assertion, is_from_function=True))
        return outcome.outputs

    def _traced(
        self, function: Class, arguments: dict[str, Value], call: syntax.Call
    ) -> _Outcome | None:
        """Run the body once on placeholders, and let CasADi repeat that for each call."""
        key = (function, tuple((name, _signature(value)) for name, value in arguments.items()))
        actual = [number for value in arguments.values() for number in _open_numbers(value)]
        if key not in self._traces:
            self._traces[key] = None
            stand_ins = [symbolic.symbol("argument") for _ in actual]
            numbers = iter(stand_ins)
            try:
                outcome = self._run(
                    function,
                    {name: _refilled(value, numbers) for name, value in arguments.items()},
                    call,
                )
            except ModelError:
                return None  # perhaps it needs the value of a parameter, which a placeholder hides
            merged = symbolic.elements(casadi.cse(symbolic.column(outcome.numbers())))
            trace = casadi.Function(
                "trace",
                [symbolic.column(stand_ins)],
                [symbolic.column(shared(function.definition.name, stand_ins, merged))],
                {"allow_free": True},
            )
            self._traces[key] = outcome, trace
        entry = self._traces[key]
        if entry is None or not actual:
            return entry and entry[0]
        outcome, trace = entry
        return outcome.with_numbers(iter(symbolic.elements(trace(symbolic.column(actual)))))

    def _run(self, function: Class, arguments: dict[str, Value], call: syntax.Call) -> _Outcome:
        evaluator, place = self._evaluator, call.place
        given = {
            name: Modifier(place, Binding(place, Source(None, function.enclosing, value)))
            for name, value in arguments.items()
        }
        instance = Instance(function, Modifier(place, children=given), "", Events())
        for name in _input_names(function):
            if (
                instance.members[name].modifier.binding is None
                and not instance.members[name].modifier.children
            ):
                raise place.error(f"the call of `{call.function}` lacks the argument `{name}`.")
        # Defaults are read now, before the algorithm changes what they refer to.
        for leaf in evaluator.expander.leaves(instance):
            if leaf.modifier.binding is not None:
                evaluator.read(leaf)
        for scope in instance.scopes:
            if scope.definition.external:
                raise scope.definition.external.error(
                    "`external` functions are not supported. Write it in Modelica."
                )
            for section in scope.definition.sections:
                if not section.is_algorithm or section.is_initial:
                    raise section.place.error("a function has no equations. Use `algorithm`.")
                Algorithm(evaluator).run(section.body, evaluator.context(scope))
        try:
            if function.definition.restriction == "record":
                return _Outcome([evaluator.read(instance)], instance.events.assertions)
            outputs = [
                one for one in instance.members.values() if "output" in one.declaration.prefixes
            ]
            results = [evaluator.read(evaluator.expander.node(output)) for output in outputs]
        except Fault as fault:
            raise function.definition.place.error(
                f"at the end of `{call.function}`, {fault}"
            ) from None
        return _Outcome(results, _merged(instance.events.assertions))


def _merged(assertions: list[Assertion]) -> list[Assertion]:
    """One assertion for each message, which an unrolled loop may have repeated many times."""
    merged: dict[Hashable, Assertion] = {}
    for one in assertions:
        first = merged.setdefault((one.level, one.texts), one)
        if first is not one:
            pairs = zip(one.values, first.values, strict=True)
            merged[one.level, one.texts] = replace(
                first,
                holds=symbolic.both(first.holds, one.holds),
                values=tuple(
                    symbolic.choose(first.holds, later, earlier) for later, earlier in pairs
                ),
            )
    return list(merged.values())


def _input_names(function: Class) -> list[str]:
    members = function.contents.members
    if function.definition.restriction == "function":
        return [name for name, member in members.items() if "input" in member.declaration.prefixes]
    return [
        name
        for name, member in members.items()
        if not (member.is_protected or member.declaration.prefixes & {"constant", "final"})
    ]


def _is_spread(function: Class, name: str, value: Value) -> bool:
    """Whether an array is given for a scalar, so that the function applies to each element."""
    member = function.contents.members[name]
    if not isinstance(value, np.ndarray) or member.declaration.dimensions:
        return False
    declared = member.scope.type_named(member.declaration.type_name)
    chain = (
        [declared, *(base for base, _ in declared.bases())] if isinstance(declared, Class) else []
    )
    return not any(isinstance(one, Class) and one.definition.dimensions for one in chain)


def _signature(value: Value) -> Hashable:
    if isinstance(value, Scalar):
        return value.kind, symbolic.known(value.number)
    if isinstance(value, Text):
        return tuple(part if isinstance(part, str) else _signature(part) for part in value.parts)
    if isinstance(value, Record):
        return tuple((name, _signature(item)) for name, item in value.fields.items())
    return value.shape, tuple(map(_signature, value.flat))


def _open_numbers(value: Value) -> list[Number]:
    """The numbers in a value that are not known yet."""
    parts = [part for leaf in values.leaves(value) for part in getattr(leaf, "parts", (leaf,))]
    return [
        part.number
        for part in parts
        if isinstance(part, Scalar) and symbolic.known(part.number) is None
    ]


def _refilled(value: Value, numbers: Iterator[Number]) -> Value:
    """The value with its open numbers replaced, in order."""

    def refill(item: Any) -> Any:
        if isinstance(item, Text):
            return Text(tuple(map(refill, item.parts)))
        if isinstance(item, str):
            return item
        known = symbolic.known(item.number)
        return Scalar(item.kind, next(numbers) if known is None else known)

    return values.combine(refill, value)
