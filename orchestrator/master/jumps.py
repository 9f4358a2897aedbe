"""Outputs that jump. FMI 2.0 does not say when, so the instant is found by trying."""

from collections.abc import Sequence

import numpy as np

from orchestrator.master.board import END, RISE, Board
from orchestrator.master.clock import roundest
from orchestrator.master.member import Member
from orchestrator.master.wiring import Array
from orchestrator.plan import Signal
from orchestrator.unit import Value

MOST_PROBED = 4


class Probe:
    """Takes one unit alone through parts of the step in hand, with the inputs that it had."""

    def __init__(self, member: Member, board: Board, end: float, hair: float) -> None:
        self._member, self._board, self._end, self._hair = member, board, end, hair
        self._given = board.given[member.channels].copy()

    def _at(self, time: float) -> tuple[list[float], list[Value]]:
        board = self._board
        share = (time - board.time) / board.size
        lines = [[end - rise * (1 - share), rise * share] for end, rise in self._given.tolist()]
        self._member.drive(lines, board.time, time - board.time)
        return self._member.fetch()

    def _just_after_start(self) -> tuple[list[float], list[Value]]:
        """With the inputs' true values, which the lines miss there. That is no jump."""
        board, member = self._board, self._member
        starts = (board.wiring.spread(board.last) * board.gain + board.constant).tolist()
        lines = [[value, 0.0] for value in starts[member.channels]]
        member.drive(lines, board.time, self._hair)
        return member.fetch()

    def first_change(self, signals: Sequence[Signal]) -> float:
        """The time by which a level or stair has changed. If at its end, the step stands."""
        board, member, hair = self._board, self._member, self._hair
        levels = {member.levels.index(s): board.levels[s] for s in signals if s in board.levels}
        stairs = {
            member.outputs.index(signal): board.last[board.wiring.slot[signal]]
            for signal in signals
            if signal not in board.levels
        }

        def differs(numbers: list[float], values: list[Value]) -> bool:
            return any(values[place] != old for place, old in levels.items()) or any(
                numbers[place] != old for place, old in stairs.items()
            )

        def changed(time: float) -> bool:
            return differs(*self._at(time))

        low, high = board.time, self._end - hair
        if not changed(high):
            member.step(self._given)
            return self._end
        if changed(low + hair):
            # If only the lines' miss has done that, a shorter step will miss by less.
            return low + hair if differs(*self._just_after_start()) else _split(low, high)
        while high - low > hair:
            middle = _split(low, high)
            low, high = (low, middle) if changed(middle) else (middle, high)
        return high

    def jump(self, slot: int) -> tuple[float, float] | None:
        """The times just before and after a jump of a continuous output, if it has one."""
        board, member, hair = self._board, self._member, self._hair
        place = slot - member.slots.start
        low, high = board.time, self._end
        before, after = float(board.last[slot]), float(board.lines[slot, END])
        least = 0.3 * max(abs(before - after + board.lines[slot, RISE]), abs(after - before))
        if abs(self._just_after_start()[0][place] - before) > least:
            return low, low + hair
        before = self._at(low + hair)[0][place]
        while high - low > hair:
            middle = _split(low, high)
            value = self._at(middle)[0][place]
            if abs(value - before) > abs(after - value):
                high, after = middle, value
            else:
                low, before = middle, value
            if abs(after - before) <= least:
                return None
        return low, high


def _split(low: float, high: float) -> float:
    quarter = (high - low) / 4
    return roundest(low + quarter, high - quarter)


class Jumps:
    """Keeps the times at which steps must end, to meet jumps found or foreseen."""

    def __init__(self, board: Board, members: Sequence[Member], instant: float) -> None:
        self._board, self._members, self._instant = board, members, instant
        self._beats: dict[Signal, tuple[float, float]] = {}
        """When each signal last jumped, and how long after the time before."""
        self.aims: list[float] = []

    def _probe(self, member: Member, end: float) -> Probe:
        return Probe(member, self._board, end, 0.5 * self._instant)

    def find_level(self, end: float) -> bool:
        """Aim at the first change of a level, unless that is where the step ends."""
        board, first = self._board, end
        for member in self._members:
            if changed := [
                s for s in board.arrivals.keys() - board.restless if s.owner == member.name
            ]:
                first = min(first, self._probe(member, end).first_change(changed))
        if first < end:
            self.aims.append(first)
        return first < end

    def find(self, end: float, errors: Array, least_error: float) -> bool:
        """Aim at both sides of a jump in a continuous output, if one explains the errors."""
        suspects = errors > max(least_error, 0.01 * errors.max())
        for member in [m for m in self._members if suspects[m.slots].any()][:MOST_PROBED]:
            slot = member.slots.start + int(errors[member.slots].argmax())
            if sides := self._probe(member, end).jump(slot):
                self.aims += sides
                return True
        return False

    def note(self, end: float) -> None:
        """Learn the beat of what changes at the end of an accepted step, and aim at the next."""
        for signal in self._board.arrivals.keys() - self._board.restless:
            now = roundest(end - self._instant, end + self._instant)
            then, interval = self._beats.get(signal, (now, 0.0))
            self._beats[signal] = now, now - then
            if abs(now - then - interval) < self._instant < 0.01 * interval:
                coming = roundest(now + interval - self._instant, now + interval + self._instant)
                self.aims.append(coming + (end - now))


def look_past_jump(board: Board, members: Sequence[Member]) -> bool:
    """Step just the units that a jump reaches, on a board opened for a very short step.

    Returns whether their unsettled outputs came to rest with no level changed.
    """
    touched = {signal.owner for signal in board.unsettled}
    members = [member for member in members if member.name in touched]
    if len(members) < len(touched):
        return False
    slots = [board.wiring.slot[s] for s in board.unsettled if s in board.wiring.slot]
    lines = np.zeros_like(board.lines)
    lines[:, END] = board.last
    given: dict[str, list[list[float]]] = {}
    for _ in range(4):
        at_rest = True
        for member in members:
            board.lines[:] = lines
            due = member.due()
            if due.tolist() != given.get(member.name):
                given[member.name], at_rest = due.tolist(), False
                member.step(due)
                lines[slots, END] = board.lines[slots, END]
        if at_rest:
            board.lines[:] = lines
            return not board.arrivals and board.levels == board.last_levels
    return False
