"""A scenario's `[connections]`, turned into links between single variables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from orchestrator.expressions.errors import AlreadyReported, BadValue
from orchestrator.expressions.measures import is_si, kind_of
from orchestrator.expressions.slot import Slot
from orchestrator.expressions.tree import value_of
from orchestrator.plan import Link, Signal
from orchestrator.scenario.document import Entry
from orchestrator.scenario.ports import Port, find_ports, total_of, usable_total
from orchestrator.scenario.scope import Owner, Scope
from orchestrator.scenario.units import CheckedUnit
from orchestrator.text import listed, quoted, suggest

_OPTIONS = ("from", "factor", "offset", "convert")
_PARTNERS = {
    "vessel port": "flow port",
    "flow port": "vessel port",
    "stream outlet": "stream inlet",
    "stream inlet": "stream outlet",
}
_MENDS = {
    "vessel port": "Both state a pressure; put a valve or a Pipe between them.",
    "flow port": "Both decide the flow; put a Header or another vessel between them.",
}
_ACCEPTS = {
    "real": ("integer", "boolean"),
    "integer": ("enumeration",),
    "enumeration": ("integer",),
}


def connection_entries(table: Entry) -> list[Entry]:
    return table.flattened(lambda entry: "from" in entry.value)


@dataclass(frozen=True)
class Feed:
    """How an input came to be connected."""

    source: str
    entry: Entry
    adds: bool


class Passage(NamedTuple):
    """A signal's connection that keeps its kind of quantity."""

    target: Slot
    source: Slot
    entry: Entry


