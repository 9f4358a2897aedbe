"""Units that feed one another, stepped again and again until their signals agree."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orchestrator.master.board import END, RISE, Board
from orchestrator.master.jacobian import Jacobian
from orchestrator.master.member import Member, Refusal
from orchestrator.master.wiring import Array, indices

AGREEMENT = 0.1
"""The part of the tolerance that the iteration may leave."""
UNKNOWN_GAIN = 1e3
"""Until something shows what a defect does to the outputs, it may be magnified this much."""
HOLDING = 0.005
"""Calibrated on two lags that follow each other."""
MOST_SWEEPS = 14
PATIENT_ROUNDS = 4
EASY_STEPS, MILD_GAIN = 10, 0.25
"""After so many fixed steps of one sweep, a cycle with at most this gain drops its Jacobian."""


class Sweep(NamedTuple):
    given: Array
    outputs: Array
    defect: Array
    """What the inputs should have been, by the outputs, less what they were."""
    gap: float
    """The largest scaled defect."""
    exact: bool
    """Whether each unit got what the units before it gave, so that flows are conserved."""


class Cycle:
    """Plain sweeps while they converge at once, and a quasi-Newton method when they do not."""

    def __init__(self, members: Sequence[Member], board: Board) -> None:
        wiring = board.wiring
        self.members = members
        place = {member.name: number for number, member in enumerate(members)}
        self._follows = [
            wiring.settings.coupling != "jacobi"
            and any(
                place.get(link.source.owner, number) < number
                for signal in member.inputs
                for link in wiring.feeds.get(signal, ())
            )
            for number, member in enumerate(members)
        ]
        """Whether a unit takes inputs from one stepped before it in the sweep."""
        self.goal = AGREEMENT * wiring.settings.tolerance
        # A fixed step is the user's choice of cost, so one sweep does if its signals agree.
        self._is_fixed = fixed = wiring.settings.step is not None
        self._first_goal = self.goal if fixed else self.goal / UNKNOWN_GAIN
        self._inputs = [signal for member in members for signal in member.inputs]
        outputs = [signal for member in members for signal in member.outputs]
        self.slots = indices(wiring.slot[signal] for signal in outputs)
        self._channels = indices(wiring.channel[signal] for signal in self._inputs)
        self._links = wiring.matrix(self._inputs, outputs)
        self._fed = np.abs(self._links).sum(axis=1) > 0
        self._is_delicate = wiring.flows.isdisjoint(self._inputs)
        """Without flows a cycle's gain may be all but one, and a rough value would hide that."""
        self.needs_damping = fixed or not self._is_delicate
        self._jacobian: Jacobian | None = None
        self._trusted = False
        """Whether the last step bore out the Jacobian."""
        self.best = np.zeros((len(outputs), 2))
        """The estimate of the solution, which in a stiff cycle is far better than the outputs."""
        self._magnification = self._algebraic_magnification = self.worst_magnification = 1.0
        self._easy_steps = self._dropped_measurements = 0
        self.sweeps = 0
        self.newton_steps = 0

    @property
    def measurements(self) -> int:
        return self._dropped_measurements + (self._jacobian.measurements if self._jacobian else 0)

    @property
    def is_mild(self) -> bool:
        """Whether plain sweeps do."""
        return self._jacobian is None

    def step(self, board: Board, patient: bool) -> None:
        """`patient` is for a step too short to be helped by shortening it."""
        self.best = first_guess = board.lines[self.slots]
        if self._jacobian is None:
            if self._substitute(board):
                return
            self._jacobian = Jacobian(self.members, board, self._fed, self._is_delicate)
            self.best = first_guess
        input_scale = board.channel_scale()[self._channels]
        self._jacobian.prepare(board.size, input_scale, board.scale[self.slots])
        for _ in range(PATIENT_ROUNDS if patient else 1):
            before = self.sweeps
            if self._newton(board, self._jacobian, patient):
                self.newton_steps += 1
                if self._is_delicate:
                    self._note_magnification(board, self._jacobian, patient)
                if self._is_fixed:
                    self._note_ease(board, self._jacobian, self.sweeps == before + 1)
                return
            self._trusted = False
            self._jacobian.start_over()
        worst = self._inputs[int(board.channels["misfit"][self._channels].argmax())]
        names = ", ".join(sorted(member.name for member in self.members))
        raise Refusal(
            f"the loop through {names} did not converge; the input {worst} is the furthest off. "
            "The loop may have no solution here: break it with a lag or a period",
            worst.owner,
        )

    def _gains(self, board: Board) -> Array:
        """From its outputs to its inputs."""
        return self._links * board.gain[self._channels, None]

    def _note_ease(self, board: Board, jacobian: Jacobian, was_easy: bool) -> None:
        self._easy_steps = self._easy_steps + 1 if was_easy else 0
        if self._easy_steps == EASY_STEPS:
            self._easy_steps = 0
            if jacobian.largest_gain(self._gains(board)) <= MILD_GAIN:
                self._dropped_measurements += jacobian.measurements
                self._jacobian, self._trusted = None, False

    def _note_magnification(self, board: Board, jacobian: Jacobian, is_instant: bool) -> None:
        spectrum = jacobian.spectrum(self._gains(board))
        self._magnification = 1 / float(spectrum.min())
        self.needs_damping = self._is_fixed or bool(spectrum.max() > 2)
        self.worst_magnification = max(self.worst_magnification, self._magnification)
        if is_instant:
            self._algebraic_magnification = max(self._magnification, 1.0)

    def holding_error(self, board: Board) -> Array:
        """The scaled error that held inputs would leave in each output, over the whole run.

        A held input makes a unit's lag slightly wrong. Where the cycle's gain is near one, that
        lag sets the speed of the slow motion, which is then wrong by a like part.
        """
        excess = self._magnification / self._algebraic_magnification - 1
        if excess <= 0 or all(member.interpolates for member in self.members):
            return np.zeros(len(self.slots))
        settings = board.wiring.settings
        travel = (
            np.abs(board.lines[self.slots, RISE]) * (settings.stop - settings.start) / board.size
        )
        part: float = HOLDING * min(excess, 10.0) ** 1.5
        error: Array = part * np.minimum(travel / board.scale[self.slots], 1.0)
        return error

    def _substitute(self, board: Board) -> bool:
        before = self._sweep(board, self.best)
        self.best = before.outputs
        if before.gap <= self._first_goal:
            return True
        for _ in range(3):
            try:
                now = self._sweep(board, self.best)
            except Refusal as refusal:
                if refusal.final:
                    raise
                return False
            self.best, rate = now.outputs, now.gap / before.gap
            drift = self._largest(board, now.outputs - before.outputs)
            if rate < 0.5 and max(now.gap, 2 * rate * drift) <= self.goal:
                return True
            if rate > 0.01:
                break
            before = now
        return False

    def _newton(self, board: Board, jacobian: Jacobian, patient: bool) -> bool:
        links = self._gains(board)
        doubtful = jacobian.doubtful(board)
        guess, before, last_gap, measured = self.best, None, math.inf, False
        for count in range(MOST_SWEEPS):
            try:
                now = self._sweep(board, guess)
            except Refusal as refusal:
                if refusal.final or before is None or not patient:
                    raise
                guess = (guess + self.best) / 2
                continue
            if before:
                moved, response = now.given - before.given, now.outputs - before.outputs
                miss = jacobian.learn(moved.ravel(), response.ravel())
            change = jacobian.correction(links, now.defect)
            gap = max(now.gap, self._largest(board, change))
            sure = before or (self._trusted and not doubtful)
            if now.exact and gap <= self.goal / (1.0 if sure else UNKNOWN_GAIN):
                self.best = now.outputs + change
                self._trusted = count == 1 or (count == 0 and gap <= 0.1 * self.goal)
                return True
            # Newton's method alone can hop across a root law for ever. A secant between stops it.
            if before and gap > 0.3 * last_gap and not measured:
                doubtful = jacobian.culprits(miss)
            for block in doubtful:
                jacobian.measure(block, board)
            measured, doubtful = bool(doubtful), []
            if measured:
                change = jacobian.correction(links, now.defect)
            self.best, guess = guess, now.outputs + change
            if patient and gap > last_gap:
                guess = (guess + self.best) / 2
            before, last_gap = now, gap
        return False

    def _largest(self, board: Board, change: Array) -> float:
        return float((np.abs(change[:, END]) / board.scale[self.slots]).max(initial=0.0))

    def _sweep(self, board: Board, guess: Array) -> Sweep:
        self.sweeps += 1
        board.lines[self.slots] = guess
        jacobian, exact = self._jacobian, True
        board.find_dues(0, len(board.channels))
        board.given[self._channels] = board.dues[self._channels]
        for number, member in enumerate(self.members):
            follows = self._follows[number]
            # In a stiff cycle a small error of the guess makes a flow that empties a vessel.
            if follows and jacobian:
                surprise = member.due() - member.given
                if jacobian.is_wild(jacobian.blocks[number], surprise):
                    follows = exact = False
            member.advance(feed=follows)
        gap = max(member.gap() for member in self.members)
        given = board.given[self._channels]
        return Sweep(given, board.lines[self.slots], board.dues[self._channels] - given, gap, exact)
