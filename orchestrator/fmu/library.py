"""An FMU's shared library, loaded once for all its instances and unloaded after the last."""

import os
import re
import shutil
import tempfile
import threading
from collections.abc import Callable
from ctypes import c_void_p
from pathlib import Path
from typing import Any
from urllib.parse import quote

from orchestrator.fmu.model import BadFmu, Recipe

_MISSING = re.compile(r"([^\s:]+): cannot open shared object file|Library not loaded: (\S+)")

_lock = threading.RLock()
_loaded: dict[Path, "Library"] = {}


class NeedsSearchPath(BadFmu):
    """A library beside the binary can be found only through a new process's search path."""


class Library:
    def __init__(self, recipe: Recipe) -> None:
        self._path = recipe.binary
        self._loader = _load_with_neighbours(recipe.binary)
        # A wrapper of a tool or an interpreter leaves threads and exit handlers behind.
        self._stays_loaded = recipe.interface.needs_tool
        self._prefix = f"{recipe.interface.identifier}_"
        self._functions: dict[str, Any] = {}
        self._users: set[Callable[[], None]] = set()
        self._link_folder: Path | None = None
        self.spoiled = False

    def function(self, name: str) -> Any:
        """The bare C function, or None. It takes ctypes values, which need no conversion."""
        if name not in self._functions:
            dll = self._loader.dll
            found = getattr(dll, name, None) or getattr(dll, self._prefix + name, None)
            self._functions[name] = found
        return self._functions[name]

    def address(self, name: str) -> int | None:
        function = self.function(name)
        return None if function is None else c_void_p.from_buffer(function).value

    def resources(self, folder: Path) -> Path:
        """A path to the FMU's resources that needs no escapes, which some FMUs decode badly."""
        path = folder / "resources"
        if _is_plain(path) or not _is_plain(Path(tempfile.gettempdir())):
            return path
        with _lock:
            try:
                if self._link_folder is None:
                    self._link_folder = Path(tempfile.mkdtemp(prefix="steamcosim-"))
                link = self._link_folder / folder.name
                if not link.exists():
                    link.symlink_to(folder, target_is_directory=True)
            except OSError:
                return path
        return link / "resources"

    def spoil(self) -> None:
        """After a fatal status no instance may be called again, so tell every user."""
        self.spoiled = True
        for disable in list(self._users):
            disable()

    def release(self, user: Callable[[], None]) -> None:
        with _lock:
            self._users.remove(user)
            if self._users:
                return
            if self._link_folder is not None:
                shutil.rmtree(self._link_folder, ignore_errors=True)
                self._link_folder = None
            if not (self.spoiled or self._stays_loaded):
                del _loaded[self._path]
                self._loader.freeLibrary()


def acquire(recipe: Recipe, user: Callable[[], None]) -> Library:
    """`user` is called if the library is spoiled, and is the key that releases it."""
    with _lock:
        if recipe.binary not in _loaded:
            _loaded[recipe.binary] = Library(recipe)
        library = _loaded[recipe.binary]
        library._users.add(user)
        return library


def is_spoiled(binary: Path) -> bool:
    library = _loaded.get(binary)
    return library is not None and library.spoiled


def _is_plain(path: Path) -> bool:
    return quote(path.as_posix(), safe="/:") == path.as_posix()


def _load_with_neighbours(path: Path, waiting: tuple[Path, ...] = ()) -> Any:
    """Load first any library that is shipped beside the binary without a search path to it."""
    tried: list[Path] = []
    while True:
        try:
            return _load(path)
        except OSError as error:
            match = _MISSING.search(str(error))
            if match is None:
                raise BadFmu(
                    f"its binary {path.name} cannot be loaded: {error}. Install what it needs, "
                    "or export it again for this system."
                ) from error
            name = Path(match[1] or match[2]).name
        neighbour = path.with_name(name)
        if not neighbour.is_file():
            raise BadFmu(
                f"its binary {path.name} needs the shared library {name}, which is missing. "
                "Install that library, or export the FMU with it included."
            )
        if neighbour in (*tried, *waiting, path):
            raise NeedsSearchPath(f"its binary {path.name} cannot find {name}, which is beside it.")
        tried.append(neighbour)
        _load_with_neighbours(neighbour, (*waiting, path))


def _load(path: Path) -> Any:
    from fmpy.fmi2 import FMU2Slave

    class Loader(FMU2Slave):  # type: ignore[misc]
        def _loadFunctions(self) -> None:
            """FMPy would demand every function, even those that the FMU says it lacks."""

    here = Path.cwd()
    try:
        return Loader(guid="", modelIdentifier="", unzipDirectory="", libraryPath=str(path))
    except Exception as error:  # FMPy raises a bare Exception, and stays in the binary's folder
        os.chdir(here)
        raise OSError(str(error.__context__ or error).removeprefix(f"{path}: ")) from error
