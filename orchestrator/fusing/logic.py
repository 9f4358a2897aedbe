"""The scenario's logic as one `when` of the fused model.

Each round of a Modelica event runs one pass of logic/machine.py. The plant sees new settings only
after a pass in which nothing moved, so all passes of an instant read the same plant.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from orchestrator.expressions.slot import Slot
from orchestrator.expressions.tree import Node, State, is_constant
from orchestrator.fusing.conditions import CLOCK, SOON, Condition, Conditions
from orchestrator.fusing.draft import NEVER, Draft, identifier, literal, one_line, string
from orchestrator.fusing.numbers import Numbers, is_truth
from orchestrator.fusing.signals import Overlay, Signals, overridden_by, set_by
from orchestrator.logic.program import (
    Assignments,
    Check,
    Fault,
    Interlock,
    Program,
    Rule,
    StepSequence,
)
from orchestrator.plan import Signal
from orchestrator.unit import Kind, Variable

NOTE = "fused event"
"""Begins the warning by which a run learns of an event: its number, its time and its values."""
_MOST_PASSES = 500
_CHATTER_WINDOW = 1e-3
"""Seconds. A switch that slides along its threshold gains a rounding error's time in each pass."""
_SEQUENCE_STATE: dict[str, tuple[Kind, str]] = {
    "step": ("integer", "The number of the active step, or 0 for none"),
    "cycles": ("integer", "Passes that have ended"),
    "timeouts": ("integer", "Steps that have timed out"),
    "done": ("boolean", "The last pass has ended"),
}


@dataclass(frozen=True)
class EventKind:
    name: str
    changes: Sequence[tuple[str, Kind]] = ()
    timed_out: str | None = None
    failed_check: int | None = None


def when_so(condition: str, lines: Iterable[str], otherwise: Sequence[str] = ()) -> list[str]:
    rest = ["else", *(f"  {line}" for line in otherwise)] if otherwise else []
    return [f"if {condition} then", *(f"  {line}" for line in lines), *rest, "end if;"]


def by_number(variable: str, cases: Sequence[Sequence[str]]) -> list[str]:
    lines = []
    for number, body in enumerate(cases):
        lines += [
            f"{'elseif' if number else 'if'} {variable} == {number} then",
            *(f"  {line}" for line in body),
        ]
    return [*lines, "end if;"]


def _zero(type_name: str) -> str:
    return "false" if type_name == "Boolean" else "0"


