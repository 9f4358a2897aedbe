"""The compiler's stages, in order."""

import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from fmu_units.cache import digest
from fmu_units.catalogue import source_of
from fmu_units.compiler.emitting.c_tables import c_files
from fmu_units.compiler.emitting.description import model_description, model_identifier
from fmu_units.compiler.flattening.model import flatten
from fmu_units.compiler.flattening.parameters import Setting
from fmu_units.compiler.lowering.interface import Layout, lay_out
from fmu_units.compiler.lowering.programs import Programs
from fmu_units.compiler.lowering.systems import analyse
from fmu_units.compiler.parsing.library import Library
from fmu_units.compiler.source import find_class
from fmu_units.fingerprint import VERSION, fingerprint
from fmu_units.packing import CFile


@dataclass(frozen=True)
class Translation:
    layout: Layout
    guid: str
    """Follows from everything that shapes the FMU, and from no path."""
    consulted: dict[str, str | None]

    @property
    def identifier(self) -> str:
        return model_identifier(self.layout.systems.flat.name)

    def description(self, source_files: Sequence[str] = ()) -> bytes:
        return model_description(self.layout, self.guid, VERSION, source_files)

    def c_files(self) -> list[CFile]:
        return c_files(Programs(self.layout), self.guid)


def translate(path: Path, settings: Mapping[str, Setting], class_name: str | None) -> Translation:
    library = Library()
    flat = flatten(find_class(library, path, class_name), settings)
    contents = [
        f"{Path(file).name}:{content}" for file, content in library.consulted.items() if content
    ]
    key = digest(fingerprint(), flat.name, repr(sorted(settings.items())), *sorted(contents))
    return Translation(lay_out(analyse(flat)), f"{{{uuid.UUID(key)}}}", library.consulted)


def write_sources(model: str | Path, folder: Path) -> list[Path]:
    """Write a model's generated C and its description, to be built with another compiler."""
    translation = translate(source_of(model), {}, None)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "modelDescription.xml").write_bytes(translation.description())
    files = translation.c_files()
    for file in files:
        (folder / file.name).write_text(file.text, encoding="ascii")
    return [folder / file.name for file in files]
