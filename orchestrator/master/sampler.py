"""A unit on a time grid of its own."""

import numpy as np

from orchestrator.master.board import END, Board
from orchestrator.master.clock import Grid
from orchestrator.master.member import Member


class Sampler:
    """At each sample the unit is stepped over the period just ended. Its outputs then hold.

    It gets its inputs as they are at the sample, and of each flow all that was sent meanwhile.
    """

    def __init__(self, member: Member, period: float, board: Board) -> None:
        self.member = member
        self.grid = Grid(board.time, period)
        wiring = board.wiring
        self._is_flow = np.array([signal in wiring.flows for signal in member.inputs], dtype=bool)
        self._first_totals = {
            wiring.slot[signal]: float(board.totals[wiring.slot[signal]])
            for signal in member.levels
            if signal in wiring.totals
        }

    def sample(self, board: Board) -> None:
        member, period = self.member, self.grid.interval
        owed = board.owed[member.channels] * self._is_flow
        values = np.where(self._is_flow, owed / period, member.due()[:, END])
        member.drive([[value, 0.0] for value in values.tolist()], self.grid.previous, period)
        member.moved = False
        board.unwritten.pop(member.name, None)
        board.disturb(member.load())
        board.owed[member.channels] = 0.0
        board.delivered[member.channels] += owed
        board.channels["gross_delivered"][member.channels] += np.abs(owed)
        if self._first_totals:
            surplus = np.zeros(len(board.sent))
            for slot, first in self._first_totals.items():
                surplus[slot] = board.totals[slot] - first - board.sent[slot]
            board.sent += surplus
            board.owed += board.wiring.spread(surplus) * board.gain
        self.grid.reach(self.grid.next)
