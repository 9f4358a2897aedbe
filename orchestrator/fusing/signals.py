"""Every signal of the plant as an expression of the fused model, wherever its owner runs."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

from orchestrator.expressions.tree import Node
from orchestrator.fusing.draft import Draft, identifier, literal, type_of
from orchestrator.fusing.members import Member
from orchestrator.fusing.numbers import Numbers
from orchestrator.fusing.tables import embed_tables
from orchestrator.logic import Program
from orchestrator.plan import Link, Signal
from orchestrator.scenario import Scenario
from orchestrator.unit import Kind, Value, Variable


class Overlay(NamedTuple):
    """The variables of an override: the target gets `value` + `gain` * what it would get."""

    gain: str
    value: str


def set_by(program: Program) -> list[Signal]:
    """What rules and sequences set."""
    assignments = replace(program, faults=(), interlocks=()).assignments()
    return list(dict.fromkeys(target.signal for target, _ in assignments))


def overridden_by(program: Program) -> list[Signal]:
    """What faults and interlocks override."""
    assignments = replace(program, rules=(), sequences=()).assignments()
    return list(dict.fromkeys(target.signal for target, _ in assignments))


class Signals:
    def __init__(
        self,
        scenario: Scenario,
        draft: Draft,
        numbers: Numbers,
        members: dict[str, Member],
        exposed: Collection[Signal],
    ) -> None:
        self._scenario, self._draft, self._numbers = scenario, draft, numbers
        self.members = members
        self.exposed = {signal: draft.claim(str(signal)) for signal in exposed}
        self.feeds: dict[Signal, list[Link]] = defaultdict(list)
        for link in scenario.wiring.links:
            if link.target not in exposed:
                self.feeds[link.target].append(link)
        self.inputs: dict[Signal, str] = {}
        """The FMU's input for each signal that comes from outside."""
        self.outputs: dict[Signal, str] = {}
        self.settings: dict[Signal, str] = {}
        """The variable that holds what rules and sequences have set."""
        self.overlays: dict[Signal, Overlay] = {}
        self.setting_inputs: dict[Signal, str] = {}
        self.overlay_inputs: dict[Signal, Overlay] = {}
        """With `setting_inputs`, the FMU's inputs for logic that runs outside it."""
        self._known: dict[Signal, str] = {}
        self._first_values: dict[Signal, str] = {}
        counts = Counter(link.target for link in scenario.wiring.links)
        for link in scenario.wiring.links:  # what a unit that is left out would have sent
            is_plain = (link.factor, link.offset, counts[link.target]) == (1, 0, 1)
            if is_plain and link.target in exposed and link.source.owner not in members:
                self._known[link.source] = identifier(self.exposed[link.target])
        self.columns = {} if numbers.for_run else embed_tables(draft, scenario)
        """Those of tables in the model. In a run the master feeds them in, whatever their size."""
        self._known |= self.columns

    def variable(self, signal: Signal) -> Variable:
        return self._scenario.scope.own_slot(signal).variable

    def is_driven(self, signal: Signal) -> bool:
        return signal in self.settings or signal in self.overlays

    def open_to(self, program: Program) -> None:
        """Declare the inputs through which logic outside the model acts on the members."""

        def handle(name: str, kind: Kind, first: Value) -> str:
            claimed = self._draft.claim(name)
            self._draft.declare("input", claimed, Variable("", kind, variability="discrete"), "")
            self._numbers.values[claimed] = first
            return claimed

        for signal in (one for one in set_by(program) if one.owner in self.members):
            name = handle(f"{signal}.setting", self.variable(signal).kind, self._start(signal))
            self.setting_inputs[signal], self.settings[signal] = name, identifier(name)
        for signal in (one for one in overridden_by(program) if one.owner in self.members):
            kind = self.variable(signal).kind
            inputs = self.overlay_inputs[signal] = Overlay(
                handle(f"{signal}.gain", "real", 1.0),
                handle(f"{signal}.forced", kind, False if kind == "boolean" else 0),
            )
            self.overlays[signal] = Overlay(*map(identifier, inputs))

    def name_outputs(self, signals: Iterable[Signal]) -> None:
        """Before anything else takes their names."""
        for signal in signals:
            if signal not in self.outputs and signal not in self.exposed:
                self.outputs[signal] = self._draft.claim(str(signal))

    def declare_outputs(self) -> None:
        for signal, name in self.outputs.items():
            like = self.variable(signal)
            if (
                like.causality == "input"
                and signal not in self.feeds
                and signal.owner not in self.members
            ):
                like = replace(like, variability="discrete")
            self._draft.declare("output", name, like, self.value(signal))

    def value(self, signal: Signal) -> str:
        """What the signal is now."""
        if signal.owner in self.members:
            return self.members[signal.owner].reading(signal.variable)
        if signal not in self._known:
            is_given = self.variable(signal).causality in ("input", "parameter")
            self._known[signal] = self.given(signal) if is_given else self._input(signal)
        return self._known[signal]

    def given(self, signal: Signal) -> str:
        """What an input or a parameter gets: from its links or its settings, with any override."""
        like = self.variable(signal)
        if signal in self.exposed:
            text = self._draft.declare(
                "input", self.exposed[signal], like, "", literal(self._start(signal))
            )
        elif signal in self.feeds:
            text = f"({' + '.join(self.linked(link) for link in self.feeds[signal])})"
        elif signal in self.settings:
            text = self._published(self.settings[signal])
        else:
            text = self.first_value(signal)
        if signal not in self.overlays:
            return text
        gain, value = map(self._published, self.overlays[signal])
        passed = f"{value} + {gain} * {text}" if like.kind == "real" else text
        return f"(if {gain} == 0 then {value} else {passed})"

    def linked(self, link: Link) -> str:
        text = self.value(link.source)
        if (
            self.variable(link.source).kind == "boolean"
            and self.variable(link.target).kind == "real"
        ):
            text = f"(if {text} then 1 else 0)"
        text = text if link.factor == 1 else f"{self._numbers.number(link.factor)} * {text}"
        return f"({text} + {self._numbers.number(link.offset)})" if link.offset else text

    def first_value(self, signal: Signal) -> str:
        """The model's parameter for what `set` gives a variable."""
        if signal not in self._first_values:
            like = self.variable(signal)
            self._first_values[signal] = self._numbers.parameter(
                str(signal), like, self._start(signal), self._origin(signal)
            )
        return self._first_values[signal]

    def declare_members(self) -> None:
        for owner, member in self.members.items():
            bindings, starts = {}, {}
            for name, like in member.variables.items():
                signal = Signal(owner, name)
                if like.causality == "input":
                    given = member.typed(name, self.given(signal))
                    self._draft.equations.append(f"{member.reference(name)} = {given};")
                elif like.causality == "parameter":
                    bindings[name] = self.given(signal)
                    if self.is_driven(signal):
                        starts[name] = self.first_value(signal)
                elif name in member.unit.values:
                    starts[name] = self.first_value(signal)
            self._draft.hidden.append(member.declaration(bindings, starts))

    def type_name(self, signal: Signal) -> str:
        return type_of(self.variable(signal), str(signal))

    def _published(self, name: str) -> str:
        """What the model's own logic sets reaches the plant in the event's next round."""
        return name if self.setting_inputs or self.overlay_inputs else f"pre({name})"

    def _start(self, signal: Signal) -> Value:
        start = self._scenario.units[signal.owner].values.get(
            signal.variable, self.variable(signal).start
        )
        return 0 if start is None else start

    def _origin(self, signal: Signal) -> Node | None:
        """What `set` gives a whole number or a truth, which unlike a real cannot remember it."""
        scope, unit = self._scenario.scope, self._scenario.units[signal.owner]
        kind = {"integer": "number", "boolean": "boolean"}.get(self.variable(signal).kind)
        entry = unit.given.get(signal.variable)
        for slot, item in scope.spread(unit.owner, entry.key, entry) if kind and entry else ():
            if slot.signal == signal and slot.sign == 1 and not slot.variable.measure:
                given = scope.given_for(slot, item)
                return given.node if given.kind == kind else None
        return None

    def _input(self, signal: Signal) -> str:
        like = self.variable(signal)
        name = self.inputs[signal] = self._draft.claim(str(signal))
        # Until the first exchange, the units that it feeds must see a state that they can bear.
        fed = (link for links in self.feeds.values() for link in links if link.source == signal)
        link = next(
            (link for link in fed if link.target.owner in self.members and link.factor), None
        )
        start = "" if like.start is None else literal(self._start(signal))
        if link and like.kind == "real":
            start = literal(
                (float(self.variable(link.target).start or 0) - link.offset) / link.factor
            )
        return self._draft.declare("input", name, like, "", start)
