"""What the master knows of a unit: its description, and the calls that drive it."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

Value = float | int | bool | str | bytes
Kind = Literal["real", "integer", "boolean", "enumeration", "string", "binary"]
Causality = Literal["parameter", "calculated", "input", "output", "local"]
Variability = Literal["constant", "fixed", "tunable", "discrete", "continuous"]


@dataclass(frozen=True)
class Measure:
    """A unit of measure as an FMU defines it: SI value = factor * value + offset."""

    name: str
    exponents: tuple[int, ...] | None = None
    """Of kg, m, s, A, K, mol, cd and rad. None where the FMU gives only a name."""
    factor: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True)
class Variable:
    """One scalar of a unit. An array appears as its elements, `x[1]` or `x[1,2]`."""

    name: str
    kind: Kind = "real"
    causality: Causality = "local"
    variability: Variability = "continuous"
    start: Value | None = None
    """Present exactly when the variable may be set before the run, or is a constant."""
    description: str = ""
    measure: Measure | None = None
    display_unit: str | None = None
    relative: bool = False
    """A difference, to which a unit's offset does not apply."""
    minimum: float = -math.inf
    maximum: float = math.inf
    nominal: float | None = None
    choices: Mapping[str, int] = field(default_factory=dict)
    depends_on: frozenset[str] | None = None
    """The inputs that reach this output without delay. None means all of them."""
    initially_depends_on: frozenset[str] | None = None


@dataclass(frozen=True)
class Description:
    """A unit's variables and abilities, known without running its code."""

    model_name: str
    variables: Mapping[str, Variable]
    summary: str = ""
    can_roll_back: bool = False
    can_serialise: bool = False
    can_vary_step: bool = True
    accepts_input_derivatives: bool = False
    output_derivative_order: int = 0
    preferred_step: float | None = None
    heeds_tolerance: bool = False
    """Known to keep its own error within the tolerance that it is given, at any step."""
    controls_own_error: bool = False
    """Known to meet the tolerance however long its step is, as when our solver integrates it."""


@dataclass(frozen=True)
class Shortfall:
    """A step that a unit did not complete, though it has not failed."""

    reached: float | None
    """None if the unit cannot tell."""
    wants_to_stop: bool = False
    message: str = ""


class UnitError(Exception):
    """A call that a unit refused. The message ends with the unit's last log lines."""

    def __init__(self, message: str, fatal: bool = False) -> None:
        super().__init__(message)
        self.fatal = fatal
        """True if not even a saved state can revive the unit."""


def gist(line: str) -> str:
    """A log line without its numbers, by which the repeats of one complaint are known."""
    return re.sub(r"(?<![\w\[.])[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?", "#", line)


class Unit(Protocol):
    """A running unit. Any call but `close` may raise UnitError.

    The order of calls is FMI's: `start`, reads and writes, `finish_start`, then rounds of
    write, step and read. No read may follow a write until a step has run.
    """

    def start(
        self, values: Mapping[str, Value], time: float, stop: float | None, tolerance: float
    ) -> None:
        """Instantiate, apply the values, inputs included, and stay in initialisation mode."""

    def finish_start(self) -> None: ...

    def reader(self, names: Sequence[str]) -> Callable[[], list[Value]]:
        """A prepared read of these variables, of any mix of kinds."""

    def writer(self, names: Sequence[str]) -> Callable[[Sequence[Value]], None]: ...

    def derivative_reader(self, names: Sequence[str]) -> Callable[[], list[float]]:
        """First time derivatives of outputs, at the end of the last step."""

    def derivative_writer(
        self, names: Sequence[str], order: int
    ) -> Callable[[Sequence[float]], None]:
        """Time derivatives of inputs at the start of the next step. Write the values first."""

    def step(self, time: float, size: float, may_roll_back: bool) -> Shortfall | None:
        """Advance. `may_roll_back` says that a state from before `time` may yet be restored."""

    def save(self, reuse: object | None = None) -> object:
        """The unit's state, written over `reuse` if that is given."""

    def restore(self, state: object) -> None: ...

    def release(self, state: object) -> None: ...

    def serialise(self) -> object:
        """The unit's state as data, which an instance in another process can take."""

    def deserialise(self, data: Any) -> None: ...

    def take_warnings(self) -> list[str]:
        """What the unit has warned of since the last call."""

    def last_log_lines(self) -> list[str]: ...

    def close(self) -> None:
        """Free everything, whatever went before. It may be called twice."""


class DirectUnit(Unit, ABC):
    """A started FMI 2.0 co-simulation unit in this process, whose C functions others may call."""

    @abstractmethod
    def takes_direct_calls(self) -> bool: ...

    @abstractmethod
    def instance_address(self) -> int | None: ...

    @abstractmethod
    def function_address(self, name: str) -> int | None:
        """Of a function such as `DoStep`, or None if the binary lacks it."""

    @abstractmethod
    def state_address(self, state: object) -> int:
        """Of the fmi2FMUstate variable behind a saved state."""

    @abstractmethod
    def reference(self, name: str) -> int: ...

    @abstractmethod
    def on_logging(self, listener: Callable[[str], None]) -> None:
        """Have it tell of each line that it logs."""

    @abstractmethod
    def is_usable(self) -> bool:
        """False after an error, until a state is restored."""

    @abstractmethod
    def require_usable(self) -> None: ...

    @abstractmethod
    def interpret(self, function: str, status: int) -> Shortfall | None:
        """Act on a status that a direct call returned, as the unit's own method would have."""
