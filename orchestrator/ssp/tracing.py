"""What each variable of an FMU gets in the end, through all the levels of a system."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from orchestrator.errors import InputError
from orchestrator.ssp.files import Node
from orchestrator.ssp.structure import End, Index, Part, Structure, Wire
from orchestrator.ssp.values import Bound, Hop, Line, carried
from orchestrator.unit import Value, Variable


class Setting(NamedTuple):
    value: Value
    node: Node


class Feed(NamedTuple):
    part: Part
    variable: str
    line: Line
    node: Node


def sizes_of(structure: Structure, unit: Part) -> dict[str, Value]:
    """What the system gives the parameters that size the unit's arrays."""
    assert unit.model
    found = supplies(structure, unit, unit.model.sizes).items()
    return {name: one.value for name, one in found if isinstance(one, Setting)}


def supplies(structure: Structure, unit: Part, names: Collection[str]) -> dict[str, Setting | Feed]:
    """For these variables and arrays. A connection that brings anything wins over a binding."""
    found: dict[str, Setting | Feed] = {}
    for name, bound in unit.values.items():
        for index, variable in _elements(unit, name) if name in names else ():
            value, hop = _element(bound, unit, name, index), bound.hop_to(unit.measure(name))
            found[variable.name] = Setting(
                carried(value, bound.measure, [hop], variable), bound.node
            )
    for name in names:
        wires = structure.wires.get((unit, name), [])
        elements = _elements(unit, name) if wires else []
        for wire in wires:
            if _scalar(unit, name, _first_under(wire.target, elements[0][0])) is None:
                raise _misfit(wire, wire.target)
        for index, variable in elements:
            if traced := _traced(structure, unit, name, index, variable):
                found[variable.name] = traced
    return found


def _elements(unit: Part, name: str) -> list[tuple[Index, Variable]]:
    names = unit.arrays.get(name, {(): name})
    return [(index, unit.variables[one]) for index, one in names.items() if one in unit.variables]


def _scalar(unit: Part, name: str, index: Index) -> Variable | None:
    return unit.variables.get(unit.arrays.get(name, {(): name}).get(index, ""))


def _first_under(end: End, first: Index) -> Index:
    """The first element of the row or the array that the end's indices select."""
    return end.indices + first[len(end.indices) :]


def _element(bound: Bound, part: Part, name: str, index: Index) -> Value:
    if len(bound.values) == 1:
        return bound.values[0]
    shape = part.shapes.get(name, bound.shape)
    shape = shape if all(shape) and len(shape) == len(index) else (len(bound.values),)
    position = sum(n * math.prod(shape[axis + 1 :]) for axis, n in enumerate(index))
    if len(shape) != len(index) or not math.prod(shape) == len(bound.values) > position >= 0:
        raise bound.node.fault(
            f"{len(bound.values)} values do not fit {part.shown(name)}. Give one for each element."
        )
    return bound.values[position]


def _covers(wire: Wire, index: Index) -> bool:
    return wire.target.indices == index[: len(wire.target.indices)]


def _misfit(wire: Wire, end: End) -> InputError:
    return wire.node.fault(
        f"the size or the indices of {end.part.shown(end.name)} do not fit the connection. "
        "Indices count from 0."
    )


def _inbound(structure: Structure, part: Part, name: str, index: Index) -> Wire | None:
    wires = [wire for wire in structure.wires.get((part, name), ()) if _covers(wire, index)]
    if len({(wire.source.part, wire.source.name, wire.source.indices) for wire in wires}) > 1:
        raise wires[-1].node.fault(
            f"{part.shown(name)} has two sources, here and at {wires[0].node.place}. Keep one."
        )
    return wires[0] if wires else None


def _traced(
    structure: Structure, part: Part, name: str, index: Index, target: Variable
) -> Setting | Feed | None:
    hops: list[Hop] = []
    seen, found = set(), None
    while (part, name, index) not in seen and (wire := _inbound(structure, part, name, index)):
        seen.add((part, name, index))
        hops.insert(0, Hop(wire.node, wire.target.measure))
        part, name = wire.source.part, wire.source.name
        index = wire.source.indices + index[len(wire.target.indices) :]
        if part.fmu:
            return _from_unit(wire, index, hops, target)
        if bound := part.values.get(name):
            value = _element(bound, part, name, index)
            way = [bound.hop_to(wire.source.measure), *hops]
            found = Setting(carried(value, bound.measure, way, target), bound.node)
    return found


def _from_unit(wire: Wire, index: Index, hops: list[Hop], target: Variable) -> Setting | Feed:
    part, name, measure = wire.source.part, wire.source.name, wire.source.measure
    source = _scalar(part, name, index)
    if source is None:
        raise _misfit(wire, wire.source)
    target = replace(target, relative=target.relative or source.relative)
    if source.variability == "constant" and source.start is not None:
        return Setting(carried(source.start, measure, hops, target), wire.node)
    if target.causality != "input":
        raise wire.node.fault(
            f"a connection from one FMU to another's parameter is not supported, such as that "
            f"from {part.shown(name)} to '{target.name}'. Bind a value in its place."
        )
    line = Line()
    for hop in hops:
        mapping = hop.transformation
        if mapping and any(x.get("source") != x.get("target") for x in mapping.all("MapEntry")):
            raise mapping.fault(
                f"a {mapping.tag} is supported for parameters, but not for a signal. "
                "Map the values in an FMU."
            )
        step, measure = hop.line(measure, target.relative)
        line = line.then(step)
    return Feed(part, source.name, line, hops[-1].node)
