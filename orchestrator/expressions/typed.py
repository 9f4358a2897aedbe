"""An expression together with what the checker knows of it, and the arithmetic of that.

°C, °F and gauge pressures have a zero of their own. To tell `T_set - 2 °C` from `T - 20 °C`, each
temperature and pressure carries its possible senses: how many absolute levels it sums (its
weight: 1 for a level, 0 for a difference), and what to add to its node if it is taken so. The
place where it is used then picks the sense that fits.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from fmu_units.measures import tidy
from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.measures import (
    NUMBER,
    PRESSURE,
    TEMPERATURE,
    Dimension,
    is_si,
    kind_of,
    same_dimension,
)
from orchestrator.expressions.tree import Constant, Node, Operation, is_constant, linear, value_of
from orchestrator.unit import Measure


class Sense(NamedTuple):
    weight: float
    shift: float = 0.0


LEVEL = frozenset({Sense(1)})
DIFFERENCE = frozenset({Sense(0)})
EITHER = LEVEL | DIFFERENCE
# Beside a value in °C, fewer kelvins than this are a difference.
COLDEST_LEVEL = 200.0
_MOST_SENSES = 64


@dataclass(frozen=True)
class Typed:
    node: Node
    kind: Literal["number", "boolean", "text", "choice"] = "number"
    dimension: Dimension | None = NUMBER
    """None if it rests on a variable with no unit."""
    bare: bool = False
    """Written with no unit, so that it takes that of the variable beside it."""
    own: Measure | None = None
    """The unit that a bare number beside it takes."""
    variable: str | None = None
    """The variable from which it has `own`, if it is still in that variable's scale."""
    senses: frozenset[Sense] = EITHER
    has_zero: bool = False
    """It holds a value written in a unit with a zero of its own, so its senses matter."""
    converted: bool = False
    """It holds a value that was changed on its way to SI."""
    opaque: str | None = None
    """A variable in it whose unit is unknown and need not be SI."""
    choices: Mapping[str, int] = field(default_factory=dict)

    def describe(self) -> str:
        if self.kind == "number":
            return "a number" if self.dimension is None else kind_of(self.dimension)
        return {"boolean": "true or false", "text": "a text", "choice": "a choice"}[self.kind]


def quantity(number: Node, measure: Measure) -> Typed:
    """A number that was written in `measure`."""
    node = linear(number, measure.factor, measure.offset)
    if isinstance(number, Constant) and number.parameter is None and not is_si(measure):
        node = Constant(tidy(value_of(node)))
    senses = EITHER
    if measure.exponents == TEMPERATURE:
        if measure.offset:
            senses = LEVEL | {Sense(0, -measure.offset)}
        elif is_constant(node) and value_of(node) < COLDEST_LEVEL:
            senses = DIFFERENCE
    elif measure.offset:
        senses = LEVEL
    return Typed(
        node,
        dimension=measure.exponents,
        senses=senses,
        has_zero=bool(measure.offset),
        converted=not is_si(measure),
    )


def alike(a: Typed, b: Typed, verb: str) -> tuple[Typed, Typed]:
    """Two numbers in one dimension, for a sum or a comparison."""
    a, b = _adopted(a, b), _adopted(b, a)
    if a.dimension and b.dimension and not same_dimension(a.dimension, b.dimension):
        raise BadValue(
            f"cannot {verb} {a.describe()} and {b.describe()}".replace(" in ", " one in ")
        )
    for one, other in ((a, b), (b, a)):
        if one.opaque and other.converted:
            raise no_unit(one.opaque)
    return a, b


def no_unit(name: str) -> BadValue:
    return BadValue(
        f"'{name}' declares no unit that is known, so nothing can be converted for it. "
        "Give a bare number, or give the variable a unit in its unit's `map`."
    )


