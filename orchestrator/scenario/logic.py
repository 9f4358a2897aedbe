"""A scenario's rules, sequences, faults, interlocks and checks, checked into a program."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

from orchestrator.expressions.checker import clock, truth
from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.measures import ONE
from orchestrator.expressions.slot import Slot
from orchestrator.expressions.tree import (
    Comparison,
    Constant,
    Node,
    Reading,
    State,
    has_memory,
    signals_in,
    walk,
)
from orchestrator.expressions.typed import Typed
from orchestrator.logic.program import (
    Assignment,
    Assignments,
    Check,
    Fault,
    Interlock,
    Program,
    Rule,
    Step,
    StepSequence,
)
from orchestrator.plan import Signal
from orchestrator.scenario.connections import Feed
from orchestrator.scenario.document import Entry
from orchestrator.scenario.scope import Scope
from orchestrator.scenario.units import unique
from orchestrator.text import listed, quoted, suggest

SECTIONS = ("rules", "sequences", "faults", "interlocks", "checks")
_STEP_KEYS = ("name", "set", "until", "duration", "timeout", "next", "on_timeout")
_FAULT_KEYS = ("name", "when", "until", "duration", "set", "stuck", "gain", "bias")

T = TypeVar("T")


def read_logic(root: Entry, scope: Scope, feeds: Mapping[Signal, Feed]) -> Program:
    reader = _Reader(scope, feeds)
    rules, sequences, faults, interlocks, checks = (
        _named(root.section(section)) for section in SECTIONS
    )
    for name, entry in sequences:
        reader.declare(name, entry, _sequence_states(name, entry))
    for name, entry in faults + interlocks:
        reader.declare(name, entry, {"active": Typed(State(name, "active"), "boolean")})
    return Program(
        tuple(reader.rule(*item) for item in rules),
        tuple(reader.sequence(*item) for item in sequences),
        tuple(reader.fault(*item) for item in faults),
        tuple(reader.interlock(*item) for item in interlocks),
        tuple(reader.check(*item) for item in checks),
    )


def _named(section: Entry) -> list[tuple[str, Entry]]:
    items = []
    noun = section.key.removesuffix("s")
    for number, entry in enumerate(section.tables(), 1):
        name = f"{noun} {number}"
        with entry.checking():
            if "name" in entry.table():
                name = entry.value["name"].text()
            elif noun in ("sequence", "step") and isinstance(entry.value, dict):
                raise BadValue(f"each {noun} needs a 'name'")
        if isinstance(entry.value, dict):
            items.append((name, entry))
    return items


def _sequence_states(name: str, entry: Entry) -> dict[str, Typed]:
    steps = _named(entry.section("steps"))
    numbers = {step: number for number, (step, _) in enumerate(steps, 1)}
    return {
        "step": Typed(State(name, "step"), "choice", choices=numbers),
        "elapsed": clock(name),
        "cycles": Typed(State(name, "cycles"), bare=True),
        "timeouts": Typed(State(name, "timeouts"), bare=True),
        "done": Typed(State(name, "done"), "boolean"),
    }


class _Keys:
    """One item's keys. What is missing or at fault is reported, and reads as None."""

    def __init__(self, entry: Entry, allowed: tuple[str, ...], *required: tuple[str, ...]) -> None:
        self.entries = entry.table(allowed)
        misspelt = len(self.entries) < len(entry.value)
        for options in required:
            if not misspelt and not any(key in self.entries for key in options):
                wanted = " or ".join(f"'{key}'" for key in options)
                entry.complain(f"this {entry.key.removesuffix('s')} needs {wanted}")

    def get(self, key: str, read: Callable[[Entry], T]) -> T | None:
        if key in self.entries:
            with self.entries[key].checking():
                return read(self.entries[key])
        return None


