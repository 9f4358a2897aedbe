"""From a syntax tree to a checked one: names, kinds and dimensions."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from orchestrator.expressions import typed
from orchestrator.expressions.errors import AlreadyReported, BadValue
from orchestrator.expressions.measures import NUMBER, ONE, SECOND, TIME, is_si
from orchestrator.expressions.parser import COMPARISONS, Call, Name, Number, Syntax, Text
from orchestrator.expressions.slot import choice
from orchestrator.expressions.tree import (
    Clock,
    Comparison,
    Constant,
    Lasting,
    Operation,
    Reading,
    figure,
    is_constant,
    linear,
    value_of,
)
from orchestrator.expressions.typed import Typed
from orchestrator.text import suggest

BUILT_IN = {
    "true": Typed(Constant(True), "boolean"),
    "false": Typed(Constant(False), "boolean"),
    "pi": Typed(Constant(math.pi), bare=True),
}
FUNCTIONS = ("abs", "min", "max", "mod", "sqrt", "exp", "log", "sin", "cos", "floor")
_HIGHEST_POWER = 1000


def clock(sequence: str | None = None) -> Typed:
    return Typed(Clock(sequence), dimension=TIME, own=SECOND)


def seconds(given: Typed) -> float:
    """A constant time. A bare number is in seconds."""
    if given.kind != "number" or not (given.bare or given.dimension == TIME):
        raise BadValue(f"wrong dimension: a time is needed, but this is {given.describe()}")
    return constant(given)


def constant(given: Typed) -> float:
    if not is_constant(given.node):
        raise BadValue("a constant is needed here, made of numbers and scenario parameters")
    value = float(value_of(given.node))
    if not math.isfinite(value):
        raise BadValue(f"a finite number is needed, but this is {value}")
    return figure(value, given.node)


def truth(given: Typed) -> Typed:
    if given.kind != "boolean":
        raise BadValue(f"a condition is needed, but this is {given.describe()}; compare it")
    return given


class BareNumber(NamedTuple):
    """A constant that took its unit from the variable beside it."""

    variable: str
    value: float
    is_level: bool


class Checker:
    def __init__(self, look_up: Callable[[str], Typed]) -> None:
        self.look_up = look_up
        self.bare_numbers: list[BareNumber] = []

    def check(self, syntax: Syntax) -> Typed:
        match syntax:
            case Number(value, None):
                return Typed(Constant(value), bare=True)
            case Number(value, measure) if measure:
                return typed.quantity(Constant(value), measure)
            case Text(text):
                return Typed(Constant(text), "text")
            case Name(text):
                return self.look_up(text)
        assert isinstance(syntax, Call)
        operator, arguments = syntax.operator, syntax.arguments
        if operator in COMPARISONS:
            return self._comparison(operator, *arguments)
        if operator == "hysteresis":
            return self._hysteresis(*arguments)
        if operator == "for":
            condition, duration = truth(self.check(arguments[0])), seconds(self.check(arguments[1]))
            if duration < 0:
                raise BadValue("the time after 'for' must not be negative")
            return Typed(Lasting(condition.node, duration), "boolean")
        if operator in ("and", "or", "not"):
            parts = tuple(truth(self.check(argument)).node for argument in arguments)
            return Typed(Operation(operator, parts), "boolean")
        if operator not in (*FUNCTIONS, *"+-*/^"):
            raise BadValue(f"unknown function '{operator}'. {suggest(operator, FUNCTIONS)}")
        numbers = [self._number(argument) for argument in arguments]
        if operator in ("+", "min", "max"):
            self._note_bare(numbers, may_be_levels=operator != "+")
        return _arithmetic(operator, numbers)

    def _note_bare(self, numbers: list[Typed], may_be_levels: bool) -> None:
        model = next((number for number in numbers if number.variable), None)
        for number in numbers:
            if model and model.variable and number.bare and is_constant(number.node):
                is_level = may_be_levels and isinstance(model.node, Reading)
                self.bare_numbers.append(
                    BareNumber(model.variable, value_of(number.node), is_level)
                )

    def _number(self, syntax: Syntax) -> Typed:
        result = self.check(syntax)
        if result.kind != "number":
            raise BadValue(f"a number is needed in arithmetic, but this is {result.describe()}")
        return result

    def _side(self, syntax: Syntax, other: Syntax) -> Typed:
        """One side of a comparison, where a choice may go without its quotes."""
        try:
            return self.check(syntax)
        except BadValue as error:
            bare_word = isinstance(syntax, Name) and "." not in syntax.text
            if not bare_word or isinstance(error, AlreadyReported) or not isinstance(other, Name):
                raise
            if self.check(other).kind != "choice":
                raise
        assert isinstance(syntax, Name)
        return self.check(Text(syntax.text))

    def _comparison(self, operator: str, first: Syntax, second: Syntax) -> Typed:
        left, right = self._side(first, second), self._side(second, first)
        left, right = _as_choice(left, right), _as_choice(right, left)
        equality = operator in ("==", "!=")
        if left.kind != right.kind or (left.kind in ("boolean", "text") and not equality):
            raise BadValue(f"cannot compare {left.describe()} and {right.describe()} by {operator}")
        if left.kind in ("boolean", "text"):
            return Typed(Operation(operator, (left.node, right.node)), "boolean")
        if equality and any(isinstance(side.node, Clock) for side in (left, right)):
            raise BadValue(
                f"a time is equal to another only for an instant; write >= for {operator}"
            )
        self._note_bare([left, right], may_be_levels=True)
        left, right = typed.alike(left, right, "compare")
        shift = 0.0
        if left.has_zero or right.has_zero:
            senses = typed.summed(right.senses, typed.scaled(left.node, left, -1).senses)
            shift = typed.shift_for(senses, 0, left.dimension or right.dimension)
        return Typed(Comparison(operator, left.node, linear(right.node, 1, shift)), "boolean")

    def _hysteresis(self, condition: Syntax, width: Syntax) -> Typed:
        if not isinstance(condition, Call) or condition.operator not in ("<", "<=", ">", ">="):
            raise BadValue("'hysteresis' must follow one comparison by <, <=, > or >=")
        node = self.check(condition).node
        assert isinstance(node, Comparison)
        left, right = map(self._number, condition.arguments)
        left, right = typed.alike(left, right, "compare")
        compared = typed.merged(node.left, left, right)
        band = self._number(width)
        self._note_bare([compared, band], may_be_levels=False)
        band, _ = typed.alike(band, compared, "have a hysteresis between")
        size = constant(typed.settled(band, 0))
        if size < 0:
            raise BadValue("a hysteresis must not be negative")
        return Typed(replace(node, band=size), "boolean")


def _as_choice(side: Typed, other: Typed) -> Typed:
    if other.kind != "choice" or not is_constant(side.node):
        return side
    if side.kind == "text":
        return Typed(Constant(choice(value_of(side.node), other)), "choice")
    return replace(side, kind="choice", bare=False) if side.bare else side


def _arithmetic(operator: str, numbers: list[Typed]) -> Typed:
    count = len(numbers)
    if operator in ("min", "max") and count < 2:
        raise BadValue(f"{operator}() takes two or more arguments")
    if (
        operator in FUNCTIONS
        and operator not in ("min", "max")
        and count != (2 if operator == "mod" else 1)
    ):
        raise BadValue(f"{operator}() takes {'two arguments' if operator == 'mod' else 'one'}")
    first = numbers[0]
    node = Operation(operator, (first.node,))
    match operator:
        case "+":
            # A bare number takes its unit from a variable, wherever that stands in the sum.
            model = next((number for number in numbers if number.own), first)
            return reduce(typed.added, numbers[1:], typed.alike(first, model, "add or subtract")[0])
        case "-":
            return typed.scaled(node, first, -1)
        case "*" | "/":
            return _product(operator, first, numbers[1])
        case "^":
            return _power(first, numbers[1])
        case "sqrt":
            root = _power(first, Typed(Constant(0.5), bare=True))
            return replace(root, node=Operation("sqrt", (typed.as_factor(first).node,)))
        case "abs":
            difference = first.senses <= typed.DIFFERENCE or typed.Sense(0) in first.senses
            senses = typed.DIFFERENCE if difference and first.own else typed.EITHER
            return replace(typed.as_factor(first), node=node, senses=senses)
        case "min" | "max" | "mod":
            return _among(operator, numbers)
    if first.dimension and any(first.dimension[:7]):
        raise BadValue(f"{operator}() takes a plain number, but this is {first.describe()}")
    return Typed(node, bare=first.bare)


def _among(operator: str, numbers: list[Typed]) -> Typed:
    model = next(
        (x for x in numbers if x.own), next((x for x in numbers if not x.bare), numbers[0])
    )
    numbers = [typed.alike(number, model, "compare")[0] for number in numbers]
    shared = {1, 0}.intersection(*({sense.weight for sense in x.senses} for x in numbers))
    has_zero = any(number.has_zero for number in numbers)
    if has_zero:
        numbers = [typed.settled(number, max(shared, default=1)) for number in numbers]
        shared = {max(shared, default=1)}
    node = Operation(operator, tuple(number.node for number in numbers))
    result = reduce(lambda a, b: typed.merged(node, a, b), numbers)
    senses = frozenset(map(typed.Sense, shared)) or typed.EITHER
    return replace(result, senses=senses, has_zero=has_zero)


def _is_plain_constant(number: Typed) -> bool:
    return number.dimension == NUMBER and is_constant(number.node)


def _product(operator: str, a: Typed, b: Typed) -> Typed:
    node = Operation(operator, (a.node, b.node))
    if _is_plain_constant(b) and not a.bare:
        return typed.scaled(node, a, value_of(Operation(operator, (Constant(1.0), b.node))))
    if _is_plain_constant(a) and operator == "*" and not b.bare:
        return typed.scaled(node, b, value_of(a.node))
    a, b = typed.as_factor(a), typed.as_factor(b)
    sign = 1 if operator == "*" else -1
    dimension = None
    if a.dimension and b.dimension:
        dimension = tuple(x + sign * y for x, y in zip(a.dimension, b.dimension, strict=True))
    return _derived(node, dimension, a, b)


def _power(base: Typed, exponent: Typed) -> Typed:
    if exponent.dimension not in (NUMBER, None):
        raise BadValue(f"an exponent is a plain number, but this is {exponent.describe()}")
    base = typed.as_factor(base)
    dimension = base.dimension
    if dimension and dimension != NUMBER:
        dimension = tuple(round(x * constant(exponent), 9) for x in dimension)
    return _derived(Operation("^", (base.node, exponent.node)), dimension, base, exponent)


def _derived(node: Operation, dimension: tuple[float, ...] | None, a: Typed, b: Typed) -> Typed:
    if any(abs(exponent) > _HIGHEST_POWER for exponent in dimension or ()):
        raise BadValue(f"a unit can be raised to the power of {_HIGHEST_POWER:,} at most")
    # Beside a product of variables that are all in SI, a bare number can only be in SI too.
    in_si = (a.own or b.own) and all(x.bare or (x.own and is_si(x.own)) for x in (a, b))
    whole = dimension and all(x == int(x) for x in dimension)
    own = replace(ONE, exponents=tuple(map(int, dimension or ()))) if in_si and whole else None
    return replace(typed.merged(node, a, b), dimension=dimension, own=own, variable=None)
