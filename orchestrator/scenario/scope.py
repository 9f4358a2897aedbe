"""The names that a scenario's values and conditions can use."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import chain

from orchestrator.expressions.bare import doubt
from orchestrator.expressions.checker import BUILT_IN, Checker, clock, constant, seconds
from orchestrator.expressions.errors import AlreadyReported, BadValue
from orchestrator.expressions.measures import same_dimension
from orchestrator.expressions.parser import KEYWORDS, names_in, parse
from orchestrator.expressions.slot import Slot
from orchestrator.expressions.tree import Constant, is_constant, value_of
from orchestrator.expressions.typed import Typed
from orchestrator.plan import Signal
from orchestrator.scenario.document import Entry
from orchestrator.text import quoted, suggest

_RESERVED = KEYWORDS | {"time", "run", *BUILT_IN}
_INDICES_BACKWARDS = re.compile(r"(?:\][0-9,]+\[)*")


def _array_of(name: str) -> str:
    """A name without the indices at its end."""
    indices = _INDICES_BACKWARDS.match(name[::-1])
    assert indices
    return name[: len(name) - indices.end()] or name


@dataclass
class Owner:
    """A unit or a table, with its variables under every name that they have."""

    name: str
    slots: Mapping[str, Slot]
    own: Mapping[str, Slot]
    """Under the FMU's own names alone, which are those of the results."""
    is_table: bool = False

    @cached_property
    def arrays(self) -> dict[str, dict[tuple[int, ...], Slot]]:
        arrays: dict[str, dict[tuple[int, ...], Slot]] = {}
        for name, slot in self.slots.items():
            if name.endswith("]") and (array := _array_of(name)) != name:
                index = tuple(map(int, re.findall(r"[0-9]+", name[len(array) :])))
                arrays.setdefault(array, {})[index] = slot
        return arrays

    def select(self, name: str) -> list[Slot]:
        """One variable, or all the elements of an array."""
        if name in self.arrays and name not in self.slots:
            return [slot for _, slot in sorted(self.arrays[name].items())]
        return [self.slot(name)]

    def slot(self, name: str) -> Slot:
        for spelling in (name, name.replace(" ", "")):
            if spelling in self.slots:
                return self.slots[spelling]
        if array := self.arrays.get(_array_of(name)):
            first, last = (array[index].name for index in (min(array), max(array)))
            raise BadValue(f"'{self.name}.{name}' is none of the elements '{first}' to '{last}'")
        kind, noun = ("table", "column") if self.is_table else ("unit", "variable")
        hint = suggest(name, chain(self.arrays, self.slots), f"{noun}s")
        raise BadValue(f"{kind} '{self.name}' has no {noun} {quoted(name)}. {hint}")