@dataclass
class Wiring:
    scope: Scope
    units: Mapping[str, CheckedUnit]
    links: list[Link] = field(default_factory=list)
    feeds: dict[Signal, Feed] = field(default_factory=dict)
    ports: dict[str, dict[str, Port]] = field(default_factory=dict)
    passages: list[Passage] = field(default_factory=list)
    streams: dict[str, str] = field(default_factory=dict)
    """The stream inlet to which each flow goes."""
    mentioned: set[str] = field(default_factory=set)
    """The units in connections that are at fault, whose ports may be meant to be connected."""

    def read(self, table: Entry) -> None:
        self.ports = {name: find_ports(unit.owner) for name, unit in self.units.items()}
        for entry in connection_entries(table):
            if entry.value == []:
                entry.complain(f"'{entry.key}' is connected to an empty list")
            for item in entry.items():
                with item.checking():
                    self._connect(entry.key, item)
        for unit in self.units.values():
            self._check_inputs(unit)

    def _connect(self, target: str, item: Entry) -> None:
        options = item.table(_OPTIONS) if isinstance(item.value, dict) else {"from": item}
        names = [target]
        try:
            if "from" not in options:
                raise BadValue(f"the connection of '{target}' needs 'from'")
            if not isinstance(options["from"].value, str):
                raise BadValue(
                    f"'{target}' must be connected to a name in quotes, "
                    f"not {options['from'].shown()}. A constant goes in the unit's `set`."
                )
            names.append(options["from"].value)
            ends = []
            for name in names:
                with item.checking():
                    ends.append(self._end(name))
            if len(ends) < 2:
                raise AlreadyReported
            self._join(names, ends[0], ends[1], item, options)
        except BadValue:
            self.mentioned.update(name.partition(".")[0] for name in names)
            raise

    def _end(self, name: str) -> Port | list[Slot]:
        owner, rest = self.scope.owner(name)
        ports = self.ports.get(owner.name, {})
        if rest in ports:
            return ports[rest]
        if rest in owner.slots or rest.partition("[")[0] in owner.arrays or owner.is_table:
            return owner.select(rest)
        if members := [key for key in owner.slots if key.rpartition(".")[0] == rest]:
            raise BadValue(
                f"'{name}' is not a whole port: it has {listed(members)}. A vessel port has the "
                "output p and the input m_flow, a flow port the reverse, and a stream all its "
                "members, m_flow among them, in one direction."
            )
        signals = (k for k, x in owner.slots.items() if x.variable.causality in ("input", "output"))
        hint = suggest(rest, chain(ports, signals), "ports and signals")
        raise BadValue(f"unit '{owner.name}' has no port or variable {quoted(rest)}. {hint}")

    def _join(
        self,
        names: list[str],
        first: Port | list[Slot],
        second: Port | list[Slot],
        item: Entry,
        options: dict[str, Entry],
    ) -> None:
        if isinstance(first, Port) and isinstance(second, Port):
            if len(options) > 1:
                raise BadValue(
                    "ports take no 'factor' or 'offset', which would make or lose mass, "
                    "and no 'convert'"
                )
            self._join_ports(first, second, item)
        elif isinstance(first, Port) or isinstance(second, Port):
            port, signal = names if isinstance(first, Port) else names[::-1]
            raise BadValue(
                f"'{port}' is a port and '{signal}' is a signal. "
                f"Join two ports, or name one member, such as '{port}.m_flow'."
            )
        elif len(first) != len(second):
            raise BadValue(f"'{names[0]}' has {len(first)} elements and '{names[1]}' {len(second)}")
        else:
            for target, source in zip(first, second, strict=True):
                _require_direction(target, source)
                factor = self.scope.number(options["factor"]) if "factor" in options else 1.0
                offset = 0.0
                if "offset" in options:
                    given = self.scope.read(options["offset"])
                    offset = value_of(target.as_difference().convert(given))
                converts = "convert" not in options or self.scope.flag(options["convert"])
                self._link(target, source, item, False, factor, offset, converts)
                if converts and "factor" not in options:
                    self.passages.append(Passage(target, source, item))

    def _join_ports(self, first: Port, second: Port, item: Entry) -> None:
        if _PARTNERS[first.role] != second.role:
            mend = _MENDS.get(first.role) if first.role == second.role else None
            raise BadValue(
                f"mismatched ports: '{first.name}' is a {first.role} and '{second.name}' is a "
                f"{second.role}. {mend or f'A {first.role} joins a {_PARTNERS[first.role]}.'}"
            )
        pairs = ((first, second), (second, first))
        for one, other in pairs:
            flows = (name for name in one.outputs if name.endswith("_flow"))
            missing = [name for name in one.inputs if name not in other.outputs]
            missing += [name for name in flows if name not in other.inputs]
            if missing:
                raise BadValue(
                    f"mismatched ports: '{other.name}' lacks {listed(missing)}, which "
                    f"'{one.name}' has. Join ports of one kind, or name the member in `map`."
                )
            if one.role == "stream outlet" and (
                fed := self.streams.get(one.outputs["m_flow"].name)
            ):
                raise BadValue(f"the stream '{one.name}' already goes to '{fed}'; it has one end")
        for one, other in sorted(pairs, key=lambda pair: pair[0].role == "vessel port"):
            for member, target in one.inputs.items():
                if one.role != "vessel port" and (feed := self.feeds.get(target.signal)):
                    raise BadValue(
                        f"the {one.role} '{one.name}' joins one port only, and has "
                        f"'{feed.source}' at {feed.entry.place}. Put a Header or a mixer between."
                    )
                adds = one.role == "vessel port" and member.endswith("_flow")
                self._link(target, other.outputs[member], item, adds)

    def _link(
        self,
        target: Slot,
        source: Slot,
        item: Entry,
        adds: bool,
        gain: float = 1.0,
        bias: float = 0.0,
        converts: bool = True,
    ) -> None:
        earlier = self.feeds.get(target.signal)
        if earlier and not (adds and earlier.adds):
            raise BadValue(
                f"'{target.name}' has two sources: '{source.name}' here and '{earlier.source}' at "
                f"{earlier.entry.place}. Keep one."
            )
        self.feeds[target.signal] = Feed(source.name, item, adds)
        unit, _, name = target.name.partition(".")
        port = self.ports[unit].get(name.removesuffix(".m_flow"))
        if port and port.role == "stream inlet":
            self.streams.setdefault(source.name, port.name)
        factor, offset = _conversion(target, source, item, converts)
        factor, offset = gain * factor, gain * offset + bias
        if target.variable.kind != "real" and (factor, offset) != (1, 0):
            raise BadValue(f"'{target.name}' is not a real number, so its value cannot be scaled")
        owner = self.scope.owners[source.signal.owner]
        assert isinstance(owner, Owner)
        total = None if offset else usable_total(owner, source)
        if not total and not offset and (unusable := total_of(owner, source)):
            item.warn(
                f"'{unusable.name}' is not in the unit of '{source.name}' times seconds, "
                "so the flow is passed on as samples, and the balance may not close"
            )
        self.links.append(Link(source.signal, target.signal, factor, offset, total))

    def _check_inputs(self, unit: CheckedUnit) -> None:
        name = unit.owner.name
        for variable, entry in unit.given.items():
            if feed := self.feeds.get(Signal(name, variable)):
                entry.complain(
                    f"'{name}.{entry.key}' is connected to '{feed.source}' at {feed.entry.place}, "
                    "so it cannot be set too. Remove one of the two."
                )
        for port in self.ports[name].values() if name not in self.mentioned else ():
            loose = [
                slot.name.removeprefix(f"{name}.")
                for slot in port.inputs.values()
                if slot.signal not in self.feeds and slot.signal.variable not in unit.given
            ]
            if port.role == "flow port" and loose:
                unit.entry.complain(
                    f"the flow port '{port.name}' is not connected. "
                    f"Join it to a vessel port, or give {listed(loose)} in `set`."
                )


