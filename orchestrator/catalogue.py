"""What is shipped, and single models: listing, describing, copying and building."""

import os
import shutil
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fmu_units
from orchestrator.errors import InputError
from orchestrator.expressions.errors import BadValue
from orchestrator.scenario.changes import Changes
from orchestrator.scenario.document import Entry, Findings, Place
from orchestrator.scenario.extending import read_whole
from orchestrator.scenario.ports import find_ports
from orchestrator.scenario.scope import Scope
from orchestrator.scenario.shipped import shipped_scenarios
from orchestrator.scenario.sources import source_named
from orchestrator.scenario.units import CheckedUnit, configure
from orchestrator.scenario.writing import as_toml
from orchestrator.text import quoted, suggest
from orchestrator.writing import write_whole

if TYPE_CHECKING:
    from pandas import DataFrame

PathLike = str | os.PathLike[str]
STARTER = "cocoa-debacterisation"
_VARIABLE_COLUMNS = "name causality variability type unit start min max choices port description"


def scenario_titles() -> dict[str, str]:
    return {
        name: tomllib.loads(path.read_text("utf-8")).get("title", "")
        for name, path in shipped_scenarios().items()
    }


def list_scenarios() -> "DataFrame":
    """The shipped scenarios: `name` and `title`."""
    import pandas

    return pandas.DataFrame(list(scenario_titles().items()), columns=["name", "title"])


def list_models() -> "DataFrame":
    """The shipped models: `name`, `group` and `description`."""
    import pandas

    rows = [(model.name, model.group, model.description) for model in fmu_units.list_models()]
    return pandas.DataFrame(rows, columns=["name", "group", "description"])


def single_unit(model: PathLike, set: Mapping[str, Any], class_name: str | None) -> CheckedUnit:
    """A model on its own, with settings checked as a scenario's are."""
    findings = Findings()
    if model in shipped_scenarios():
        raise InputError(
            f"'{model}' is a scenario, not a model. `steamcosim new {model}` copies it here to "
            "read, and `steamcosim export` writes it as one FMU."
        )
    try:
        source = source_named(os.fspath(model), class_name)
        origin = Entry(Path(model).stem, None, Place(str(model)), findings)
        unit = configure(origin, source, list(Changes(set, findings).entries.values()), Scope())
    except (BadValue, fmu_units.ModelError) as error:
        raise InputError(str(error)) from None
    findings.raise_problems()
    return unit


def describe(
    model: PathLike, set: Mapping[str, Any] | None = None, *, class_name: str | None = None
) -> "DataFrame":
    """A row for each variable of a shipped model, or of a .mo, .py or .fmu file."""
    import pandas

    unit = single_unit(model, set or {}, class_name)
    roles = {
        slot.signal.variable: port.role
        for port in find_ports(unit.owner).values()
        for slot in (*port.inputs.values(), *port.outputs.values())
    }
    rows = [
        (
            name,
            unit.causality(name),
            variable.variability,
            variable.kind,
            variable.measure.name if variable.measure else "",
            unit.values.get(name, variable.start),
            variable.minimum,
            variable.maximum,
            list(variable.choices),
            roles.get(name, ""),
            variable.description,
        )
        for name, variable in unit.outline.description.variables.items()
    ]
    return pandas.DataFrame(rows, columns=_VARIABLE_COLUMNS.split())


def build(
    model: PathLike,
    out: PathLike,
    set: Mapping[str, Any] | None = None,
    *,
    class_name: str | None = None,
    platforms: Sequence[str] = (),
) -> Path:
    """Write a shipped model, or a .mo or .py file, as an FMU. `set` gives it other defaults.

    `platforms` are `linux64`, `win64`, `darwin64` or `all`; by default this computer's.
    """
    target = Path(out)
    if target.suffix.lower() != ".fmu":
        raise InputError(f"the name of an FMU ends in .fmu, unlike {quoted(str(target), 300)}")
    unit = single_unit(model, set or {}, class_name)
    if unit.source.kind == "fmu":
        raise InputError(f"{model} is an FMU already. Name a shipped model, or a .mo or .py file.")
    settings: dict[str, Any] = {**unit.build_settings, **unit.values}
    try:
        built = fmu_units.build_fmu(
            unit.source.origin,
            settings,
            class_name=unit.source.class_name,
            platforms=platforms,
        )
        write_whole(target, built.read_bytes())
    except fmu_units.ModelError as error:
        raise InputError(str(error)) from None
    return target


def new(name: PathLike, template: str | None = None) -> Path:
    """Copy a shipped scenario, with its helper files, to `name`.toml.

    The template is by default the shipped scenario of that name, or else the cocoa plant.
    """
    text = os.fspath(name)
    if Path(text).name in ("", "..") or text.endswith(("/", os.sep)):
        raise InputError(f"{quoted(text)} is no name for a file. Give one such as 'my-plant'.")
    target = Path(text if text.lower().endswith(".toml") else f"{text}.toml")
    shipped = shipped_scenarios()
    template = template or (target.stem if target.stem in shipped else STARTER)
    if template not in shipped:
        hint = suggest(template, shipped, "shipped scenarios")
        raise InputError(f"there is no shipped scenario {quoted(template)}. {hint}")
    if os.path.lexists(target):
        raise InputError(f"{target} exists already. Choose another name.")
    original = shipped[template]
    whole, text = read_whole(original), original.read_text("utf-8")
    try:
        for helper in _helpers(whole, original.parent):
            copy = target.parent / helper.relative_to(original.parent)
            # An earlier copy of the template may have left it here, and it may have been edited.
            if not os.path.lexists(copy):
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(helper, copy)
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(as_toml(whole) if "extends" in tomllib.loads(text) else text, "utf-8")
    except OSError as error:
        raise InputError(f"cannot write {error.filename}: {error.strerror}") from error
    return target


def _helpers(scenario: Entry, folder: Path) -> list[Path]:
    """The files that a scenario names, with all others in their folders."""
    owners = [
        *scenario.section("units").table().values(),
        *scenario.section("tables").table().values(),
    ]
    named = (x.value.get(key) for x in owners for key in ("fmu", "modelica", "python", "file"))
    tops = {folder / Path(entry.text()).parts[0] for entry in named if entry}
    files = (path for top in sorted(tops) for path in (top, *top.rglob("*")))
    return [path for path in files if path.is_file() and "__pycache__" not in path.parts]
