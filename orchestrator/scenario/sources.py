"""Where a unit comes from: described at once, and built only when a run needs it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import fmu_units
from orchestrator.expressions.errors import BadValue
from orchestrator.fmu import read_description
from orchestrator.tables import Log
from orchestrator.tables.options import Options
from orchestrator.text import quoted, suggest
from orchestrator.unit import Description

KINDS = {"model": "", "fmu": ".fmu", "modelica": ".mo", "python": ".py"}
_Key = frozenset[tuple[str, Any]]


@dataclass(frozen=True)
class Outline:
    description: Description
    path: Path
    """The FMU, or only its modelDescription.xml if it is yet to be compiled."""
    structural: frozenset[str] = frozenset()
    """Parameters that decide which variables there are."""
    derived: frozenset[str] = frozenset()
    """Parameters that follow others until they are given a value of their own."""
    sources: tuple[Path, ...] = ()
    """The user's own Modelica files that it was made from."""


@dataclass(frozen=True)
class Source:
    kind: str
    origin: str | Path
    class_name: str | None = None
    # Many units may share a source. It is made anew for each reading of a scenario.
    outlines: dict[_Key, Outline] = field(default_factory=dict, compare=False)
    builds: dict[_Key, Path] = field(default_factory=dict, compare=False)

    @property
    def is_modelica(self) -> bool:
        return self.kind in ("model", "modelica")

    @property
    def shipped_name(self) -> str:
        return str(self.origin) if self.kind == "model" else ""

    def outline(self, settings: Mapping[str, Any]) -> Outline:
        if (key := frozenset(settings.items())) not in self.outlines:
            self.outlines[key] = self._outline(settings)
        return self.outlines[key]

    def build(self, settings: Mapping[str, Any]) -> Path:
        key = frozenset(settings.items() if self.is_modelica else ())
        if key not in self.builds:
            self.builds[key] = self._build(settings)
        return self.builds[key]

    def _outline(self, settings: Mapping[str, Any]) -> Outline:
        if self.is_modelica:
            found = fmu_units.inspect_model(self.origin, settings, class_name=self.class_name)
            description = read_description(found.description)
            return Outline(
                description, found.description, found.structural, found.derived, found.sources
            )
        fmu = self.build(settings)
        description = read_description(fmu, settings)
        # Any fixed whole number may be the size of an FMI 3 array. The loader knows which are.
        sizes = frozenset(
            name
            for name, variable in description.variables.items()
            if (variable.kind, variable.causality) == ("integer", "parameter")
        )
        return Outline(description, fmu, sizes)

    def _build(self, settings: Mapping[str, Any]) -> Path:
        if self.is_modelica:
            return fmu_units.build_fmu(self.origin, settings, class_name=self.class_name)
        if self.kind == "python":
            return fmu_units.build_python_fmu(Path(self.origin), self.class_name)
        return Path(self.origin)


@dataclass(frozen=True)
class Products:
    """What has been made of a scenario's models. A replay begins with those of its run."""

    sources: dict[Source, Source] = field(default_factory=dict)
    fused: dict[str, Path] = field(default_factory=dict)
    """FMUs of the fused plant, by the hash of its equations."""
    logs: dict[str, tuple[Options, Log]] = field(default_factory=dict)
    """Each table as it was last read, so that a study's cases need not read it again."""


def shipped_model(name: str) -> Source:
    names = [model.name for model in fmu_units.list_models()]
    if name in names:
        return Source("model", name)
    for kind, suffix in KINDS.items():
        if suffix and name.lower().endswith(suffix):
            raise BadValue(
                f"'model' takes a shipped model's name; for this file write {kind} = ..."
            )
    raise BadValue(f"unknown model {quoted(name)}. {suggest(name, names, 'shipped models')}")


def source_named(model: str | Path, class_name: str | None = None) -> Source:
    """A shipped model's name or a file's path, as the commands take them."""
    path = Path(model)
    kind = next((kind for kind, suffix in KINDS.items() if suffix == path.suffix.lower()), "fmu")
    if kind == "model" and not os.path.isfile(path / "modelDescription.xml"):  # noqa: PTH113
        source = shipped_model(str(model))
    elif os.path.exists(path):  # noqa: PTH110 (unlike Path's, it takes a name of any length)
        source = Source("fmu" if kind == "model" else kind, path, class_name)
    else:
        raise BadValue(f"there is no file {quoted(str(path), 300)}")
    if class_name and source.kind in ("model", "fmu"):
        raise BadValue("a class can be chosen only in a .mo or a .py file")
    return source
