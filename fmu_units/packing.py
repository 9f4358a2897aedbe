"""Compiling a model's C with the runtime, and packing the FMU."""

import os
import struct
import tempfile
import zipfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import Literal, NamedTuple

from fmu_units.cache import cached_folder, digest
from fmu_units.fingerprint import RUNTIME
from fmu_units.toolchain import PLATFORMS, Platform, compile_library, compile_object, run_zig

Effort = Literal["none", "quick", "full"]


class CFile(NamedTuple):
    name: str
    text: str
    effort: Effort
    """Of optimising it. Full effort pays for what many models share, since it is cached."""


# On straight-line code, the back end's selection, scheduling and allocation take most of the time.
_QUICK_BUILD = (
    "-O1 -fno-slp-vectorize -fno-strict-aliasing -Xclang -disable-lifetime-markers "
    "-mllvm -fast-isel -mllvm -enable-misched=false -mllvm -optimize-regalloc=false"
)
_LEVELS = {"none": "-O0", "quick": _QUICK_BUILD, "full": "-O2"}
_FLAGS = ("-std=c99", "-fvisibility=hidden", f"-I{RUNTIME}")
# Otherwise the code calls routines of MinGW's own, which are not part of Windows.
WINDOWS_FLAGS = (
    "-D__USE_MINGW_ANSI_STDIO=0",
    "-fno-builtin-sin",
    "-fno-builtin-cos",
    "-fno-stack-protector",
)
_UCRT_FUNCTIONS = """
    __stdio_common_vsprintf calloc free malloc memchr memcmp memcpy memmove memset strchr strcmp
    strlen strspn acos asin atan atan2 ceil cos cosh exp exp2 expm1 fabs floor fmax fmin fmod ldexp
    log log1p nextafter pow sin sinh sqrt tan tanh
"""
_PAGE_BITS = 14  # each part of a universal binary starts on a page, which is 16 kB on ARM


def compile_model(sources: Sequence[CFile], name: str, platform: Platform) -> bytes:
    """The platform's shared library of a model's files and the runtime."""
    parts = []
    for target in platform.targets:
        objects = _objects(sources, target)
        with tempfile.TemporaryDirectory() as folder:
            library = Path(folder) / f"{name}{platform.suffix}"
            if target in PLATFORMS["win64"].targets:
                imports = {"ucrtbase.dll": _UCRT_FUNCTIONS.split()}
                link_for_windows(objects, library, imports, ["-dll", "-noentry"])
            elif platform.name == "darwin64":
                # The system has every routine, so the compiler need not first build its own.
                flags = ["-rtlib=none", "-install_name", f"@rpath/{library.name}"]
                compile_library(objects, library, flags, target)
            else:
                compile_library(objects, library, (), target)
            parts.append(library.read_bytes())
    return parts[0] if len(parts) == 1 else _universal_binary(parts)


def _objects(sources: Sequence[CFile], target: str) -> list[Path]:
    headers = digest(*(path.read_bytes() for path in sorted(RUNTIME.glob("*.h"))))
    is_windows = target in PLATFORMS["win64"].targets
    flags = WINDOWS_FLAGS if is_windows else ()
    # As one file, the runtime reads its headers once and its small functions are inlined.
    runtime = "".join(path.read_text("utf-8") for path in sorted(RUNTIME.glob("*.c")))
    jobs = [CFile("runtime.c", runtime, "full"), *sources]
    if is_windows:
        jobs.append(CFile("glue.c", (RUNTIME / "windows/glue.c").read_text("utf-8"), "full"))

    def compiled(job: CFile) -> Path:
        name, text, level = job.name, job.text, _LEVELS[job.effort]

        def fill(folder: Path) -> None:
            (folder / name).write_text(text, "utf-8")
            compile_object(
                folder / name, folder / "code.o", [*_FLAGS, *flags, *level.split()], target
            )
            (folder / name).unlink()

        key = digest(name, text, level, headers, target, version("ziglang"), *flags)
        return cached_folder("objects", key, fill, ["code.o"]) / "code.o"

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(compiled, jobs))


def link_for_windows(
    objects: Sequence[Path], output: Path, imports: Mapping[str, list[str]], flags: Sequence[str]
) -> None:
    """Link against these functions of the system's libraries, and nothing else.

    The usual way first builds MinGW's start-up code, which takes minutes and which we do not need.
    """
    inputs = [str(path) for path in objects]
    for library, functions in {**imports, "ntdll.dll": ["__chkstk"]}.items():
        listing, stub = (output.with_name(f"{library}.{ending}") for ending in ("def", "lib"))
        listing.write_text("\n".join([f"LIBRARY {library}", "EXPORTS", *functions, ""]))
        run_zig("dlltool", "-m", "i386:x86-64", "-d", str(listing), "-l", str(stub))
        inputs.append(str(stub))
    # The compiler calls the routine that extends the stack by MinGW's name for it.
    probe = "-alternatename:___chkstk_ms=__chkstk"
    run_zig("lld-link", "-nodefaultlib", "-brepro", probe, *flags, f"-out:{output}", *inputs)


def _universal_binary(parts: Sequence[bytes]) -> bytes:
    """One Mach-O file that holds one for each processor."""
    page = 1 << _PAGE_BITS
    header, body = struct.pack(">II", 0xCAFEBABE, len(parts)), b""
    for part in parts:
        body += bytes(-len(body) % page)
        processor, variant = struct.unpack_from("<II", part, 4)
        header += struct.pack(">5I", processor, variant, page + len(body), len(part), _PAGE_BITS)
        body += part
    return header.ljust(page, b"\0") + body


def write_archive(path: Path, entries: Mapping[str, bytes]) -> None:
    """A zip file that depends on nothing but its entries."""
    with zipfile.ZipFile(path, "w", allowZip64=False) as archive:
        for name, content in entries.items():
            entry = zipfile.ZipInfo(name, (1980, 1, 1, 0, 0, 0))
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
