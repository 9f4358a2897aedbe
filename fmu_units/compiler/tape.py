"""An expression graph as a list of operations, each once and after its operands."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import casadi
from casadi import OP_ADD, OP_CALL, OP_CONST, OP_DIV, OP_INPUT, OP_MUL, OP_OUTPUT, OP_SUB

from fmu_units.compiler import symbolic
from fmu_units.compiler.symbolic import Number, Symbol

SHARED_PREFIX = "shared_"
"""Calls of functions so named stay calls. Others, which CasADi derives, are written out."""
OP_RESULT = -1

Operation = tuple[int, tuple[int, ...], Any]
"""One of CasADi's OP_ codes, the positions of its operands on the tape, and a detail.

The detail is the value of OP_CONST, the position among the symbols for OP_INPUT, that among the
functions for OP_CALL, and that among the call's results for OP_RESULT.
"""

_ZERO, _ONE = 0, 1  # the first two positions of every tape
_ZERO_WITH_FIRST = {OP_MUL, OP_DIV, casadi.OP_NEG, casadi.OP_TWICE, casadi.OP_IF_ELSE_ZERO}
_KEEP_DEGREE = {OP_ADD, OP_SUB, casadi.OP_NEG, casadi.OP_TWICE}


class Tape(NamedTuple):
    symbols: list[Symbol]
    functions: list[Any]
    operations: list[Operation]
    results: list[int]
    """The position on the tape of each number that was recorded."""

    def uses(self) -> list[int]:
        """How often each operation is read, which is never if no result needs it."""
        counts = [0] * len(self.operations)
        for result in self.results:
            counts[result] += 1
        for here in reversed(range(len(counts))):
            if counts[here]:
                for operand in self.operations[here][1]:
                    counts[operand] += 1
        return counts


def record(numbers: Sequence[Number]) -> Tape:
    vector = casadi.densify(symbolic.column(numbers))
    symbols = list(casadi.symvar(vector))
    function = casadi.Function("tape", [symbolic.column(symbols)], [vector])
    return record_function(function)._replace(symbols=symbols)


def record_function(function: Any) -> Tape:
    recorder = _Recorder()
    inputs = [recorder.add((OP_INPUT, (), n)) for n in range(function.nnz_in())]
    results = recorder.play(_instructions(function), inputs, function.nnz_out())
    return Tape([], recorder.functions, list(recorder.positions), results)


_Instruction = tuple[int, Sequence[int], Any, Any]
"""A code, the registers that it reads, the one or several that it writes, and a detail."""


def _instructions(function: Any) -> Iterator[_Instruction]:
    first_input = [0, *accumulate(map(function.nnz_in, range(function.n_in())))]
    first_output = [0, *accumulate(map(function.nnz_out, range(function.n_out())))]
    nodes = None
    for step in range(function.n_instructions()):
        code, writes = function.instruction_id(step), function.instruction_output(step)
        if code == OP_CONST:
            yield code, (), writes[0], function.instruction_constant(step)
            continue
        reads = function.instruction_input(step)
        if code == OP_INPUT:
            yield code, (), writes[0], first_input[reads[0]] + reads[1]
        elif code == OP_OUTPUT:
            yield code, reads, None, first_output[writes[0]] + writes[1]
        elif code == OP_CALL:
            nodes = function.instructions_sx() if nodes is None else nodes
            yield code, reads, writes, nodes[step].which_function()
        else:
            yield code, reads, writes[0], None


class _Recorder:
    def __init__(self) -> None:
        self.positions: dict[Operation, int] = {
            (OP_CONST, (), 0.0): _ZERO,
            (OP_CONST, (), 1.0): _ONE,
        }
        self.functions: list[Any] = []
        self._numbers: dict[int, int] = {}
        self._written_out: dict[int, tuple[Any, list[_Instruction]]] = {}

    def add(self, operation: Operation) -> int:
        return self.positions.setdefault(operation, len(self.positions))

    def play(
        self, instructions: Iterator[_Instruction], inputs: Sequence[int], count: int
    ) -> list[int]:
        results = [_ZERO] * count
        registers: dict[int, int] = {}
        for code, reads, writes, detail in instructions:
            operands = [registers[one] for one in reads]
            if code == OP_CONST:
                registers[writes] = self.add((code, (), detail))
            elif code == OP_INPUT:
                registers[writes] = inputs[detail]
            elif code == OP_OUTPUT:
                results[detail] = operands[0]
            elif code == OP_CALL:
                registers.update(zip(writes, self._call(detail, operands), strict=True))
            else:
                registers[writes] = self._arithmetic(code, operands)
        return results

    def _arithmetic(self, code: int, operands: list[int]) -> int:
        """CasADi differentiates a call even where nothing changes, which leaves zeros to drop."""
        if code in (OP_ADD, OP_MUL):
            operands.sort()
        first, last = operands[0], operands[-1]
        if first <= _ONE or last == _ZERO:
            if first == _ZERO and code in _ZERO_WITH_FIRST:
                return _ZERO
            if (code, first) in ((OP_ADD, _ZERO), (OP_MUL, _ONE)):
                return last
            if last == _ZERO and code in (OP_SUB, casadi.OP_IF_ELSE_ZERO):
                return first if code == OP_SUB else _ZERO
        return self.add((code, tuple(operands), None))

    def _call(self, function: Any, arguments: list[int]) -> list[int]:
        key = hash(function)
        if not function.name().startswith(SHARED_PREFIX):
            if key not in self._written_out:
                self._written_out[key] = function, list(_instructions(function))
            return self.play(iter(self._written_out[key][1]), arguments, function.nnz_out())
        if key not in self._numbers:
            self._numbers[key] = len(self.functions)
            self.functions.append(function)
        call = self.add((OP_CALL, tuple(arguments), self._numbers[key]))
        return [self.add((OP_RESULT, (call,), n)) for n in range(function.nnz_out())]


def is_linear(numbers: Sequence[Number], unknowns: Sequence[Symbol]) -> bool:
    """Judged by the operations, since a Jacobian does not see `sign`, `floor` or a condition."""
    tape = record(numbers)
    wanted = set(map(symbolic.identity, unknowns))
    depends: list[bool] = []
    for (code, operands, detail), uses in zip(tape.operations, tape.uses(), strict=True):
        if code == OP_INPUT:
            depends.append(symbolic.identity(tape.symbols[detail]) in wanted)
            continue
        flags = [depends[operand] for operand in operands] if uses else []
        if any(flags) and not (
            code in _KEEP_DEGREE
            or (code == OP_MUL and not all(flags))
            or (code == OP_DIV and not flags[1])
            or (code == casadi.OP_IF_ELSE_ZERO and not flags[0])
        ):
            return False
        depends.append(any(flags))
    return True
