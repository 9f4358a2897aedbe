"""A flat model: scalar variables, scalar equations and what happens at events."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

import casadi

from fmu_units.compiler.parsing.syntax import Place
from fmu_units.compiler.symbolic import (
    Number,
    Symbol,
    identity,
    is_symbol,
    minus,
    symbol,
    symbols_in,
)


@dataclass(frozen=True)
class Enumeration:
    """Two enumerations with the same literals are one type."""

    name: str = field(compare=False)
    literals: tuple[str, ...]
    descriptions: tuple[str, ...] = field(compare=False)

    def __str__(self) -> str:
        return self.name


Kind = Literal["Real", "Integer", "Boolean", "String"] | Enumeration
Variability = Literal["constant", "parameter", "discrete", "continuous"]


@dataclass(eq=False)
class Variable:
    name: str
    kind: Kind
    variability: Variability
    place: Place
    description: str = ""
    causality: Literal["input", "output"] | None = None
    """As seen from outside the model."""
    is_public: bool = False
    is_final: bool = False
    is_structural: bool = False
    """A parameter that shaped the equations, and is therefore a constant here."""
    is_set_in_when: bool = False
    is_condition: bool = False
    """A hidden Boolean that holds the condition of a `when`."""

    binding: Number | None = None
    """Of a parameter or a constant."""
    text: str = ""
    """The value of a String."""
    start: Number = 0.0
    has_own_start: bool = False
    """False if the start value is only the default of the variable's type."""
    is_fixed: bool = False
    minimum: Number | None = None
    maximum: Number | None = None
    nominal: Number | None = None
    unit: str = ""
    display_unit: str = ""
    is_relative: bool = False

    symbol: Symbol = None
    derivative: Variable | None = None
    pre: Variable | None = None
    origin: Variable | None = None
    """The variable of which this is the derivative or the `pre`."""

    def __post_init__(self) -> None:
        self.symbol = symbol(self.name)

    @property
    def is_parameter(self) -> bool:
        return self.variability in ("constant", "parameter")

    @property
    def is_continuous(self) -> bool:
        return self.variability == "continuous" and not self.is_set_in_when


@dataclass(frozen=True, eq=False)
class Equation:
    left: Number
    right: Number
    place: Place
    is_discrete: bool = False
    """Such an equation can only assign a variable that stands alone on one side."""

    @property
    def residual(self) -> Number:
        return minus(self.left, self.right)


RelationKind = Literal["POSITIVE", "NOT_NEGATIVE", "FLOOR", "TIME_REACHED", "TIME_PASSED"]


@dataclass(frozen=True, eq=False)
class Relation:
    """A value that is held between events. The kinds are those of runtime/model.h."""

    kind: RelationKind
    operand: Number
    held: Symbol
    place: Place


@dataclass(frozen=True, eq=False)
class Sampler:
    start: Number
    interval: Number
    tick: Symbol
    place: Place


@dataclass(frozen=True, eq=False)
class Reinit:
    active: Number
    state: Variable
    value: Number
    place: Place


@dataclass(frozen=True, eq=False)
class Assertion:
    level: Literal["ERROR", "WARNING", "TERMINATE"]
    holds: Number
    texts: tuple[str, ...]
    values: tuple[Number, ...]
    """They stand between the texts."""
    is_initial: bool = False
    is_from_function: bool = False


@dataclass(frozen=True, eq=False)
class Table:
    """A long constant vector, which the generated code subscripts instead of choosing from."""

    handle: Symbol
    values: list[float]

    def at(self, position: Number) -> Number:
        # CasADi has no subscript, so an operation that Modelica never needs carries it.
        return casadi.remainder(casadi.floor(position), self.handle)


@dataclass
class Events:
    relations: list[Relation] = field(default_factory=list)
    samplers: list[Sampler] = field(default_factory=list)
    reinits: list[Reinit] = field(default_factory=list)
    assertions: list[Assertion] = field(default_factory=list)


@dataclass
class FlatModel:
    name: str
    place: Place
    description: str = ""
    documentation: str = ""
    is_plant: bool = False
    """Marked as units fused into one model; docs/export.md lists what that allows."""
    tables: dict[int, Table] = field(default_factory=dict)
    """By the identity of their handles."""
    experiment: dict[str, float] = field(default_factory=dict)
    variables: list[Variable] = field(default_factory=list)
    """The declared ones and the hidden ones, but no derivative and no `pre`."""
    equations: list[Equation] = field(default_factory=list)
    initial_equations: list[Equation] = field(default_factory=list)
    events: Events = field(default_factory=Events)
    freed: list[Variable] = field(default_factory=list)
    """Parameters with a computed default that are to be settable all the same."""
    remembered_outside_when: dict[Variable, Place] = field(default_factory=dict)
    """Where `pre` is applied to a variable that must therefore be discrete."""
    time: Symbol = field(default_factory=lambda: symbol("time"))
    initial: Symbol = field(default_factory=lambda: symbol("initial()"))
    _by_symbol: dict[int, Variable] = field(default_factory=dict)

    def register(self, variable: Variable) -> Variable:
        """Make the variable known by its symbol."""
        self._by_symbol[identity(variable.symbol)] = variable
        return variable

    def variable_of(self, number: Number) -> Variable | None:
        """The variable that `number` is, if it is just one."""
        return self._by_symbol.get(identity(number)) if is_symbol(number) else None

    def variables_in(self, *numbers: Number) -> list[Variable]:
        found = (self._by_symbol.get(identity(one)) for one in symbols_in(*numbers))
        return [variable for variable in found if variable is not None]

    def depends_only_on_parameters(self, *numbers: Number) -> bool:
        found = (self._by_symbol.get(identity(one)) for one in symbols_in(*numbers))
        return all(variable is not None and variable.is_parameter for variable in found)

    def varies_continuously(self, *numbers: Number) -> bool:
        return any(
            identity(one) == identity(self.time)
            or ((variable := self._by_symbol.get(identity(one))) and variable.is_continuous)
            for one in symbols_in(*numbers)
        )
