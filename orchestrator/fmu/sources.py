"""Compiling an FMU that has C sources but no binary for this machine."""

import codecs
import hashlib
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from fmu_units import ModelError, cached_folder, compile_library
from orchestrator.fmu.model import BadFmu, Interface
from orchestrator.fmu.platforms import FMI2_FOLDER, HOST, SUFFIX, find_binary
from orchestrator.fmu.xml import Element, parse_xml

# Generated C is seldom tidy, and what older compilers only warned of is an error today.
_FLAGS = (
    "-O2",
    "-UNDEBUG",
    "-DFMI2_OVERRIDE_FUNCTION_PREFIX",
    "-DFMI3_OVERRIDE_FUNCTION_PREFIX",
    "-w",
    "-Wno-implicit-function-declaration",
    "-Wno-incompatible-function-pointer-types",
    "-Wno-incompatible-pointer-types",
    "-Wno-int-conversion",
    "-Wno-date-time",
)
_BUILD_DESCRIPTION = "buildDescription.xml"


@dataclass
class _Build:
    files: list[str]
    includes: list[str] = field(default_factory=list)
    definitions: list[str] = field(default_factory=list)


def needs_compiling(folder: Path, interface: Interface) -> bool:
    has_binary = find_binary(folder, interface.identifier) is not None
    return not has_binary and any((folder / "sources").rglob("*.c"))


def check_sources(folder: Path, interface: Interface) -> tuple[list[Path], list[str]]:
    """The files to compile, all of which are there, and the compiler's flags."""
    sources = folder / "sources"
    build = _plan(sources, interface)
    files = [_inside(sources, name) for name in build.files if not name.endswith(".h")]
    includes = [f"-I{_inside(sources, name)}" for name in [".", *build.includes]]
    return files, [*_FLAGS, *includes, *(f"-D{definition}" for definition in build.definitions)]


def compile_fmu(folder: Path, interface: Interface, version: int) -> Path:
    """A copy of the unpacked FMU, in the cache, with a binary for this machine."""
    platform = FMI2_FOLDER if version == 2 else HOST

    def fill(target: Path) -> None:
        skipped = shutil.ignore_patterns(interface.identifier + SUFFIX)
        shutil.copytree(folder, target, dirs_exist_ok=True, ignore=skipped)
        binary = target / "binaries" / platform / (interface.identifier + SUFFIX)
        binary.parent.mkdir(parents=True, exist_ok=True)
        files, flags = check_sources(target, interface)
        home = f"{target.resolve()}/"
        try:
            with _without_function_prefix(target / "sources"):
                compile_library(files, binary, [*flags, f"-ffile-prefix-map={home}="])
        except ModelError as error:
            raise BadFmu(
                f"it has no binary for {platform}, and its sources do not compile. Correct them, "
                f"or export it with such a binary. Here {str(error).replace(home, '')}"
            ) from error

    key = hashlib.sha256(repr((folder.name, interface.identifier, HOST, _FLAGS)).encode())
    return cached_folder("compiled", key.hexdigest()[:32], fill)


@contextmanager
def _without_function_prefix(sources: Path) -> Iterator[None]:
    """A binary's functions have none. An FMU's own copy of an older header knows no override."""
    headers = {path: path.read_bytes() for path in sources.rglob("fmi2Functions.h")}
    for path, text in headers.items():
        path.unlink()  # it may be read-only
        path.write_bytes(b"#undef FMI2_FUNCTION_PREFIX\n" + text.removeprefix(codecs.BOM_UTF8))
    yield
    for path, text in headers.items():
        path.write_bytes(text)


def _plan(sources: Path, interface: Interface) -> _Build:
    configuration = _configuration(sources, interface.identifier)
    if configuration is not None:
        return _Build(
            [file.get("name", "") for file in configuration.iter("SourceFile")],
            [folder.get("name", "") for folder in configuration.iter("IncludeDirectory")],
            [
                f"{definition.get('name')}={definition.get('value', '1')}"
                for definition in configuration.iter("PreprocessorDefinition")
                if definition.get("optional") not in ("true", "1")
            ],
        )
    if interface.source_files:
        return _Build(list(interface.source_files))
    if (sources / "all.c").is_file():  # by custom it includes the others
        return _Build(["all.c"])
    return _Build(sorted(path.relative_to(sources).as_posix() for path in sources.rglob("*.c")))


def _configuration(sources: Path, identifier: str) -> Element | None:
    """The best of the build configurations that suit this machine."""
    if not (sources / _BUILD_DESCRIPTION).is_file():
        return None
    root = parse_xml((sources / _BUILD_DESCRIPTION).read_bytes(), _BUILD_DESCRIPTION)
    usable = [c for c in root.iter("BuildConfiguration") if c.get("platform", HOST) == HOST]
    return max(
        usable,
        key=lambda c: (c.get("modelIdentifier") == identifier, c.get("platform") == HOST),
        default=None,
    )


def _inside(sources: Path, name: str) -> Path:
    path = (sources / name.replace("\\", "/")).resolve()
    if not path.is_relative_to(sources.parent.resolve()) or not path.exists():
        raise BadFmu(
            f"it has no binary for this platform, and it lacks the source '{name}' that it lists. "
            "Export it again."
        )
    return path
