"""An SSP package or an SSD file as a scenario."""

import json
import math
import re
import sys
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from orchestrator.errors import InputError
from orchestrator.expressions.slot import Slot
from orchestrator.expressions.tree import value_of
from orchestrator.keeping.reading import Kept
from orchestrator.plan import Signal
from orchestrator.scenario.changes import Changes
from orchestrator.scenario.document import Entry, Findings, make_entry
from orchestrator.scenario.loading import Notify, Scenario, check_document, quiet
from orchestrator.scenario.mapping import make_owner
from orchestrator.scenario.ports import find_ports
from orchestrator.scenario.scope import Scope
from orchestrator.scenario.sources import Products
from orchestrator.ssp.annotations import OURS, UNIT_KEYS
from orchestrator.ssp.files import Document, File, Node
from orchestrator.ssp.original import find_original
from orchestrator.ssp.redeclaring import with_outputs
from orchestrator.ssp.structure import ROOT, Part, Structure
from orchestrator.ssp.tracing import Feed, Setting, sizes_of, supplies
from orchestrator.ssp.values import Bound
from orchestrator.text import listed, quoted
from orchestrator.unit import Description, Value, Variable

_INTERFACES = {"ModelExchange": "model-exchange", "CoSimulation": "co-simulation"}
# Where libcosim and OMSimulator note their fixed step.
_STEPS = {
    "DefaultExperiment/Annotations//FixedStepAlgorithm": "baseStepSize",
    "System/Annotations//FixedStepMaster": "stepSize",
}


def load_system(path: Path, changed: Mapping[str, Any], notify: Notify) -> Scenario:
    system = _opened(path, notify)
    if isinstance(system, Kept):
        changed = {**system.changes, **changed}
        return check_document(path, system.document(), changed, notify, system.products())
    changes = system.changes(changed)
    try:
        return check_document(path, system.document(changes), changes, notify, Products())
    except InputError as error:
        raise InputError(*map(system.without_cache_paths, error.problems)) from None


def unit_changes(path: Path, changed: Mapping[str, Any]) -> dict[str, Any]:
    """The changes, under the names that the system's scenario has for them."""
    system = _opened(path, quiet)
    return dict(changed) if isinstance(system, Kept) else system.changes(changed)


def _opened(path: Path, notify: Notify) -> "Kept | _Translation":
    file, findings = File(path.absolute(), str(path)), Findings()
    if path.suffix.lower() == ".ssp":
        notify(f"Unpacking {path.name}")
        file = file.description()
        if kept := find_original(file, findings.warnings):
            return kept
        if others := sorted(x.name for x in file.path.parent.glob("*.ssd") if x != file.path):
            findings.warnings.append(
                f"{path}: it has variants too. To run one, unzip it and name {listed(others)}."
            )
    return _Translation(Document(file, ROOT, findings.warnings), findings)


