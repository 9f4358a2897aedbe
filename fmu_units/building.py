"""Building an FMU from Modelica, or finding it in the cache without loading the compiler."""

from __future__ import annotations

import json
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from fmu_units.cache import cache_root, cached_folder, digest, file_digest, is_whole, taking_turns
from fmu_units.catalogue import LIBRARY_ROOT, python_docstring, source_of
from fmu_units.errors import ModelError
from fmu_units.fingerprint import fingerprint
from fmu_units.html_page import reference_page
from fmu_units.interface import Interface
from fmu_units.packing import compile_model, write_archive
from fmu_units.python import build_python_fmu
from fmu_units.shipping import licence_files, source_files
from fmu_units.toolchain import HOST, Platform, platforms_named

if TYPE_CHECKING:
    from fmu_units.compiler import Translation

Settings = Mapping[str, float | int | bool | str | None]
_DESCRIBED = ("modelDescription.xml", "interface.json", "consulted.json")


def inspect_model(
    model: str | Path, settings: Settings | None = None, *, class_name: str | None = None
) -> Interface:
    """Describe a shipped model, given by name, or the model in a `.mo` file."""
    if (source := source_of(model)).suffix == ".py":
        return _python_interface(source, build_python_fmu(source, class_name, settings=settings))
    return _read_interface(_Request(source, settings, class_name).described())


def _read_interface(folder: Path) -> Interface:
    facts = json.loads((folder / "interface.json").read_bytes())
    return Interface(
        folder / "modelDescription.xml",
        frozenset(facts["structural"]),
        frozenset(facts["derived"]),
        facts["documentation"],
        tuple(map(Path, facts["sources"])),
    )


def build_fmu(
    model: str | Path,
    settings: Settings | None = None,
    *,
    class_name: str | None = None,
    platforms: Iterable[str] | None = None,
) -> Path:
    """The cached FMU of a model, with `settings` as the defaults of parameters and inputs.

    With `platforms` it is complete: their binaries, its sources, its page and its licence. They
    are `linux64`, `win64`, `darwin64` or `all`; an empty list means this machine's. Without, it
    holds only what a run here needs.
    """
    names = [platforms] if isinstance(platforms, str) else list(platforms or ())
    chosen = [HOST] if platforms is None else platforms_named(names)
    if (source := source_of(model)).suffix == ".py":
        fmu = build_python_fmu(source, class_name, settings=settings)
        return fmu if platforms is None else _complete_python_fmu(fmu, names)
    request, variant = _Request(source, settings, class_name), repr((chosen, platforms is None))

    def fill(folder: Path) -> None:
        translation = request.translation()
        interface = None if platforms is None else _read_interface(request.described())
        entries = _entries(translation, chosen, interface)
        write_archive(folder / f"{translation.identifier}.fmu", entries)

    with taking_turns(digest(request.key, variant)):
        return _cached_fmu(digest(request.described().name, variant), fill)


def _cached_fmu(key: str, fill: Callable[[Path], None]) -> Path:
    return next(cached_folder("fmus", key, fill, ["*.fmu"]).glob("*.fmu"))


def _entries(
    translation: Translation, platforms: Sequence[Platform], interface: Interface | None
) -> dict[str, bytes]:
    """The files of an FMU, which is complete if the interface for its page is given."""
    name, generated = translation.identifier, translation.c_files()
    sources = source_files(generated, name) if interface else {}
    entries = {
        "modelDescription.xml": translation.description([f for f in sources if f.endswith(".c")])
    }
    for one in platforms:
        entries[f"binaries/{one.name}/{name}{one.suffix}"] = compile_model(generated, name, one)
    if interface:
        entries["documentation/index.html"] = reference_page(interface, platforms)
        entries |= licence_files(is_compiled=True)
    return entries | {f"sources/{file}": content for file, content in sources.items()}


def _complete_python_fmu(fmu: Path, platforms: Sequence[str]) -> Path:
    """Nothing is compiled for a Python unit: it has all of pythonfmu's binaries, and no others."""
    with zipfile.ZipFile(fmu) as archive:
        entries = {name: archive.read(name) for name in archive.namelist()}
    offered = sorted(name.split("/")[1] for name in entries if name.startswith("binaries/"))
    if missing := sorted(set(platforms) - {*offered, "all"}):
        raise ModelError(
            f"{fmu.stem} is a Python unit, and pythonfmu has no binary for {missing[0]}. "
            f"Build it for {' or '.join(offered)}, or write the unit in Modelica."
        )
    # The standard's place for what an FMU needs on the target, which the unit's page says.
    entries["documentation/externalDependencies.html"] = entries["documentation/index.html"]
    entries |= licence_files(is_compiled=False)
    key = digest(fmu.parent.name, fingerprint())
    return _cached_fmu(key, lambda folder: write_archive(folder / fmu.name, entries))


def _python_interface(source: Path, fmu: Path) -> Interface:
    def unpack(folder: Path) -> None:
        with zipfile.ZipFile(fmu) as archive:
            archive.extract("modelDescription.xml", folder)

    folder = cached_folder("descriptions", fmu.parent.name, unpack, ["modelDescription.xml"])
    documentation = python_docstring(source).partition("\n")[2].strip()
    return Interface(folder / "modelDescription.xml", frozenset(), frozenset(), documentation)


class _Request:
    def __init__(self, path: Path, settings: Settings | None, class_name: str | None) -> None:
        self._path = path
        self._class_name = class_name
        # NumPy's numbers, and 3 beside 3.0, must not make new keys.
        self._settings = {
            name: value if value is None or isinstance(value, bool | str) else float(value)
            for name, value in sorted((settings or {}).items())
        }
        self.key = digest(fingerprint(), repr((str(self._path), class_name, self._settings)))
        self._translation: Translation | None = None

    def translation(self) -> Translation:
        from fmu_units.compiler import translate

        if self._translation is None:
            self._translation = translate(self._path, self._settings, self._class_name)
        return self._translation

    def described(self) -> Path:
        """The folder of an earlier translation whose source files are unchanged, or a new one."""
        kind = f"models/{self.key}"
        for record in (cache_root() / kind).glob("[0-9a-f]" * 32 + "/consulted.json"):
            consulted = json.loads(record.read_bytes())
            is_current = all(file_digest(file) == content for file, content in consulted.items())
            if is_current and is_whole(record.parent, _DESCRIBED):
                return record.parent
        return cached_folder(kind, digest(self.translation().guid), self._describe, _DESCRIBED)

    def _describe(self, folder: Path) -> None:
        translation = self.translation()
        flat = translation.layout.systems.flat
        changeable = [one for one in translation.layout.exports if not one.variable.is_final]
        facts = {
            "structural": [one.variable.name for one in changeable if one.variable.is_structural],
            "derived": [
                one.variable.name
                for one in changeable
                if one.causality == "calculatedParameter" and one.variable.is_fixed
            ],
            "documentation": flat.documentation,
            "sources": [
                file
                for file, content in translation.consulted.items()
                if content and not Path(file).is_relative_to(LIBRARY_ROOT)
            ],
        }
        (folder / "modelDescription.xml").write_bytes(translation.description())
        (folder / "interface.json").write_text(json.dumps(facts))
        (folder / "consulted.json").write_text(json.dumps(translation.consulted))
