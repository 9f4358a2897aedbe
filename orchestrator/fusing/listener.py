"""The fused FMU as a unit, with the notes of its logic taken out of its warnings."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, cast

from orchestrator.fmu.native import NativeUnit
from orchestrator.fusing.logic import NOTE
from orchestrator.unit import Shortfall, Unit, Value

_NOTE = re.compile(rf"at t = \S+ s: {NOTE} (\d+) (.*)")


class Note(NamedTuple):
    number: int
    time: float
    values: list[float]


class Listener:
    def __init__(self, unit: Unit, names: Mapping[str, str]) -> None:
        assert isinstance(unit, NativeUnit)
        self._unit = unit
        self._names = names
        self._notes: list[Note] = []
        self._taken = 0
        self._readers: dict[tuple[str, ...], Callable[[], list[Value]]] = {}
        self.has_stopped = False
        """Whether its last step ended on a `terminate`."""
        unit.log.intercept = self._hear

    def as_unit(self) -> Unit:
        return cast(Unit, self)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._unit, name)

    def start(
        self, values: Mapping[str, Value], time: float, stop: float | None, tolerance: float
    ) -> None:
        self._unit.start(values, time, None, tolerance)  # it will be taken a little past the end

    def step(self, time: float, size: float, may_roll_back: bool) -> Shortfall | None:
        shortfall = cast(Unit, self._unit).step(time, size, may_roll_back)
        self.has_stopped = bool(shortfall and shortfall.wants_to_stop)
        return shortfall and replace(shortfall, message=self._named(shortfall.message))

    def save(self, reuse: object | None = None) -> object:
        state = self._unit.save(reuse[0] if isinstance(reuse, tuple) else None)
        return state, self._taken + len(self._notes)

    def restore(self, state: object) -> None:
        assert isinstance(state, tuple)
        self._unit.restore(state[0])
        self._taken = min(self._taken, state[1])
        del self._notes[state[1] - self._taken :]

    def release(self, state: object) -> None:
        assert isinstance(state, tuple)
        self._unit.release(state[0])

    def values_of(self, names: tuple[str, ...]) -> list[Value]:
        if names not in self._readers:
            self._readers[names] = cast(Unit, self._unit).reader(names)
        return self._readers[names]()

    def take_notes(self) -> list[Note]:
        notes, self._notes = self._notes, []
        self._taken += len(notes)
        return notes

    def take_warnings(self) -> list[str]:
        return [self._named(warning) for warning in self._unit.take_warnings()]

    def _named(self, message: str) -> str:
        for component, name in self._names.items():
            message = message.replace(f"{component}: ", f"'{name}': ")
        return message

    def _hear(self, line: str) -> bool:
        if match := _NOTE.fullmatch(line):
            time, *values = map(float, match[2].split())
            self._notes.append(Note(int(match[1]), time, values))
        return bool(match)
