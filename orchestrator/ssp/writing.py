"""A plant as a package of SSP 1.0, or of 2.0 if it has a unit of FMI 3.0."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from lxml import etree

from orchestrator.errors import InputError
from orchestrator.expressions.measures import defined
from orchestrator.fmu.variables import BASE_UNITS
from orchestrator.fmu.xml import Element
from orchestrator.plan import Link, Signal
from orchestrator.scenario import Scenario
from orchestrator.scenario.export_table import ExportChoice
from orchestrator.scenario.loading import Notify
from orchestrator.ssp.annotations import OSP, OURS, RUN_KEYS, UNIT_KEYS
from orchestrator.ssp.assembly import Assembly, Component
from orchestrator.ssp.files import DEFAULT_SSD
from orchestrator.ssp.original import FOLDER, kept_original
from orchestrator.ssp.packing import zipped
from orchestrator.ssp.structure import FMU_TYPE, ROOT
from orchestrator.unit import Measure, Value, Variable

# libcosim knows the elements by these very prefixes.
_NAMESPACES = {
    "ssd": "http://ssp-standard.org/SSP1/SystemStructureDescription",
    "ssc": "http://ssp-standard.org/SSP1/SystemStructureCommon",
    "ssv": "http://ssp-standard.org/SSP1/SystemStructureParameterValues",
    "osp": "http://opensimulationplatform.com/SSP/OSPAnnotations",
    "steamcosim": "urn:steamcosim:ssp",
}
_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_STEPS_PER_ROW = 10


def package(
    scenario: Scenario, platforms: Sequence[str], notify: Notify
) -> tuple[bytes, list[str]]:
    """The file, and what the user should know of it."""
    assembly = Assembly(scenario, platforms, notify)
    if not any(component.unit for component in assembly.components.values()):
        raise InputError(f"{scenario.path}: `[export] without` leaves no unit to export")
    files: dict[bytes, str] = {}
    sources = {}
    for name, component in assembly.components.items():
        model = component.unit.outline.description.model_name if component.unit else name
        stem = re.sub(r"[^A-Za-z0-9_-]", "_", model.rpartition(".")[2])[:60]
        sources[name] = files.setdefault(
            component.packed(), f"resources/{len(files) + 1}_{stem}.fmu"
        )
    entries = {DEFAULT_SSD: _Writer(assembly).description(sources)}
    entries |= {name: content for content, name in files.items()}
    if scenario.export == ExportChoice():  # otherwise the package is another plant
        entries |= kept_original(scenario, entries)
        if scenario.measurements or any(
            x.source.kind == "modelica" for x in scenario.units.values()
        ):
            assembly.notes.append(
                f"the package's {FOLDER} holds copies of your Modelica files and logs. "
                "Other tools run it without that folder."
            )
    return zipped(entries), assembly.notes


def _text(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(float(value)).replace("inf", "INF").replace("nan", "NaN")
    return value.hex() if isinstance(value, bytes) else _NOT_XML.sub(" ", str(value))


def _name(tag: str) -> str:
    prefix, _, name = tag.partition(":")
    return f"{{{_NAMESPACES[prefix]}}}{name}"


def _add(parent: Element, path: str, /, **attributes: Value | None) -> Element:
    """New elements, one inside the other. The last has the attributes, and is returned."""
    for tag in path.split("/"):
        parent = etree.SubElement(parent, _name(tag))
    parent.attrib.update({key: _text(x) for key, x in attributes.items() if x is not None})
    return parent


def _annotate(annotations: Element, content: Mapping[str, Any]) -> None:
    note = _add(_add(annotations, "ssc:Annotation", type=OURS), "steamcosim:Settings")
    note.text = json.dumps({"format": 1, **content})


class _Units:
    """A file's definitions of units. Two FMUs may mean different things by one name."""

    def __init__(self) -> None:
        self._measures: dict[str, Measure] = {}

    def name(self, variable: Variable) -> str | None:
        measure = defined(variable.measure) if variable.kind == "real" else None
        if not (measure and variable.measure):
            return None
        name = variable.measure.name
        while self._measures.setdefault(name, measure) != measure:
            name += "_"
        return name

    def write(self, parent: Element, tag: str) -> None:
        if self._measures:
            parent = _add(parent, tag)
        for name, measure in sorted(self._measures.items()):
            powers = {x: n for x, n in zip(BASE_UNITS, measure.exponents or (), strict=False) if n}
            unit = _add(parent, "ssc:Unit", name=name)
            _add(
                unit, "ssc:BaseUnit", **powers, factor=measure.factor, offset=measure.offset or None
            )


