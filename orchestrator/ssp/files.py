"""The files of a system: where a URI leads, and the XML found there."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TypeVar
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from fmu_units import ModelError
from orchestrator.errors import InputError
from orchestrator.fmu.archive import MAX_XML, open_archive
from orchestrator.fmu.model import BadFmu
from orchestrator.fmu.variables import BASE_UNITS
from orchestrator.fmu.xml import Element, integer, parse_xml
from orchestrator.scenario.document import Place
from orchestrator.text import quoted, read_bytes
from orchestrator.unit import Measure

DEFAULT_SSD = "SystemStructure.ssd"
T = TypeVar("T")


@contextmanager
def _reading(shown: str) -> Iterator[None]:
    """The guards are those for FMUs, and speak of one."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{shown}: cannot read the file: {error.strerror}") from error
    except (BadFmu, ModelError) as error:
        cause = str(error).replace("the FMU", "the package").replace("that FMI", "that SSP")
        raise InputError(f"{shown}: {cause}") from error


@dataclass(frozen=True)
class File:
    path: Path
    shown: str
    """Its name in messages, which for a file in a package is not that of the cache."""
    fence: Path | None = None
    """The unpacked archive that holds it, and that its references may not leave."""

    def entry(self, name: str) -> "File":
        """A file in this archive, which need not exist."""
        with _reading(self.shown):
            if self.path.is_dir():
                folder = self.path
            else:
                with open_archive(self.path) as archive:
                    folder = archive.unpack()
        return File(folder / name, f"{self.shown}/{name}", folder)

    def description(self, name: str = DEFAULT_SSD) -> "File":
        """The SSD of this package."""
        file = self.entry(name)
        assert file.fence
        if name in os.listdir(file.fence):  # noqa: PTH208
            return file
        deeper = next(file.fence.glob(f"*/{DEFAULT_SSD}"), None)
        mend = "Export it again."
        if deeper:
            mend = f"Zip the contents of the folder '{deeper.parent.name}', not the folder."
        raise InputError(f"{self.shown}: there is no {quoted(name)} at the package's top. {mend}")


@dataclass(frozen=True)
class Node:
    """An XML element, with the file that gives meaning to its units and references."""

    element: Element
    document: "Document"

    @property
    def tag(self) -> str:
        return str(self.element.tag)

    @property
    def place(self) -> Place:
        return Place(self.document.file.shown, self.element.sourceline or 0)  # type: ignore[arg-type]

    def fault(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def warn(self, message: str) -> None:
        self.document.warnings.append(f"{self.place}: {message}")

    def all(self, path: str) -> list["Node"]:
        return [replace(self, element=found) for found in self.element.iterfind(path)]

    def first(self, path: str) -> "Node | None":
        found = self.element.find(path)
        return None if found is None else replace(self, element=found)

    def get(self, name: str, default: str = "") -> str:
        return self.element.get(name, default)

    def required(self, name: str) -> str:
        if (text := self.element.get(name)) is None:
            raise self.fault(f"<{self.tag}> lacks the attribute {name}. Add it.")
        return text

    def read(self, name: str, convert: Callable[[str], T], default: T | None = None) -> T:
        if default is not None and not self.get(name).strip():
            return default
        try:
            return convert(self.required(name))
        except (ValueError, OverflowError):
            raise self.fault(f"cannot read {name}={quoted(self.get(name))}. Correct it.") from None

    def measure(self) -> Measure | None:
        name = self.get("unit")
        return self.document.units.get(name, Measure(name)) if name else None

    def source(self, base: File | None = None) -> tuple[File, str]:
        """The file that `source` names, and the URI's fragment."""
        base, uri = base or self.document.file, self.required("source")
        parts = self.read("source", lambda text: urlsplit(text.replace("\\", "/")))
        is_drive = len(parts.scheme) == 1
        if (parts.scheme not in ("", "file") and not is_drive) or parts.netloc:
            raise self.fault(
                f"{quoted(uri, 300)} is not a local file, and nothing is fetched or started "
                "elsewhere. Put the file beside the description, and name it by a relative path."
            )
        if not parts.path:
            return base, unquote(parts.fragment)
        decoded = url2pathname(parts.path) if parts.scheme == "file" else unquote(parts.path)
        # Some tools write a file's name as it is, with its % or #.
        for name, fragment in ((decoded, unquote(parts.fragment)), (uri, "")):
            path = Path(os.path.abspath(base.path.parent / name))  # noqa: PTH100
            if base.fence and not path.is_relative_to(base.fence):
                raise self.fault(
                    f"{quoted(uri, 300)} lies outside the package. Put the file in its resources."
                )
            if os.path.exists(path):  # noqa: PTH110 (unlike Path's, it takes any text)
                shown = os.path.normpath(Path(base.shown).parent / name)
                return File(path, shown, base.fence), fragment
        raise self.fault(f"there is no file {quoted(uri, 300)}. Add it, or correct `source`.")


class Document:
    def __init__(self, file: File, tag: str, warnings: list[str]) -> None:
        self.file, self.warnings = file, warnings
        with _reading(file.shown):
            self.root = Node(parse_xml(read_bytes(file.path, MAX_XML), "it"), self)
        if self.root.tag != tag:
            raise self.root.fault(f"the root is <{self.root.tag}>, not <{tag}>. Name another file.")
        version = self.root.get("version", "1.0")
        if (major := version.strip().partition(".")[0]).isdecimal() and major not in ("1", "2"):
            raise self.root.fault(
                f"SSP {quoted(version)} is not supported. Export it as SSP 1.0 or 2.0."
            )

    @cached_property
    def units(self) -> dict[str, Measure]:
        return units_of(self.root)


def units_of(root: Node) -> dict[str, Measure]:
    units = {}
    for unit in root.all("Units/Unit"):
        if base := unit.first("BaseUnit"):
            name, factor = unit.required("name"), base.read("factor", float, 1.0)
            if not factor:
                raise base.fault(f"the unit {quoted(name)} has a factor of zero. Correct it.")
            exponents = tuple(base.read(symbol, integer, 0) for symbol in BASE_UNITS)
            # Some tools write an empty definition for each unit that they know only by name.
            is_blank = not base.element.attrib and name != "1"
            offset = base.read("offset", float, 0.0)
            units[name] = Measure(name) if is_blank else Measure(name, exponents, factor, offset)
    return units
