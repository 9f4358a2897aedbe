"""Packing a Python unit, our adapter and pythonfmu's binaries into an FMU."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from fmu_units import measures
from fmu_units.cache import cached_folder, digest
from fmu_units.errors import ModelError
from fmu_units.packing import write_archive
from fmu_units.python.description import UnitInterface, documentation_page, model_description
from fmu_units.python.embedded.declarations import Declaration
from fmu_units.python.sources import Sources
from fmu_units.toolchain import HOST, PLATFORMS

IMPORT_TIME_LIMIT = 120.0

_HERE = Path(__file__).parent
_PYTHONFMU_MODULES = ("_version", "default_experiment", "enums", "fmi2slave", "logmsg", "variables")
# pythonfmu's binary runs this for every instance, and takes the Fmi2Slave that it finds there.
_ENTRY = """\
from {runtime}.adapter import Adapter
from {runtime}.binary import lend

lend(globals())  # the binary releases this dictionary each time, without owning it
"""


def build_python_fmu(
    path: str | os.PathLike[str],
    class_name: str | None = None,
    *,
    settings: Mapping[str, object] | None = None,
) -> Path:
    """The cached FMU of the PythonUnit in a file. `class_name` chooses among several.

    `settings` become the defaults of parameters and inputs.
    """
    sources, defaults = Sources(Path(path)), dict(sorted((settings or {}).items()))
    contents = [
        part for name in sorted(sources.files) for part in (ascii(name), sources.files[name])
    ]
    key = digest(_builder_digest(), ascii((sources.main.name, class_name, defaults)), *contents)
    fill = partial(_build, sources, class_name, defaults, key)
    return next(cached_folder("python", key, fill, ["*.fmu"]).glob("*.fmu"))


def _build(
    sources: Sources,
    class_name: str | None,
    defaults: Mapping[str, object],
    guid: str,
    destination: Path,
) -> None:
    # Named by content, so that FMUs from different releases can share a process.
    runtime = f"steamcosim_{_builder_digest()[:12]}"
    manifest: dict[str, Any] = {
        "format": 1,
        "guid": guid,
        "main": sources.main.name,
        "class": class_name,
        "helpers": sorted(sources.helpers),
    }
    resources = {f"{runtime}/{name}": data for name, data in _runtime_files().items()}
    resources |= {f"unit-files/{name}": data for name, data in sources.files.items()}
    with tempfile.TemporaryDirectory(dir=destination, ignore_cleanup_errors=True) as staging:
        for name, data in resources.items():
            Path(staging, name).parent.mkdir(parents=True, exist_ok=True)
            Path(staging, name).write_bytes(data)
        unit = _probe(Path(staging), runtime, manifest, sources)
        unit_measures = _measures(unit, Path(staging, "unit-files"), sources)
    unit = _with_defaults(unit, defaults)
    manifest["defaults"] = [
        (reference, declaration.default)
        for reference, (name, declaration) in enumerate(unit.variables.items())
        if name in defaults
    ]

    from importlib import metadata

    requirements = _requirements(sources.libraries)
    pythonfmu = metadata.distribution("pythonfmu")
    resources |= {
        "unit.json": json.dumps(manifest).encode(),
        "slavemodule.txt": f"{runtime}_entry".encode(),
        f"{runtime}_entry.py": _ENTRY.format(runtime=runtime).encode(),
        "requirements.txt": "".join(f"{line}\n" for line in requirements).encode(),
    }
    tool = f"PythonFMU {pythonfmu.version} with steamcosim"
    entries = {
        "modelDescription.xml": model_description(unit, unit_measures, guid, tool),
        "documentation/index.html": documentation_page(unit, requirements),
        "documentation/licenses/pythonfmu.txt": (
            pythonfmu.read_text("licenses/LICENSE") or ""
        ).encode(),
        **{f"resources/{name}": data for name, data in resources.items()},
        **_binaries(unit.identifier),
    }
    write_archive(destination / f"{unit.identifier}.fmu", entries)


def _probe(
    staging: Path, runtime: str, manifest: Mapping[str, Any], sources: Sources
) -> UnitInterface:
    """Import the unit as the FMU will, where it can neither end nor alter this process."""
    answer_file = staging / "answer.json"
    request = {
        **manifest,
        "folder": str(staging / "unit-files"),
        "shown_folder": str(sources.folder),
        "answer": str(answer_file),
    }
    search_path = os.pathsep.join([str(staging), *filter(None, map(str, sys.path))])
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-c", f"from {runtime}.probe import main; main()"],
            input=json.dumps(request).encode(),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": search_path},
            timeout=IMPORT_TIME_LIMIT,
        )
    except subprocess.TimeoutExpired:
        raise ModelError(
            f"{sources.main}: importing it took more than {IMPORT_TIME_LIMIT:g} s. "
            'Put code that only a script should run under `if __name__ == "__main__":`.'
        ) from None
    if not answer_file.exists():
        raise ModelError(
            f"{sources.main}: importing it ended Python with status {done.returncode}.\n"
            f"{done.stderr.decode(errors='replace')[-2000:]}".strip()
        )
    answer = json.loads(answer_file.read_text(encoding="utf-8"))
    if "error" in answer:
        raise ModelError(answer["error"])
    variables = {name: Declaration(**fields) for name, fields in answer.pop("variables").items()}
    if not variables:
        raise ModelError(
            f"{sources.main}: {answer['name']} declares no variable. "
            "Add one to the class, such as `y: float = Output(0.0)`."
        )
    return UnitInterface(variables=variables, **answer)


def _with_defaults(unit: UnitInterface, defaults: Mapping[str, object]) -> UnitInterface:
    variables = dict(unit.variables)
    for name, value in defaults.items():
        if name not in variables or variables[name].causality == "output":
            raise ModelError(f"{unit.name} has no parameter or input {name!r}")
        try:
            variables[name] = replace(variables[name], default=value).settled(
                name, variables[name].kind
            )
        except (TypeError, ValueError) as error:
            raise ModelError(f"{unit.name}: {error}") from None
    return replace(unit, variables=variables)


def _measures(unit: UnitInterface, staged: Path, sources: Sources) -> dict[str, measures.BaseUnit]:
    known = {}
    for name, declaration in unit.variables.items():
        if declaration.unit:
            measure = measures.base_unit(declaration.unit)
            if measure is None:
                file, line = declaration.place
                raise ModelError(
                    f"{file.replace(str(staged), str(sources.folder))}, line {line}: the unit "
                    f"{declaration.unit!r} of `{name}` is not known. Write it like kg/s, J/(kg.K), "
                    "m3, bar or degC, or leave it empty."
                )
            known[declaration.unit] = measure
    return known


def _requirements(libraries: set[str]) -> list[str]:
    """The installed distributions that provide these modules."""
    from importlib import metadata

    providers = metadata.packages_distributions() if libraries else {}
    return sorted({name for library in libraries for name in providers.get(library, ())})


def _binaries(identifier: str) -> dict[str, bytes]:
    found = {
        f"binaries/{platform.name}/{identifier}{platform.suffix}": binary.read_bytes()
        for platform in PLATFORMS.values()
        for binary in _pythonfmu().glob(f"resources/binaries/{platform.name}/*{platform.suffix}")
    }
    if not any(name.startswith(f"binaries/{HOST.name}/") for name in found):
        raise ModelError(
            f"pythonfmu has no binary for {HOST.name}, so Python units cannot run here. "
            "Write the unit in Modelica, or run on Linux or Windows."
        )
    return found


def _pythonfmu() -> Path:
    spec = find_spec("pythonfmu")
    if spec is None or spec.origin is None:
        raise ModelError("pythonfmu is missing. Install it with `pip install pythonfmu`.")
    return Path(spec.origin).parent


@cache
def _runtime_files() -> dict[str, bytes]:
    files = {path.name: path.read_bytes() for path in sorted(_HERE.glob("embedded/*.py"))}
    files["pythonfmu/__init__.py"] = b""
    for name in _PYTHONFMU_MODULES:
        files[f"pythonfmu/{name}.py"] = (_pythonfmu() / f"{name}.py").read_bytes()
    return files


@cache
def _builder_digest() -> str:
    builders = [*sorted(_HERE.glob("*.py")), Path(measures.__file__)]
    return digest(*_runtime_files().values(), *(path.read_bytes() for path in builders))