def _require_direction(target: Slot, source: Slot) -> None:
    into, out_of = target.variable.causality, source.variable.causality
    if (into, out_of) == ("output", "input"):
        raise BadValue(f'the input comes first: write "{source.name}" = "{target.name}"')
    words = {"calculated": "a calculated parameter", "local": "a local variable"}
    words |= {"parameter": "a parameter", "input": "an input", "output": "an output"}
    if into != "input":
        raise BadValue(f"'{target.name}' is {words[into]}, and only an input can be connected to")
    if out_of != "output":
        raise BadValue(f"'{source.name}' is {words[out_of]}, and only an output can be a source")


def _conversion(target: Slot, source: Slot, item: Entry, converts: bool) -> tuple[float, float]:
    into, out_of = target.variable.kind, source.variable.kind
    if into != out_of and out_of not in _ACCEPTS.get(into, ()):
        raise BadValue(f"'{target.name}' is of type {into}, but '{source.name}' of type {out_of}")
    if not converts:
        return source.sign * target.sign, 0.0
    a, b = source.measure, target.measure
    if a and b and a.exponents and b.exponents and a.exponents[:7] != b.exponents[:7]:
        raise BadValue(
            f"wrong dimension: '{target.name}' is {kind_of(b.exponents)} ({b.name}), "
            f"but '{source.name}' is {kind_of(a.exponents)} ({a.name})"
        )
    if source.opaque or target.opaque:
        _warn_of_unknown_unit(target, source, item)
        return source.sign * target.sign, 0.0
    is_difference = source.variable.relative or target.variable.relative
    zeros = 0.0 if is_difference else (a.offset if a else 0.0) - (b.offset if b else 0.0)
    scale = target.sign * (b.factor if b else 1.0)
    return source.sign * (a.factor if a else 1.0) / scale, zeros / scale


def _warn_of_unknown_unit(target: Slot, source: Slot, item: Entry) -> None:
    for unknown, other in ((target, source), (source, target)):
        own, theirs = unknown.variable.measure, other.variable.measure
        if not unknown.opaque or theirs is None or (own and own.name == theirs.name):
            continue
        if own or not other.measure or not is_si(other.measure):
            item.warn(
                f"'{unknown.name}' declares no unit that is known and '{other.name}' is in "
                f"{theirs.name}, so the number passes unchanged. `map` can give it a unit."
            )
            return
