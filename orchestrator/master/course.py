"""Strides: many fixed steps in one call of the kernel, while nothing needs a decision.

A stride does just what as many single steps would. It breaks off within a step at any status,
NaN, change of a discrete output, met condition or cycle that needs a second sweep. The stepper
then finishes that step.
"""

import math
import time
from array import array
from collections.abc import Mapping, Sequence
from ctypes import addressof, c_void_p

from orchestrator.master import clock
from orchestrator.master.board import END, Board
from orchestrator.master.cycle import AGREEMENT
from orchestrator.master.direct import DirectMember
from orchestrator.master.kernel import kernel, layout
from orchestrator.master.member import Member, blaming
from orchestrator.master.schedule import Schedule
from orchestrator.master.wiring import Shared
from orchestrator.plan import Logic
from orchestrator.unit import Value

FEWEST_STEPS, MOST_STEPS = 4, 1 << 16
LONGEST_CALL = 0.03
"""In seconds. Ctrl-C is noticed only between calls."""


def course_for(board: Board, schedule: Schedule, members: Mapping[str, Member]) -> "Course | None":
    wiring = board.wiring
    stepped = [member for name, member in members.items() if name not in schedule.sampled]
    direct = {m.name: m for m in stepped if isinstance(m, DirectMember) and m.can_stride}
    is_fixed = (wiring.settings.step or 0.0) > 2 * clock.instant(wiring.settings)
    if not is_fixed or len(direct) < len(stepped):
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
        groups: list[layout.Group] = []
        for names, is_cycle in schedule.groups:
            if groups and not (groups[-1].is_cycle or is_cycle):
                groups[-1].unit_count += 1
            else:
                groups.append(layout.Group(len(self._members), len(names), goal, is_cycle, jacobi))
            self._members += [members[name] for name in names]
        trailing = layout.Group(len(self._members), len(schedule.trailing))
        self._members += [members[name] for name in schedule.trailing]
        self._groups = (layout.Group * len(groups))(*groups)
        self._units = (c_void_p * len(self._members))(*(m.address for m in self._members))
        self._blank = layout.Course(
            *(addressof(self._units), addressof(self._groups), len(groups), trailing),
            shortest=math.inf,
            needs_guesses=bool(
                jacobi or schedule.cyclic or schedule.trailing or board.record.has_flows
            ),
        )
        self._unprepared = self._members
        self._is_open = True
        self.reach = FEWEST_STEPS
        """How many steps to ask for at once. It changes no result."""

    def is_open(self) -> bool:
        return self._is_open

    def inspect(self) -> None:
        """Between calls of the master, another run's fatal error may spoil its units."""
        self._is_open = all(member.unit.is_usable() for member in self._members)

    def stride(self, ends: "array[float]", span: float) -> layout.Course:
        """Step to each of `ends`, as far as that goes.

        The logic is shown each step that stands, unless the stride ends cleanly with it.
        """
        board, logic = self._board, self._board.wiring.plan.logic
        for member in self._unprepared:
            with blaming(member.name, board.time):
                member.prepare_stride()
        self._unprepared = [member for member in self._unprepared if member.needs_preparing]
        record, began = layout.Course.from_buffer_copy(self._blank), time.perf_counter()
        addresses = addressof(board.record), addressof(record)
        board.record.time, board.record.span = board.time, span
        if logic and (board.wiring.watched or logic.margins(board.time, ())):
            self._stride_watched(ends, logic, addresses)
        else:
            kernel().course_stride(*addresses, *ends.buffer_info())
        board.time = board.record.time
        if record.is_open:
            board.lines[:, END] = board.last
        if record.done < len(ends) or time.perf_counter() - began > LONGEST_CALL:
            self.reach = max(self.reach // 2, FEWEST_STEPS)
        elif record.done >= self.reach:
            self.reach = min(2 * self.reach, MOST_STEPS)
        for member in self._members[: record.stepped]:
            if not member.record.outcome:
                member.collect_warnings()  # or a retry would drop those of the earlier steps
            member.moved = member.is_ahead = True
        return record

    def _stride_watched(
        self, ends: Sequence[float], logic: Logic, addresses: tuple[int, int]
    ) -> None:
        board, library = self._board, kernel()
        has_trailing = self._blank.trailing.unit_count > 0
        for end in ends:
            if not library.course_try(*addresses, end):
                return
            values = board.watched()
            if is_due(logic, end, values) or not library.course_finish(*addresses, end):
                return
            board.time = end
            if has_trailing and is_due(logic, end, values := board.watched()):
                return
            if end < ends[-1]:
                logic.observe(end, values)


def is_due(logic: Logic, time: float, values: Sequence[Value]) -> bool:
    return max(logic.margins(time, values), default=0.0) > 0
