"""One running instance of a user's class, and the rules of FMI about what may be done when."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from .declarations import Member, PythonUnit, Value, groups, members
from .loading import Refusal
from .state import State, StateKeeper


@dataclass
class _Progress:
    """The part of the state that is not the user's."""

    phase: str = "instantiated"
    time: float = 0.0
    settings: dict[int, Value] = field(default_factory=dict)
    """What was set before the first step, for when `start` has to run again."""
    started: bool = False
    stale: bool = True


class Instance:
    def __init__(
        self,
        unit_class: type[PythonUnit],
        package: str,
        guid: str,
        defaults: dict[int, Value],
        warn: Callable[[str], None],
    ) -> None:
        """`defaults` are those that the build has changed, by value reference."""
        self._class = unit_class
        self._package = package
        self._guid = guid
        self._warn = warn
        self._warned: set[str] = set()
        self._progress = _Progress(settings=defaults)
        self._renew()

    def set_start_time(self, time: float) -> None:
        self._expect("fmi2SetupExperiment", "instantiated")
        self._progress.time = time

    def enter_initialization(self) -> None:
        self._expect("fmi2EnterInitializationMode", "instantiated")
        self._progress.phase = "initialising"

    def exit_initialization(self) -> None:
        self._expect("fmi2ExitInitializationMode", "initialising")
        self._start()
        self._progress.phase = "running"
        self._progress.settings.clear()

    def step(self, time: float, size: float) -> None:
        self._expect("fmi2DoStep", "running")
        if not 0 < size < math.inf:
            raise Refusal(f"a step must be positive, but it is {size!r} s")
        if not math.isclose(time, self._progress.time, rel_tol=1e-9, abs_tol=1e-9):
            raise Refusal(
                f"a step starts at {time!r} s, but the unit is at {self._progress.time!r} s"
            )
        step: Callable[[float, float], object] = self._unit.step
        result = step(time, size)
        if result is not None and result is not True:
            self._warn_once("what step returns is ignored. Assign outputs, as in `self.y = 1.0`.")
        self._progress.time = time + size

    def terminate(self) -> None:
        self._expect("fmi2Terminate", "running")
        self._progress.phase = "terminated"

    def get(self, kind: str, references: Sequence[int]) -> list[Any]:
        if self._progress.phase == "initialising" and any(
            self._member(kind, reference).declaration.causality == "output"
            for reference in references
        ):
            self._start()
        found = [self._member(kind, reference) for reference in references]
        # The binary does not check what it is given.
        return [each.declaration.convert(each.name, each.values[each.key]) for each in found]

    def set(self, kind: str, references: Sequence[int], values: Sequence[Value]) -> None:
        self._expect("setting a value", "instantiated", "initialising", "running")
        progress = self._progress
        for reference, value in zip(references, values, strict=True):
            name, declaration, holder, key = self._member(kind, reference)
            if declaration.causality == "output":
                raise Refusal(f"`{name}` is an output and cannot be set")
            if declaration.causality == "parameter":
                if progress.phase == "running" and not declaration.tunable:
                    raise Refusal(f"`{name}` is fixed during a run. Declare it with tunable=True.")
                declaration.check_limits(name, value)
            value = declaration.convert(name, value)
            if progress.phase != "running":
                progress.settings[reference] = value
                progress.stale |= value != holder[key]
            holder[key] = value

    def save(self) -> State:
        saved = self._keeper.save(vars(self._progress))
        for kept in saved.kept:
            if not isinstance(kept, type):
                self._warn_once(
                    f"the {type(kept).__qualname__} in an attribute cannot be copied, so a "
                    "rollback leaves it as it is. If it remembers nothing, keep it at the top of "
                    "the module. Otherwise write `can_roll_back = False` in the class."
                )
        return saved

    def restore(self, saved: State) -> None:
        self._progress = _Progress(**self._keeper.restore(saved))

    def _warn_once(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            self._warn(message)

    def _renew(self) -> None:
        self._unit = self._class()
        self._members = list(members(self._unit))
        self._keeper = StateKeeper(list(groups(self._unit)), self._package, self._guid)
        for group in self._keeper.owners:
            group._driven = True
        for reference, value in self._progress.settings.items():
            member = self._members[reference]
            member.values[member.key] = value

    def _start(self) -> None:
        progress = self._progress
        if progress.stale:
            if progress.started:
                self._renew()
            progress.started = True
            self._unit.start(progress.time)
            progress.stale = False

    def _member(self, kind: str, reference: int) -> Member:
        if 0 <= reference < len(self._members):
            member = self._members[reference]
            if member.declaration.kind == kind:
                return member
        raise Refusal(f"no variable of type {kind} has the value reference {reference}")

    def _expect(self, action: str, *phases: str) -> None:
        if self._progress.phase not in phases:
            raise Refusal(f"{action} is not allowed while the unit is {self._progress.phase}")
