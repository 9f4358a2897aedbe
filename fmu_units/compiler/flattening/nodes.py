"""Expanding a declared component into leaves, instances and arrays of them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from fmu_units.compiler.flat import Enumeration, Kind, Variability, Variable
from fmu_units.compiler.flattening import values
from fmu_units.compiler.flattening.modifiers import NO_MODIFIER, Modifier, Position
from fmu_units.compiler.flattening.scopes import Class, Instance, Member, Scope
from fmu_units.compiler.flattening.values import Array, Fault, Scalar, Text, suggestion
from fmu_units.compiler.parsing import syntax
from fmu_units.compiler.parsing.syntax import Place

if TYPE_CHECKING:
    from fmu_units.compiler.flattening.evaluator import Evaluator

# Beside Modelica's own prefixes, an instance hands these down to its members.
IN_MODEL = "in model"  # its leaves are variables of the flat model, not locals of a function
INTERFACE = "interface"  # only connectors and records lie between it and the top
CONNECTOR = "connector"
_HANDED_DOWN = frozenset(
    {"constant", "parameter", "discrete", "input", "output", "flow", "protected", "final"}
    | {IN_MODEL, INTERFACE}
)
_ATTRIBUTES = ("start", "fixed", "min", "max", "nominal", "unit", "displayUnit", "quantity")
_IGNORED_ATTRIBUTES = ("stateSelect", "unbounded")
_UNSUPPORTED = {
    "stream": "Pass the enthalpy flow as an input or an output.",
    "inner": "Pass the values as parameters.",
    "outer": "Pass the values as parameters.",
    "expandable": "Declare the members of the connector.",
    "redeclare": "Redeclare it in a modifier of the `extends` clause.",
}
_MAX_DEPTH = 40
_SAMPLE = 3
_TOO_LARGE = f"the model would have more than {values.MAX_ELEMENTS:,} variables and components."


@dataclass(eq=False)
class Leaf:
    """A scalar of a built-in type."""

    name: str
    kind: Kind
    modifier: Modifier
    member: Member
    prefixes: frozenset[str]
    variable: Variable | None = None
    current: Scalar | Text | None = None
    """Its value, if that is settled or an algorithm is assigning it."""


class Absent:
    """A conditional component that is switched off."""


Node: TypeAlias = Leaf | Instance | Array | Absent


@dataclass
class _Type:
    """A declared type with its aliases unwound."""

    base: Class | Kind
    modifier: Modifier = NO_MODIFIER
    dimensions: list[tuple[syntax.Expression, Scope]] = field(default_factory=list)
    prefixes: frozenset[str] = frozenset()
    is_relative: bool = False


def enumeration_of(of: Class) -> Enumeration | None:
    base = [of, *(base for base, _ in of.bases())][-1]
    if isinstance(base, str) or base.definition.literals is None:
        return None
    literals = base.definition.literals
    return Enumeration(base.name, tuple(literals), tuple(literals.values()))


def default_start(kind: Kind) -> float:
    return 1.0 if isinstance(kind, Enumeration) else 0.0


class Expander:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._element_count = 0

    def node(self, member: Member) -> Node:
        if member.node is None:
            declaration = member.declaration
            if member.is_busy:
                raise declaration.place.error(
                    f"the size of `{declaration.name}` depends on itself."
                )
            member.is_busy = True
            try:
                member.node = self._expand(member)
            except Fault as fault:
                raise declaration.place.error(f"in `{declaration.name}`: {fault}") from None
            finally:
                member.is_busy = False
        node: Node = member.node
        return node

    def walk(self, node: Node) -> Iterator[Leaf | Instance]:
        """Everything in a node, in the order of declaration."""
        if isinstance(node, np.ndarray):
            before = self._element_count
            for done, item in enumerate(node.flat, 1):
                yield from self.walk(item)
                # Components of one array are much alike, so the first ones tell what is to come.
                expected = (self._element_count - before) * node.size // done
                if done >= _SAMPLE and expected > values.MAX_ELEMENTS:
                    raise item.scopes[-1].definition.place.error(_TOO_LARGE)
        elif not isinstance(node, Absent):
            yield node
            if isinstance(node, Instance):
                for member in node.members.values():
                    yield from self.walk(self.node(member))

    def leaves(self, node: Node) -> list[Leaf]:
        return [item for item in self.walk(node) if isinstance(item, Leaf)]

    def _expand(self, member: Member) -> Node:
        declaration, evaluator = member.declaration, self._evaluator
        if declaration.condition is not None:
            condition = evaluator.in_scope(declaration.condition, member.scope)
            if not evaluator.parameters.constant(
                values.scalar(condition, "Boolean"), "a condition"
            ):
                return Absent()
        declared = _declared_type(member)
        unsupported = declared.prefixes & _UNSUPPORTED.keys()
        if member.modifier.redeclaration:
            unsupported -= {"redeclare"}
        if unsupported:
            word = min(unsupported)
            raise Fault(f"`{word}` is not supported. {_UNSUPPORTED[word]}")
        name = member.owner.child_name(declaration.name)
        if name.count(".") > _MAX_DEPTH:
            raise Fault(f"it lies more than {_MAX_DEPTH} deep. Does a class contain itself?")
        sizes = tuple(
            self._size(expression, scope, member, axis)
            for axis, (expression, scope) in enumerate(declared.dimensions)
        )
        if not sizes:
            return self._element(member, declared, name, member.modifier)
        values.check_size(sizes)
        items = [
            self._element(
                member,
                declared,
                f"{name}[{','.join(str(i + 1) for i in index)}]",
                member.modifier.element(Position(index, sizes)),
            )
            for index in np.ndindex(sizes)
        ]
        return values.assemble(items, sizes)

    def _size(self, expression: syntax.Expression, scope: Scope, member: Member, axis: int) -> int:
        evaluator = self._evaluator
        if not isinstance(expression, syntax.Colon):
            size = values.scalar(evaluator.in_scope(expression, scope), "Integer")
            return int(evaluator.parameters.constant(size, "a size"))
        if member.modifier.binding is None:
            raise Fault("a size of `:` needs a value to take it from.")
        prefixes = member.declaration.prefixes | member.owner.inherited
        varies = IN_MODEL in prefixes and not prefixes & {"parameter", "constant"}
        value = evaluator.bound(member.modifier.binding, makes_events=varies)
        if axis >= len(values.shape(value)):
            raise Fault(
                f"expected an array of {axis + 1} dimensions, found {values.describe(value)}."
            )
        return values.shape(value)[axis]

    def _element(self, member: Member, declared: _Type, name: str, own: Modifier) -> Node:
        modifier = own.over(declared.modifier, name)
        prefixes = declared.prefixes | (member.owner.inherited & _HANDED_DOWN)
        prefixes |= {"protected"} if member.is_protected else set()
        prefixes |= {"final"} if own.is_final else set()
        self._element_count += IN_MODEL in prefixes
        if self._element_count > values.MAX_ELEMENTS:
            raise Fault(_TOO_LARGE)
        if isinstance(declared.base, Class):
            definition = declared.base.definition
            if (
                definition.restriction in ("package", "function")
                or "partial" in definition.prefixes
            ):
                what = (
                    "partial" if "partial" in definition.prefixes else f"a {definition.restriction}"
                )
                raise Fault(f"`{definition.name}` is {what} and cannot be a component.")
            if definition.restriction not in ("connector", "record"):
                prefixes -= {INTERFACE}
            return Instance(declared.base, modifier, name, member.owner.events, prefixes)
        for attribute, child in modifier.children.items():
            if attribute not in _ATTRIBUTES + _IGNORED_ATTRIBUTES:
                raise (child.place or member.declaration.place).error(
                    f"{declared.base} has no attribute `{attribute}`."
                    + suggestion(attribute, _ATTRIBUTES)
                )
        leaf = Leaf(name, declared.base, modifier, member, prefixes)
        if IN_MODEL in prefixes:
            leaf.variable = self._evaluator.flat.register(_variable(leaf, own, declared))
        return leaf


def _declared_type(member: Member) -> _Type:
    declaration = member.declaration
    named = member.scope.type_named(declaration.type_name)
    result = _Type("Real", prefixes=declaration.prefixes)
    result.dimensions = [(expression, member.scope) for expression in declaration.dimensions]
    result.is_relative = declaration.annotation.literal("absoluteValue") is False
    chain = [(named, NO_MODIFIER), *(named.bases() if isinstance(named, Class) else ())]
    for base, modifier in chain:
        result.modifier = result.modifier.over(modifier, declaration.name)
        if isinstance(base, str):
            result.base = _BUILT_IN[base]
            continue
        definition = base.definition
        result.base = enumeration_of(base) or base
        result.dimensions += [(size, base.enclosing) for size in definition.dimensions]
        result.prefixes |= definition.prefixes & {"input", "output", "expandable"}
        result.prefixes |= {CONNECTOR} if definition.restriction == "connector" else set()
        result.is_relative |= definition.annotation.literal("absoluteValue") is False
    return result


_BUILT_IN: dict[str, Kind] = {
    "Real": "Real",
    "Integer": "Integer",
    "Boolean": "Boolean",
    "String": "String",
}


def _variable(leaf: Leaf, own: Modifier, declared: _Type) -> Variable:
    prefixes, declaration = leaf.prefixes, leaf.member.declaration
    variability: Variability = "continuous"
    if "constant" in prefixes:
        variability = "constant"
    elif "parameter" in prefixes:
        variability = "parameter"
    elif "discrete" in prefixes or leaf.kind != "Real":
        variability = "discrete"
    place: Place = declaration.place
    variable = Variable(leaf.name, leaf.kind, variability, place, declaration.description)
    variable.is_public = "protected" not in prefixes
    variable.is_final = "final" in prefixes
    variable.has_own_start = "start" in own.children
    variable.is_relative = declared.is_relative
    if INTERFACE in prefixes and variable.is_public and not variable.is_parameter:
        if "input" in prefixes:
            variable.causality = "input"
        elif "output" in prefixes:
            variable.causality = "output"
    if leaf.kind == "String" and not variable.is_parameter:
        raise Fault("a String must be a parameter or a constant.")
    return variable
