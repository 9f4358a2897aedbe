"""A whole plant as one file for another simulator."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import fmu_units
from orchestrator.errors import InputError
from orchestrator.fmu.model import BadFmu
from orchestrator.fusing.members import can_fuse, own_files
from orchestrator.fusing.model import MARK, FusedModel, Shape
from orchestrator.fusing.settable import exported_model
from orchestrator.logic import Program
from orchestrator.plan import Signal
from orchestrator.scenario import Scenario, load_scenario
from orchestrator.scenario.loading import Notify, quiet
from orchestrator.ssp.writing import package
from orchestrator.text import listed, quoted
from orchestrator.writing import write_whole

PathLike = str | os.PathLike[str]
_RESERVED = ("SteamPlant", "Modelica", "Real", "Integer", "Boolean", "String", "AssertionLevel")
_CLASS_NAME = re.compile(r"\b(?:model|block|class|package|record|connector|function|type)\s+(\w+)")


def export(
    scenario: PathLike,
    out: PathLike,
    set: Mapping[str, Any] | None = None,
    *,
    platforms: Sequence[str] = (),
) -> Path:
    """Write a plant as one FMU, one SSP package or one Modelica model, by the ending of `out`.

    `platforms` are those of an FMU's binaries; by default this computer's.
    """
    export_scenario(load_scenario(scenario, set or {}), Path(out), platforms)
    return Path(out)


def export_scenario(
    scenario: Scenario, target: Path, platforms: Sequence[str], notify: Notify = quiet
) -> list[str]:
    """Returns what the user should know of the result."""
    kind = target.suffix.lower()
    if kind not in (".fmu", ".ssp", ".mo"):
        raise InputError(
            f"a plant is exported as .fmu, .ssp or .mo, unlike {quoted(str(target), 300)}"
        )
    if platforms and kind == ".mo":
        raise InputError("Modelica text has no binaries. Name no platform, or export a .fmu.")
    _spare_sources(scenario, target)
    if kind == ".ssp":
        try:
            content, notes = package(scenario, platforms, notify)
        except (fmu_units.ModelError, BadFmu) as error:
            raise InputError(f"this plant cannot be exported: {error}") from None
        write_whole(target, content)
        return notes
    notify("Fusing the plant")
    model = _fused(scenario, target)
    try:
        if kind == ".mo":
            # No broken model is handed out. Under its own name it would meet an earlier export.
            shape = replace(model.shape, name=Shape.name) if target.exists() else model.shape
            fmu_units.inspect_model(FusedModel(scenario, shape).source())
            write_whole(target, model.text(target.absolute().parent).encode())
        else:
            notify("Compiling the fused plant")
            built = fmu_units.build_fmu(model.source(), platforms=platforms)
            write_whole(target, built.read_bytes())
    except fmu_units.ModelError as error:
        raise InputError(f"this plant cannot be fused: {error}") from None
    return [
        f"the parameter '{name}' is built into the model. To change it, export again with --set."
        for name in sorted(model.shape.fixed)
    ]


def _fused(scenario: Scenario, target: Path) -> FusedModel:
    members = [name for name in scenario.units if name not in scenario.export.without]
    if not members and not scenario.tables and scenario.program == Program():
        raise InputError(f"{scenario.path}: `[export] without` leaves nothing to export")
    if apart := [name for name in members if not can_fuse(scenario.units[name])]:
        raise InputError(
            f"{scenario.path}: only Modelica units with no `period` or `isolate` can be fused into "
            f"one model, unlike {listed(apart)}. Export the plant as .ssp, which holds any FMU, or "
            "leave those units to the other simulator with `[export] without = [...]`."
        )
    feeders: dict[Signal, list[str]] = {}
    for link in scenario.wiring.links:
        feeders.setdefault(link.target, []).append(link.source.owner)
    orphans = [
        signal
        for signal, owners in feeders.items()
        if signal.owner in members and all(owner in scenario.export.without for owner in owners)
    ]
    exposed = list(dict.fromkeys([*scenario.export.inputs, *orphans]))
    name = _model_name(target, own_files(scenario, members))
    return exported_model(scenario, Shape(members, exposed=exposed, name=name))


def _model_name(target: Path, files: Sequence[Path]) -> str:
    """Modelica tools expect a file to bear its model's name, unless that would hide another class.

    No keyword has a capital.
    """
    taken = set(_RESERVED)
    for file in (path / "package.mo" if path.is_dir() else path for path in files):
        taken.update(_CLASS_NAME.findall(file.read_bytes().replace(b"\0", b"").decode("latin-1")))
        folder = next(one for one in file.parents if not (one / "package.mo").is_file())
        neighbours = [*folder.glob("*.mo"), *(one.parent for one in folder.glob("*/package.mo"))]
        taken.update(one.stem for one in neighbours if not _is_same(one, target))
    name = re.sub(r"[^A-Za-z0-9_]", "_", target.stem).lstrip("_0123456789") or "Plant"
    name = name[0].upper() + name[1:]
    while name in taken:
        name += "Plant"
    return name


def _is_same(one: Path, other: Path) -> bool:
    return one.exists() and other.exists() and one.samefile(other)


def _spare_sources(scenario: Scenario, target: Path) -> None:
    """An earlier export is replaced, but nothing that the user would lose."""
    sources = [Path(unit.source.origin) for unit in scenario.units.values()]
    if any(_is_same(target, source) for source in (scenario.path, *sources)):
        raise InputError(f"the plant is made from {target}. Export it under another name.")
    if target.suffix.lower() == ".mo" and target.is_file():
        with suppress(OSError):  # then it cannot be written either
            if (text := target.read_bytes()) and MARK.encode() not in text:
                raise InputError(
                    f"{target} is not an exported plant, and would be lost. "
                    "Export under another name, or delete it first."
                )