class _Writer:
    def __init__(self, assembly: Assembly) -> None:
        self._assembly, self._units = assembly, _Units()
        has_fmi3 = any(one.model.version == 3 for one in assembly.components.values())
        self._version = "2.0" if has_fmi3 else "1.0"

    def description(self, sources: Mapping[str, str]) -> bytes:
        assembly, scenario = self._assembly, self._assembly.scenario
        root = etree.Element(_name(f"ssd:{ROOT}"), nsmap=_NAMESPACES, version=self._version)
        root.set("name", _text(scenario.title))
        root.set("generationTool", f"steamcosim {version('steamcosim')}")
        if summary := scenario.document.section("description").value:
            root.set("description", _text(summary))
        system = _add(root, "ssd:System", name="plant")
        elements = _add(system, "ssd:Elements")
        for name, component in assembly.components.items():
            self._component(elements, name, component, sources[name])
        if assembly.links:
            connections = _add(system, "ssd:Connections")
            for link, is_by_element in _joined(assembly):
                self._connection(connections, link, is_by_element)
        self._units.write(root, "ssd:Units")
        self._experiment(root)
        return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)

    def _experiment(self, root: Element) -> None:
        settings = self._assembly.scenario.settings
        times = {"startTime": float(settings.start), "stopTime": float(settings.stop)}
        annotations = _add(_add(root, "ssd:DefaultExperiment", **times), "ssd:Annotations")
        step = settings.output_interval / _STEPS_PER_ROW
        step = settings.step or min(step, settings.max_step or step)
        note = _add(annotations, "ssc:Annotation", type=OSP)
        _add(note, "osp:Algorithm/osp:FixedStepAlgorithm", baseStepSize=float(f"{step:.12g}"))
        run = {key: x for key, x in asdict(settings).items() if key in RUN_KEYS and x}
        _annotate(_add(root, "ssd:Annotations"), {"run": run, "checks": self._assembly.checks})

    def _component(self, parent: Element, name: str, component: Component, source: str) -> None:
        unit = component.unit
        is_integrated = unit and (unit.options.interface == "model-exchange" or unit.options.solver)
        element = _add(
            parent,
            "ssd:Component",
            name=name,
            description=component.description or None,
            type=FMU_TYPE,
            source=source,
            implementation="ModelExchange" if is_integrated else None,
        )
        # An enumeration that is connected has become an integer. Any other would stop libcosim.
        signals = {
            component.model.declared_as(variable.name)[0]: variable
            for variable in component.variables.values()
            if variable.causality in ("input", "output") and variable.kind != "enumeration"
        }
        connectors = _add(element, "ssd:Connectors") if signals else element
        for declared, variable in signals.items():
            connector = _add(connectors, "ssd:Connector", name=declared, kind=variable.causality)
            _add(connector, f"ssc:{_type(component, variable)}", unit=self._units.name(variable))
            for size in component.model.shapes.get(declared, ()):
                _add(connector, "ssc:Dimension", size=size)
        if component.values:
            _bind(element, component, self._version)
        options = {**asdict(unit.options), "period": unit.period} if unit else {}
        if noted := {key: options[key] for key in UNIT_KEYS if options.get(key)}:
            annotations = _add(element, "ssd:Annotations")
            _annotate(annotations, noted)
            if "period" in noted:
                note = _add(annotations, "ssc:Annotation", type=OSP)
                _add(note, "osp:StepSizeHint", value=noted["period"])

    def _connection(self, parent: Element, link: Link, is_by_element: bool) -> None:
        def unit(signal: Signal) -> str | None:
            return self._units.name(self._assembly.variable(signal))

        def end(side: str, signal: Signal) -> dict[str, Value | None]:
            name, indices = _declared(self._assembly, signal)
            return {
                f"{side}Element": signal.owner,
                f"{side}Connector": name,
                f"{side}Indices": " ".join(map(str, indices))
                if indices and is_by_element
                else None,
            }

        # Not every host converts units, so the conversion is spelt out for all.
        is_scaled = (link.factor, link.offset) != (1, 0)
        connection = _add(
            parent,
            "ssd:Connection",
            **end("start", link.source),
            **end("end", link.target),
            suppressUnitConversion=is_scaled or unit(link.source) != unit(link.target) or None,
        )
        if is_scaled:
            _add(connection, "ssc:LinearTransformation", factor=link.factor, offset=link.offset)


