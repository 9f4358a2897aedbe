"""The master's inner loop in C, compiled on first use. It decides nothing."""

import ctypes
import hashlib
import platform
import sys
from ctypes import c_bool, c_double, c_int, c_size_t, c_void_p
from functools import cache
from pathlib import Path

from fmu_units import ModelError, compile_library
from orchestrator.caching import checked_folder
from orchestrator.errors import InputError

_SIGNATURES = {
    "board_open": (None, c_double, c_double, c_double, c_bool),
    "board_due": (None, c_size_t, c_size_t),
    "board_gap": (c_double, c_size_t, c_size_t),
    "board_post": (c_int, c_void_p),
    "board_judge": (None,),
    "board_close": (None, c_bool),
    "board_keep": (None,),
    "unit_step": (c_int, c_void_p, c_int, c_bool),
    "course_try": (c_bool, c_void_p, c_double),
    "course_finish": (c_bool, c_void_p, c_double),
    "course_stride": (None, c_void_p, c_void_p, c_size_t),
}
"""The result, and the arguments that follow the board."""
# Most units have one or two signals, for which a vectorised loop is the slower.
_FLAGS = ("-O2", "-fno-vectorize", "-fno-unroll-loops", "-fvisibility=hidden")
_LIBRARY = "kernel.dll" if sys.platform == "win32" else "kernel.so"


@cache
def kernel() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(str(_cached() / _LIBRARY))
    except ModelError as error:
        raise InputError(str(error)) from error
    except OSError as error:
        raise InputError(
            f"cannot load the master's kernel from the cache: {error}. Set STEAMCOSIM_CACHE to a "
            "folder that you can write to and run programs from."
        ) from error
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, [c_void_p, *arguments]
    return library


def _cached() -> Path:
    here = Path(__file__).parent
    sources = sorted(here.glob("*.[ch]"))

    def build(folder: Path) -> None:
        # As one file, so that calls between its parts are inlined.
        whole = folder / "whole.c"
        whole.write_text("".join(f'#include "{s.name}"\n' for s in sources if s.suffix == ".c"))
        compile_library([whole], folder / _LIBRARY, [*_FLAGS, f"-I{here}"])
        (folder / _digest(folder / _LIBRARY)).touch()

    key = f"{_digest(Path(__file__), *sources)}-{sys.platform}-{platform.machine()}"
    return checked_folder("kernel", key, build, _is_whole)


def _digest(*files: Path) -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:32]


def _is_whole(folder: Path) -> bool:
    """A build leaves an empty file that is named by its library's digest."""
    library = folder / _LIBRARY
    return library.is_file() and (folder / _digest(library)).exists()
