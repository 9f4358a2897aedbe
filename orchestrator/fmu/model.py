"""What a loader must know of an FMU beyond the description that the master sees."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from orchestrator.unit import Description, Value

InterfaceKind = Literal["co-simulation", "model-exchange"]


class BadFmu(Exception):
    """A fault in an FMU. The message gives cause and mend; whoever knows the path adds it."""


class Slot(NamedTuple):
    """Where a scalar lives. Type and reference identify a value, so aliases share a slot."""

    type: str
    """As in the names of the get and set functions: Real, Boolean, Float32, UInt8 and so on."""
    reference: int
    position: int = 0
    size: int = 1
    """The number of elements in the whole variable."""


@dataclass(frozen=True)
class Interface:
    kind: InterfaceKind
    identifier: str
    description: Description
    once_per_process: bool
    needs_tool: bool
    source_files: tuple[str, ...]


@dataclass(frozen=True)
class Model:
    version: int
    token: str
    """The GUID or instantiation token, exactly as written."""
    tool: str
    interfaces: Mapping[InterfaceKind, Interface]
    slots: Mapping[str, Slot]
    array_starts: Mapping[int, tuple[Value, ...]]
    """The start values of arrays that can be set, by reference."""
    shapes: Mapping[str, tuple[int, ...]]
    """Of FMI 3.0's arrays, by their names and aliases."""
    structural: frozenset[str]
    sizes: frozenset[str]
    """The structural parameters that size arrays."""
    resized: Mapping[str, Value]
    """Sizes that differ from their defaults, and the arrays that they resize."""
    log_categories: tuple[str, ...]
    state_count: int
    indicator_count: int

    @property
    def description(self) -> Description:
        """That of the preferred interface."""
        return next(iter(self.interfaces.values())).description

    def declared_as(self, name: str) -> tuple[str, tuple[int, ...]]:
        """The name that the FMU gives a scalar or its array, and its indices in that, from 0."""
        array, _, indices = name.rpartition("[")
        if array not in self.shapes:
            return name, ()
        return array, tuple(int(index) - 1 for index in indices[:-1].split(","))

    @property
    def from_pythonfmu(self) -> bool:
        """That tool's binary has faults which the loader works round."""
        return self.tool.startswith("PythonFMU")

    @property
    def is_python_unit(self) -> bool:
        """Our own builds on pythonfmu mend its faults in sharing and leaving a process."""
        return self.from_pythonfmu and self.tool.endswith("with steamcosim")


@dataclass(frozen=True)
class Recipe:
    """All that is needed to open a unit, in this process or another."""

    name: str
    folder: Path
    binary: Path
    model: Model
    interface: Interface
    loader: str
    solver: str | None
    warnings: tuple[str, ...]
    needs_search_path: bool = False
    """Whether the system must be told to look for libraries beside the binary."""
