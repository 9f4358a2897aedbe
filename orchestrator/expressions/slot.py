"""A variable as a scenario sees it: what reading it gives, and what may be put into it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.measures import NUMBER, defined, is_si, kind_of, same_dimension
from orchestrator.expressions.tree import (
    Constant,
    Node,
    Reading,
    figure,
    is_constant,
    linear,
    value_of,
)
from orchestrator.expressions.typed import (
    COLDEST_LEVEL,
    DIFFERENCE,
    EITHER,
    LEVEL,
    Typed,
    no_unit,
    settled,
)
from orchestrator.plan import Signal
from orchestrator.text import quoted, suggest
from orchestrator.unit import Measure, Value, Variable


@dataclass(frozen=True)
class Slot:
    name: str
    """As the scenario writes it, which `map` can make differ from the signal's."""
    signal: Signal
    variable: Variable
    sign: int = 1
    generic: bool = False
    """If it has no unit it takes any quantity in SI, as a control block's variables do."""
    carries: Variable | None = None
    """For a generic one, a variable of the kind that it was found to hold, with its SI measure."""

    @cached_property
    def measure(self) -> Measure | None:
        """The unit, where its meaning is known. A difference has no offset."""
        measure = defined(self.variable.measure)
        return measure and (replace(measure, offset=0.0) if self.variable.relative else measure)

    @property
    def carried(self) -> Measure | None:
        return self.carries.measure if self.carries else None

    @property
    def opaque(self) -> bool:
        return self.measure is None and not self.generic

    def read(self) -> Typed:
        variable, measure = self.variable, self.measure
        if variable.kind == "boolean":
            return Typed(Reading(self.signal), "boolean")
        if variable.kind in ("string", "binary"):
            return Typed(Reading(self.signal), "text")
        if variable.kind == "enumeration":
            return Typed(Reading(self.signal), "choice", choices=variable.choices)
        senses = DIFFERENCE if variable.relative else LEVEL
        measure = measure or self.carried
        if measure is None:
            opaque = self.name if self.opaque else None
            node = Reading(self.signal, self.sign)
            return Typed(node, dimension=None, senses=senses, opaque=opaque)
        return Typed(
            Reading(self.signal, self.sign * measure.factor, measure.offset),
            dimension=measure.exponents,
            own=measure,
            variable=self.name,
            senses=senses if variable.kind == "real" else EITHER,
            converted=not is_si(measure),
        )

    def as_difference(self) -> "Slot":
        """For an amount to add to this variable."""
        variable = replace(self.variable, relative=True, minimum=-math.inf, maximum=math.inf)
        return replace(self, variable=variable)

    def as_shown(self) -> "Slot":
        """For display: with the unit of what it carries, and a doubtful temperature left in K."""
        if not self.carries:
            return self
        relative = self.variable.relative or self.carries.relative
        relative = relative or (self.carries.nominal or math.inf) < COLDEST_LEVEL
        return replace(
            self, variable=replace(self.variable, measure=self.carried, relative=relative)
        )

    def express(self, value: float, measure: Measure) -> float:
        """A value in the variable's own unit, in another."""
        if self.opaque or self.variable.kind not in ("real", "integer"):
            raise BadValue(
                f"'{self.name}' declares no unit that is known, so it cannot be converted"
            )
        own = self.measure or self.carried or replace(measure, factor=1.0, offset=0.0)
        assert own.exponents and measure.exponents
        if not same_dimension(own.exponents, measure.exponents):
            raise BadValue(f"'{self.name}' is {kind_of(own.exponents)}, unlike {measure.name}")
        zero = 0.0 if self.variable.relative else measure.offset
        return (value * own.factor + (own.offset - zero)) / measure.factor

    def convert(self, given: Typed) -> Node:
        """What was given, in the variable's own unit. A constant is checked and worked out."""
        node = self._converted(given)
        if not is_constant(node):
            return node
        value = value_of(node)
        if node is not given.node and isinstance(value, float):
            # Taking an offset off again leaves noise: 95 °C must stay 95 in a variable in °C.
            zero = abs(self.measure.offset / self.measure.factor) if self.measure else 0.0
            noise = 1e-15 * zero
            short = round(value, 10) if zero else float(f"{value:.12g}")
            value = short if math.isclose(short, value, rel_tol=4e-15, abs_tol=noise) else value
        accepted = self.accept(value)
        return Constant(figure(accepted, node) if isinstance(accepted, float) else accepted)

    def _converted(self, given: Typed) -> Node:
        kind = self.variable.kind
        if kind in ("real", "integer") and given.kind == "number":
            return self._in_own_unit(given)
        if kind == "enumeration" and given.kind == "text" and is_constant(given.node):
            return Constant(choice(value_of(given.node), self.read()))
        wanted = self.read()
        if given.kind == wanted.kind or (given.bare and kind in ("enumeration", "boolean")):
            return given.node
        raise BadValue(f"'{self.name}' takes {wanted.describe()}, but this is {given.describe()}")

    def _in_own_unit(self, given: Typed) -> Node:
        measure = self.measure
        if given.bare or (given.opaque and not given.converted and given.dimension is None):
            return linear(given.node, self.sign)
        if measure and measure.exponents and given.dimension:
            if not same_dimension(measure.exponents, given.dimension):
                unit = "" if measure.exponents == NUMBER else f" ({measure.name})"
                raise BadValue(
                    f"wrong dimension: '{self.name}' is {kind_of(measure.exponents)}{unit}, "
                    f"but this is {given.describe()}"
                )
        elif self.carries and given.dimension:
            dimension = self.read().dimension or ()
            if dimension[:7] != given.dimension[:7]:
                raise BadValue(
                    f"wrong dimension: '{self.name}' carries {kind_of(dimension)}, like "
                    f"'{self.carries.name}', but this is {given.describe()}"
                )
        elif self.opaque and given.converted:
            raise no_unit(self.name)
        node = settled(given, 0 if self.variable.relative else 1).node
        if measure is None:
            return linear(node, self.sign)
        return linear(linear(node, 1, -measure.offset), self.sign / measure.factor)

    def accept(self, value: Any) -> Value:
        """A value in the variable's own unit, checked against its type and range."""
        variable = self.variable
        if variable.kind == "binary" and isinstance(value, str):
            try:
                return bytes.fromhex(value)
            except ValueError:
                raise BadValue(f"'{self.name}' takes pairs of hexadecimal digits") from None
        if isinstance(value, str | bytes):
            return value
        if not math.isfinite(value):
            raise BadValue(f"'{self.name}' needs a finite number, but this is {value}")
        if variable.kind == "boolean":
            if value not in (0, 1):
                raise BadValue(f"'{self.name}' takes true or false, but this is {value:g}")
            return bool(value)
        if variable.kind != "real" and value != int(value):
            raise BadValue(f"'{self.name}' takes a whole number, but this is {value:g}")
        if variable.choices and value not in variable.choices.values():
            raise BadValue(
                f"'{self.name}' has no choice {value:g}. {suggest('', variable.choices)}"
            )
        if not variable.minimum <= value <= variable.maximum:
            raise BadValue(f"{self._shown(value)} is out of range: '{self.name}' {self._range()}")
        return float(value) if variable.kind == "real" else int(value)

    def _range(self) -> str:
        low, high = self.variable.minimum, self.variable.maximum
        if math.isinf(high):
            return f"must be at least {self._shown(low)}"
        if math.isinf(low):
            return f"must be at most {self._shown(high)}"
        return f"must lie between {self._shown(low)} and {self._shown(high)}"

    def _shown(self, value: float) -> str:
        measure = self.variable.measure
        return f"{value:.10g}" + (f" {measure.name}" if measure and measure.name != "1" else "")


def choice(literal: str, enumeration: Typed) -> int:
    """The number of a literal, which may carry its type's name in front."""
    for name in (literal, literal.rpartition(".")[2]):
        if name in enumeration.choices:
            return enumeration.choices[name]
    raise BadValue(f"unknown choice {quoted(literal)}. {suggest(literal, enumeration.choices)}")