def _declared(assembly: Assembly, signal: Signal) -> tuple[str, tuple[int, ...]]:
    return assembly.components[signal.owner].model.declared_as(signal.variable)


def _joined(assembly: Assembly) -> Iterator[tuple[Link, bool]]:
    """Each connection, and whether it is for one element. One link stands for two whole arrays."""
    bundles: dict[object, list[Link]] = defaultdict(list)
    for link in assembly.links:
        (source, start), (target, end) = (
            _declared(assembly, x) for x in (link.source, link.target)
        )
        key = link.source.owner, source, link.target.owner, target, link.factor, link.offset
        bundles[key if start == end else link].append(link)
    for links in bundles.values():
        ends = links[0].source, links[0].target
        shapes = {
            assembly.components[x.owner].model.shapes.get(_declared(assembly, x)[0], ())
            for x in ends
        }
        if len(shapes) == 1 and math.prod(shapes.pop()) == len(links):
            yield links[0], False
        else:
            yield from ((link, True) for link in links)


def _type(component: Component, variable: Variable) -> str:
    if variable.kind == "enumeration":
        return "Enumeration"
    return component.model.slots[variable.name].type


def _bind(element: Element, component: Component, version: str) -> None:
    """An array of FMI 3.0 is given whole, with its defaults where the scenario is silent."""
    path = "ssd:ParameterBindings/ssd:ParameterBinding/ssd:ParameterValues/ssv:ParameterSet"
    values, units = _add(element, path, version=version, name="scenario"), _Units()
    parameters, model = _add(values, "ssv:Parameters"), component.model
    given = {model.slots[name]: value for name, value in component.values.items()}
    members: dict[str, list[Variable]] = {model.declared_as(x)[0]: [] for x in component.values}
    for variable in component.variables.values():
        members.get(model.declared_as(variable.name)[0], []).append(variable)
    for name, scalars in members.items():
        like = scalars[0]
        choices = like.choices if like.kind == "enumeration" else {}
        items: dict[Any, str] = {number: item for item, number in choices.items()}
        chosen: list[Any] = [given.get(model.slots[x.name], x.start) for x in scalars]
        texts = [_text(items.get(value, value)) for value in chosen]
        parameter = _add(parameters, "ssv:Parameter", name=name)
        typed = _add(parameter, f"ssv:{_type(component, like)}", unit=units.name(like))
        if len(texts) > 1 and like.kind in ("string", "enumeration", "binary"):
            for text in texts:
                _add(typed, "ssv:Value", value=text)
        else:
            typed.set("value", " ".join(texts))
        for size in model.shapes.get(name, ()):
            _add(parameter, "ssc:Dimension", size=size)
    units.write(values, "ssv:Units")
