"""What, outside a run folder, can change the last bits of its results."""

import platform
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

# Python units compute with the installed CoolProp and SciPy, and ziglang compiles FMUs' sources.
_PACKAGES = ("steamcosim", "fmpy", "numpy", "pint", "coolprop", "scipy", "ziglang")


@cache
def versions() -> dict[str, str]:
    packages = {}
    for name in _PACKAGES:
        with suppress(PackageNotFoundError):
            packages[name] = version(name)
    return packages | {
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        "system": _system(),
        "processor": _processor(),
    }


def _system() -> str:
    """The version of whatever brings the C library's mathematics."""
    return " ".join(platform.libc_ver()) if platform.system() == "Linux" else platform.release()


def _processor() -> str:
    """Libraries choose their code by it."""
    if platform.system() != "Linux":
        return platform.processor()
    with suppress(OSError), Path("/proc/cpuinfo").open(errors="replace") as lines:
        for line in lines:
            if line.startswith(("model name", "CPU part")):
                return line.partition(":")[2].strip()
    return ""
