"""A modelDescription.xml as a `Model`.

It is not validated against the schema: many exporters' files fail that, and their FMUs run.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from orchestrator.fmu.model import BadFmu, Interface, InterfaceKind, Model, Slot
from orchestrator.fmu.variables import Declaration, VariableReader
from orchestrator.fmu.xml import Element, fault, flag, integer, optional, parse_xml, required
from orchestrator.unit import Description, Value, Variable

MAX_INDICATORS = 1_000_000

_INTERFACES: dict[InterfaceKind, str] = {
    "co-simulation": "CoSimulation",
    "model-exchange": "ModelExchange",
}


def parse_model(data: bytes, settings: Mapping[str, object]) -> Model:
    """Of the settings, only the sizes of arrays count."""
    root = parse_xml(data, "modelDescription.xml")
    version = _version(root)
    declarations = VariableReader(root, version, settings).read()
    variables = _with_dependencies(root, version, declarations)
    interfaces = {
        kind: _interface(root, version, element, kind, variables)
        for kind, tag in _INTERFACES.items()
        if (element := root.find(tag)) is not None
    }
    if not interfaces:
        raise BadFmu(
            "it offers neither co-simulation nor model exchange (scheduled execution is not "
            "supported). Export it for co-simulation."
        )
    indicators = optional(root, "numberOfEventIndicators", integer, 0)
    if not 0 <= indicators <= MAX_INDICATORS:
        raise fault(root, f"numberOfEventIndicators must be from 0 to {MAX_INDICATORS:,}")
    return Model(
        version=version,
        token=root.get("guid" if version == 2 else "instantiationToken", ""),
        tool=root.get("generationTool", ""),
        interfaces=interfaces,
        slots={v.name: slot for declared in declarations for v, slot in declared.scalars},
        array_starts=_array_starts(declarations),
        shapes={name: d.shape for d in declarations if d.shape for name in d.names},
        structural=frozenset(v.name for d in declarations if d.structural for v, _ in d.scalars),
        sizes=frozenset(name for d in declarations if d.is_size for name in d.names),
        resized={
            v.name: v.start
            for declared in declarations
            if declared.resized
            for v, _ in declared.scalars
            if v.start is not None and v.variability != "constant"
        },
        log_categories=tuple(c.get("name", "") for c in root.iterfind("LogCategories/Category")),
        state_count=len(root.findall("ModelStructure/Derivatives/Unknown")),
        indicator_count=indicators,
    )


def _version(root: Element) -> int:
    if root.tag != "fmiModelDescription":
        raise fault(root, f"the root is <{root.tag}>, not <fmiModelDescription>")
    stated = required(root, "fmiVersion", str.strip)
    major = stated.partition(".")[0]
    if major not in ("2", "3"):
        raise BadFmu(
            f"it is for FMI {stated}, which is not supported. Export it for FMI 2.0 or 3.0."
        )
    return int(major)


def _interface(
    root: Element,
    version: int,
    element: Element,
    kind: InterfaceKind,
    variables: Mapping[str, Variable],
) -> Interface:
    identifier = required(element, "modelIdentifier", str.strip)
    if not identifier or re.search(r"[/\\:]", identifier):
        raise fault(element, f"the modelIdentifier {identifier!r} is no plain file name")
    experiment = root.find("DefaultExperiment")
    step = 0.0 if experiment is None else optional(experiment, "stepSize", float, 0.0)
    step = step or optional(element, "fixedInternalStepSize", float, 0.0)
    integrated_here = kind == "model-exchange"
    description = Description(
        model_name=root.get("modelName", identifier),
        variables=variables,
        summary=root.get("description", ""),
        can_roll_back=flag(element, "canGetAndSetFMUstate")
        or flag(element, "canGetAndSetFMUState"),
        can_serialise=flag(element, "canSerializeFMUstate")
        or flag(element, "canSerializeFMUState"),
        can_vary_step=integrated_here or flag(element, "canHandleVariableCommunicationStepSize"),
        accepts_input_derivatives=version == 2
        and (integrated_here or flag(element, "canInterpolateInputs")),
        output_derivative_order=optional(element, "maxOutputDerivativeOrder", integer, 0),
        preferred_step=step if step > 0 else None,
        heeds_tolerance=integrated_here or root.get("generationTool", "").startswith("steamcosim "),
        controls_own_error=integrated_here,
    )
    files = element.findall("SourceFiles/File") or root.findall("*/SourceFiles/File")
    return Interface(
        kind=kind,
        identifier=identifier,
        description=description,
        once_per_process=flag(element, "canBeInstantiatedOnlyOncePerProcess"),
        needs_tool=flag(element, "needsExecutionTool"),
        source_files=tuple(dict.fromkeys(file.get("name", "") for file in files)),
    )


def _with_dependencies(
    root: Element, version: int, declarations: Sequence[Declaration]
) -> dict[str, Variable]:
    inputs_at: dict[Slot, list[str]] = defaultdict(list)
    for declared in declarations:
        for variable, slot in declared.scalars:
            if variable.causality == "input":
                inputs_at[slot].append(variable.name)
    # By slot, since a dependency may name an input through any of its aliases.
    inputs = {
        declared.key: {name for _, slot in declared.scalars for name in inputs_at.get(slot, ())}
        for declared in declarations
    }

    def listed(path: str) -> dict[int, frozenset[str] | None]:
        key = "index" if version == 2 else "valueReference"
        return {
            optional(unknown, key, integer, -1): _inputs_among(unknown.get("dependencies"), inputs)
            for unknown in root.iterfind(f"ModelStructure/{path}")
        }

    running = listed("Outputs/Unknown" if version == 2 else "Output")
    initial = listed("InitialUnknowns/Unknown" if version == 2 else "InitialUnknown")
    variables = {}
    for declared in declarations:
        own = inputs[declared.key]  # an output may be the very alias of an input
        later = running.get(declared.key)
        first = initial.get(declared.key, frozenset() if declared.exact else None)
        if own:
            later = first = frozenset(own)
        for variable, _ in declared.scalars:
            if variable.causality == "output":
                variable = replace(variable, depends_on=later, initially_depends_on=first)
            variables[variable.name] = variable
    return variables


def _inputs_among(text: str | None, inputs: Mapping[int, set[str]]) -> frozenset[str] | None:
    """A list that is missing or makes no sense means a dependency on everything."""
    if text is None:
        return None
    try:
        return frozenset(name for word in text.split() for name in inputs[int(word)])
    except (KeyError, ValueError):
        return None


def _array_starts(declarations: Sequence[Declaration]) -> dict[int, tuple[Value, ...]]:
    arrays: dict[int, dict[int, Value]] = defaultdict(dict)
    for declared in declarations:
        for variable, slot in declared.scalars:
            if slot.size > 1 and variable.start is not None:
                arrays[slot.reference][slot.position] = variable.start
    return {reference: tuple(values.values()) for reference, values in arrays.items()}