@dataclass
class Scope:
    """None stands for a name whose definition is at fault, which has been reported."""

    parameters: dict[str, Typed | None] = field(default_factory=dict)
    written: dict[str, object] = field(default_factory=dict)
    """Each parameter as it was typed."""
    lists: dict[str, Entry] = field(default_factory=dict)
    owners: dict[str, Owner | None] = field(default_factory=dict)
    states: dict[str, dict[str, Typed]] = field(default_factory=dict)

    def __contains__(self, name: object) -> bool:
        tables = (self.parameters, self.lists, self.owners, self.states, BUILT_IN)
        return name == "time" or any(name in table for table in tables)

    def owner(self, name: str) -> tuple[Owner, str]:
        """The unit or table in a dotted name, and the rest of that name."""
        head, dot, rest = name.strip().partition(".")
        if head not in self.owners:
            hint = suggest(head, self.owners, "units and tables")
            raise BadValue(f"there is no unit or table {quoted(head)}. {hint}")
        owner = self.owners[head]
        if owner is None:
            raise AlreadyReported
        if not dot:
            raise BadValue(f"'{head}' needs a variable or port after it, as in '{head}.NAME'")
        return owner, rest

    def slot(self, name: str) -> Slot:
        owner, rest = self.owner(name)
        return owner.slot(rest)

    def own_slot(self, signal: Signal) -> Slot:
        owner = self.owners[signal.owner]
        assert owner
        return owner.own[signal.variable]

    def _parameter(self, name: str) -> Typed:
        if name in BUILT_IN:
            return BUILT_IN[name]
        if name in self.lists:
            raise BadValue(f"'{name}' is a list, which can only be a whole array's value")
        if name in self.parameters:
            found = self.parameters[name]
            if found is None:
                raise AlreadyReported
            return found
        if name == "time" or name.partition(".")[0] in self.owners:
            raise BadValue(f"only numbers and scenario parameters can stand here, not '{name}'")
        hint = suggest(name, self.parameters, "scenario parameters")
        raise BadValue(f"unknown name {quoted(name)}. {hint}")

    def _anything(self, name: str) -> Typed:
        if name == "time":
            return clock()
        head, _, member = name.rpartition(".")
        if member in self.states.get(head, {}):
            return self.states[head][member]
        if head in self.states and head not in self.owners:
            hint = suggest(member, self.states[head], "names")
            if member in getattr(self.states[head].get("step"), "choices", ()):
                hint = f"To ask for that step, write {head}.step == '{member}'."
            raise BadValue(f"'{head}' has no {quoted(member)}. {hint}")
        first = name.partition(".")[0]
        if first in self.owners and (head or name not in self.parameters):
            return self.slot(name).read()
        if not head and name in self:
            return self._parameter(name)
        known = [*self.owners, *self.states] if head else ["time", *self.parameters]
        raise BadValue(f"unknown name {quoted(first)}. {suggest(first, known, 'names')}")

    def read(self, entry: Entry, at_run_time: bool = False) -> Typed:
        """A number, truth or expression. Only at run time may it read the plant."""
        value = entry.value
        if isinstance(value, bool):
            return Typed(Constant(value), "boolean")
        if isinstance(value, int | float):
            if abs(value) > 2**64 and isinstance(value, int):
                raise BadValue(f"'{entry.key}' is too large")
            return Typed(Constant(value), bare=True)
        if not isinstance(value, str):
            raise BadValue(f"'{entry.key}' takes one value, such as \"8 bar\", not {entry.shown()}")
        checker = Checker(self._anything if at_run_time else self._parameter)
        result = checker.check(parse(value, self))
        for name, number, is_level in checker.bare_numbers:
            if warning := doubt(self.slot(name), number, is_level):
                entry.warn(warning)
        return result

    def number(self, entry: Entry) -> float:
        given = self.read(entry)
        if given.kind != "number" or any(given.dimension or ()):
            raise BadValue(f"'{entry.key}' takes a plain number, but this is {given.describe()}")
        return constant(given)

    def seconds(self, entry: Entry, may_be_zero: bool = False) -> float:
        """A length of time."""
        value = seconds(self.read(entry))
        if value < 0 or (value == 0 and not may_be_zero):
            raise BadValue(f"'{entry.key}' must be longer than 0 s, but is {value:g} s")
        return value

    def flag(self, entry: Entry) -> bool:
        given = self.read(entry)
        if given.kind != "boolean":
            raise BadValue(f"'{entry.key}' takes true or false, not {entry.shown()}")
        return bool(value_of(given.node))

    def given_for(self, slot: Slot, entry: Entry, at_run_time: bool = False) -> Typed:
        """Like `read`, but a text or a choice needs no inner quotes."""
        text, kind = entry.value, slot.variable.kind
        if isinstance(text, str) and text not in self.parameters:
            is_word = re.fullmatch(r"[^\W\d][\w. -]*", text) and text.split(".")[0] not in self
            is_choice = text in slot.variable.choices or (kind == "enumeration" and is_word)
            if is_choice or kind in ("string", "binary"):
                return Typed(Constant(text), "text")
        given = self.read(entry, at_run_time)
        is_number = given.bare and is_constant(given.node)
        if is_number and (warning := doubt(slot, value_of(given.node), is_level=True)):
            entry.warn(warning)
        return given

    def spread(self, owner: Owner, name: str, entry: Entry) -> Iterator[tuple[Slot, Entry]]:
        """The variable that `name` means, or each element of an array, with its value."""
        if name in owner.slots or name not in owner.arrays:
            yield owner.slot(name), entry
            return
        if isinstance(entry.value, str):
            entry = self.lists.get(entry.value, entry)
        elements = owner.arrays[name]
        axes = [sorted(set(axis)) for axis in zip(*elements, strict=False)]
        positions = [{index: place for place, index in enumerate(axis)} for axis in axes]
        for index, slot in elements.items():
            item = entry
            for number, axis in zip(index, positions, strict=False):
                if isinstance(item.value, list):
                    if len(item.value) != len(axis):
                        size = " by ".join(str(len(axis)) for axis in axes)
                        raise BadValue(
                            f"'{owner.name}.{name}' has {size} elements, "
                            f"but this list has {len(item.value)}"
                        )
                    item = item.value[axis[number]]
            yield slot, item

    def define_parameters(self, written: Mapping[str, Entry], changed: Mapping[str, Entry]) -> None:
        """`changed` holds the values given for this run, which must be of the written kind."""
        self.parameters = dict.fromkeys(written)
        entries = {**written, **changed}
        self.written = {name: entry.value for name, entry in entries.items()}
        needs: dict[str, set[str]] = {}
        for name, entry in entries.items():
            with entry.checking():
                if not name.isidentifier() or name.lower() in _RESERVED:
                    raise BadValue(
                        f"{quoted(name)} cannot name a parameter; use letters, digits and _, "
                        f"and none of {', '.join(sorted(_RESERVED))}"
                    )
                if isinstance(entry.value, list):
                    self.lists[name] = entry
                    del self.parameters[name]
                elif _is_quoted(written[name]) and not _is_quoted(entry):
                    self.parameters[name] = Typed(Constant(str(entry.value), name), "text")
                else:
                    is_text = isinstance(entry.value, str)
                    needs[name] = names_in(parse(entry.value, self)) if is_text else set()
        for name in _in_order(needs, entries):
            with entries[name].checking():
                given = self.read(entries[name])
                value = constant(given) if given.kind == "number" else value_of(given.node)
                self.parameters[name] = replace(given, node=Constant(value, name))
        for name, entry in changed.items():
            self._require_same_kind(written[name], entry)

    def _require_same_kind(self, written: Entry, changed: Entry) -> None:
        new = self.parameters.get(written.key)
        try:
            old = self.read(written)
        except BadValue:
            return
        if new is None or (old.bare and new.kind == "number"):
            return
        if old.kind != new.kind or not same_dimension(old.dimension or (), new.dimension or ()):
            self.parameters[written.key] = None
            changed.complain(
                f"'{written.key}' is {old.describe()}, such as {written.shown()}, "
                f"but this is {new.describe()}"
            )


def _is_quoted(entry: Entry) -> bool:
    return isinstance(entry.value, str) and bool(re.fullmatch(r"'[^']*'", entry.value))


def _in_order(needs: dict[str, set[str]], entries: Mapping[str, Entry]) -> list[str]:
    """Each parameter after those that it uses. Circles are reported, and left out."""
    graph = {name: sorted(needed & needs.keys()) for name, needed in needs.items()}
    sorter = TopologicalSorter(graph)
    with suppress(CycleError):
        sorter.prepare()
    order: list[str] = []
    while ready := sorter.get_ready():
        order += ready
        sorter.done(*ready)
    blocked = graph.keys() - set(order)
    unvisited = set(blocked)
    for name in graph:
        trail = []
        while name in unvisited:
            unvisited.remove(name)
            trail.append(name)
            name = next(other for other in graph[name] if other in blocked)
        if name in trail:
            circle = " -> ".join([*trail[trail.index(name) :], name])
            entries[name].complain(f"parameters define each other: {circle}. Give one a value.")
    return order
