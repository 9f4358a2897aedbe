"""A system's hierarchy, flattened into FMUs, wires between connectors, and bound values."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from orchestrator.errors import InputError
from orchestrator.fmu.model import Model
from orchestrator.fmu.prepare import read_model
from orchestrator.scenario.document import DEEPEST
from orchestrator.scenario.units import MOST_UNITS
from orchestrator.ssp.files import DEFAULT_SSD, Document, File, Node
from orchestrator.ssp.values import Bound, bound_values
from orchestrator.text import listed, quoted, suggest
from orchestrator.unit import Measure, Variable

ROOT = "SystemStructureDescription"
FMU_TYPE = "application/x-fmu-sharedlibrary"
Index = tuple[int, ...]
_NESTED_TYPES = ("application/x-ssp-definition", "application/x-ssp-package")
_GIVING = ("output", "calculatedParameter", "calculated", "local", "constant")
_TAKING = ("input", "parameter", "structuralParameter")
_ELEMENT = re.compile(r"(.+)\[([0-9]+(?:,[0-9]+)*)\]")


@dataclass(eq=False)
class Part:
    """A system, a component or a signal dictionary."""

    path: tuple[str, ...]
    node: Node
    connectors: dict[str, Node] = field(default_factory=dict)
    children: dict[str, "Part"] = field(default_factory=dict)
    fmu: File | None = None
    model: Model | None = None
    variables: Mapping[str, Variable] = field(default_factory=dict)
    dictionary: "Part | None" = None
    """What a reference to a signal dictionary refers to."""
    values: dict[str, Bound] = field(default_factory=dict)

    def shown(self, name: str) -> str:
        return quoted(".".join((*self.path, name)), 300)

    @cached_property
    def arrays(self) -> dict[str, dict[Index, str]]:
        """Each array's elements, by their indices from 0."""
        found: dict[str, dict[Index, str]] = defaultdict(dict)
        for name in self.variables:
            if (match := _ELEMENT.fullmatch(name)) and match[1] not in self.variables:
                found[match[1]][tuple(int(n) - 1 for n in match[2].split(","))] = name
        return dict(found)

    @cached_property
    def shapes(self) -> dict[str, Index]:
        return {name: tuple(n + 1 for n in max(found)) for name, found in self.arrays.items()}

    def describe(self, sizes: Mapping[str, object]) -> None:
        assert self.fmu
        try:
            self.model = read_model(self.fmu.path, sizes)
        except InputError as error:
            raise self.node.fault(str(error).replace(str(self.fmu.path), self.fmu.shown)) from None
        self.variables = self.model.description.variables
        for derived in ("arrays", "shapes"):
            vars(self).pop(derived, None)

    def variable(self, name: str) -> Variable | None:
        """For an array, its first element."""
        return self.variables.get(next(iter(self.arrays.get(name, {}).values()), name))

    def measure(self, name: str) -> Measure | None:
        """The connector's unit, or else the FMU's."""
        connector, variable = self.connectors.get(name), self.variable(name)
        typed = connector and connector.first("*[@unit]")
        stated, own = typed.measure() if typed else None, variable.measure if variable else None
        return own if not stated or (own and own.name == stated.name and own.exponents) else stated

    def named(self, name: str) -> list[tuple["Part", str]]:
        """All that has this hierarchical name. Names may hold dots, so there can be several."""
        found = [(self, name)] if name in self.connectors or self.variable(name) else []
        for dot in re.finditer(r"\.", name):
            if child := self.children.get(name[: dot.start()]):
                found += child.named(name[dot.end() :])
        return found


class End(NamedTuple):
    part: Part
    name: str
    indices: Index
    measure: Measure | None
    gives: bool | None
    """None if only the other end can tell."""


class Wire(NamedTuple):
    source: End
    target: End
    node: Node


