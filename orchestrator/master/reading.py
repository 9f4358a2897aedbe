"""Reading signals between steps: from the board where it knows them, and else from the units."""

import math
from collections.abc import Mapping, Sequence

from orchestrator.errors import SimulationError
from orchestrator.master.board import Board
from orchestrator.master.member import Member, not_finite
from orchestrator.master.wiring import by_owner
from orchestrator.plan import Signal
from orchestrator.unit import Value


class Reader:
    """A prepared read of some signals."""

    def __init__(
        self, board: Board, members: Mapping[str, Member], signals: Sequence[Signal]
    ) -> None:
        self._board, self._members, self._signals = board, members, signals
        wiring = board.wiring
        self._own = [s for s in signals if s.owner not in wiring.units or wiring.is_settable(s)]
        asked = by_owner(set(signals) - set(self._own))
        self._names = {owner: tuple(s.variable for s in group) for owner, group in asked.items()}
        order = [*(signal for group in asked.values() for signal in group), *self._own]
        place = {signal: index for index, signal in enumerate(order)}
        self._are_numbers = all(map(wiring.is_number, signals))
        self._places = [place[signal] for signal in signals]

    def read(self) -> list[Value]:
        board, members = self._board, self._members
        values: list[Value] = []
        for owner, names in self._names.items():
            values += members[owner].read(names, board.time)
        for signal in self._own:
            value = board.value(signal)
            values.append(adopt(board, members, signal) if value is None else value)
        return list(map(values.__getitem__, self._places))

    def read_finite(self) -> list[Value]:
        values = self.read()
        if self._are_numbers and math.isfinite(sum(values)):  # type: ignore[arg-type]
            return values
        for signal, value in zip(self._signals, values, strict=True):
            if isinstance(value, float) and not math.isfinite(value):
                self._refuse(signal, value)
        return values

    def read_numbers(self) -> list[float]:
        return list(map(float, self.read_finite()))

    def _refuse(self, signal: Signal, value: float) -> None:
        cause = not_finite([signal.variable], [value])
        # A parameter may well be infinite, for a limit that is not used.
        if cause and (math.isnan(value) or not self._board.wiring.is_settable(signal)):
            if signal.owner in self._members:
                cause = self._members[signal.owner].with_log(cause)
            raise SimulationError(cause, signal.owner, self._board.time)


def adopt(board: Board, members: Mapping[str, Member], signal: Signal) -> Value:
    """Take charge of an input or parameter, at the value that it has had so far."""
    if signal in board.wiring.feeds:
        return board.linked(signal)
    if signal not in board.settings:
        board.settings[signal] = members[signal.owner].read((signal.variable,), board.time)[0]
    return board.settings[signal]
