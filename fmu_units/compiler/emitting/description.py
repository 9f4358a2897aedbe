"""modelDescription.xml."""

import re
from collections.abc import Iterable, Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fmu_units.compiler.flat import Enumeration, Variable
from fmu_units.compiler.lowering.interface import Export, Layout
from fmu_units.measures import base_unit

_CAPABILITIES = {
    "canNotUseMemoryManagementFunctions": "true",
    "canGetAndSetFMUstate": "true",
    "canSerializeFMUstate": "true",
    "providesDirectionalDerivative": "true",
}
_INTERFACES = {
    "ModelExchange": _CAPABILITIES,
    "CoSimulation": {
        "canHandleVariableCommunicationStepSize": "true",
        "canInterpolateInputs": "true",
        "maxOutputDerivativeOrder": "1",
        **_CAPABILITIES,
    },
}
# For each kind of relation, as in runtime/exchange.c. The others give time events.
_INDICATORS = {"POSITIVE": 1, "NOT_NEGATIVE": 1, "FLOOR": 2}
_LOG_CATEGORIES = ("logEvents", "logStatusWarning", "logStatusDiscard", "logStatusError")
_PART = r"[A-Za-z_][A-Za-z0-9_]*(?:\[[0-9,]+\])?"
_STRUCTURED = re.compile(rf"{_PART}(?:\.{_PART})*|der\({_PART}(?:\.{_PART})*\)")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def model_identifier(name: str) -> str:
    """The class's own name, as a C identifier and a file name."""
    plain = re.sub(r"[^A-Za-z0-9_]", "_", name.rpartition(".")[2])[:80]
    return plain if re.match(r"[A-Za-z]", plain) else f"model{plain}"


def model_description(
    layout: Layout, guid: str, version: str, source_files: Sequence[str]
) -> bytes:
    flat, events = layout.systems.flat, layout.systems.update.events
    has_plain_names = all(_STRUCTURED.fullmatch(one.variable.name) for one in layout.exports)
    root = _element(
        None,
        "fmiModelDescription",
        fmiVersion="2.0",
        modelName=flat.name,
        guid=guid,
        description=flat.description,
        generationTool=f"steamcosim {version}",
        variableNamingConvention="structured" if has_plain_names else "flat",
        numberOfEventIndicators=sum(_INDICATORS.get(one.kind, 0) for one in events.relations),
    )
    for tag, capabilities in _INTERFACES.items():
        interface = _element(root, tag, modelIdentifier=model_identifier(flat.name), **capabilities)
        listing = _element(interface, "SourceFiles") if source_files else interface
        for name in source_files:
            _element(listing, "File", name=name)
    _add_units(root, (export.variable for export in layout.exports))
    type_names = _add_types(root, [export.variable for export in layout.exports])
    categories = _element(root, "LogCategories")
    for name in _LOG_CATEGORIES:
        _element(categories, "Category", name=name)
    if flat.experiment:
        _element(root, "DefaultExperiment", **flat.experiment)
    variables = _element(root, "ModelVariables")
    index = {export.variable: n for n, export in enumerate(layout.exports, 1)}
    jumping = {one.state for one in events.reinits}
    for export in layout.exports:
        _add_variable(variables, export, index, type_names, export.variable in jumping)
    if not layout.exports:  # FMI asks for at least one
        time = _element(
            variables, "ScalarVariable", name="time", valueReference=0, causality="independent"
        )
        _element(time, "Real")
    _add_structure(_element(root, "ModelStructure"), layout.exports, index)
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, "UTF-8", xml_declaration=True)
    return document + b"\n"


def _element(parent: Element | None, tag: str, **attributes: object) -> Element:
    given = {
        name: _NOT_IN_XML.sub(" ", str(value))
        for name, value in attributes.items()
        if value is not None and (value != "" or name in ("dependencies", "start"))
    }
    return Element(tag, given) if parent is None else ElementTree.SubElement(parent, tag, given)


def _unit_of(variable: Variable) -> str:
    if variable.kind != "Real" or variable.origin is None or not variable.origin.unit:
        return variable.unit if variable.kind == "Real" else ""
    unit = variable.origin.unit
    return f"({unit})/s" if "/" in unit else f"{unit}/s"


