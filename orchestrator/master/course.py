"""Strides: many fixed steps in one call of the kernel, while nothing needs a decision.

A stride does just what as many single steps would. It breaks off within a step at any status,
NaN, change of a discrete output or cycle that needs a second sweep, and the stepper finishes that.
"""

import math
import time
from collections.abc import Mapping, Sequence
from ctypes import addressof, c_void_p

import numpy as np

from orchestrator.master import clock
from orchestrator.master.board import Board
from orchestrator.master.cycle import AGREEMENT
from orchestrator.master.direct import DirectMember
from orchestrator.master.kernel import layout
from orchestrator.master.member import Member, blaming
from orchestrator.master.schedule import Schedule
from orchestrator.master.wiring import Shared

FEWEST_STEPS, MOST_STEPS = 4, 1 << 16
LONGEST_CALL = 0.03
"""In seconds. Ctrl-C is noticed only between calls."""


def course_for(board: Board, schedule: Schedule, members: Mapping[str, Member]) -> "Course | None":
    wiring = board.wiring
    stepped = [member for name, member in members.items() if name not in schedule.sampled]
    direct = {m.name: m for m in stepped if isinstance(m, DirectMember) and m.can_stride}
    is_fixed = (wiring.settings.step or 0.0) > 2 * clock.instant(wiring.settings)
    if not is_fixed or wiring.watched or len(direct) < len(stepped):
        return None
    return Course(board, schedule, direct)


class Course(Shared):
    def __init__(
        self, board: Board, schedule: Schedule, members: Mapping[str, DirectMember]
    ) -> None:
        self._board = board
        settings = board.wiring.settings
        goal, jacobi = AGREEMENT * settings.tolerance, settings.coupling == "jacobi"
        self._members: list[DirectMember] = []
        groups = []
        for names, is_cycle in schedule.groups:
            groups.append(layout.Group(len(self._members), len(names), goal, is_cycle, jacobi))
            self._members += [members[name] for name in names]
        groups.append(layout.Group(len(self._members), len(schedule.trailing)))
        self._members += [members[name] for name in schedule.trailing]
        self._groups = (layout.Group * len(groups))(*groups)
        self._units = (c_void_p * len(self._members))(*(m.address for m in self._members))
        self._needs_guesses = bool(
            schedule.cyclic or board.slots["guessed"].any() or board.record.has_flows
        )
        self._unprepared = self._members
        self._is_usable = [member.unit.is_usable for member in self._members]
        self.reach = FEWEST_STEPS
        """How many steps to ask for at once. It changes no result."""

    def is_open(self) -> bool:
        return all(is_usable() for is_usable in self._is_usable)

    def stride(self, ends: Sequence[float], span: float) -> tuple[int, layout.Course]:
        """Step to each of `ends`. Returns how many steps stand, and their statistics."""
        board = self._board
        for member in self._unprepared:
            with blaming(member.name, board.time):
                member.prepare_stride()
        self._unprepared = [member for member in self._unprepared if member.needs_preparing]
        pointers = addressof(self._units), addressof(self._groups)
        record = layout.Course(
            *pointers, len(self._groups), shortest=math.inf, needs_guesses=self._needs_guesses
        )
        board.record.time, board.record.span = board.time, span
        times, began = np.array(ends, dtype=float), time.perf_counter()
        done: int = board.stride(addressof(record), times.ctypes.data, len(times))
        if done < len(ends) or time.perf_counter() - began > LONGEST_CALL:
            self.reach = max(self.reach // 2, FEWEST_STEPS)
        elif done >= self.reach:
            self.reach = min(2 * self.reach, MOST_STEPS)
        for member in self._members[: record.stepped]:
            if not member.record.outcome:
                member.collect_warnings()  # or a retry would drop those of the earlier steps
            member.moved = member.is_ahead = True
        return done, record
