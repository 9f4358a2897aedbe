"""Writing a run folder's `replay/`: the scenario, and every file and FMU that it came to."""

import hashlib
import json
import os
import shutil
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from orchestrator.fmu.package import files_in
from orchestrator.keeping.environment import versions
from orchestrator.keeping.inputs import Input, write_inputs
from orchestrator.results.folder import MANIFEST, SCENARIO, SUMMARY
from orchestrator.scenario import Scenario
from orchestrator.scenario.connections import connection_entries
from orchestrator.scenario.document import Entry
from orchestrator.scenario.mapping import map_entries
from orchestrator.scenario.sources import Source
from orchestrator.scenario.writing import as_toml

FORMAT = 1
_UNIT_FILES = "resources/unit-files/"


@dataclass(frozen=True)
class Keeping:
    """What a run keeps beyond its scenario."""

    checkpoint_every: float | None = None
    """In simulated seconds."""
    inputs: Sequence[Input] = ()
    is_stepped: bool = False
    """Whether its inputs are yet to come."""


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def keep(scenario: Scenario, fused: Mapping[str, Path], keeping: Keeping, folder: Path) -> None:
    """Fill `folder`. The scenario's FMUs have been built, and `fused` is the plant's own."""
    shelf = _Shelf(folder)
    origins = {unit.source: "" for unit in scenario.units.values()}
    origins = {source: shelf.origin(source) for source in origins}
    document = replace(scenario.document, value=dict(scenario.document.value))
    _put(document, ["title"], scenario.title)  # it may have come from the file's name
    for name, unit in scenario.units.items():
        _put(document, ["units", name, unit.source.kind], origins[unit.source])
    for name, table in scenario.document.section("tables").table().items():
        _put(document, ["tables", name, "file"], shelf.table(table.value["file"].path()))
    shelf.write(SCENARIO, as_toml(_in_reading_order(document)).encode(errors="backslashreplace"))
    if keeping.inputs:
        write_inputs(folder, keeping.inputs)
    manifest = {
        "format": FORMAT,
        "platform": versions()["platform"],
        "set": scenario.changes,
        "checkpoint_every": keeping.checkpoint_every,
        "has_inputs": keeping.is_stepped or bool(keeping.inputs),
        "models": [shelf.model(one, name) for one, name in origins.items() if one.kind != "fmu"],
        "fused": {key: shelf.product(fmu) for key, fmu in fused.items()},
        "sha256": shelf.hashes,
    }
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n", "utf-8")


def _put(table: Entry, path: list[str], value: str) -> None:
    """Set a value, copying the tables on the way to it."""
    key, *rest = path
    inner = table.section(key)
    table.value[key] = replace(inner, value=dict(inner.value) if rest else value)
    if rest:
        _put(table.value[key], rest, value)


def _in_reading_order(entry: Entry, depth: int = 0, section: str = "") -> Entry:
    """Tables of dotted names are read in the order of their lines, which the copy must keep."""
    if isinstance(entry.value, list):
        return replace(entry, value=[_in_reading_order(x, depth + 1, section) for x in entry.value])
    if not isinstance(entry.value, dict) or section in ("parameters", "accounts", "export"):
        return entry
    if depth == 1 and entry.key in ("connections", "measurements"):
        inner = connection_entries(entry)
    elif depth > 2 and entry.key == "map":
        inner = map_entries(entry)
    elif depth > 2 and entry.key in ("set", "otherwise", "gain", "bias"):
        inner = entry.flattened()
    else:
        inner = [_in_reading_order(x, depth + 1, section or x.key) for x in entry.value.values()]
    return replace(entry, value={one.key: one for one in inner})


class _Shelf:
    """The copies, each under its path within the folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.hashes: dict[str, str] = {}
        self._homes: dict[Path, str] = {}

    def write(self, name: str, content: bytes) -> None:
        self._target(name).write_bytes(content)
        self.hashes[name] = hashlib.sha256(content).hexdigest()

    def _target(self, name: str) -> Path:
        target = self._folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        return target

    def _copy(self, file: Path, name: str) -> str:
        if name not in self.hashes:
            target = self._target(name)
            shutil.copyfile(file, target)
            if os.access(file, os.X_OK):  # an unpacked FMU may start a program of its own
                target.chmod(target.stat().st_mode | 0o111)
            self.hashes[name] = sha256(target)
        return name

    def _name(self, path: Path, home: Path | None = None) -> str:
        """Users' files keep their names, and their places among those of the same folder."""
        path = _located(path)
        home = home or path.parent
        number = self._homes.setdefault(home, f"files/{len(self._homes) + 1}")
        return f"{number}/{path.relative_to(home).as_posix()}"

    def table(self, file: Path) -> str:
        summary = file.with_name(SUMMARY)
        if file.stem == "results" and summary.is_file():  # it holds the table's units
            self._copy(summary, self._name(summary))
        return self._copy(file, self._name(file))

    def origin(self, source: Source) -> str:
        """Copy a unit's files, and return what the scenario is to call it."""
        if source.kind == "model":
            return str(source.origin)
        path = Path(source.origin)
        if source.kind == "modelica":
            return self._modelica(source, _located(path))
        name = self._name(path)
        if source.kind == "python":
            with zipfile.ZipFile(source.build({})) as fmu:
                for entry in fmu.namelist():
                    inner = entry.removeprefix(_UNIT_FILES)
                    if inner != entry and ".." not in Path(inner).parts:
                        self.write(f"{name.rpartition('/')[0]}/{inner}", fmu.read(entry))
        elif path.is_dir():
            for file in files_in(path):
                self._copy(file, f"{name}/{file.relative_to(path).as_posix()}")
        else:
            self._copy(path, name)
        return name

    def _modelica(self, source: Source, path: Path) -> str:
        main = path / "package.mo" if path.is_dir() else path
        files, home = {main}, main.parent
        while (home / "package.mo").is_file() and home != home.parent:
            files.add(home / "package.mo")
            home = home.parent
        for outline in source.outlines.values():
            files.update(map(_located, outline.sources))
        home = Path(os.path.commonpath([home, *(file.parent for file in files)]))
        for file in sorted(files):
            self._copy(file, self._name(file, home))
        return self._name(path, home)

    def product(self, file: Path) -> str:
        """Copy an FMU or a description that was built, under a name that its content gives."""
        content = file.read_bytes()
        stem = file.stem.rpartition("-")[0] or file.stem
        name = f"fmus/{stem}-{hashlib.sha256(content).hexdigest()[:12]}{file.suffix}"
        self.write(name, content)
        return name

    def model(self, source: Source, origin: str) -> dict[str, Any]:
        descriptions = [
            {
                "settings": dict(sorted(settings)),
                "file": self.product(outline.path),
                "structural": sorted(outline.structural),
                "derived": sorted(outline.derived),
            }
            for settings, outline in source.outlines.items()
            if source.is_modelica
        ]
        fmus = [
            {"settings": dict(sorted(settings)), "file": self.product(fmu)}
            for settings, fmu in source.builds.items()
        ]
        names = {"kind": source.kind, "origin": origin, "class": source.class_name}
        return names | {"descriptions": descriptions, "fmus": fmus}


def _located(path: Path) -> Path:
    """With no `..` left in it. A link to a file keeps its own name."""
    return path.resolve() if path.name in ("", "..") else path.parent.resolve() / path.name