class _Translation:
    def __init__(self, document: Document, findings: Findings) -> None:
        self._root, self._findings = document.root, findings
        self._structure = Structure(document)
        if not self._structure.units:
            raise self._root.fault("the system has no components, so there is nothing to run")
        self._names = _unit_names(self._structure.units)
        self._supplies: dict[Part, dict[str, Setting | Feed]] = {}
        self._shown: dict[str, str] = {}

    def changes(self, changed: Mapping[str, Any]) -> dict[str, Any]:
        """Hierarchical names, and the connectors of systems, become units' variables."""
        structure, changes = self._structure, Changes(changed, self._findings)
        result, given = self._resolve(changes)
        if self._size_arrays(Changes(result, self._findings)):
            result, given = self._resolve(changes)
        structure.report()
        self._trace()
        for unit, found in self._supplies.items():
            for name, one in found.items():
                if isinstance(one, Setting) and one.node in given:
                    result.setdefault(f"{self._names[unit]}.{name}", one.value)
        reached = {one.node for found in self._supplies.values() for one in found.values()}
        for node in given.keys() - reached:
            given[node].complain("no FMU takes its value from this connector. Set what feeds it.")
        self._findings.raise_problems()
        return result

    def _resolve(self, changes: Changes) -> tuple[dict[str, Any], dict[Node, Entry]]:
        """The changes to units, and those to systems' connectors, which are bound at once."""
        self._structure.resolve()
        result, given = dict[str, Any](), dict[Node, Entry]()
        for name, entry in changes.entries.items():
            targets = self._structure.root.named(name)
            result |= {} if targets else {name: changes.plain[name]}
            for part, own_name in targets:
                if part.fmu:
                    result[f"{self._names[part]}.{own_name}"] = changes.plain[name]
                    continue
                with entry.checking():
                    part.values[own_name] = bound = _given(part, own_name, entry)
                    given[bound.node] = entry
        self._findings.raise_problems()
        return result, given

    def _size_arrays(self, changes: Changes) -> bool:
        """Whether any array has been given a size."""
        is_any_sized = False
        for unit, name in self._names.items():
            assert unit.model
            sizes = sizes_of(self._structure, unit)
            for size in unit.model.sizes:
                if entry := changes.entries.get(f"{name}.{size}"):
                    with entry.checking():
                        sizes[size] = Scope().number(entry)
            if sizes:
                unit.describe(sizes)
                is_any_sized = True
        return is_any_sized

    def _trace(self) -> None:
        structure, problems = self._structure, list[str]()
        for unit in structure.units:
            try:
                self._supplies[unit] = supplies(structure, unit, {**unit.variables, **unit.arrays})
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError(*dict.fromkeys(problems))

    def without_cache_paths(self, message: str) -> str:
        for path, shown in self._shown.items():
            message = message.replace(path, shown)
        return message

    def document(self, changes: Mapping[str, Any]) -> Entry:
        root, noted = self._root, _noted(self._root)
        read: dict[Part, set[str]] = defaultdict(set)
        for found in self._supplies.values():
            for one in found.values():
                if isinstance(one, Feed) and one.part.variables[one.variable].causality != "output":
                    read[one.part].add(one.variable)
        units = {name: self._unit(part, name, read[part]) for part, name in self._names.items()}
        connections = {
            f"{self._names[unit]}.{name}": self._connection(f"{self._names[unit]}.{name}", one)
            for unit, found in self._supplies.items()
            for name, one in found.items()
            if isinstance(one, Feed)
        }
        plain = {
            "format": 1,
            "title": root.get("name").strip() or Path(root.document.file.shown).stem,
            "run": self._run(noted.get("run"), changes),
            "checks": noted.get("checks", []),
        }
        document = self._entry("", plain, root)
        for key, table in (("units", units), ("connections", connections)):
            document.value[key] = replace(document, key=key, value=table)
        return document

    def _entry(self, key: str, value: Any, node: Node) -> Entry:
        return make_entry((key,), value, lambda path: node.place, self._findings)

    def _run(self, noted: object, changes: Mapping[str, Any]) -> dict[str, Any]:
        root, run = self._root, dict(noted) if isinstance(noted, dict) else {}
        experiment = root.first("DefaultExperiment") or root
        run["start"] = start = experiment.read("startTime", float, 0.0)
        run["stop"] = experiment.read("stopTime", float, math.inf)
        if math.isinf(run["stop"]):
            run["stop"] = start + 1
            if "run.stop" not in changes:
                root.warn(
                    "there is no stop time, so the run lasts 1 s. --set run.stop=... sets one."
                )
        wants_control = changes.keys() & {"run.tolerance", "run.max_step"}
        for path, attribute in _STEPS.items() if noted is None and not wants_control else ():
            if (master := root.first(path)) and (step := master.read(attribute, float, 0.0)) > 0:
                run["step"] = step
        return run

    def _unit(self, part: Part, name: str, read: Collection[str]) -> Entry:
        """`read` are the variables other than outputs that feed a connection."""
        assert part.fmu and part.model
        fmu = part.fmu.path
        if read:
            fmu = with_outputs(fmu, {part.model.declared_as(one)[0] for one in read})
        self._shown[str(fmu)] = part.fmu.shown
        plain = {key: x for key, x in _noted(part.node).items() if key in UNIT_KEYS}
        plain |= {"fmu": str(fmu), "set": self._loose_ends(part, name)}
        if interface := _INTERFACES.get(part.node.get("implementation")):
            plain["interface"] = interface
        unit = self._entry(name, plain, part.node)
        for key, one in self._supplies[part].items():
            variable = part.variables[key]
            if isinstance(one, Feed) or (one.value == variable.start and not _is_finite(one.value)):
                continue
            if variable.start is not None and variable.variability != "constant":
                unit.value["set"].value[key] = self._entry(key, _bounded(one.value), one.node)
            elif one.value != variable.start:
                one.node.warn(f"the FMU works out {part.shown(key)} itself, so this is ignored")
        return unit

    def _loose_ends(self, part: Part, name: str) -> dict[str, Any]:
        """In a system any input may stay open, even one of what looks like a flow port."""
        ports = find_ports(make_owner(name, Description("", part.variables), (), False))
        inputs = (x.variable for port in ports.values() for x in port.inputs.values())
        return {x.name: x.start for x in inputs if x.name not in self._supplies[part]}

    def _connection(self, target: str, feed: Feed) -> Entry:
        options = {"from": f"{self._names[feed.part]}.{feed.variable}", "convert": False}
        options |= {"factor": feed.line.factor} if feed.line.factor != 1 else {}
        options |= {"offset": feed.line.offset} if feed.line.offset else {}
        return self._entry(target, options, feed.node)


