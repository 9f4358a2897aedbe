"""A tape as straight-line C statements."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import casadi

from fmu_units.compiler.tape import OP_RESULT, Tape

# A C compiler's time grows faster than a function's length, so long routines are cut up.
_OPERATIONS_PER_FUNCTION = 400
# It also grows with each named value, so one that is read once is written where it is read.
_MAX_NESTING = 12
_LIBM = ["exp", "expm1", "log", "log1p", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan"]
_LIBM += ["sinh", "cosh", "tanh", "floor", "ceil", "fabs"]
_FORMS = {
    **{getattr(casadi, f"OP_{name.upper()}"): f"{name}({{0}})" for name in _LIBM},
    **{getattr(casadi, f"OP_{name.upper()}"): f"{name}({{0}}, {{1}})" for name in ("pow", "atan2")},
    # C's fmin and fmax would turn a NaN into the other, plausible value.
    casadi.OP_FMIN: "(({0} < {1}) | ({0} != {0})) ? {0} : {1}",
    casadi.OP_FMAX: "(({0} > {1}) | ({0} != {0})) ? {0} : {1}",
    casadi.OP_CONSTPOW: "pow({0}, {1})",
    casadi.OP_REMAINDER: "{1}({0})",  # see flat.Table
    casadi.OP_ASSIGN: "{0}",
    casadi.OP_ADD: "{0} + {1}",
    casadi.OP_SUB: "{0} - {1}",
    casadi.OP_MUL: "{0} * {1}",
    casadi.OP_DIV: "{0} / {1}",
    casadi.OP_NEG: "-{0}",
    casadi.OP_SQ: "{0} * {0}",
    casadi.OP_TWICE: "2.0 * {0}",
    casadi.OP_INV: "1.0 / {0}",
    casadi.OP_LT: "{0} < {1}",
    casadi.OP_LE: "{0} <= {1}",
    casadi.OP_EQ: "{0} == {1}",
    casadi.OP_NE: "{0} != {1}",
    casadi.OP_NOT: "{0} == 0",
    casadi.OP_AND: "({0} != 0) & ({1} != 0)",
    casadi.OP_OR: "({0} != 0) | ({1} != 0)",
    casadi.OP_SIGN: "{0} > 0 ? 1.0 : {0} < 0 ? -1.0 : {0}",
    casadi.OP_IF_ELSE_ZERO: "{0} != 0 ? {1} : 0.0",
}
# These read an operand twice, or not always, which would cost a branch.
_NEED_NAMES = {casadi.OP_FMIN, casadi.OP_FMAX, casadi.OP_SQ, casadi.OP_SIGN, casadi.OP_IF_ELSE_ZERO}
_GIVE_INTEGERS = {getattr(casadi, f"OP_{n}") for n in ("LT", "LE", "EQ", "NE", "NOT", "AND", "OR")}


def c_number(value: float) -> str:
    if math.isnan(value):
        return "NAN"
    text = "INFINITY" if math.isinf(value) else repr(abs(float(value)))
    return f"(-{text})" if value < 0 else text


@dataclass
class Statements:
    """The bodies of functions that, called in turn, compute a tape."""

    tape: Tape
    inputs: Sequence[str]
    function_name: Callable[[int], str]
    """The C names of the tape's symbols and of its functions."""
    scratch: str
    """The place of the nth value that one function leaves for a later one, with {} for n."""
    bodies: list[list[str]] = field(default_factory=lambda: [[]])
    carried: dict[int, str] = field(default_factory=dict)

    def write(self, targets: Mapping[int, list[str]]) -> None:
        """`targets` says where the values at these positions of the tape are to be stored."""
        operations, uses = self.tape.operations, self.tape.uses()
        parts, is_named = self._plan(uses)
        spellings: dict[int, str] = {}
        for here, (code, operands, detail) in enumerate(operations):
            if not uses[here]:
                continue
            part = parts[here]
            if part == len(self.bodies):
                self.bodies.append([])
            lines = self.bodies[max(part, 0)]
            if code == casadi.OP_CONST:
                value = c_number(detail)
            elif code == casadi.OP_INPUT:
                value = self.inputs[detail]
            elif code == OP_RESULT:
                value = f"{spellings[operands[0]]}[{detail}]"
            else:
                words = [
                    spellings[n] if parts[n] in (part, -1) else self._carry(n, parts[n], spellings)
                    for n in operands
                ]
                value = f"t{len(lines)}"
                if code == casadi.OP_CALL:
                    lines += self._call(detail, words, value)
                elif is_named[here] or code in _GIVE_INTEGERS:
                    lines.append(f"const double {value} = {_FORMS[code].format(*words)};")
                else:
                    value = f"({_FORMS[code].format(*words)})"
            spellings[here] = value
            if here in targets:
                lines += [f"{target} = {value};" for target in targets[here]]

    def _plan(self, uses: list[int]) -> tuple[list[int], list[bool]]:
        """For each operation, its function (-1 for a leaf) and whether its value needs a name."""
        parts, depths = [-1] * len(uses), [0] * len(uses)
        is_named = [count > 1 for count in uses]
        count = 0
        for here, (code, operands, _) in enumerate(self.tape.operations):
            if code == OP_RESULT:
                parts[here] = parts[operands[0]]
            elif operands and uses[here]:
                parts[here] = count // _OPERATIONS_PER_FUNCTION
                count += 1
                for operand in operands:
                    if code in _NEED_NAMES or depths[operand] >= _MAX_NESTING:
                        is_named[operand] = True
                    elif not is_named[operand] and depths[operand] >= depths[here]:
                        depths[here] = depths[operand] + 1
        return parts, is_named

    def _carry(self, operand: int, home: int, spellings: Mapping[int, str]) -> str:
        if operand not in self.carried:
            self.carried[operand] = self.scratch.format(len(self.carried))
            self.bodies[home].append(f"{self.carried[operand]} = {spellings[operand]};")
        return self.carried[operand]

    def _call(self, function: int, arguments: list[str], name: str) -> list[str]:
        count = self.tape.functions[function].nnz_out()
        return [
            f"double {name}_at[] = {{{', '.join(arguments)}}}, {name}[{count}];",
            f"memo_call({self.function_name(function)}, {name}_at, {len(arguments)}, "
            f"{name}, {count}, work);",
        ]
