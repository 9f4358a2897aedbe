"""A checked plant, ready for the master: names resolved, ports expanded, numbers converted."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

from orchestrator.unit import Description, Unit, Value


class Signal(NamedTuple):
    """A variable of a unit, or a column of a table."""

    owner: str
    variable: str

    def __str__(self) -> str:
        return f"{self.owner}.{self.variable}"


@dataclass(frozen=True)
class UnitPlan:
    name: str
    description: Description
    open: Callable[[], Unit]
    values: Mapping[str, Value] = field(default_factory=dict)
    """Parameters and start values, in the variables' own units."""
    period: float | None = None
    """The unit's own sample period. Between samples its outputs hold."""


@dataclass(frozen=True)
class Link:
    """target = factor * source + offset. Links with one target add up."""

    source: Signal
    target: Signal
    factor: float = 1.0
    offset: float = 0.0
    total: Signal | None = None
    """The source's running integral over seconds. The target then receives exactly that much."""


class Piece(NamedTuple):
    """A table's columns from some time on: straight lines that hold until `end`."""

    values: Sequence[float]
    slopes: Sequence[float]
    end: float


class Table(Protocol):
    """Signals known in advance. Steps end on their breakpoints."""

    @property
    def name(self) -> str: ...

    @property
    def columns(self) -> Sequence[str]: ...

    def piece(self, time: float) -> Piece:
        """The values at `time`, after any jump there. `end` is later than `time`, or infinite."""


@dataclass(frozen=True)
class Term:
    """A signal in an audit, and the factor that makes it SI."""

    signal: Signal
    factor: float = 1.0
    total: Signal | None = None


@dataclass(frozen=True)
class Ledger:
    """How one unit accounts for mass or for energy.

    A flow that no link carries to or from another ledger is exchange with the outside.
    """

    unit: str
    quantity: Literal["mass", "energy"]
    held: Term | None
    """None for a unit that does not report it, which the audit then names."""
    supplied: Term | None
    """What has come in so far other than through ports."""
    inflows: Sequence[Term] = ()
    """Inputs, positive into the unit."""
    outflows: Sequence[Term] = ()
    """Outputs, positive out of the unit."""


@dataclass(frozen=True)
class Override:
    """While it lasts, an input or tunable parameter gets `value` + `gain` * what it would get.

    With no gain, `value` may be of any kind.
    """

    value: Value
    gain: float = 0.0


@dataclass(frozen=True)
class Event:
    time: float
    name: str
    changes: Mapping[str, Value] = field(default_factory=dict)


@dataclass(frozen=True)
class Actions:
    settings: Mapping[Signal, Value] = field(default_factory=dict)
    """New underlying values of unconnected inputs and tunable parameters."""
    overrides: Mapping[Signal, Override | None] = field(default_factory=dict)
    """None releases an override."""
    events: Sequence[Event] = ()


class Logic(Protocol):
    """Rules, sequences, interlocks, faults and checks, as one discrete machine.

    `values` are those of `watched`, from before the instant's actions. For an input that is the
    value which the unit gets, override included.
    """

    @property
    def watched(self) -> Sequence[Signal]: ...

    @property
    def driven(self) -> Sequence[Signal]:
        """Everything that `act` may ever set or override."""

    def next_time(self) -> float:
        """The next instant at which it must act whatever the plant does, or infinity."""

    def margins(self, time: float, values: Sequence[Value]) -> Sequence[float]:
        """Changes nothing. A positive margin says that an instant to act lies at or before `time`.

        None is positive straight after `act`. Each is continuous where its signals are, so that
        the master can find the instant by the secant method.
        """

    def act(self, time: float, values: Sequence[Value]) -> Actions:
        """Called at the start, at `next_time` and just past the zero of a margin.

        It raises SimulationError if the logic chatters.
        """

    def observe(self, time: float, values: Sequence[Value]) -> None:
        """Called at the start and at the end of each accepted step, before any `act` there."""

    def save(self) -> object: ...

    def restore(self, state: object) -> None: ...


@dataclass(frozen=True)
class Settings:
    stop: float
    output_interval: float
    start: float = 0.0
    tolerance: float = 1e-4
    step: float | None = None
    """A fixed step, cut short only by events. None asks for error control."""
    max_step: float | None = None
    coupling: Literal["gauss-seidel", "jacobi"] = "gauss-seidel"

    @property
    def unit_tolerance(self) -> float:
        """What each unit's own solver is asked for."""
        return max(0.01 * self.tolerance, 1e-12)


@dataclass(frozen=True)
class Plan:
    settings: Settings
    units: Sequence[UnitPlan]
    links: Sequence[Link] = ()
    tables: Sequence[Table] = ()
    logic: Logic | None = None
    ledgers: Sequence[Ledger] = ()
    recorded: Sequence[Signal] = ()


class Observer(Protocol):
    """Receives what is final. Nothing that it was given is rolled back by the master."""

    def row(self, time: float, values: Sequence[Value]) -> None:
        """The recorded signals, at the start and at each output time."""

    def event(self, event: Event) -> None: ...

    def warning(self, message: str) -> None: ...
