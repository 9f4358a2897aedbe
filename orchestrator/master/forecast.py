"""Opens and closes a step on the board: first guesses going in, history and amounts coming out."""

import math

import numpy as np

from orchestrator.master.board import END, Board
from orchestrator.master.schedule import Schedule
from orchestrator.master.wiring import Wiring
from orchestrator.plan import Piece, Signal


class Forecast:
    def __init__(self, board: Board, schedule: Schedule) -> None:
        self._board = board
        cycles = [set(names) for names, cycle in schedule.groups if cycle]
        _classify_slots(board, schedule, cycles)
        _classify_channels(board, schedule, cycles)
        self._bends = bool(board.channels["bent"].any())
        self.span = 0.0
        """The size of the step that gave the slopes."""
        tables = board.wiring.plan.tables
        firsts = np.cumsum([0, *(len(table.columns) for table in tables)]).tolist()
        self._ramps = list(map(slice, firsts, firsts[1:]))
        self._ends = [
            self._lay(number, board.time, table.piece(board.time))
            for number, table in enumerate(tables)
        ]

    @property
    def next_breakpoint(self) -> float:
        return min(self._ends, default=math.inf)

    def _lay(self, number: int, since: float, piece: Piece) -> float:
        board = self._board
        ramps = board.ramps[self._ramps[number]]
        ramps["value"], ramps["slope"], ramps["since"] = piece.values, piece.slopes, since
        board.last[ramps["slot"]] = board.lines[ramps["slot"], END] = piece.values
        return piece.end

    def turn_tables(self, horizon: float) -> list[Signal]:
        """Pass the breakpoints up to `horizon`, and return the columns that jump there."""
        board, jumped = self._board, []
        for number, table in enumerate(board.wiring.plan.tables):
            while (since := self._ends[number]) <= horizon:
                piece = table.piece(since)
                columns = board.ramps["slot"][self._ramps[number]]
                jumps = np.abs(piece.values - board.last[columns]) > 1e-9 * board.scale[columns]
                jumped += [board.wiring.slots[slot] for slot in columns[jumps]]
                self._ends[number] = self._lay(number, since, piece)
        return jumped

    def open(self, size: float) -> None:
        """Put guesses on the board for a step of this size."""
        board = self._board
        board.size = size
        board.levels = board.last_levels.copy()
        board.arrivals = {}
        if board.unsettled:
            board.slots["unsettled"][self._unsettled()] = True
        bending = self._bends and self.span and not board.unsettled
        board.open(board.time, size, self.span, bool(bending))

    def _unsettled(self) -> list[int]:
        slot = self._board.wiring.slot
        return [slot[signal] for signal in self._board.unsettled if signal in slot]

    def _calm(self) -> None:
        board = self._board
        if board.unsettled:
            board.slots["unsettled"] = False
        board.unsettled, board.jolted = set(), False

    def close(self, end: float, informative: bool) -> None:
        """Accept the step in hand. Slopes are learnt only from an informative one."""
        board = self._board
        board.close(informative)
        if informative:
            self.span = board.size
        if board.unsettled:
            self.forget(self._unsettled())
        board.time = end
        self._calm()
        if not board.arrivals:
            return
        for signal, value in board.arrivals.items():
            board.publish(signal, value)
        board.disturb(board.arrivals)
        # A stair that feeds back on itself does not move again for that.
        stairs = board.arrivals.keys() - board.wiring.levels
        for signal in stairs:
            board.slots["value"][board.wiring.slot[signal]] = board.arrivals[signal]
        board.unsettled -= stairs
        board.arrivals = {}

    def settle(self) -> None:
        """Start the next step from the unsettled outputs as they now stand on the board."""
        board, slots = self._board, self._unsettled()
        board.slots["value"][slots] += board.lines[slots, END] - board.last[slots]
        has_slope = board.slots["totalled"] | board.slots["rated"] | ~board.slots["smooth"]
        self.forget([slot for slot in slots if not has_slope[slot]])
        board.last[:] = board.lines[:, END]
        self._calm()
        board.grow_scale()

    def forget(self, slots: list[int]) -> None:
        for trend in ("slope", "curve", "secant"):
            self._board.slots[trend][slots] = 0.0

    def keep(self) -> None:
        """Make the board's values the start of the next step."""
        self._board.keep()
        self._board.last_levels = self._board.levels.copy()


def _classify_slots(board: Board, schedule: Schedule, cycles: list[set[str]]) -> None:
    """A smooth slot is a unit's continuous output. It may have a total, or else a rate.

    An iterated one is in a cycle, and undamped while that is not stiff. Of a guessed one, some
    unit gets only the first guess, and it is blind if no iteration corrects that.
    """
    wiring, slots = board.wiring, board.slots
    cycle_of = {name: number for number, names in enumerate(cycles) for name in names}
    early = set(schedule.trailing)
    if wiring.settings.coupling == "jacobi":
        early |= {
            link.source.owner
            for link in wiring.links
            if cycle_of.get(link.source.owner, -1) != cycle_of.get(link.target.owner)
        }
    slots["smooth"] = [s.owner in wiring.units and s not in wiring.levels for s in wiring.slots]
    slots["totalled"] = [signal in wiring.totals for signal in wiring.slots]
    slots["rated"] = [wiring.has_rate(signal) for signal in wiring.slots]
    slots["iterated"] = [signal.owner in cycle_of for signal in wiring.slots]
    slots["guessed"] = [signal.owner in early for signal in wiring.slots]
    for trait in ("totalled", "iterated"):
        slots[trait] &= slots["smooth"]
    slots["blind"] = slots["guessed"] & slots["smooth"] & ~slots["iterated"]


def _classify_channels(board: Board, schedule: Schedule, cycles: list[set[str]]) -> None:
    wiring, channels = board.wiring, board.channels
    cycle_of = {name: names for names in cycles for name in names}
    channels["bent"] = [_is_bent(wiring, s, cycle_of.get(s.owner, set())) for s in wiring.channels]
    channels["waiting"] = [wiring.is_sampled(signal.owner) for signal in wiring.channels]
    channels["carried"] = [
        any(link.source in wiring.totals for link in wiring.feeds.get(signal, ()))
        for signal in wiring.channels
    ]
    periods = np.array([schedule.sampled.get(signal.owner, 0.0) for signal in wiring.slots])
    np.maximum.at(channels["repayment_time"], wiring.link_channels, periods[wiring.link_slots])


def _is_bent(wiring: Wiring, target: Signal, cycle: set[str]) -> bool:
    """Whether an input is fed from its own cycle alone, and has no part in a flow.

    A unit much faster than the step trails its input by the input's slope. Where such units follow
    one another, as two bodies in close contact do, that slope alone sets the slow motion.
    """
    sources = [link.source for link in wiring.feeds.get(target, ())]
    return (
        wiring.units[target.owner].description.accepts_input_derivatives
        and target not in wiring.flows
        and wiring.totals.keys().isdisjoint(wiring.outputs[target.owner])
        and bool(sources)
        and all(s.owner in cycle and s not in wiring.levels for s in sources)
    )
