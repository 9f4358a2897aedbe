"""The coupling error of a step, and the size of the next."""

import math
from collections import Counter

import numpy as np

from orchestrator.master import clock
from orchestrator.master.board import END, Board
from orchestrator.master.kernel.layout import Course
from orchestrator.master.schedule import Schedule
from orchestrator.master.wiring import Array
from orchestrator.plan import Signal

MISS_SHARE = 0.1
"""A line's miss at its start cancels over the step. About this part of it is left as error."""
BENT_SHARE = 0.5
"""The same in a cycle of plain signals, where the method may be only of second order."""
HELD_SHARE = 0.01
"""The same for the rise of a line that a unit can only follow in two held pieces."""
LARGE_JUMP = 0.1
BLIND_START = 1e-4
"""The part of the longest step with which a transient begins, if no step can be retaken."""
MOST_GROWTH = 5.0
STRETCH = 1.1
"""A step may be this much longer than proposed, if that saves another."""
PATIENCE = 50
"""After so many changes within a row of shortest steps, a signal is taken to be noise."""


class Control:
    def __init__(self, board: Board, schedule: Schedule) -> None:
        self._board = board
        wiring, slots = board.wiring, board.slots
        self.shortest = clock.instant(wiring.settings)
        self.longest = max(schedule.longest_step, self.shortest)
        self.proposal = max(0.01 * self.longest, self.shortest)
        self._cautious = False
        self._calm_steps = 2

        def stepped(owner: str) -> bool:
            return owner not in schedule.sampled

        def holds(owner: str) -> bool:
            return stepped(owner) and not wiring.units[owner].description.accepts_input_derivatives

        fed = [[target.owner for target in wiring.targets.get(s, ())] for s in wiring.slots]
        watched = set(wiring.watched)
        watched |= {link.source for s in wiring.watched for link in wiring.feeds.get(s, ())}
        judged = slots["smooth"] & np.array(
            [any(map(stepped, f)) or s in watched for s, f in zip(wiring.slots, fed, strict=True)],
            dtype=bool,
        )
        vessels = {signal.owner for signal in wiring.flows}
        loose = np.array([signal.owner not in vessels for signal in wiring.slots], dtype=bool)
        bent = np.zeros(len(slots), dtype=bool)
        bent[wiring.link_slots[board.channels["bent"][wiring.link_channels]]] = True
        slots["miss_share"] = np.where(bent & loose, BENT_SHARE, MISS_SHARE) * judged
        slots["rise_share"] = [HELD_SHARE * any(map(holds, owners)) for owners in fed]
        early = [s for s, guessed in zip(wiring.slots, slots["guessed"], strict=True) if guessed]
        tainted = wiring.reach_of_all(t for s in early for t in wiring.targets.get(s, ()))
        self._trailing = {s for name in schedule.trailing for s in wiring.outputs[name]}
        tainted |= self._trailing
        self.reducible = np.array([signal not in tainted for signal in wiring.slots], dtype=bool)
        """False where the error is not yet known, or stems from the guess of an earlier step."""
        self._blind_step = schedule.blind_step
        self._changes: Counter[Signal] = Counter()
        self._reversals: Counter[int] = Counter()
        self._directions: dict[int, float] = {}
        self.forced = 0
        """How many steps in a row were accepted only because none can be shorter."""

        self.largest = 0.0
        self.largest_at: tuple[float, str] | None = None
        self.exceeded = 0
        self.limiting: Counter[str] = Counter()
        self.noisy: list[str] = []

    def end_of_step(self, time: float, limit: float) -> float:
        """Equal steps up to `limit`, so that none is a sliver."""
        steps = math.ceil((limit - time) / min(STRETCH * self.proposal, self.longest * (1 + 1e-9)))
        return limit if steps <= 1 else time + (limit - time) / steps

    def shorten(self, size: float, error: float = math.inf) -> None:
        factor = 0.25 if math.isinf(error) else max(0.8 / math.sqrt(error), 0.05)
        self.proposal = max(size * factor, self.shortest / STRETCH)
        self._cautious = True

    def expect_transient(self) -> None:
        """After a large jump, which is on the board, a step as long as the last would be wasted."""
        board = self._board
        if (np.abs(board.lines[:, END] - board.last) > LARGE_JUMP * board.scale).any():
            self._start_small(BLIND_START if self._trailing else 0.01)

    def _start_small(self, share: float) -> None:
        # Jumps that come with every step would otherwise keep all steps small.
        if self._calm_steps > 1:
            self.proposal = max(min(self.proposal, share * self.longest), self.shortest)
        self._calm_steps = 0

    def accept(self, errors: Array) -> None:
        """Note the errors of an accepted step, and propose the next."""
        board = self._board
        size = board.size
        slot = int(errors.argmax()) if len(errors) else -1
        error = float(errors[slot]) if len(errors) else 0.0
        if size <= 1.01 * self.shortest:
            self._accept_instant(slot, error)
            return
        self._note_calm()
        allowed = size * max(0.85 / math.sqrt(error), 0.1) if error else math.inf
        growth = 1.5 if self._cautious else MOST_GROWTH
        if self._trailing and error:
            # An explicit coupling shows that it is unstable only some steps later.
            allowed = size * max((0.2 / error) ** 0.15, 0.1) if error < 1 else 0.7 * allowed
        ceiling = min(max(growth * size, self.proposal), self.longest)
        if size > 0.2 * self.proposal or error > 1:
            self.proposal = max(min(allowed, ceiling), self.shortest / STRETCH)
            self._cautious = False
        self.exceeded += error > 1
        if allowed < ceiling:
            self.limiting[board.wiring.connection(board.wiring.slots[slot])] += 1
        self._note_error(error, board.time + size, slot)

    def accept_stride(self, course: Course) -> None:
        """Note the errors of many fixed steps."""
        self._note_calm()
        self.exceeded += course.exceeded
        self._note_error(course.largest, course.largest_time, course.largest_slot)

    def _note_calm(self) -> None:
        self._calm_steps += 1
        self._changes.clear()
        self._reversals.clear()
        self.forced = 0

    def _note_error(self, error: float, time: float, slot: int) -> None:
        if error > self.largest:
            wiring = self._board.wiring
            self.largest, self.largest_at = error, (time, wiring.connection(wiring.slots[slot]))

    def _accept_instant(self, slot: int, error: float) -> None:
        """Such a step carries a jump, which is no error of the coupling unless they never end."""
        board = self._board
        self.forced = self.forced + 1 if error > 1 else 0
        if error > 1:
            # A fast transient runs one way, and ends. Noise goes to and fro.
            change = float(board.lines[slot, END] - board.last[slot])
            self._reversals[slot] += change * self._directions.get(slot, 0.0) < 0
            self._directions[slot] = change
        noisy = error > 1 and self._reversals[slot] >= PATIENCE
        self._changes.update(board.arrivals.keys())
        restless = {signal for signal in board.arrivals if self._changes[signal] >= PATIENCE}
        if restless or noisy:
            board.restless |= restless
            self.longest = max(min(self.longest, self._blind_step), self.shortest)
        if noisy:
            board.slots["miss_share"][slot] = board.slots["rise_share"][slot] = 0.0
            self.noisy.append(str(board.wiring.slots[slot]))
        if error <= 1:
            self.proposal = max(self.proposal, MOST_GROWTH * self.shortest)
        if not self._trailing.isdisjoint(board.unsettled):
            # A transient begins, and its first step cannot be retaken.
            self._start_small(BLIND_START)
