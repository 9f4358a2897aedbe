"""Instances of classes, what they inherit, and the look-up of names in them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from fmu_units.compiler.flat import Events
from fmu_units.compiler.flattening.modifiers import NO_MODIFIER, Modifier, modifier_of
from fmu_units.compiler.flattening.values import suggestion
from fmu_units.compiler.parsing import syntax
from fmu_units.compiler.parsing.library import Library, stored_names
from fmu_units.compiler.parsing.syntax import ClassDefinition, Place, Reference

BUILT_IN_TYPES = ("Real", "Integer", "Boolean", "String")
_MAX_INHERITANCE = 40
_TOO_DEEP = f"extends itself, or inheritance goes deeper than {_MAX_INHERITANCE} levels here."


@dataclass(eq=False)
class Class:
    """A class where it was found, with what was said of it there."""

    definition: ClassDefinition
    enclosing: Scope
    modifier: Modifier = NO_MODIFIER

    @property
    def name(self) -> str:
        outer = [scope.definition.name for scope in self.enclosing.outwards()]
        return ".".join([*filter(None, reversed(outer)), self.definition.name])

    @cached_property
    def contents(self) -> Instance:
        """The class seen as a package."""
        return Instance(self, NO_MODIFIER, self.name, Events())

    def bases(self) -> Iterator[tuple[Class | str, Modifier]]:
        """The chain of a `type A = B(...)`, down to a built-in type or a class with a body."""
        current: Class | str = self
        for _ in range(_MAX_INHERITANCE + 1):
            if isinstance(current, str) or not current._is_alias:
                return
            clause = current.definition.extends[0]
            scope = current.enclosing
            own = modifier_of(clause.modification, scope, clause.base.place)
            own = current.modifier.over(own, current.definition.name)
            current = scope.type_named(clause.base)
            yield current, own
        raise self.definition.place.error(f"`{self.definition.name}` {_TOO_DEEP}")

    @property
    def _is_alias(self) -> bool:
        definition = self.definition
        return definition.is_short or (
            definition.restriction in ("type", "connector")
            and len(definition.extends) == 1
            and not (definition.components or definition.classes)
        )


@dataclass(eq=False)
class Member:
    """A component of an instance, as declared and modified."""

    declaration: syntax.Component
    scope: Scope
    modifier: Modifier
    owner: Instance
    is_protected: bool
    node: Any = None
    """What it was expanded to, once that has been asked for."""
    is_busy: bool = False


class Instance:
    """A class with its inherited elements gathered and its modifiers handed down."""

    def __init__(
        self,
        of: Class,
        modifier: Modifier,
        path: str,
        events: Events,
        inherited: frozenset[str] = frozenset(),
    ) -> None:
        self.path = path
        self.events = events
        """Where expressions in this instance leave their relations and assertions."""
        self.inherited = inherited
        """Prefixes that hold for all members, such as `parameter`; see nodes.py."""
        self.library: Library = of.enclosing.instance.library
        self.members: dict[str, Member] = {}
        self.classes: dict[str, Class] = {}
        self.scopes: list[Scope] = []
        """One for each class that it is made of, base classes first."""
        self.modifier = modifier
        self._check_names(modifier, self._gather(of, modifier, False, 0), of)

    def child_name(self, name: str) -> str:
        return f"{self.path}.{name}" if self.path else name

    def find(self, name: str) -> Member | Class | None:
        return self.scopes[-1].element(name)

    def names(self) -> list[str]:
        stored = [name for scope in self.scopes for name in stored_names(scope.definition)]
        return [*self.members, *self.classes, *stored]

    def _gather(self, of: Class, outer: Modifier, is_protected: bool, depth: int) -> Scope:
        definition = of.definition
        if depth > _MAX_INHERITANCE:
            raise definition.place.error(f"`{definition.name}` {_TOO_DEEP}")
        modifier = outer.over(of.modifier, definition.name)
        scope = Scope(self, definition, of.enclosing)
        for name, nested in definition.classes.items():
            scope.names.add(name)
            self.classes.setdefault(name, _nested_class(nested, scope, modifier.child(name)))
        for clause in definition.extends:
            written_in = of.enclosing if definition.is_short else scope
            base = written_in.type_named(clause.base)
            if isinstance(base, str):
                raise clause.base.place.error(f"only a `type` can extend {base}.")
            own = modifier_of(clause.modification, written_in, clause.base.place)
            merged = modifier.over(own, definition.name)
            inherited = self._gather(base, merged, is_protected or clause.is_protected, depth + 1)
            self._check_names(own, inherited, base)
            scope.names |= inherited.names
            scope.bases.append(inherited)
        for declaration in definition.components:
            scope.names.add(declaration.name)
            self._add(declaration, scope, modifier, is_protected)
        self._check_names(of.modifier, scope, of)
        if all(other.definition is not definition for other in self.scopes):
            self.scopes.append(scope)
        return scope

    def _add(
        self, declaration: syntax.Component, scope: Scope, modifier: Modifier, is_protected: bool
    ) -> None:
        name, place = declaration.name, declaration.place
        if name in self.members:
            earlier = self.members[name].declaration
            if earlier is declaration:  # inherited twice from one class
                return
            raise place.error(f"`{name}` is already declared at {earlier.place}.")
        outer = modifier.child(name)
        if modifier.binding:  # a record that is given as a whole
            whole = Modifier(modifier.place, replace(modifier.binding.part(name), each=frozenset()))
            outer = (
                whole.over(outer, name) if name in modifier.overruled else outer.over(whole, name)
            )
        own = modifier_of(declaration.modification, scope, place, declaration.prefixes - {"each"})
        if modifier.binding and own.is_final:
            outer = NO_MODIFIER
        is_protected = is_protected or "protected" in declaration.prefixes
        if outer.redeclaration:
            new, scope = outer.redeclaration
            if not isinstance(new, syntax.Component):
                raise new.place.error(f"`{name}` is a component, not a class.")
            own = modifier_of(new.modification, scope, new.place).over(own, name)
            prefixes = declaration.prefixes | new.prefixes
            dimensions = new.dimensions or declaration.dimensions
            declaration = replace(
                new, prefixes=prefixes, dimensions=dimensions, condition=declaration.condition
            )
        self.members[name] = Member(declaration, scope, outer.over(own, name), self, is_protected)

    @staticmethod
    def _check_names(modifier: Modifier, scope: Scope, of: Class) -> None:
        for name, child in modifier.children.items():
            if name not in scope.names:
                raise (child.place or of.definition.place).error(
                    f"`{of.definition.name}` has no `{name}` to modify."
                    + suggestion(name, scope.names)
                )


@dataclass(eq=False)
class Scope:
    """The text of one class, as part of one instance."""

    instance: Instance
    definition: ClassDefinition
    enclosing: Scope | None
    names: set[str] = field(default_factory=set)
    bases: list[Scope] = field(default_factory=list)

    def element(self, name: str) -> Member | Class | None:
        """What the class declares or inherits under this name."""
        instance = self.instance
        if name in self.names:
            return instance.members.get(name) or instance.classes[name]
        if stored := instance.library.stored_class(self.definition, name):
            self.names.add(name)
            return instance.classes.setdefault(name, Class(stored, self))
        return next(filter(None, (base.element(name) for base in self.bases)), None)

    def lookup(self, name: str, is_global: bool = False) -> Member | Class | None:
        is_sealed = is_global
        for scope in self.outwards():
            if not is_sealed or scope.enclosing is None:
                if found := scope.element(name) or scope._imported(name):
                    return found
                is_sealed = "encapsulated" in scope.definition.prefixes
        return None

    def unknown_name(self, reference: Reference) -> Exception:
        name = reference.parts[0].name
        if name == "Modelica":
            return reference.place.error(
                f"`{reference}` is not found: the Modelica Standard Library is not shipped. "
                "Declare it in your own file, or use SteamPlant.Units for types."
            )
        visible = [*BUILT_IN_TYPES, "time"]
        for scope in self.outwards():
            visible += [*scope.names, *scope.definition.imports, *stored_names(scope.definition)]
        return reference.place.error(f"`{name}` is not declared.{suggestion(name, visible)}")

    def resolve(self, reference: Reference) -> Member | Class:
        """Follow a dotted name through classes."""
        first, *rest = (part.name for part in reference.parts)
        found = self.lookup(first, reference.is_global)
        if found is None:
            raise self.unknown_name(reference)
        for name in rest:
            if isinstance(found, Member):
                raise reference.place.error(f"`{reference}` does not name a class.")
            found = element_of(found.contents, name, reference.place)
        return found

    def type_named(self, reference: Reference) -> Class | str:
        if str(reference) in BUILT_IN_TYPES:
            return str(reference)
        found = self.resolve(reference)
        if isinstance(found, Member):
            raise reference.place.error(f"`{reference}` is a variable, where a class is needed.")
        return found

    def outwards(self) -> Iterator[Scope]:
        scope: Scope | None = self
        while scope is not None:
            yield scope
            scope = scope.enclosing

    def _imported(self, name: str) -> Member | Class | None:
        if name in self.definition.imports:
            return self.resolve(self.definition.imports[name])
        for path in self.definition.wildcard_imports:
            package = self.resolve(path)
            if isinstance(package, Class) and (found := package.contents.find(name)):
                return found
        return None


def element_of(instance: Instance, name: str, place: Place) -> Member | Class:
    found = instance.find(name)
    if found is None:
        raise place.error(f"`{instance.path}` has no `{name}`.{suggestion(name, instance.names())}")
    return found


class _TopLevel(Instance):
    def __init__(self, library: Library, folders: tuple[Path, ...]) -> None:
        self.path, self.library, self.events, self.inherited = "", library, Events(), frozenset()
        self.members, self.classes = {}, {}
        definition = ClassDefinition(Place("", 0), "", "package", folders=folders)
        self.scopes = [Scope(self, definition, None)]


def top_level(library: Library, folders: tuple[Path, ...]) -> Scope:
    """The scope around all classes, which finds the packages in these folders."""
    return _TopLevel(library, folders).scopes[0]


def _nested_class(definition: ClassDefinition, scope: Scope, modifier: Modifier) -> Class:
    if modifier.redeclaration is None:
        return Class(definition, scope, modifier)
    new, written_in = modifier.redeclaration
    if not isinstance(new, ClassDefinition):
        raise new.place.error(f"`{definition.name}` is a class, not a component.")
    return Class(new, written_in, replace(modifier, redeclaration=None))