def _adopted(number: Typed, other: Typed) -> Typed:
    if not number.bare or other.bare or other.dimension is None:
        return number
    if other.own:
        adopted = replace(quantity(number.node, other.own), own=other.own)
        # Unlike `1 barg`, a bare 1 beside a variable in barg may well be a difference.
        return replace(adopted, senses=adopted.senses | {Sense(0, -other.own.offset)})
    if other.dimension == NUMBER:
        return number
    if is_constant(number.node) and value_of(number.node) == 0:
        return replace(number, dimension=other.dimension)
    raise BadValue(f"a bare number stands beside {other.describe()}; give it a unit")


def merged(node: Node, a: Typed, b: Typed) -> Typed:
    """What is known of `node`, which is made of two numbers of one dimension."""
    owns = {(x.own.factor, x.own.offset) for x in (a, b) if x.own}
    return Typed(
        node,
        dimension=a.dimension or b.dimension if not (a.bare or b.bare) else _beside_bare(a, b),
        bare=a.bare and b.bare,
        own=(a.own or b.own) if len(owns) == 1 else None,
        variable=a.variable or b.variable,
        has_zero=a.has_zero or b.has_zero,
        converted=a.converted or b.converted,
        opaque=a.opaque or b.opaque,
    )


def _beside_bare(a: Typed, b: Typed) -> Dimension | None:
    return b.dimension if a.bare else a.dimension


def added(a: Typed, b: Typed) -> Typed:
    a, b = alike(a, b, "add or subtract")
    terms = (
        a.node.arguments if isinstance(a.node, Operation) and a.node.operator == "+" else (a.node,)
    )
    result = merged(Operation("+", (*terms, b.node)), a, b)
    if result.dimension not in (TEMPERATURE, PRESSURE, None):
        return result
    return replace(result, senses=summed(a.senses, b.senses))


def summed(a: frozenset[Sense], b: frozenset[Sense]) -> frozenset[Sense]:
    senses = frozenset(
        Sense(round(x.weight + y.weight, 9), round(x.shift + y.shift, 12)) for x in a for y in b
    )
    return frozenset(sorted(senses, key=lambda sense: abs(sense.weight))[:_MOST_SENSES])


def scaled(node: Node, a: Typed, factor: float) -> Typed:
    """What is known of `node`, which is `a` times a constant plain number."""
    if factor != -1:
        a = replace(a, variable=None)
    if a.dimension == PRESSURE and factor != -1:
        return replace(a, node=node, senses=EITHER, has_zero=False)
    senses = frozenset(Sense(round(factor * x.weight, 9), factor * x.shift) for x in a.senses)
    return replace(a, node=node, senses=senses)


def shift_for(senses: frozenset[Sense], weight: int, dimension: Dimension | None) -> float:
    """What to add to a node that must have this weight."""
    shifts = [sense.shift for sense in senses if math.isclose(sense.weight, weight, abs_tol=1e-6)]
    if shifts and max(shifts) - min(shifts) < 1e-6:
        return shifts[0]
    if dimension == PRESSURE:
        raise BadValue(
            "a gauge pressure is a level, and here it does not fit as one; "
            "write pressure differences in bar, psi or Pa"
        )
    raise BadValue(
        "it is unclear which values in °C or °F are temperatures here and which are differences; "
        "write the differences in K"
    )


def settled(a: Typed, weight: int) -> Typed:
    """`a` taken as a level (1) or as a difference (0)."""
    if a.has_zero:
        a = replace(a, node=linear(a.node, 1, shift_for(a.senses, weight, a.dimension)))
    return replace(a, senses=LEVEL if weight else DIFFERENCE, has_zero=False)


def as_factor(a: Typed) -> Typed:
    """`a` for a product or a function, where nothing tells what a value in °C stands for."""
    if a.has_zero and a.dimension != PRESSURE and Sense(0) not in a.senses:
        raise BadValue(
            "a value in °C or °F could be a temperature or a difference here; write it in K"
        )
    return replace(a, senses=EITHER, has_zero=False)