class _Reader:
    def __init__(self, scope: Scope, feeds: Mapping[Signal, Feed]) -> None:
        self.scope = scope
        self.feeds = feeds

    def declare(self, name: str, entry: Entry, states: dict[str, Typed]) -> None:
        owner = self.scope.owners.get(name)
        if name in self.scope.states:
            entry.complain(f"another sequence, fault or interlock is named {quoted(name)} too")
        elif shared := [member for member in states if owner and member in owner.slots]:
            entry.complain(
                f"'{name}.{shared[0]}' is a unit's variable already; choose another name"
            )
        self.scope.states[name] = states | self.scope.states.get(name, {})

    def condition(self, entry: Entry) -> Node:
        node = truth(self.scope.read(entry, at_run_time=True)).node
        for part in walk(node) if entry.key in ("when", "until") else ():
            if isinstance(part, Comparison) and part.operator == "==":
                for signal in filter(self._is_continuous, signals_in(part)):
                    entry.warn(
                        f"'{signal}' is continuous, and can pass a value without being seen equal "
                        "to it. Compare it by >= or <=."
                    )
        return node

    def _is_continuous(self, signal: Signal) -> bool:
        variable = self.scope.own_slot(signal).variable
        return variable.variability == "continuous" and variable.causality != "input"

    def _assignments(
        self, table: Entry, overrides: bool, view: Callable[[Slot], Slot] = lambda slot: slot
    ) -> Assignments:
        found = []
        for entry in unique(table.flattened()):
            with entry.checking():
                for slot, item in self.scope.spread(*self.scope.owner(entry.key), entry):
                    require_changeable(slot, self.feeds, overrides)
                    target = view(slot)
                    given = self.scope.given_for(target, item, at_run_time=True)
                    if has_memory(given.node):
                        raise BadValue("'for' and 'hysteresis' belong in conditions, not in values")
                    found.append(Assignment(target, target.convert(given)))
        return tuple(found)

    def settings(self, table: Entry) -> Assignments:
        return self._assignments(table, False)

    def forced(self, table: Entry) -> Assignments:
        return self._assignments(table, True)

    def rule(self, name: str, entry: Entry) -> Rule:
        keys = _Keys(entry, ("name", "when", "set", "otherwise"), ("when",))
        return Rule(
            name,
            keys.get("when", self.condition) or Constant(False),
            keys.get("set", self.settings) or (),
            keys.get("otherwise", self.settings) or (),
        )

    def sequence(self, name: str, entry: Entry) -> StepSequence:
        keys = _Keys(entry, ("name", "when", "repeat", "steps"), ("steps",))
        steps = _named(entry.section("steps"))
        if entry.section("steps").value == []:
            entry.complain(f"sequence {quoted(name)} has no steps")
        numbers: dict[str, int] = {}
        for number, (step_name, step) in enumerate(steps, 1):
            if numbers.setdefault(step_name, number) != number:
                step.complain(f"sequence {quoted(name)} has two steps named {quoted(step_name)}")
        targets = {"end": 0} | numbers
        return StepSequence(
            name,
            keys.get("when", self.condition) or Constant(True),
            keys.get("repeat", self._passes) or 1,
            tuple(self._step(*step, numbers, targets) for step in steps),
        )

    def _passes(self, entry: Entry) -> float:
        if self.scope.read(entry).kind == "boolean":
            return math.inf if self.scope.flag(entry) else 1
        passes = self.scope.number(entry)
        if passes < 1 or passes % 1:
            raise BadValue(f"'repeat' takes true or a whole number from 1, but is {passes:g}")
        return passes

    def _step(
        self, name: str, entry: Entry, numbers: dict[str, int], known: dict[str, int]
    ) -> Step:
        def number_of(target: Entry) -> int:
            if target.text() not in known:
                hint = suggest(target.value, known, "steps")
                raise BadValue(f"there is no step {target.shown()}. {hint}")
            return known[target.value]

        keys = _Keys(entry, _STEP_KEYS)
        if "on_timeout" in keys.entries and "timeout" not in keys.entries:
            keys.entries["on_timeout"].complain("'on_timeout' needs a 'timeout'")
        following = keys.get("next", number_of)
        if following is None:
            following = (numbers[name] + 1) % (len(numbers) + 1)
        on_timeout = keys.get("on_timeout", number_of)
        return Step(
            name,
            keys.get("set", self.settings) or (),
            keys.get("until", self.condition),
            keys.get("duration", lambda item: self.scope.seconds(item, may_be_zero=True)),
            keys.get("timeout", self.scope.seconds),
            following,
            following if on_timeout is None else on_timeout,
        )

    def fault(self, name: str, entry: Entry) -> Fault:
        keys = _Keys(entry, _FAULT_KEYS, ("when",), _FAULT_KEYS[4:])
        stuck = keys.get("stuck", lambda names: tuple(self._stuck(names))) or ()
        return Fault(
            name,
            keys.get("when", self.condition) or Constant(False),
            keys.get("until", self.condition),
            keys.get("duration", self.scope.seconds),
            stuck + (keys.get("set", self.forced) or ()),
            keys.get("gain", lambda table: self._assignments(table, True, _as_gain)) or (),
            keys.get("bias", lambda table: self._assignments(table, True, _as_bias)) or (),
        )

    def _stuck(self, names: Entry) -> Iterator[Assignment]:
        for item in names.items():
            with item.checking():
                owner, name = self.scope.owner(item.text())
                for slot in owner.select(name):
                    require_changeable(slot, self.feeds, True)
                    # It freezes where it is, even if a connection has taken it out of range.
                    free = replace(slot.variable, minimum=-math.inf, maximum=math.inf)
                    yield Assignment(replace(slot, variable=free), Reading(slot.signal))

    def interlock(self, name: str, entry: Entry) -> Interlock:
        keys = _Keys(entry, ("name", "when", "until", "set"), ("when",), ("set",))
        return Interlock(
            name,
            keys.get("when", self.condition) or Constant(False),
            keys.get("until", self.condition),
            keys.get("set", self.forced) or (),
        )

    def check(self, name: str, entry: Entry) -> Check:
        keys = _Keys(entry, ("name", "always", "at_end"), ("always", "at_end"))
        always = "always" in keys.entries
        if always and "at_end" in keys.entries:
            entry.complain("a check has either 'always' or 'at_end'; make two checks of it")
        key = "always" if always else "at_end"
        text = keys.get(key, lambda item: str(item.value)) or ""
        condition = keys.get(key, self.condition) or Constant(True)
        return Check(name if "name" in keys.entries else text, condition, text, always)