class Structure:
    def __init__(self, document: Document) -> None:
        self.units: list[Part] = []
        self.wires: dict[tuple[Part, str], list[Wire]] = defaultdict(list)
        """By the connector that they lead to."""
        self._problems: list[str] = []
        self._connections: list[tuple[Part, Node]] = []
        self._bindings: list[tuple[Part, Node, list[tuple[str, Bound]]]] = []
        """From the inside out, so that a higher level wins."""
        self._ignored: list[tuple[Node, list[str]]] = []
        self.root = Part((), _system_of(document, ""))
        self._parts = [self.root]
        self._system(self.root, self.root.node, {})
        self.report()

    def resolve(self) -> None:
        """Find what wires and values name. That depends on arrays' sizes, so faults wait."""
        self.wires.clear()
        self._problems, self._ignored = [], []
        for part in self._parts:
            part.values.clear()
        for system, connection in self._connections:
            try:
                self._connect(system, connection)
            except InputError as error:
                self._problems += error.problems
        for part, node, values in self._bindings:
            if unknown := [quoted(name) for name, value in values if not _bind(part, name, value)]:
                self._ignored.append((node, unknown))

    def report(self) -> None:
        if self._problems:
            raise InputError(*dict.fromkeys(self._problems))
        for node, names in self._ignored:
            node.warn(f"nothing here is called {listed(names)}, so those values are ignored")

    def _system(self, part: Part, node: Node, dictionaries: dict[str, Part]) -> None:
        part.connectors = _connectors(node) | part.connectors
        dictionaries = dictionaries | {
            one.required("name"): Part((*part.path, one.required("name")), one)
            for one in node.all("SignalDictionaries/SignalDictionary")
        }
        for element in node.all("Elements/*"):
            if len(self._parts) > 2 * MOST_UNITS or len(part.path) >= DEEPEST:
                raise _TooLarge(
                    f"{element.place}: the system is over the limits of {2 * MOST_UNITS:,} "
                    f"elements, nested {DEEPEST} deep. Does it contain itself?"
                )
            try:
                self._element(part, element, dictionaries)
            except _TooLarge:
                raise
            except InputError as error:
                self._problems += error.problems
        self._connections += [(part, one) for one in node.all("Connections/Connection")]
        self._bindings.append((part, node, list(bound_values(node, None))))

    def _element(self, system: Part, node: Node, dictionaries: dict[str, Part]) -> None:
        name = node.required("name")
        if name in system.children:
            raise node.fault(f"two elements are called {quoted(name)}. Rename one.")
        system.children[name] = part = Part((*system.path, name), node, _connectors(node))
        self._parts.append(part)
        if node.tag == "System":
            self._system(part, node, dictionaries)
        elif node.tag == "SignalDictionaryReference":
            if (wanted := node.required("dictionary")) not in dictionaries:
                hint = suggest(wanted, dictionaries, "dictionaries")
                raise node.fault(f"there is no signal dictionary {quoted(wanted)}. {hint}")
            part.dictionary = dictionaries[wanted]
        else:
            self._component(part, node, dictionaries)

    def _component(self, part: Part, node: Node, dictionaries: dict[str, Part]) -> None:
        kind, name = node.get("type") or FMU_TYPE, quoted(".".join(part.path))
        if node.element.get("source") is None:
            raise node.fault(f"{name} has no source, so it cannot be run. Give it an FMU.")
        if kind not in (FMU_TYPE, *_NESTED_TYPES):
            raise node.fault(
                f"components of the type {quoted(kind)} are not supported. Make {name} an FMU."
            )
        if node.get("implementation") == "ScheduledExecution":
            raise node.fault(f"scheduled execution is not supported. Co-simulate {name}.")
        file, fragment = node.source()
        if kind == FMU_TYPE:
            part.fmu = file
            part.describe({})
            self.units.append(part)
        else:
            document, is_package = node.document, kind == _NESTED_TYPES[1]
            inner = file.description(fragment or DEFAULT_SSD) if is_package else file
            if inner != document.file:
                document = Document(inner, ROOT, document.warnings)
            self._system(part, _system_of(document, "" if is_package else fragment), dictionaries)
        self._bindings.append((part, node, list(bound_values(node, file))))

    def _connect(self, system: Part, node: Node) -> None:
        start, end = (_end(system, node, side) for side in ("start", "end"))
        if start.gives is not None and start.gives == end.gives:
            raise node.fault(
                f"{start.part.shown(start.name)} and {end.part.shown(end.name)} both "
                f"{'give' if start.gives else 'take'} a value. Join an output to an input."
            )
        # Start and end say nothing of the direction.
        source, target = (end, start) if end.gives or start.gives is False else (start, end)
        self.wires[target.part, target.name].append(Wire(source, target, node))


class _TooLarge(InputError):
    """It ends the reading at once."""


def _system_of(document: Document, fragment: str) -> Node:
    for system in document.root.all(".//System"):
        if not fragment or system.get("id") == fragment:
            return system
    wanted = f" with the id {quoted(fragment)}" if fragment else ""
    raise document.root.fault(f"there is no <System>{wanted}. Export the file again.")


def _connectors(node: Node) -> dict[str, Node]:
    return {one.required("name"): one for one in node.all("Connectors/Connector")}


def _end(system: Part, node: Node, side: str) -> End:
    owner, name = node.get(f"{side}Element"), node.required(f"{side}Connector")
    part = system.children.get(owner) if owner else system
    if part is None:
        hint = suggest(owner, system.children, "elements")
        raise node.fault(f"there is no element {quoted(owner)}. {hint}")
    connector, variable = part.connectors.get(name), part.variable(name)
    if connector and connector.first("Clock") and not variable:
        raise node.fault(f"clocks are not supported. Remove the connection of {part.shown(name)}.")
    if not (variable if part.fmu else connector):
        hint = suggest(name, part.variables or part.connectors, "names")
        raise node.fault(f"there is no {part.shown(name)}. {hint}")
    kind = variable.causality if variable else connector.get("kind") if connector else ""
    gives = (kind in _GIVING) != (part is system) if kind in (*_GIVING, *_TAKING) else None
    indices = tuple(node.read(f"{side}Indices", lambda x: list(map(int, x.split())), list[int]()))
    return End(part.dictionary or part, name, indices, part.measure(name), gives)


def _bind(part: Part, name: str, value: Bound) -> bool:
    """Whether anything has that name."""
    targets = part.named(name)
    for owner, own_name in targets:
        owner.values.pop(own_name, None)  # an array and its elements are applied in order
        owner.values[own_name] = value
    return bool(targets)
