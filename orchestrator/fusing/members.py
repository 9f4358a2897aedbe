"""A Modelica unit as a component of the fused model."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from xml.etree import ElementTree

from orchestrator.errors import InputError
from orchestrator.fusing.draft import literal, string
from orchestrator.scenario import Scenario
from orchestrator.scenario.units import CheckedUnit

_SUBSCRIPTS = re.compile(r"\[([0-9,]+)\](?=\.|$)")


def can_fuse(unit: CheckedUnit) -> bool:
    """A unit with a sample period or a process of its own has asked to be stepped by itself."""
    description = unit.outline.description
    is_python = unit.source.kind == "model" and not description.model_name.startswith("SteamPlant.")
    return unit.source.is_modelica and not (is_python or unit.period or unit.options.isolate)


def is_self_contained(scenario: Scenario) -> bool:
    """Whether in a run the fused model is the whole plant, and holds the logic too."""
    return not scenario.tables and all(map(can_fuse, scenario.units.values()))


def own_files(scenario: Scenario, members: Iterable[str]) -> list[Path]:
    """The user's Modelica files."""
    sources = (scenario.units[name].source for name in members)
    paths = (Path(one.origin).absolute() for one in sources if one.kind == "modelica")
    return list(dict.fromkeys(paths))


class Member:
    def __init__(self, unit: CheckedUnit, component: str) -> None:
        self.unit = unit
        self.component = component
        self.variables = unit.outline.description.variables

    def reference(self, name: str) -> str:
        if name.startswith("der("):
            return f"der({self.component}.{name.removeprefix('der(')}"
        return f"{self.component}.{name}"

    def reading(self, name: str) -> str:
        """Outside its unit, an enumeration is its number."""
        reference = self.reference(name)
        return f"Integer({reference})" if self.variables[name].kind == "enumeration" else reference

    def typed(self, name: str, number: str) -> str:
        return f".{self._enumerations[name]}({number})" if name in self._enumerations else number

    def declaration(self, bindings: Mapping[str, str], starts: Mapping[str, str]) -> str:
        """With these values of parameters, and these start values."""
        structural = {
            name: literal(value)
            for name in sorted(self.unit.outline.structural)
            if (value := self.variables[name].start) is not None
        }
        given = {name: self.typed(name, text) for name, text in {**structural, **bindings}.items()}
        given |= {f"{name}.start": self.typed(name, text) for name, text in starts.items()}
        modifiers = ",".join(f"\n    {path} = {text}" for path, text in self._whole(given).items())
        model = self.unit.outline.description.model_name
        return f".{model} {self.component}({modifiers}) {string(self.unit.owner.name)};"

    def _whole(self, given: Mapping[str, str]) -> dict[str, str]:
        """A modifier cannot name one element, so elements are gathered into whole arrays."""
        groups: dict[str, dict[tuple[int, ...], str]] = {}
        for name, text in given.items():
            groups.setdefault(_SUBSCRIPTS.sub("", name), {})[_index(name)] = text
        for name, variable in self.variables.items():
            path = _SUBSCRIPTS.sub("", name)
            if f"{path}.start" in groups:
                groups[f"{path}.start"].setdefault(_index(name), literal(variable.start or 0))
            if path in groups and _index(name) not in groups[path]:
                raise InputError(
                    f"{self.unit.entry.place}: only some elements of '{path}' are set, and a fused "
                    f"plant needs all or none. Set '{name}' too."
                )
        return {path: _nested(elements) for path, elements in groups.items()}

    @cached_property
    def _enumerations(self) -> dict[str, str]:
        variables = ElementTree.parse(self.unit.outline.path).iter("ScalarVariable")
        return {
            variable.attrib["name"]: variable[0].attrib["declaredType"]
            for variable in variables
            if variable[0].tag == "Enumeration"
        }


def _index(name: str) -> tuple[int, ...]:
    return tuple(int(n) for subscripts in _SUBSCRIPTS.findall(name) for n in subscripts.split(","))


def _nested(elements: Mapping[tuple[int, ...], str]) -> str:
    if () in elements:
        return elements[()]
    rows: dict[int, dict[tuple[int, ...], str]] = {}
    for (first, *rest), text in sorted(elements.items()):
        rows.setdefault(first, {})[tuple(rest)] = text
    return f"{{{', '.join(map(_nested, rows.values()))}}}"