def require_changeable(slot: Slot, feeds: Mapping[Signal, Feed], overrides: bool) -> None:
    variable, feed = slot.variable, feeds.get(slot.signal)
    if feed and not overrides:
        raise BadValue(
            f"'{slot.name}' is connected to '{feed.source}' at {feed.entry.place}, "
            "so only a fault or an interlock can override it"
        )
    if variable.causality == "input" or (
        (variable.causality, variable.variability) == ("parameter", "tunable")
    ):
        return
    readers = [str(target) for target, feed in feeds.items() if feed.source == slot.name]
    hint = f" Name the input that reads it: {listed(readers)}." if readers else ""
    if variable.causality == "parameter":
        hint = " Give it in the unit's own `set`."
    raise BadValue(
        f"'{slot.name}' is neither an input nor a tunable parameter, "
        f"so it cannot change during a run.{hint}"
    )


def _as_bias(slot: Slot) -> Slot:
    if slot.variable.kind != "real":
        raise BadValue(f"'{slot.name}' is not a real number, so it takes no gain or bias")
    return slot.as_difference()


def _as_gain(slot: Slot) -> Slot:
    variable = replace(_as_bias(slot).variable, measure=ONE)
    return replace(slot, name=f"the gain of {slot.name}", variable=variable, sign=1, carries=None)
