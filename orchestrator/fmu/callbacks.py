"""The functions that an FMU calls back. They live as long as the process."""

import _thread
import ctypes
import itertools
import shutil
import sys
import threading
from ctypes import CFUNCTYPE, c_char_p, c_int, c_void_p
from functools import cache
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import fmpy
from fmpy import fmi2

from orchestrator.caching import checked_folder, has_size
from orchestrator.fmu.log import Log

_logs: WeakValueDictionary[int, Log] = WeakValueDictionary()
_logs_by_name: WeakValueDictionary[bytes, Log] = WeakValueDictionary()
_keys = itertools.count(1)


def register(log: Log, name: bytes) -> c_void_p:
    """The environment pointer under which an instance's messages reach `log`."""
    _keep_interrupts()
    key = next(_keys)
    _logs[key] = _logs_by_name[name] = log
    return c_void_p(key)


def fmi2_callbacks(environment: c_void_p) -> Any:
    """The caller must keep the structure until the instance is freed."""
    return fmi2.fmi2CallbackFunctions(
        logger=_formatting_logger(),
        allocateMemory=ctypes.cast(fmpy.calloc, fmi2.fmi2CallbackAllocateMemoryTYPE),
        freeMemory=ctypes.cast(fmpy.free, fmi2.fmi2CallbackFreeMemoryTYPE),
        componentEnvironment=environment,
    )


def decode(text: bytes | None) -> str:
    return (text or b"").decode(errors="replace")


def _log2(key: int, name: bytes, status: int, _category: bytes | None, text: bytes | None) -> None:
    log = _logs.get(key) or _logs_by_name.get(name)  # some FMUs pass their own pointer
    if log is not None:
        log.add(status, decode(text))


def _log3(key: int, status: int, category: bytes | None, text: bytes | None) -> None:
    _log2(key, b"", status, category, text)


_FMI2_LOGGER = fmi2.fmi2CallbackLoggerTYPE(_log2)
FMI3_LOGGER = CFUNCTYPE(None, c_void_p, c_int, c_char_p, c_char_p)(_log3)


@cache
def _formatting_logger() -> Any:
    """FMPy's native proxy, which expands the printf arguments that ctypes cannot receive.

    The proxy has one target a process. A private copy leaves FMPy's other users theirs.
    """
    name = "logging" + fmpy.sharedLibraryExtension
    original = Path(fmpy.__file__).parent / "logging" / fmpy.platform / name

    def copy(folder: Path) -> None:
        shutil.copyfile(original, folder / name)

    def is_whole(folder: Path) -> bool:
        return has_size(folder / name, original.stat().st_size)

    holder = fmi2.fmi2CallbackFunctions(logger=_FMI2_LOGGER)
    try:
        key = f"{fmpy.__version__}-{fmpy.platform_tuple}"
        folder = checked_folder("logger", key, copy, is_whole)
        ctypes.CDLL(str(folder / name)).addLoggerProxy(ctypes.byref(holder))
    except OSError:  # FMPy has no proxy for this processor, so messages keep their placeholders
        return _FMI2_LOGGER
    return holder.logger


@cache
def _keep_interrupts() -> None:
    """Raise Ctrl-C again if it lands in the logger, from where no exception can get out."""
    previous = sys.unraisablehook

    def hook(lost: Any) -> None:
        trace = lost.exc_traceback
        in_logger = trace and trace.tb_frame.f_code in (_log2.__code__, _log3.__code__)
        if in_logger and lost.exc_type is KeyboardInterrupt:
            threading.Timer(0.01, _thread.interrupt_main).start()
        else:
            previous(lost)

    sys.unraisablehook = hook