class LogicWriter:
    def __init__(self, program: Program, draft: Draft, numbers: Numbers, signals: Signals) -> None:
        self._program, self._draft, self._numbers, self._signals = program, draft, numbers, signals
        self.events: list[EventKind] = []
        self.verdicts: list[str] = []
        """The output that says whether each check holds."""
        self._states: dict[State, str] = {}
        self._conditions = Conditions(draft, numbers, signals, self._states)
        self._pending: dict[Signal, str] = {}
        self._stacks: dict[Signal, Overlay] = {}
        """Where the active overrides of each signal are laid one on another."""
        self._layers: list[str] = []
        self._most_passes = _MOST_PASSES + sum(len(one.steps) for one in program.sequences)

    def declare(self) -> None:
        """The variables through which the logic acts, and those that conditions can read."""
        program, draft, signals = self._program, self._draft, self._signals
        for signal in set_by(program):
            kind, start = signals.type_name(signal), signals.first_value(signal)
            self._pending[signal] = draft.memory("wanted", kind, start)
            signals.settings[signal] = draft.memory("setting", kind, start)
        for signal in overridden_by(program):
            signals.overlays[signal] = self._overlay(signal)
            self._stacks[signal] = self._overlay(signal)
        for sequence in program.sequences:
            for member, (kind, description) in _SEQUENCE_STATE.items():
                self._declare_state(sequence.name, member, kind, description)
            self._states[State(sequence.name, "entered")] = draft.memory("entered", "Real", "0")
        for name in (
            *(one.name for one in program.faults),
            *(one.name for one in program.interlocks),
        ):
            self._declare_state(name, "active", "boolean", "It overrides its variables")

    def write(self, stop: float) -> None:
        program, draft = self._program, self._draft
        end = self._numbers.parameter(
            "run.stop", Variable("", start=0.0, description="When `at_end` checks are judged"), stop
        )
        lines = [line for rule in program.rules for line in self._rule(rule)]
        lines += [line for sequence in program.sequences for line in self._sequence(sequence)]
        lines += [line for fault in program.faults for line in self._fault(fault)]
        lines += [line for interlock in program.interlocks for line in self._interlock(interlock)]
        judging = [line for n, check in enumerate(program.checks) for line in self._check(n, check)]
        self._conditions.sense(f"{CLOCK} >= {end}", "the end of the run")
        changes = (f"change({sensor})" for sensor in self._conditions.sensors.values())
        draft.hidden += [
            "discrete Real now(start = -1e300, fixed = true), soon, exact;",
            "discrete Integer passes(start = 0, fixed = true);",
            "discrete Real counted_from(start = -1e300, fixed = true);",
            "discrete Boolean again(start = true, fixed = true), odd, moved, changed, ended;",
            f"Boolean is_due = not initial() and {CLOCK} >= pre(start_time) and (pre(again)",
            *(f"  or {change}" for change in changes),
            ");",
        ]
        body = [
            "odd := not odd;",
            f"passes := if {CLOCK} > counted_from + {_CHATTER_WINDOW} then 0 else passes + 1;",
            f"counted_from := if passes == 0 then {CLOCK} else counted_from;",
            f"now := {CLOCK};",
            f"{SOON} := now + 4e-12 * (abs(now) + abs(start_time));",
            f"exact := if {SOON} >= {end} then {end} else {SOON};",
            "moved := false;",
            "changed := false;",
            *lines,
            *when_so("not moved", [*self._publish(), *judging, f"ended := {SOON} >= {end};"]),
            "again := moved or changed;",
        ]
        draft.sections += [
            "algorithm",
            "  when {is_due and pre(odd), is_due and not pre(odd)} then",
        ]
        draft.sections += [*(f"    {line}" for line in body), "  end when;"]

    def _declare_state(self, owner: str, member: str, kind: Kind, description: str) -> None:
        name, like = (
            self._draft.claim(f"{owner}.{member}"),
            Variable("", kind, description=description),
        )
        start = "false" if kind == "boolean" else "0"
        self._states[State(owner, member)] = self._draft.declare("output", name, like, "", start)

    def _overlay(self, signal: Signal) -> Overlay:
        kind = self._signals.type_name(signal)
        return Overlay(
            self._draft.memory("gain", "Real", "1"), self._draft.memory("forced", kind, _zero(kind))
        )

    def _moves(self, label: str, is_seen: bool = True) -> list[str]:
        message = (
            f"the logic chatters: there is no end to the changes of {label} within one instant. "
            "Give a step a 'duration', or a condition a 'for' or a 'hysteresis'."
        )
        guard = f"assert(passes < {self._most_passes}, {string(message)});"
        return [guard, "moved := true;"] if is_seen else [guard]

    def _note(self, kind: EventKind, variables: Sequence[str] = ()) -> list[str]:
        if not self._numbers.for_run:
            return []
        self.events.append(kind)
        values = "".join(f' + " " + String({name})' for name in ("now", *variables))
        return [f'assert(false, "{NOTE} {len(self.events) - 1}"{values}, AssertionLevel.warning);']

    def _assign(
        self, name: str, target: Slot, node: Node, label: str, is_checked: bool = True
    ) -> list[str]:
        like, text = target.variable, self._conditions.value(node)
        if like.kind == "boolean":
            if not is_truth(node, lambda reading: self._signals.variable(reading.signal).kind):
                text = f"{text} <> 0"
            return [f"{name} := {text};"]
        lines = [f"{name} := {text if like.kind == 'real' else f'integer({text} + 0.5)'};"]
        limits = [(like.minimum, ">="), (like.maximum, "<=")]
        tests = [
            f"{name} {sign} {literal(limit)}" for limit, sign in limits if math.isfinite(limit)
        ]
        tests += [] if like.kind == "real" else [f"{name} == {text}"]
        if tests and is_checked and not is_constant(node):
            message = string(f"{label} puts '{target.name}' out of its range:")
            message += f' + " " + String({text})'
            lines.append(f"assert({' and '.join(tests)}, {message});")
        return lines

    def _apply(self, name: str, assignments: Assignments, label: str) -> list[str]:
        lines = [
            line
            for target, node in assignments
            for line in self._assign(self._pending[target.signal], target, node, label)
        ]
        kind = EventKind(
            name, [(str(target.signal), target.variable.kind) for target, _ in assignments]
        )
        return lines + self._note(kind, [self._pending[target.signal] for target, _ in assignments])

    def _rule(self, rule: Rule) -> list[str]:
        label = f"rule '{rule.name}'"
        when, was = (
            self._conditions.condition(rule.when, label),
            self._draft.memory("was", "Boolean", "false"),
        )
        fired = self._apply(rule.name, rule.set, label)
        undone = (
            self._apply(f"{rule.name}: otherwise", rule.otherwise, label) if rule.otherwise else []
        )
        turned = [*self._moves(label, False), f"{was} := not {was};", *when_so(was, fired, undone)]
        return [f"// {one_line(label)}", *when.updates, *when_so(f"{when.truth} <> {was}", turned)]

    def _sequence(self, sequence: StepSequence) -> list[str]:
        label, number = f"sequence '{sequence.name}'", self._numbers.number
        step, entered, cycles, timeouts, done = (
            self._states[State(sequence.name, member)]
            for member in ("step", "entered", "cycles", "timeouts", "done")
        )
        target = self._draft.memory("next_step", "Integer", "0")
        least, latest = self._conditions.deadline(label), self._conditions.deadline(label)
        start = self._conditions.condition(sequence.when, label)
        leaving = [
            when_so(f"not {done}", [*start.updates, *when_so(start.truth, [f"{target} := 1;"])])
        ]
        owners = [f"step '{one.name}' of {label}" for one in sequence.steps]
        untils = []
        for one, owner in zip(sequence.steps, owners, strict=True):
            ends_by_itself = one.duration is not None or one.timeout is None
            until = (
                self._conditions.condition(one.until, owner)
                if one.until
                else Condition(literal(ends_by_itself))
            )
            untils.append(until)
            late = [f"{target} := {one.on_timeout};"]
            if one.until:
                late += [f"{timeouts} := {timeouts} + 1;"]
                late += self._note(
                    EventKind(f"{sequence.name}: {one.name} timed out", timed_out=owner)
                )
            ends = f"{until.truth} and {SOON} >= {least}"
            leaving.append(
                [
                    *until.updates,
                    *when_so(
                        ends, [f"{target} := {one.next};"], when_so(f"{SOON} >= {latest}", late)
                    ),
                ]
            )
        entering = [[f"{done} := true;", *self._note(EventKind(f"{sequence.name}: done"))]]
        for one, owner, until in zip(sequence.steps, owners, untils, strict=True):
            entering.append(
                [
                    *until.resets,
                    f"{least} := now + {number(one.duration or 0.0)};",
                    f"{latest} := now + {NEVER if one.timeout is None else number(one.timeout)};",
                    *self._apply(f"{sequence.name}: {one.name}", one.set, owner),
                ]
            )
        wrapped = [
            f"{cycles} := {cycles} + 1;",
            f"{target} := if {cycles} < {number(sequence.passes)} then 1 else 0;",
        ]
        move = [
            *self._moves(label),
            *when_so(f"{target} == 0", wrapped),
            f"{step} := {target};",
            f"{entered} := now;",
        ]
        return [
            f"// {one_line(label)}",
            f"{target} := -1;",
            *([] if any(one.until for one in sequence.steps) else [f"{timeouts} := 0;"]),
            *by_number(step, leaving),
            *when_so(f"{target} >= 0", [*move, *by_number(step, entering)]),
        ]

    def _begin(self, source: Fault | Interlock, label: str, until: Condition | None) -> list[str]:
        """Work out the values that it imposes, which then hold for as long as it lasts."""
        active = self._states[State(source.name, "active")]
        parts = {"": source.set}
        if isinstance(source, Fault):
            parts |= {" gain": source.gain, " bias": source.bias}
        lines, names, changes = [*self._moves(label), f"{active} := true;"], [], []
        for suffix, assignments in parts.items():
            for target, node in assignments:
                kind = self._signals.type_name(target.signal)
                name = self._draft.memory("imposed", kind, _zero(kind))
                lines += self._assign(name, target, node, label, not suffix)
                names.append(name)
                changes.append((f"{target.signal}{suffix}", target.variable.kind))
                gain, value = self._stacks[target.signal]
                layer = {
                    "": f"{gain} := 0; {value} := {name};",
                    " gain": f"{gain} := {name} * {gain}; {value} := {name} * {value};",
                    " bias": f"{value} := {value} + {name};",
                }
                self._layers.append(f"if {active} then {layer[suffix]} end if;")
        return [
            *lines,
            *(until.resets if until else []),
            *self._note(EventKind(source.name, changes), names),
        ]

    def _end(self, source: Fault | Interlock, label: str, word: str) -> list[str]:
        active = self._states[State(source.name, "active")]
        return [
            *self._moves(label),
            f"{active} := false;",
            *self._note(EventKind(f"{source.name}: {word}")),
        ]

    def _fault(self, fault: Fault) -> list[str]:
        label, conditions = f"fault '{fault.name}'", self._conditions
        when, was = (
            conditions.condition(fault.when, label),
            self._draft.memory("was", "Boolean", "false"),
        )
        until = conditions.condition(fault.until, label) if fault.until else None
        ends = conditions.deadline(label)
        begin = self._begin(fault, label, until)
        if fault.duration is not None:
            begin.append(f"{ends} := now + {self._numbers.number(fault.duration)};")
        over = until or Condition(f"not {when.truth}" if fault.duration is None else "false")
        end = when_so(
            f"{over.truth} or {SOON} >= {ends}",
            [f"{ends} := {NEVER};", *self._end(fault, label, "ended")],
        )
        is_new = self._draft.memory("is_new", "Boolean", "false")
        return [
            f"// {one_line(label)}",
            *when.updates,
            f"{is_new} := {when.truth} and not {was};",
            f"{was} := {when.truth};",
            *when_so(
                f"not {self._states[State(fault.name, 'active')]}",
                when_so(is_new, begin),
                [*over.updates, *end],
            ),
        ]

    def _interlock(self, interlock: Interlock) -> list[str]:
        label, conditions = f"interlock '{interlock.name}'", self._conditions
        when = conditions.condition(interlock.when, label)
        until = conditions.condition(interlock.until, label) if interlock.until else None
        free = until or Condition("true")
        begin = when_so(when.truth, self._begin(interlock, label, until))
        end = when_so(f"{free.truth} and not {when.truth}", self._end(interlock, label, "released"))
        active = self._states[State(interlock.name, "active")]
        return [
            f"// {one_line(label)}",
            *when.updates,
            *when_so(f"not {active}", begin, [*free.updates, *end]),
        ]

    def _publish(self) -> list[str]:
        signals, lines = self._signals, []
        pairs = [(signals.settings[signal], name) for signal, name in self._pending.items()]
        for signal, stack in self._stacks.items():
            lines.append(f"{stack.gain} := 1; {stack.value} := {_zero(signals.type_name(signal))};")
            pairs += zip(signals.overlays[signal], stack, strict=True)
        lines += self._layers
        for shown, new in pairs:
            lines.append(f"changed := changed or {shown} <> {new}; {shown} := {new};")
        return lines

    def _check(self, index: int, check: Check) -> list[str]:
        label = f"check '{check.name}'"
        condition = self._conditions.condition(check.condition, label, "exact")
        name = self._draft.claim(f"checks[{index + 1}].passed")
        self.verdicts.append(name)
        self._draft.declare(
            "output", name, Variable("", "boolean", description=check.name), "", "true"
        )
        passed = identifier(name)
        if not check.always:
            return when_so("not ended", [*condition.updates, f"{passed} := {condition.truth};"])
        failure = [
            f"{passed} := false;",
            *self._note(EventKind(f"check failed: {check.name}", failed_check=index)),
        ]
        # New settings do not show in the plant before the next pass.
        return [
            *condition.updates,
            *when_so(f"{passed} and not {condition.truth} and not changed", failure),
        ]
