"""How the output lines of the units in a cycle respond to their input lines.

There is one block for each unit, so a block is measured by stepping that unit alone, and only
the blocks that have gone wrong are measured again.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from orchestrator.master.board import Board
from orchestrator.master.member import Member, Refusal
from orchestrator.master.wiring import Array

FINE, COARSE = 1e-8, 1e-4
"""The scaled change of output aimed at in a finite difference.

A fine one stays on its side of a kink, as in a non-return valve. A coarse one rises above the
noise of a unit that computes roughly.
"""
WILD = 0.02
"""A change of outputs, in scale, that may take a unit out of its range."""


@dataclass
class Block:
    member: Member
    rows: slice
    columns: slice
    probed: list[int]
    """The columns, within the block, of the inputs that the cycle itself feeds."""
    measured_at: float = 0.0
    """The step size at the last measurement, or zero if the block is not to be trusted."""


class Jacobian:
    """Rows and columns are flattened lines: the end and the rise of each signal in turn."""

    def __init__(
        self, members: Sequence[Member], board: Board, fed: NDArray[np.bool_], is_delicate: bool
    ) -> None:
        wiring = board.wiring
        self._fed, self._fed_columns = np.flatnonzero(fed), np.flatnonzero(np.repeat(fed, 2))
        self.blocks: list[Block] = []
        row = column = 0
        for member in members:
            rows = slice(row, row + 2 * len(member.outputs))
            columns = slice(column, column + 2 * len(member.inputs))
            probed = np.flatnonzero(np.repeat(fed, 2)[columns]).tolist() if member.outputs else []
            self.blocks.append(Block(member, rows, columns, probed))
            row, column = rows.stop, columns.stop
        self.matrix = np.zeros((row, column))
        self._pattern = np.zeros((row, column))
        self._direct = np.zeros((row, column))
        for block in self.blocks:
            member = block.member
            if block.probed:
                direct = [[wiring.passes(i, o) for i in member.inputs] for o in member.outputs]
                self._pattern[block.rows, block.columns][:, block.probed] = 1.0
                self._direct[block.rows, block.columns] = np.kron(direct, np.ones((2, 2)))
        self._direct *= self._pattern
        self.input_scale, self.output_scale = np.ones(column), np.ones(row)
        self._size = 0.0
        self._is_delicate = is_delicate
        self._response = FINE
        self.measurements = 0

    def prepare(self, size: float, input_scale: Array, output_scale: Array) -> None:
        """What passes through a state grows with the step; what passes straight on does not."""
        self.input_scale, self.output_scale = np.repeat(input_scale, 2), np.repeat(output_scale, 2)
        if self._size and size != self._size:
            self.matrix *= np.where(self._direct, 1.0, size / self._size)
        self._size = size

    def start_over(self) -> None:
        """Newton's method has failed, so measure all again, in the other way."""
        self._response = COARSE if self._response == FINE else FINE
        for block in self.blocks:
            block.measured_at = 0.0

    def doubtful(self, board: Board) -> list[Block]:
        """Blocks never measured, measured on too different a step, or of a unit just set."""
        low, high = (0.99, 1.01) if self._is_delicate else (0.0, 100.0)
        return [
            block
            for block in self.blocks
            if block.probed
            and (
                not low * block.measured_at < board.size <= high * block.measured_at
                or block.member.name in board.unwritten
            )
        ]

    def learn(self, moved: Array, response: Array) -> Array:
        """Broyden's update of each block. Returns by how much the response had been missed."""
        miss: Array = response - self.matrix.dot(moved)
        pattern = self._pattern
        if any(self._size < 0.01 * block.measured_at for block in self.blocks):
            pattern = self._direct  # In so short a step the rest is noise.
        direction = moved / self.input_scale**2
        lengths = pattern.dot(moved * direction)
        shares = np.divide(miss, lengths, out=np.zeros_like(miss), where=lengths > 1e-26)
        self.matrix += pattern * np.outer(shares, direction)
        return miss

    def measure(self, block: Block, board: Board) -> None:
        """Finite differences about the unit's last step. It must be stepped again afterwards."""
        member = block.member
        given, outputs = board.given[member.channels].copy(), board.lines[member.slots].copy()
        matrix = self.matrix[block.rows, block.columns]
        scales, output_scale = self.input_scale[block.columns], self.output_scale[block.rows]
        noise = float((board.rounding(member.slots) / output_scale[::2]).max())
        response = min(max(self._response, 100 * noise), 10 * COARSE)

        def suitable_nudge(column: int) -> float:
            gain = float(np.abs(matrix[:, column] / output_scale).max() * scales[column])
            share = min(max(response / gain, 1e-13), 1e-3) if gain else 0.01 * response
            return share * float(scales[column])

        for column in block.probed:
            nudge = suitable_nudge(column)
            for _ in range(3):
                nudged = given.copy()
                nudged.flat[column] += nudge
                try:
                    member.step(nudged)
                except Refusal as refusal:
                    if refusal.final:
                        raise
                    nudge *= -0.1
                    continue
                matrix[:, column] = (board.lines[member.slots] - outputs).ravel() / nudge
                tried, nudge = abs(nudge), suitable_nudge(column)
                if 0.01 < tried / nudge < 30 or not matrix[:, column].any():
                    break
        board.given[member.channels], board.lines[member.slots] = given, outputs
        block.measured_at = board.size
        self.measurements += 1

    def culprits(self, miss: Array) -> list[Block]:
        """The blocks that forecast their outputs worst."""
        scaled = np.abs(miss) / self.output_scale
        limit = 0.01 * scaled.max()
        return [
            block for block in self.blocks if block.probed and scaled[block.rows].max() >= limit
        ]

    def is_wild(self, block: Block, surprise: Array) -> bool:
        """Whether this change of a unit's inputs would throw its outputs far."""
        if not block.probed:
            return False
        effect = self.matrix[block.rows, block.columns].dot(surprise.ravel())
        scaled: list[float] = (effect / self.output_scale[block.rows]).tolist()
        return max(map(abs, scaled)) > WILD

    def _system(self, links: Array) -> tuple[Array, Array]:
        """The gains of the inputs that the cycle feeds, and one less the scaled loop gain."""
        scale, size = self.input_scale[self._fed_columns], len(self._fed_columns)
        gains = self.matrix.take(self._fed_columns, axis=1)
        loop = links[self._fed].dot(gains.reshape(-1, 2 * size)).reshape(size, size)
        system = loop * (-scale / scale[:, None])
        system.flat[:: size + 1] += 1.0
        return gains, system

    def spectrum(self, links: Array) -> Array:
        """For each mode of the cycle, how far its gain over the step is from one."""
        distances: Array = np.abs(np.linalg.eigvals(self._system(links)[1]))
        return np.maximum(distances, 1e-12)

    def largest_gain(self, links: Array) -> float:
        """Of any mode of the cycle, over the step."""
        return float(np.abs(np.linalg.eigvals(self._system(links)[1]) - 1).max(initial=0.0))

    def correction(self, links: Array, defect: Array) -> Array:
        """Newton's change of the output lines, after which the inputs would have no defect."""
        gains, system = self._system(links)
        scale = self.input_scale[self._fed_columns]
        move = defect[self._fed].ravel() / scale
        with suppress(np.linalg.LinAlgError):
            move = np.linalg.solve(system, move).astype(float)
        change: Array = gains.dot(move * scale).reshape(-1, 2)
        return change