def _display_unit_of(variable: Variable) -> str:
    """The display unit, if it is one that the variable's unit converts to."""
    unit, shown = base_unit(_unit_of(variable)), base_unit(variable.display_unit)
    return variable.display_unit if unit and shown and unit.exponents == shown.exponents else ""


def _add_units(root: Element, variables: Iterable[Variable]) -> None:
    displays: dict[str, set[str]] = {}
    for variable in variables:
        if name := _unit_of(variable):
            displays.setdefault(name, set()).add(_display_unit_of(variable))
    definitions = _element(root, "UnitDefinitions") if displays else root
    for name, shown_as in sorted(displays.items()):
        element, unit = _element(definitions, "Unit", name=name), base_unit(name)
        if unit is None:
            continue
        factor = None if unit.factor == 1 else unit.factor
        _element(element, "BaseUnit", **unit.exponents, factor=factor, offset=unit.offset or None)
        for display_name in sorted(shown_as):
            if display := base_unit(display_name):
                offset = (unit.offset - display.offset) / display.factor
                _element(
                    element,
                    "DisplayUnit",
                    name=display_name,
                    factor=unit.factor / display.factor,
                    offset=offset or None,
                )


def _add_types(root: Element, variables: Sequence[Variable]) -> dict[Enumeration, str]:
    kinds = dict.fromkeys(one.kind for one in variables if isinstance(one.kind, Enumeration))
    taken = {one.name for one in variables}  # FMI lets no type share a variable's name
    definitions = _element(root, "TypeDefinitions") if kinds else root
    names: dict[Enumeration, str] = {}
    for kind in kinds:
        names[kind] = kind.name
        while names[kind] in taken:
            names[kind] += "_"
        taken.add(names[kind])
        items = _element(_element(definitions, "SimpleType", name=names[kind]), "Enumeration")
        for value, (name, text) in enumerate(zip(kind.literals, kind.descriptions, strict=True), 1):
            _element(items, "Item", name=name, value=value, description=text)
    return names


def _add_variable(
    parent: Element,
    export: Export,
    index: dict[Variable, int],
    type_names: dict[Enumeration, str],
    can_jump: bool,
) -> None:
    variable, kind = export.variable, export.variable.kind
    initial = "calculated" if export.start is None else "exact"
    element = _element(
        parent,
        "ScalarVariable",
        name=variable.name,
        valueReference=export.slot,
        description=variable.description,
        causality=export.causality,
        variability=export.variability,
        initial=None if export.causality == "input" else initial,
    )
    numbers = export.limits | ({} if export.start is None else {"start": export.start})
    if kind == "Real":
        _element(
            element,
            "Real",
            unit=_unit_of(variable),
            displayUnit=_display_unit_of(variable),
            relativeQuantity="true" if variable.is_relative else None,
            derivative=variable.origin and index[variable.origin],
            reinit="true" if can_jump else None,
            **numbers,
        )
    elif kind == "Boolean":
        _element(
            element,
            "Boolean",
            start=None if export.start is None else str(bool(export.start)).lower(),
        )
    elif kind == "String":
        _element(element, "String", start=variable.text)
    else:
        wholes = {name: int(value) for name, value in numbers.items() if name != "nominal"}
        if isinstance(kind, Enumeration):
            _element(element, "Enumeration", declaredType=type_names[kind], **wholes)
        else:
            _element(element, "Integer", **wholes)


def _add_structure(
    structure: Element, exports: Sequence[Export], index: dict[Variable, int]
) -> None:
    outputs = [(one, one.depends_on) for one in exports if one.causality == "output"]
    derivatives = [(one, one.depends_on) for one in exports if one.variable.origin]
    initial_unknowns = [
        (one, one.initially_depends_on)
        for one in exports
        if one.start is None
        and (one.causality != "local" or one.variable.origin or one.variable.derivative)
    ]
    for tag, unknowns in (
        ("Outputs", outputs),
        ("Derivatives", derivatives),
        ("InitialUnknowns", initial_unknowns),
    ):
        parent = _element(structure, tag) if unknowns else structure
        for unknown, knowns in unknowns:
            dependencies = " ".join(str(index[known.variable]) for known in knowns)
            _element(parent, "Unknown", index=index[unknown.variable], dependencies=dependencies)