def _is_finite(value: object) -> bool:
    return not isinstance(value, float) or math.isfinite(value)


def _bounded(value: Value) -> Value:
    """A scenario has no infinity, by which a system may switch a limit off."""
    is_infinite = isinstance(value, float) and math.isinf(value)
    return math.copysign(sys.float_info.max, float(value)) if is_infinite else value


def _unit_names(units: list[Part]) -> dict[Part, str]:
    """A unit's name has no dots. Those that are sound already keep theirs."""
    wanted = {x: re.sub(r"[^\w -]|^[ -]| $|^$", "_", "_".join(x.path)) for x in units}
    names, taken = {}, {"run"}
    for unit in sorted(units, key=lambda unit: unit.path != (wanted[unit],)):
        name = wanted[unit]
        while name in taken:
            name += "_"
        taken.add(name)
        names[unit] = name
    return {unit: names[unit] for unit in units}


def _given(part: Part, name: str, entry: Entry) -> Bound:
    """The value for a system's connector, in that connector's unit."""
    connector, scope, measure = part.connectors[name], Scope(), part.measure(name)
    tags = {child.tag for child in connector.all("*")}
    values = []
    for item in entry.items():
        if tags & {"String", "Enumeration", "Binary"}:
            values.append(item.value if isinstance(item.value, int) else item.text())
        elif (typed := scope.read(item)).kind == "number":
            slot = Slot(entry.key, Signal("", name), Variable(name, measure=measure))
            values.append(value_of(slot.convert(typed)))
        else:
            values.append(value_of(typed.node))
    return Bound(tuple(values), measure, connector)


def _noted(node: Node) -> dict[str, Any]:
    """What our own annotation says, which is checked like any part of a scenario."""
    note = node.first(f"Annotations/Annotation[@type='{OURS}']/*")
    if note is None:
        return {}
    try:
        content = json.loads(note.element.text or "")
        if content["format"] == 1:
            return dict(content)
    except (ValueError, TypeError, KeyError, RecursionError):
        pass
    raise note.fault(f"the annotation {quoted(OURS)} is damaged or of a newer release. Remove it.")
